//! Compiles an `Instance` into the `Problem` that solvers see, and expands their `Solution` into a `Plan`.

mod atlas;
mod compile;
mod contraction;
mod dijkstra;
mod expand;
mod footprint;
mod hierarchy;
mod layout;
mod lists;
mod loads;
mod problem;
mod rounding;
mod scale;
mod solution;
mod sweep;
mod table;
mod travel;

pub use atlas::Atlas;
pub use compile::Network;
pub use footprint::Footprint;
pub use lists::Lists;
pub use problem::{Cost, Distance, Dumping, FAR, Load, Pattern, Port, Problem, Service, TaskId, Way};
pub use solution::{Score, Solution, Tour};
pub use travel::Travel;
