//! The shapes of features, and the encodings that several formats share.

// Each module imports only from those above it.
mod shapes;

pub mod json;
pub mod wkb;
pub mod wkt;

pub use shapes::{Geometry, Line, Shape};
