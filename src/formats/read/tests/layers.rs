//! One street, in every format of layer.

use std::io::{Cursor, Write};

use serde_json::json;

use super::tables::{fuzz, read_with};
use crate::formats::{ReadOptions, read};
use crate::model::SizeLimits;

const LINE: [[f64; 2]; 2] = [[10.0, 0.0], [10.001, 0.0]];
const TABLE: &str = "name,WKT\nÉté,\"LINESTRING Z (10 0 5, 10.001 0 5)\"\n";
const UTM_32: &str = r#"PROJCS["UTM",GEOGCS["GCS",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1.0]]"#;
const LINE_IN_UTM: [[f64; 2]; 2] = [[611_280.650_89, 0.0], [611_391.942_94, 0.0]];

fn coordinates(line: [[f64; 2]; 2]) -> Vec<u8> {
    line.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn wkb() -> Vec<u8> {
    [vec![1, 2, 0, 0, 0, 2, 0, 0, 0], coordinates(LINE)].concat()
}

fn zipped(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

/// In UTM and Windows-1252.
fn shapefile() -> Vec<(&'static str, Vec<u8>)> {
    let header = [vec![0, 0, 0x27, 0x0a], vec![0; 28], vec![3], vec![0; 67]].concat();
    let record =
        [vec![0, 0, 0, 1, 0, 0, 0, 40, 3], vec![0; 35], vec![1, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0]].concat();
    let field = [b"NAME\0\0\0\0\0\0\0C\0\0\0\0\x03".to_vec(), vec![0; 15]].concat();
    let table =
        [vec![3, 0, 0, 0, 1, 0, 0, 0, 65, 0, 4, 0], vec![0; 20], field, b"\r \xc9t\xe9".to_vec()].concat();
    let shapes = [header, record, coordinates(LINE_IN_UTM)].concat();
    vec![("a.shp", shapes), ("a.dbf", table), ("a.prj", UTM_32.into()), ("a.cpg", "1252".into())]
}

/// An SQLite file of four pages, each a table. Values that start with GP are blobs, and all others text.
fn geopackage() -> Vec<u8> {
    let page = |start: usize, rows: &[&[&[u8]]]| {
        let mut page = vec![0; 1024];
        page[start] = 13;
        page[start + 4] = rows.len() as u8;
        for (index, row) in rows.iter().enumerate() {
            let varint = |number: usize| [0x80 | (number >> 7) as u8, number as u8 & 0x7f];
            let kinds = row
                .iter()
                .flat_map(|value| varint(2 * value.len() + 13 - usize::from(value.starts_with(b"GP"))));
            let record = [vec![2 * row.len() as u8 + 1], kinds.collect(), row.concat()].concat();
            let cell = [&varint(record.len())[..], &[index as u8 + 1], &record].concat();
            page[256 * (index + 1)..][..cell.len()].copy_from_slice(&cell);
            page[start + 8 + 2 * index] = index as u8 + 1;
        }
        page
    };

    let mut first = page(
        100,
        &[
            &[
                b"table",
                b"gpkg_geometry_columns",
                b"",
                b"2",
                b"CREATE TABLE a (table_name, column_name, srs_id)",
            ],
            &[b"table", b"gpkg_spatial_ref_sys", b"", b"3", b"CREATE TABLE b (srs_id)"],
            &[
                b"table",
                b"roads",
                b"",
                b"4",
                b"CREATE TABLE c (fid INTEGER PRIMARY KEY, \"geom\" BLOB, [name] TEXT(9))",
            ],
        ],
    );
    first[..18].copy_from_slice(b"SQLite format 3\0\x04\0");
    let shape = [b"GP\0\x01\0\0\0\0".to_vec(), wkb()].concat();
    [
        first,
        page(0, &[&[b"roads", b"geom", b"0"]]),
        page(0, &[]),
        page(0, &[&[b"", &shape, "Été".as_bytes()]]),
    ]
    .concat()
}

fn files() -> Vec<Vec<u8>> {
    let kml = "<kml><Folder><Placemark><name>&#201;té</name><LineString><coordinates>10,0,0 10.001, 0</coordinates></LineString></Placemark></Folder></kml>";
    let hex: String = wkb().iter().map(|byte| format!("{byte:02X}")).collect();
    let line = json!({"type": "LineString", "arcs": [-1], "properties": {"name": "Été"}});
    let documents = [
        json!({"spatialReference": {"wkid": 32632}, "features": [{"attributes": {"ST_NAME": "Été"}, "geometry": {"paths": [LINE_IN_UTM]}}]}),
        json!({"type": "Topology", "transform": {"scale": [0.001, 1], "translate": [10, 0]}, "arcs": [[[1, 0], [-1, 0]]], "objects": {"a": line}}),
        json!({"elements": [{"type": "way", "id": 1, "geometry": [{"lon": 10, "lat": 0}, {"lon": 10.001, "lat": 0}], "tags": {"highway": "residential", "name": "Été"}}]}),
    ];

    let mut files = vec![TABLE.into(), gzipped(TABLE), format!("geom;name\n{hex};Été").into(), kml.into()];
    files.extend([zipped(&[("doc.kml", kml.into())]), zipped(&shapefile()), geopackage()]);
    files.extend(documents.map(|document| document.to_string().into_bytes()));
    files
}

#[test]
fn every_format_gives_the_same_street() {
    for (index, file) in files().iter().enumerate() {
        let streets =
            read_with(file, json!({})).unwrap_or_else(|faults| panic!("{index}: {faults}")).instance.streets;
        assert_eq!(
            (streets.len(), streets[0].name.as_deref(), streets[0].cost.to_f64()),
            (1, Some("Été"), 111.3),
            "{index}"
        );
        assert!((streets[0].geometry[0][0] - 10.0).abs() < 1e-7, "{index}");
    }
}

#[test]
fn a_projection_is_never_guessed() {
    let file = b"name,WKT\nAsh,\"LINESTRING (611280.65 0, 611391.94 0)\"";
    assert_eq!(read_with(file, json!({})).unwrap_err().as_slice()[0].code, "projected_coordinates");
    assert_eq!(
        read_with(file, json!({"crs": "EPSG:32632"})).unwrap().instance.streets[0].cost.to_f64(),
        111.3
    );
}

#[test]
fn containers_are_held_to_the_unpacking_limit() {
    let options =
        ReadOptions { limits: SizeLimits { bytes: 30, ..SizeLimits::NONE }, ..ReadOptions::default() };
    for file in [gzipped(TABLE), zipped(&shapefile()), geopackage()] {
        assert_eq!(read(file, &options).unwrap_err().as_slice()[0].code, "upload_too_large");
    }
}

#[test]
fn a_damaged_layer_never_panics() {
    files().iter().for_each(|file| fuzz(file));
}

/// The archive's checksums would hide its parts from damage to the whole.
#[test]
fn a_damaged_part_of_a_shapefile_is_read_or_refused_with_a_place() {
    for part in 0..3 {
        for index in 0..shapefile()[part].1.len() {
            let mut files = shapefile();
            files[part].1[index] ^= [0xff, 0x01, 0x10][index % 3];
            if let Err(faults) = crate::read(&zipped(&files)) {
                assert!(
                    faults.as_slice().iter().all(|fault| fault.line.is_some() || fault.pointer.is_some())
                );
            }
        }
    }
}
