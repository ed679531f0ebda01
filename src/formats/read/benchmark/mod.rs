//! The text formats of the published benchmarks.

pub mod carp;
pub mod header;
pub mod periodic;
