//! Tells a file's format from its content.

use serde_json::{Map, Value};

use super::benchmark::{carp, periodic};
use super::hints::{self, Hints};
use super::{osm, table};
use crate::formats::text;
use crate::model::Fault;

/// The formats that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Carp,
    Periodic,
    OsmPbf,
    OsmXml,
    GeoJson,
    Csv,
    Xlsx,
}

impl Format {
    pub const NAMES: &[(&str, Self)] = &[
        ("json", Self::Json),
        ("carp", Self::Carp),
        ("pcarp", Self::Periodic),
        ("pbf", Self::OsmPbf),
        ("osm", Self::OsmXml),
        ("geojson", Self::GeoJson),
        ("csv", Self::Csv),
        ("xlsx", Self::Xlsx),
    ];
}

/// Every text format shows itself within this many bytes.
const OPENING: usize = 1 << 16;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// GeoJSON counts as JSON here; it is told apart once it is parsed.
pub fn detect(bytes: &[u8], settings: &Map<String, Value>) -> Result<Format, Fault> {
    let unknown = |cause: &str, remedy: &str| Err(Fault::new("unknown_format", cause, remedy).on_line(1));
    match bytes {
        _ if osm::pbf::recognises(bytes) => return Ok(Format::OsmPbf),
        _ if is_zip(bytes) => return Ok(Format::Xlsx),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return unknown(
                "this is an old or locked Excel file",
                "save it as .xlsx or CSV, without a password",
            );
        }
        [0x1f, 0x8b, ..] | [b'B', b'Z', b'h', ..] => {
            return unknown("the file is compressed", "unpack it first");
        }
        [0, 0, 0x27, 0x0a, ..] => {
            return unknown("this is a shapefile", "export the layer as GeoJSON in WGS 84");
        }
        _ => {}
    }
    let text = text::decode(&bytes[..bytes.len().min(OPENING)])?;
    // Any fault in the settings is reported when the file is read.
    let hints = Hints::take(&mut settings.clone(), hints::FOR_TABLES).unwrap_or_default();
    match text.trim_start().chars().next() {
        None => Err(Fault::new("empty_file", "the file is empty", "send the network's file").on_line(1)),
        Some('{') => Ok(Format::Json),
        Some('<') => Ok(Format::OsmXml),
        _ if periodic::recognises(&text) => Ok(Format::Periodic),
        _ if table::csv::separator(&text, |table| table::header(table, &hints).is_some()).is_some() => {
            Ok(Format::Csv)
        }
        _ if carp::recognises(&text) => Ok(Format::Carp),
        Some('[') => Ok(Format::Json),
        _ if settings.contains_key("columns") => Ok(Format::Csv),
        _ => unknown(
            "the file is in no format that arcroute reads",
            "send OpenStreetMap, GeoJSON, a JSON instance, a CARP benchmark, or a table with the columns from, to and cost; columns in the settings names others",
        ),
    }
}
