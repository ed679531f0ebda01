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
//!
//! [`read_with`] adds settings and warnings. [`solve_with`] takes typed options, reports progress, can be
//! cancelled and can start from a plan. [`export`] writes map layers, tracks and route sheets. [`bound`] proves
//! how cheap a plan can be at best.
//!
//! The default feature `service` holds the command and the HTTP service. The library needs none of it, so
//! depend on the crate with `default-features = false`.

#![warn(missing_docs)]
#![deny(unsafe_code)]
#![cfg_attr(not(test), warn(clippy::unwrap_used, clippy::expect_used))]
// The lower layers have parts that only the service calls. The default build still finds dead code.
#![cfg_attr(not(feature = "service"), allow(dead_code, unused_imports))]

// The layers. Each imports only from those above it.
mod model;

mod formats;

mod network;

mod solver;

mod library;

#[cfg(feature = "service")]
mod store;

#[cfg(feature = "service")]
mod scheduler;

#[cfg(feature = "service")]
mod api;

#[cfg(feature = "service")]
mod cli;

#[cfg(test)]
mod testing;

#[cfg(feature = "service")]
#[doc(hidden)]
pub use cli::main as cli_main;
pub use formats::PlanFormat;
pub use library::{
    Cancel, ExportOptions, Outcome, Progress, ReadOptions, Reading, SolveOptions, bound, check_certificate,
    evaluate, export, read, read_with, solve, solve_with,
};
pub use model::{
    Amount, Bound, Certificate, DaySummary, Evaluation, Fault, Faults, Id, Instance, Load, Plan, Rest, Route,
    Shape, Step, Unserved, Violation,
};
pub use solver::{Objective, SolveError, StopReason};
