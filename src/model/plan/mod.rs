//! Routes as a driver follows them, and as users give them.

mod partial;
mod route;
mod shape;
mod step;
mod whole;

pub use partial::{PartialRoute, Waypoint};
pub use route::{Load, Rest, Route, UncheckedRoute};
pub use shape::Shape;
pub use step::Step;
pub use whole::{DaySummary, Figures, Plan, Unserved, gap};
