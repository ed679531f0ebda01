//! The algorithms, and what it takes to run one.

mod algorithm;
mod anneal;
mod bound;
mod bounding;
mod catalog;
mod memory;
mod objective;
mod papers;
mod params;
mod progress;
mod random;
mod route;
mod rule;
mod run;
mod search;
mod spec;
mod subproblem;
mod verified;

pub use algorithm::Algorithm;
pub use catalog::ALGORITHMS;
pub use memory::Memory;
pub use objective::Objective;
pub use progress::StopReason;
pub use rule::Rule;
pub use run::{Resume, Run, SolveError, bound_alone};
pub use spec::Spec;
pub use verified::{Sample, TracePoint};

#[cfg(test)]
mod fleet_tests;
#[cfg(test)]
mod objective_tests;
#[cfg(test)]
mod rule_tests;
#[cfg(test)]
mod scale_tests;
#[cfg(test)]
mod tests;
