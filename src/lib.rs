//! Plans routes for vehicles that serve streets: waste collection, gritting, sweeping.
//!
//! This is the solver behind the `arcroute` command and service, as a plain blocking library.
//!
//! ```
//! let file = br#"{
//!     "depot": "a",
//!     "fleet": {"capacity": 10},
//!     "streets": [
//!         {"id": "elm", "from": "a", "to": "b", "cost": 40, "demand": 3},
//!         {"id": "oak", "from": "b", "to": "a", "cost": 25, "one_way": true}
//!     ]
//! }"#;
//! let instance = arcroute::read(file)?;
//! let plans = arcroute::solve(&instance, r#"{"max_iterations": 1000}"#)?;
//! assert_eq!(plans[0].cost.to_f64(), 65.0);
//! # Ok::<(), arcroute::SolveError>(())
//! ```

#![warn(missing_docs)]
#![deny(unsafe_code)]
#![cfg_attr(not(test), warn(clippy::unwrap_used, clippy::expect_used))]

// The layers. Each imports only from those above it.
mod model;

mod formats;

mod network;

mod solver;

mod store;

mod scheduler;

mod api;

mod cli;

#[cfg(test)]
mod testing;

use std::sync::Arc;
use std::time::Instant;

#[doc(hidden)]
pub use cli::main as cli_main;
pub use model::{
    Amount, DaySummary, Evaluation, Fault, Faults, Id, Instance, Plan, Route, Step, Unserved, Violation,
};
pub use solver::SolveError;

/// Reads and validates an instance file, whose format and encoding are detected from its content.
pub fn read(file: &[u8]) -> Result<Instance, Faults> {
    formats::read(file, &formats::ReadOptions::default()).map(|reading| reading.instance)
}

/// Searches until a limit is reached, and returns the best plan, or a whole front from the cheapest.
///
/// `options` is a JSON object with the solver's fields of a job spec: `algorithm`, `objective`,
/// `time_limit_s`, `max_iterations`, `stall_s`, `target_cost`, `seed`, `threads` and `params`.
/// `{}` takes every default. The list that is returned is never empty.
pub fn solve(instance: &Instance, options: &str) -> Result<Vec<Plan>, SolveError> {
    let spec = solver::Spec::from_document(&formats::json::parse(options.as_bytes()).map_err(Faults::from)?)?;
    let (_, plans) =
        solver::Run::new(Arc::new(instance.clone()), spec, Instant::now(), Default::default())?.finish()?;
    Ok(plans.into_iter().map(Arc::unwrap_or_clone).collect())
}

/// Walks a plan, given as JSON, and reports its true cost and every rule that it breaks.
///
/// A plan without `drive` steps, or one that only lists streets in order, gets the cheapest drives first.
pub fn evaluate(instance: &Instance, plan: &[u8]) -> Result<Evaluation, Faults> {
    let routes = model::Sketch::from_plan(&formats::json::parse(plan)?)?;
    Ok(model::evaluate(instance, model::complete(instance, &routes)?))
}
