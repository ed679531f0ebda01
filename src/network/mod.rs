//! Compiles an `Instance` into the `Problem` that solvers see, and expands their `Solution` into a `Plan`.

mod compile;
mod expand;
mod graph;
mod lists;
mod matching;
mod problem;
mod rounding;
mod shape;
mod travel;
mod units;
mod wishes;

pub use compile::{Footprint, Network};
pub use graph::DistanceOracle;
pub use lists::Lists;
pub use problem::{
    BareRoute, Cargo, Compartments, HeadClock, Label, Moments, Omissions, Pattern, Prize, Problem, RouteHead,
    Score, Service, Shaping, Solution, TailClock, TaskShape, Timeline, Timetable, VehicleType, Window,
};
pub use travel::Travel;
pub use units::{Cost, Distance, Drive, FAR, Load, Mode, Port, TaskId, Time};
pub use wishes::{Keep, Wishes};
