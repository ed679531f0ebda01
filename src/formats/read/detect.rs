//! Tells a file's format from its content.

use serde_json::{Map, Value};

use super::benchmark::{carp, periodic};
use super::options::Format;
use super::packed::is_zip;
use super::settings::ReadingSettings;
use super::{osm, table};
use crate::formats::text;
use crate::model::{Fault, Record};

/// Every text format shows itself within this many bytes.
const OPENING: usize = 1 << 16;

/// GeoJSON counts as JSON here; it is told apart once its syntax is checked.
pub fn detect(bytes: &[u8], settings: &Map<String, Value>) -> Result<Format, Fault> {
    match bytes {
        _ if osm::pbf::recognises(bytes) => Ok(Format::OsmPbf),
        _ if is_zip(bytes) => Ok(Format::Xlsx),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            unknown("this is an old or locked Excel file", "save it as .xlsx or CSV, without a password")
        }
        [0x1f, 0x8b, ..] | [b'B', b'Z', b'h', ..] => unknown("the file is compressed", "unpack it first"),
        [0, 0, 0x27, 0x0a, ..] => unknown("this is a shapefile", "export the layer as GeoJSON in WGS 84"),
        _ => detect_text(&text::decode(&bytes[..bytes.len().min(OPENING)])?, settings),
    }
}

fn detect_text(text: &str, settings: &Map<String, Value>) -> Result<Format, Fault> {
    // Any fault in the settings is reported when the file is read.
    let for_tables = ReadingSettings::for_format(Format::Csv, settings).unwrap_or_else(|_| Record::blank());

    match text.trim_start().chars().next() {
        None => Err(Fault::new("empty_file", "the file is empty", "send the network's file").on_line(1)),
        Some('{') => Ok(Format::Json),
        Some('<') => Ok(Format::OsmXml),
        _ if periodic::recognises(text) => Ok(Format::Periodic),
        _ if table::recognises(text, &for_tables) => Ok(Format::Csv),
        _ if carp::recognises(text) => Ok(Format::Carp),
        Some('[') => Ok(Format::Json),
        _ if settings.contains_key("columns") => Ok(Format::Csv),
        _ => unknown(
            "the file is in no format that arcroute reads",
            "send OpenStreetMap, GeoJSON, a JSON instance, a CARP benchmark, or a table with the columns from, to \
             and cost; columns in the settings names others",
        ),
    }
}

fn unknown(cause: &str, remedy: &str) -> Result<Format, Fault> {
    Err(Fault::new("unknown_format", cause, remedy).on_line(1))
}
