//! Layers from geographic information systems.
//!
//! The reader of a format only implements `Layer`. `centrelines` makes a street network of any layer.

mod centrelines;
mod corners;
mod feature;
pub mod geojson;

pub use centrelines::read;
