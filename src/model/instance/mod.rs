//! A street network with the work to be done on it, and the fleet that does it.

mod calendar;
mod clock;
mod demand;
mod duty;
mod fleet;
mod places;
mod shapes;
mod spacing;
mod street;
mod turns;
mod vehicles;
mod whole;
mod work;

pub use calendar::Horizon;
pub use clock::{Break, ClockTime, Window};
pub use demand::{Capacity, Demand, NamedAmounts};
pub use duty::{Day, Duty, Work};
pub use fleet::{Fleet, VehicleType};
pub use places::{Dump, Node, Stop};
pub use shapes::{Position, Shapes, metres};
pub use street::{Direction, Hand, Pass, Serve, Street};
pub use turns::{Ban, Turns, UTurn};
pub use vehicles::{Vehicle, VehicleSet};
pub use whole::Instance;
