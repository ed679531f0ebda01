//! Walks a plan step by step and counts its cost. It shares no code with the solvers.

mod breaks;
mod cargo;
mod complete;
mod directory;
mod earlier;
mod services;
mod tally;
mod u_turns;
mod verdict;
mod violations;
mod walk;

pub use complete::complete;
pub use earlier::EarlierPlan;
pub use tally::Tally;
pub use verdict::{Evaluation, evaluate};
pub use violations::Violation;
