//! Makes small problems of the parts of a large one.

mod detailed;
mod fold;
mod grain;
mod groups;
mod ledger;
mod select;
mod stretch;

pub use detailed::{DetailedLeg, DetailedRoute};
pub use fold::Fold;
pub use grain::Refinement;
pub use groups::Groups;
