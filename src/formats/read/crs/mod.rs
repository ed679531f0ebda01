//! Coordinate systems, and the way from each to longitude and latitude in WGS 84.

// Each module imports only from those above it.
mod tree;

mod definition;

mod system;

pub use system::Crs;
