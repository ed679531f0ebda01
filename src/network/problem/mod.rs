//! What solvers see and produce. Street rules are compiled away, so they never reach solver code.

mod bounds;
mod cargo;
mod clock;
mod definition;
mod head;
mod shaping;
mod solution;
mod timeline;
mod timetable;
mod vehicle;

pub use cargo::{Cargo, Compartments};
pub use clock::{HeadClock, Hours, Rest, TailClock};
pub use definition::{Pattern, Prize, Problem, Service};
pub use head::RouteHead;
pub use shaping::{Balance, DIMENSIONS, Home, Label, Moments, Shaping, TaskShape};
pub use solution::{BareRoute, Omissions, Score, Solution};
pub use timeline::{Timeline, Visit};
pub use timetable::{Timetable, Window};
pub use vehicle::VehicleType;
