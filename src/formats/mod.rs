//! From the bytes of a file to an `Instance`, and from a `Plan` to bytes.

mod census;
pub mod json;
mod names;
mod read;
pub mod text;
mod write;

pub use names::choices;
pub use read::{
    Extent, Format, Inspection, ReadOptions, Reading, ReadingSettings, RouteTable, inspect, read,
    read_route_table, read_value, usual_unpacked_size,
};
pub use write::{Export, ExportChoices, PALETTE, PlanFormat, SHEET_SCRIPT, SHEET_STYLE, escaped, layout};
