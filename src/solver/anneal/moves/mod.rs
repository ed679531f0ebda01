//! The changes that a chain tries, one a file.

mod cross_exchange;
mod cuts;
mod dumps;
mod fleet_trial;
mod order;
mod orient;
mod patterns;
mod recreate;
mod reverse;
mod ruin;
mod scratch;
mod two_opt_star;
mod vehicle;

pub use dumps::DumpPlacer;
pub use order::Order;
pub use ruin::VisitString;
pub use scratch::{Removed, Scratch};
