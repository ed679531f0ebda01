//! What users send and receive: instances, plans, and the evaluator that judges one against the other.

mod amount;
mod calendar;
mod document;
mod evaluate;
mod fault;
mod id;
mod instance;
mod parse;
mod plan;
mod roads;
mod validate;

pub use amount::Amount;
pub use calendar::{Day, Horizon};
pub use document::Field;
pub use evaluate::{Evaluation, Violation, evaluate};
pub use fault::{Fault, Faults};
pub use id::Id;
pub use instance::{Demand, Direction, Fleet, Instance, Node, Street};
pub use parse::SizeLimits;
pub use plan::{DaySummary, Figures, Itinerary, Plan, Route, Step, Unserved};
pub use roads::Roads;

#[cfg(test)]
mod tests;
