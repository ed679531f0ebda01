//! A quicker ruin and recreate for plain problems. Routes are linked lists, and a task is tried only in the gaps next
//! to it, so an iteration takes the same time however long the routes are.
//!
//! A run of such iterations is a sprint. It reads a chain's routes at its start, and writes them back at its end.

mod links;
mod near_ends;
mod order;
mod recreate;
mod ruin;
mod sprint;

pub use sprint::Sprinter;
