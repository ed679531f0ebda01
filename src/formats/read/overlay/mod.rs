//! Layers that are laid over the streets: points that add work, and lines or polygons that choose it.

// Each module imports only from those above it.
mod rows;

pub mod serve;

pub mod points;
