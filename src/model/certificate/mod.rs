//! Lower bounds: the certificate that proves one, and its checker. `docs/bound.md` explains the proof.

mod check;
mod document;
mod regions;
mod relax;
mod relaxation;

pub use check::Checker;
pub use document::{Bound, Certificate};
pub use relaxation::{Edge, HOME, Measure, Relaxation};
