//! What users send and receive: instances, plans, and the evaluator that judges one against the other.

mod amount;
mod calendar;
mod complete;
mod document;
mod drives;
mod evaluate;
mod fault;
mod id;
mod instance;
mod landmarks;
mod parse;
mod plan;
mod reach;
mod roads;
mod shapes;
mod sketch;
mod spacing;
mod stop;
mod turns;
mod validate;

pub use amount::Amount;
pub use calendar::{Day, Horizon};
pub use complete::complete;
pub use document::Field;
pub use evaluate::{Evaluation, Tally, Violation, evaluate};
pub use fault::{Fault, Faults};
pub use id::Id;
pub use instance::{Demand, Direction, Dump, Fleet, Instance, Node, Pass, Serve, Street};
pub use parse::SizeLimits;
pub use plan::{DaySummary, Figures, Itinerary, Plan, Route, Step, Unserved};
pub use roads::{Gate, Roads};
pub use shapes::{Position, Shapes, metres};
pub use sketch::{Sketch, Waypoint};
pub use stop::{Stop, checkpoint};
pub use turns::{Ban, Junctions, Turns, UTurn};

#[cfg(test)]
mod tests;
