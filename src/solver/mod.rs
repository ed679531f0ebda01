//! The algorithms, and what it takes to run one.

mod algorithm;
mod anneal;
mod bound;
mod bound_alone;
mod bounding;
mod catalog;
mod memory;
mod objective;
mod papers;
mod params;
mod pool;
mod progress;
mod random;
mod route;
mod rule;
mod run;
mod search;
mod solve_error;
mod spec;
mod split;
mod subproblem;
mod verified;
mod wish_fields;
mod wishes;

pub use algorithm::Algorithm;
pub use bound_alone::bound_alone;
pub use catalog::ALGORITHMS;
pub use memory::Memory;
pub use objective::Objective;
pub use progress::StopReason;
pub use rule::Rule;
pub use run::{Finished, Resume, Run};
pub use solve_error::SolveError;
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
mod search_tests;
#[cfg(test)]
mod shaping_tests;
#[cfg(test)]
mod test_search;
#[cfg(test)]
mod tests;
