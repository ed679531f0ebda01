//! Formats that are not read, so that a refusal can name each and say how to convert it.

use crate::model::Fault;

const BY_GDAL: &str = "convert it with GDAL, as in: ogr2ogr streets.gpkg FILE";
const UNPACK: &str = "unpack it, and send the file as it is, zipped or gzipped";

/// How each starts, what it is, and what to do.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"\xd0\xcf\x11\xe0", "an old or locked Excel file", "save it as .xlsx or CSV, without a password"),
    (
        b"\0\0\x27\x0a",
        "one part of a shapefile",
        "zip the .shp file together with its .shx, .dbf, .prj and .cpg files",
    ),
    (b"BZh", "compressed with bzip2", UNPACK),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK),
    (b"\x1f\x8b", "compressed twice", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1a", "a RAR archive", UNPACK),
    (b"fgb\x03", "a FlatGeobuf file", BY_GDAL),
    (b"PAR1\x15", "a Parquet file", BY_GDAL),
    (b"AC10", "an AutoCAD DWG drawing", "export the centrelines from the CAD program as a Shapefile"),
    (b"!table", "a MapInfo TAB file", BY_GDAL),
    (b"\x1e{", "a GeoJSON sequence", BY_GDAL),
    (b"\0\x01\0\0Standard ", "an Access database or personal geodatabase", BY_GDAL),
    (b"\xff\xe0\x04o5", "an o5m file", "convert it with: osmconvert FILE -o=map.osm.pbf"),
    (b"%PDF", "a PDF document", "ask for the layer that the map was drawn from"),
    (b"\x89PNG", "a picture", "ask for the layer that the map was drawn from"),
    (b"\xff\xd8\xff", "a picture", "ask for the layer that the map was drawn from"),
];

pub fn by_signature(bytes: &[u8]) -> Option<Fault> {
    if bytes.get(257..262) == Some(b"ustar") {
        return Some(refusal("a tar archive", UNPACK));
    }
    let found = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start));
    found.map(|(_, what, remedy)| refusal(what, remedy))
}

/// By the names of the files in a zip archive.
pub fn in_archive(names: &[String]) -> Option<Fault> {
    let has = |ending: &str| names.iter().any(|name| name.to_ascii_lowercase().ends_with(ending));
    let kinds = [
        (".gdbtable", "an Esri File Geodatabase"),
        (".tab", "a MapInfo TAB file"),
        (".mif", "a MapInfo MIF file"),
        (".gml", "GML"),
        (".dxf", "a DXF drawing"),
    ];

    if has("mimetype") && has("content.xml") {
        return Some(refusal("an OpenDocument file", "save it as .xlsx or CSV"));
    }
    kinds.into_iter().find(|(ending, _)| has(ending)).map(|(_, what)| refusal(what, BY_GDAL))
}

/// By the name of an XML file's root.
pub fn by_root(root: &str) -> Option<Fault> {
    match root.to_ascii_lowercase().as_str() {
        "gpx" => Some(refusal("a GPX file", "convert it with GDAL, as in: ogr2ogr streets.gpkg FILE tracks")),
        "featurecollection" | "citymodel" => Some(refusal("GML", BY_GDAL)),
        "html" => Some(refusal("a web page", "download the file that the page offers")),
        _ => None,
    }
}

/// By the start of a text.
pub fn by_opening(text: &str) -> Option<Fault> {
    let words: Vec<&str> = text.split_whitespace().take(3).collect();
    let first_line = text.lines().next().unwrap_or_default().trim_end();
    let is_a_sequence = first_line.starts_with('{')
        && first_line.contains("\"Feature\"")
        && text[first_line.len()..].trim_start().starts_with('{')
        && serde_json::from_str::<serde::de::IgnoredAny>(first_line).is_ok();

    match words[..] {
        ["0", "SECTION", ..] => Some(refusal("a DXF drawing", BY_GDAL)),
        ["Version" | "VERSION", _, "Charset" | "CHARSET"] => Some(refusal("a MapInfo MIF file", BY_GDAL)),
        _ if is_a_sequence => Some(refusal("a GeoJSON sequence", BY_GDAL)),
        _ => None,
    }
}

fn refusal(what: &str, remedy: &str) -> Fault {
    Fault::new("unknown_format", format!("this is {what}, which is not read"), remedy).on_line(1)
}
