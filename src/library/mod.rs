//! The public Rust API. Its types keep their fields private or are non-exhaustive, so that they can grow.

mod bounds;
mod options;
mod plans;
mod reading;
mod solving;

pub use bounds::{bound, check_certificate};
pub use options::{Cancel, SolveOptions};
pub use plans::{ExportOptions, evaluate, export};
pub use reading::{ReadOptions, Reading, read, read_with};
pub use solving::{Outcome, Progress, solve, solve_with};
