//! Shortest paths in the road graph.

mod contraction;
mod dijkstra;
mod hierarchy;
mod oracle;
mod sweep;
mod table;
mod weight;

pub use dijkstra::{Edge, Link, Search};
pub use oracle::{DistanceOracle, Table};
pub use weight::{drive_of, weight_of};

// The sweep is also compiled into a benchmark, which supplies its own.
use super::units::Distance;
