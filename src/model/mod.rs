//! What users send and receive: instances, plans, and the evaluator that judges one against the other.

// Each module imports only from those above it.
mod interrupt;

mod amount;
mod fault;
mod id;
mod limits;

mod field;
mod record;

mod instance;

mod roads;

mod validate;

mod draft;

mod plan;

mod evaluate;

mod smooth;

mod certificate;

pub use amount::Amount;
pub use certificate::{Bound, Certificate, Checker, Edge, HOME, Measure, Relaxation};
pub use draft::{Draft, SiteKind, Source, StreetDraft};
pub use evaluate::{EarlierPlan, Evaluation, Tally, Violation, complete, evaluate};
pub use fault::{Fault, Faults, printable};
pub use field::Field;
pub use id::Id;
pub use instance::*;
pub use interrupt::{Interrupt, checkpoint};
pub use limits::*;
pub use plan::*;
#[cfg(test)]
pub use record::assert_matches_schema;
pub(crate) use record::record;
pub use record::{Record, key_of, read_into};
pub use roads::{Effort, Gate, Junctions, Roads};
pub use smooth::Smoother;

#[cfg(test)]
mod tests;
