//! OpenStreetMap extracts: drivable roads, split at junctions.

// Each module imports only from those above it.
mod tags;

mod restrictions;
mod signs;

mod driving;

mod extract;

pub mod pbf;
mod streets;
pub mod xml;

pub use streets::read;
