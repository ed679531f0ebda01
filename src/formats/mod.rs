//! From the bytes of a file to an `Instance`, and from a `Plan` to bytes.

mod census;
pub mod json;
mod names;
mod read;
pub mod text;
mod write;

pub use names::choices;
pub use read::{
    Extent, Format, Inspection, ReadOptions, Reading, ReadingSettings, inspect, read, read_value,
    usual_unpacked_size,
};
pub use write::{Export, PlanFormat, layout};
