//! OpenStreetMap extracts: usable roads, split at junctions.

// Each module imports only from those above it.
mod tags;

mod access;
mod restrictions;
mod signs;

mod driving;
mod via_ways;

mod extract;

pub mod overpass;
pub mod pbf;
mod streets;
pub mod xml;

pub use access::is_barrier;
pub use driving::Omissions;
pub use streets::{ServedClasses, read};
pub use tags::Tags;
