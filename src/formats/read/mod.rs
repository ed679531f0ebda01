//! From the bytes of a file to an `Instance`.
//!
//! Each reader fills the model's `Draft`, and notes the line or the feature of each street. The settings are
//! laid over that and the model validates the result, so every format gets the same checks and messages.

// Each module imports only from those above it.
mod binary;
mod cell;
mod foreign;
mod globe;
mod packed;
mod repeats;
mod road_class;
mod role;
mod scope;
mod segments;
mod street_rules;
mod traffic;

mod boundary;
mod conditions;
mod crs;
mod geometry;
mod options;
mod report;

mod layers;
mod settings;

mod outline;
mod places;

mod document;

mod columns;
mod map;

mod benchmark;
mod osm;
mod overlay;
mod table;

mod detect;
mod gis;

mod open;

mod pipeline;

mod inspection;
mod route_table;

pub use document::Reading;
pub use inspection::{Extent, Inspection, inspect};
pub use options::{Format, ReadOptions};
pub use pipeline::{read, read_value};
pub use route_table::{RouteTable, read_route_table};
pub use settings::ReadingSettings;

/// About how many bytes a file holds once it is unpacked, told without reading it.
pub fn usual_unpacked_size(bytes: &[u8]) -> usize {
    /// Compressed files are about this many times smaller than their content.
    const PACKING: usize = 8;

    let is_packed = packed::is_zip(bytes) || packed::is_gzip(bytes) || osm::pbf::recognises(bytes);
    if is_packed { bytes.len().saturating_mul(PACKING) } else { bytes.len() }
}

#[cfg(test)]
mod tests;
