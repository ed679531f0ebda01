//! Compiles an `Instance` into the `Problem` that solvers see, and expands their `Solution` into a `Plan`.

mod compile;
mod contraction;
mod expand;
mod hierarchy;
mod layout;
mod loads;
mod problem;
mod scale;
mod solution;
mod travel;

pub use compile::Network;
pub use hierarchy::FAR;
pub use layout::memory_estimate;
pub use problem::{Cost, Distance, Dumping, Load, Pattern, Port, Problem, Service, TaskId, Way};
pub use solution::{Score, Solution, Tour};
pub use travel::Travel;
