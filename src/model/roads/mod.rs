//! Every legal movement as a directed graph, and exact searches on it.

mod drives;
mod graph;
mod junctions;
mod landmarks;
mod search;
mod trips;

pub(super) use drives::{Drive, DriveFinder, Start};
pub use graph::{Gate, Roads};
pub use junctions::Junctions;
pub use search::Effort;
pub(super) use search::{Efforts, Heading};
