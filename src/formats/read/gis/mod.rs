//! Makes a street network of any layer's lines, whatever format it came in.

// Each module imports only from those above it.
mod corners;
mod parts;

mod noding;

mod gaps;
mod tagged;

mod roads;

mod centrelines;

pub use centrelines::read;
