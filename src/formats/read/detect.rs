//! Unpacks a file, and tells its format from its content.

use std::borrow::Cow;

use itertools::Itertools;
use quick_xml::events::Event;

use super::benchmark::{carp, periodic};
use super::layers::{arcgis, geojson, geopackage, topojson};
use super::options::Format;
use super::packed::{Archive, gunzip, is_gzip, is_zip};
use super::table::{self, Table};
use super::{foreign, osm};
use crate::formats::json::Members;
use crate::formats::text;
use crate::model::{Fault, SizeLimits};

/// Every text format shows itself within this many bytes.
const OPENING: usize = 1 << 16;
/// The files that are looked for in an archive, the likeliest to be the data first.
const ENDINGS: [&[&str]; 3] = [
    &[".kml", ".gpkg", ".geojson", ".topojson", ".osm", ".pbf"],
    &[".json", ".csv", ".tsv", ".xlsx", ".dat"],
    &[".txt", ".xml"],
];

/// What is inside a gzipped file, or inside an archive that holds one file of data, as a KMZ file does.
pub fn unpack(bytes: &[u8], limits: SizeLimits) -> Result<Cow<'_, [u8]>, Fault> {
    let bytes: Cow<'_, [u8]> =
        if is_gzip(bytes) { gunzip(bytes, limits.bytes)?.into() } else { bytes.into() };
    if !is_zip(&bytes) {
        return Ok(bytes);
    }

    let mut archive = Archive::open(&bytes, limits.bytes)?;
    if format_of_archive(&archive).is_some() {
        drop(archive);
        return Ok(bytes);
    }
    if let Some(fault) = foreign::in_archive(&archive.names) {
        return Err(fault);
    }

    let mut candidates = ENDINGS
        .iter()
        .map(|endings| endings.iter().flat_map(|ending| archive.ending_in(ending)).collect_vec());
    let mut names = candidates.find(|names| !names.is_empty()).unwrap_or_else(|| archive.names.clone());

    // GDAL's KMZ files have a document that only links to the layer.
    if names.len() == 2
        && let Some(document) = archive.file("doc.kml")?
        && !String::from_utf8_lossy(&document).contains("Placemark")
    {
        names.retain(|name| name != "doc.kml");
    }

    let [name] = names.as_slice() else {
        let listed = names.iter().take(10).map(|name| format!("{name:.60}")).join(", ");
        return unknown(
            &format!("the archive holds no Shapefile, and not just one other file of data: {listed}"),
            "unpack it, and send the file with the streets",
        );
    };
    Ok(archive.file(name)?.unwrap_or_default().into())
}

fn format_of_archive(archive: &Archive<'_>) -> Option<Format> {
    if !archive.ending_in(".shp").is_empty() {
        return Some(Format::Shapefile);
    }
    archive
        .names
        .iter()
        .any(|name| name.starts_with("xl/") || name.starts_with("xl\\"))
        .then_some(Format::Xlsx)
}

/// Every kind of JSON counts as `Json` here; `kind_of_json` tells them apart once the syntax is checked.
/// `expects_table` says whether the settings name columns.
pub fn detect(
    bytes: &[u8],
    is_wanted: impl Fn(&Table) -> bool,
    expects_table: bool,
) -> Result<Format, Fault> {
    if osm::pbf::recognises(bytes) {
        return Ok(Format::OsmPbf);
    }
    if geopackage::recognises(bytes) {
        return Ok(Format::GeoPackage);
    }
    if is_zip(bytes) {
        let format = format_of_archive(&Archive::open(bytes, 0)?);
        return format.map_or_else(|| unknown("this is an archive within an archive", "unpack it first"), Ok);
    }
    if let Some(fault) = foreign::by_signature(bytes) {
        return Err(fault);
    }

    let text = text::decode(opening(bytes))?;
    let text = text.trim_start();
    if let Some(fault) = foreign::by_opening(text) {
        return Err(fault);
    }

    match text.chars().next() {
        None => Err(Fault::new("empty_file", "the file is empty", "send the network's file").on_line(1)),
        Some('{') => Ok(Format::Json),
        Some('<') => kind_of_xml(text),
        Some('/')
            if text.lines().any(|line| line.trim_start().starts_with('{'))
                || text.contains("*/{")
                || text.contains("*/ {") =>
        {
            Err(Fault::new(
                "invalid_json",
                "the file starts with a comment, which JSON does not allow",
                "remove it",
            )
            .on_line(1))
        }
        _ if periodic::recognises(text) => Ok(Format::Periodic),
        _ if table::recognises(text, is_wanted) => Ok(Format::Csv),
        _ if carp::recognises(text) => Ok(Format::Carp),
        Some('[') => Ok(Format::Json),
        _ if expects_table => Ok(Format::Csv),
        _ => unknown(
            "the file is in no format that arcroute reads",
            "send OpenStreetMap, a GIS layer, a JSON instance, a CARP benchmark, or a table with geometries or with \
             the columns from, to and cost; columns in the settings names others",
        ),
    }
}

/// The start of a text, without the half of a letter that the cut may leave.
fn opening(bytes: &[u8]) -> &[u8] {
    let opening = &bytes[..bytes.len().min(OPENING)];
    match str::from_utf8(opening) {
        Err(error) if error.error_len().is_none() && bytes.len() > OPENING => &opening[..error.valid_up_to()],
        _ => opening,
    }
}

/// The text must have passed `json::check`.
pub fn kind_of_json(text: &str) -> Format {
    let root = Members::of(text);
    match root {
        _ if geojson::recognises(&root) => Format::GeoJson,
        _ if topojson::recognises(&root) => Format::TopoJson,
        _ if arcgis::recognises(&root) => Format::ArcGis,
        _ if osm::overpass::recognises(&root) => Format::Overpass,
        _ => Format::Json,
    }
}

fn kind_of_xml(text: &str) -> Result<Format, Fault> {
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                return match root.name().0.rsplit(':').next().unwrap_or_default() {
                    "kml" | "Document" | "Folder" => Ok(Format::Kml),
                    other => foreign::by_root(other).map_or(Ok(Format::OsmXml), Err),
                };
            }
            Ok(Event::Eof) | Err(_) => return Ok(Format::OsmXml),
            Ok(_) => {}
        }
    }
}

fn unknown<T>(cause: &str, remedy: &str) -> Result<T, Fault> {
    Err(Fault::new("unknown_format", cause, remedy).on_line(1))
}
