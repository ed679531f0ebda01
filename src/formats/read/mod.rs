//! From the bytes of a file to an `Instance`.
//!
//! Each reader fills the model's `Draft`, and notes the line or the feature of each street. The settings are
//! laid over that and the model validates the result, so every format gets the same checks and messages.

// Each module imports only from those above it.
mod globe;
mod packed;
mod road_class;
mod traffic;

mod boundary;
mod cell;
mod role;
mod street_rules;

mod options;
mod settings;

mod outline;
mod places;

mod document;

mod columns;
mod map;

mod benchmark;
mod gis;
mod osm;
mod table;

mod detect;

use serde_json::{Map, Value};

pub use document::Reading;
pub use options::{Format, ReadOptions};
pub use settings::ReadingSettings;

use super::json;
use super::text::decode;
use crate::model::{Draft, Faults};
use document::Document;
use gis::geojson::{self, GeoJson};

/// Reads and validates an instance. A file that is handed over is freed before validation needs the room.
pub fn read(file: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Reading, Faults> {
    let bytes = file.as_ref();
    let mut format = match options.format {
        Some(format) => format,
        None => detect::detect(bytes, &options.settings)?,
    };

    // Binary formats have no text.
    let text = if matches!(format, Format::OsmPbf | Format::Xlsx) { "".into() } else { decode(bytes)? };
    let limits = options.limits;
    if matches!(format, Format::Json | Format::GeoJson) {
        json::check(&text, limits)?;
    }
    if format == Format::Json && geojson::recognises(&text) {
        format = Format::GeoJson;
    }

    let settings = ReadingSettings::for_format(format, &options.settings)?;
    let nodes = options.nodes.as_deref();
    let mut document = match format {
        Format::Json => Document::new(Draft::from_text(&text, limits)?),
        Format::GeoJson => gis::read(&GeoJson::new(&text), &settings, limits)?,
        Format::Carp => benchmark::carp::read(&text, limits)?,
        Format::Periodic => benchmark::periodic::read(&text, limits)?,
        Format::OsmPbf => osm::read(osm::pbf::parse(bytes, limits)?, &settings, limits)?,
        Format::OsmXml => osm::read(osm::xml::parse(&text, limits)?, &settings, limits)?,
        Format::Csv => table::read_csv(&text, nodes, &settings, limits)?,
        Format::Xlsx => table::read_workbook(bytes, nodes, &settings, limits)?,
    };
    drop(text);
    drop(file);

    if nodes.is_some() && !matches!(format, Format::Csv | Format::Xlsx) {
        document.warnings.push("the node table is not used, since only an edge list takes one".into());
    }
    document.finish(&instance_fields(format, options), &settings.street_rules)
}

/// Validates an instance that is already JSON.
pub fn read_value(value: Value, options: &ReadOptions) -> Result<Reading, Faults> {
    let settings = ReadingSettings::for_format(Format::Json, &options.settings)?;
    let document = Document::new(Draft::from_value(&value, options.limits)?);
    drop(value);

    document.finish(&instance_fields(Format::Json, options), &settings.street_rules)
}

/// About how many bytes a file holds once it is unpacked, told without reading it.
pub fn usual_unpacked_size(bytes: &[u8]) -> usize {
    /// Workbooks and PBF files are about this many times smaller than their content.
    const PACKING: usize = 8;

    let is_packed = packed::is_zip(bytes) || osm::pbf::recognises(bytes);
    if is_packed { bytes.len().saturating_mul(PACKING) } else { bytes.len() }
}

/// The settings that are laid over the file: all but those that say how to read it.
fn instance_fields(format: Format, options: &ReadOptions) -> Map<String, Value> {
    let reading_keys = settings::keys_for(format);

    let mut fields = options.settings.clone();
    fields.retain(|key, _| !reading_keys.contains(&key.as_str()));
    fields
}

#[cfg(test)]
mod tests;
