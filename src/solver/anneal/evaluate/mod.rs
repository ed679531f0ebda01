//! What a route is worth. Moves only propose changes; everything here prices them.

mod district;
mod evaluator;
mod fleet;
mod fleet_gaps;
mod fleet_state;
mod insertion;
mod penalties;
mod plain;
mod scan;
mod totals;

pub use evaluator::{Evaluator, PricedRoute, Splice};
pub use fleet::Fleet;
pub use insertion::{Gap, Insertion, by_dump};
pub use penalties::Penalties;
pub use plain::Plain;
pub use totals::{Segment, Totals};
