//! The text formats of the published benchmarks.

pub mod carp;
mod header;
pub mod periodic;
