//! A file of 112 MB in each format, each far past the default limit on streets, nodes or steps.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use zip::write::SimpleFileOptions;

const BYTES: usize = 112_000_000;
/// The elements in a block of a PBF file, as the usual tools write it.
const BLOCK: usize = 8000;

pub type Maker = fn() -> Vec<u8>;

pub const INSTANCES: [(&str, Maker); 9] = [
    ("carp", carp),
    ("pcarp", periodic),
    ("json", json),
    ("json nodes", json_nodes),
    ("geojson", geojson),
    ("csv", csv),
    ("xlsx", xlsx),
    ("osm", osm),
    ("pbf", pbf),
];

pub fn carp() -> Vec<u8> {
    let head = "CAPACIDAD : 9\nLISTA_ARISTAS_REQ :\n";
    filled(head, |n| format!("( {n}, {}) coste 1 demanda 1\n", n + 1), "DEPOSITO : 1\n")
}

pub fn plan() -> Vec<u8> {
    filled(r#"{"routes":[["#, |n| format!("\"{n}\","), "1]]}")
}

fn periodic() -> Vec<u8> {
    let arc = |n| format!("arc={n}, From={n}, to={}, Qty=1, Trav=1, Col=1, inv=0; freq=1\n", n + 1);
    filled("nbarcs=1\ncapacity=9\nDepot=1\n", arc, "")
}

fn json() -> Vec<u8> {
    let street = |n| format!(r#"{{"from":{n},"to":{},"cost":1,"demand":1}},"#, n + 1);
    filled(r#"{"depot":1,"streets":["#, street, "{}]}")
}

fn json_nodes() -> Vec<u8> {
    filled(r#"{"depot":1,"streets":[],"nodes":["#, |n| format!(r#"{{"id":{n},"lon":7,"lat":43}},"#), "{}]}")
}

fn geojson() -> Vec<u8> {
    let feature = |n| {
        let geometry =
            format!(r#"{{"type":"LineString","coordinates":[[7.{n:07},43],[7.{:07},43]]}}"#, n + 1);
        format!(r#"{{"type":"Feature","properties":{{}},"geometry":{geometry}}},"#)
    };
    filled(r#"{"type":"FeatureCollection","features":["#, feature, "{}]}")
}

fn csv() -> Vec<u8> {
    filled("from,to,cost,demand\n", |n| format!("{n},{},1,1\n", n + 1), "")
}

/// As many rows as a sheet can have, made wide with columns of numbers that do not compress.
fn xlsx() -> Vec<u8> {
    const ROWS: usize = 1 << 20;
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{RELATIONS}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let sheets = r#"<sheets><sheet name="Streets" sheetId="1" r:id="a"/></sheets>"#;
    let header = ["from", "to", "cost"].map(|name| format!(r#"<c t="inlineStr"><is><t>{name}</t></is></c>"#));
    let parts = [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATIONS}">{sheets}</workbook>"#)),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
        (
            "xl/worksheets/sheet1.xml",
            format!(r#"<worksheet><sheetData><row r="1">{}</row>"#, header.concat()),
        ),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, SimpleFileOptions::default().compression_level(Some(2))).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }

    for row in 2..=ROWS {
        let mut text = format!(r#"<row r="{row}">"#);
        for (index, column) in ('A'..='I').enumerate() {
            text += &format!(r#"<c r="{column}{row}"><v>0.{}</v></c>"#, noise(row * 16 + index) >> 14);
        }
        archive.write_all((text + "</row>").as_bytes()).unwrap();
    }
    archive.write_all(b"</sheetData></worksheet>").unwrap();
    archive.finish().unwrap().into_inner()
}

fn osm() -> Vec<u8> {
    const NODES: usize = 750_000;

    let nodes: String = (0..NODES).map(|n| format!("<node id='{n}' lon='7.{n:07}' lat='43'/>\n")).collect();
    let way = |n| {
        let ends = format!("<nd ref='{}'/><nd ref='{}'/>", n % NODES, (n + 1) % NODES);
        format!("<way id='{n}'>{ends}<tag k='highway' v='residential'/></way>\n")
    };
    filled(&format!("<osm>{nodes}"), way, "</osm>")
}

/// Three quarters nodes and then ways, like a real extract.
fn pbf() -> Vec<u8> {
    let mut file = blob("OSMHeader", &field(4, b"DenseNodes"));
    let words = field(1, &["", "highway", "residential"].map(|word| field(1, word.as_bytes())).concat());
    let block = |group: &[u8]| blob("OSMData", &[words.clone(), field(2, group)].concat());

    let mut nodes = 0;
    while file.len() < BYTES * 3 / 4 {
        let numbers = nodes..nodes + BLOCK;
        let ids = deltas(1, numbers.clone().map(|n| n as i64));
        let latitudes = deltas(8, numbers.clone().map(|n| (noise(2 * n) >> 44) as i64));
        let longitudes = deltas(9, numbers.map(|n| (noise(2 * n + 1) >> 44) as i64));
        file.extend(block(&field(2, &[ids, latitudes, longitudes].concat())));
        nodes += BLOCK;
    }

    let way = |id: usize| {
        let first = (noise(id) % (nodes as u64 - 8)) as i64;
        let id = [varint(1 << 3), varint(id as u64)].concat();
        field(3, &[id, field(2, &[1]), field(3, &[2]), deltas(8, first..first + 8)].concat())
    };
    let mut ways = 0;
    while file.len() < BYTES {
        file.extend(block(&(ways..ways + BLOCK).flat_map(way).collect::<Vec<_>>()));
        ways += BLOCK;
    }
    file
}

/// The head, as many lines from 1 as make up the size, and the tail.
fn filled(head: &str, line: impl Fn(usize) -> String, tail: &str) -> Vec<u8> {
    let mut text = head.to_owned();
    let mut number = 1;
    while text.len() < BYTES {
        text += &line(number);
        number += 1;
    }
    (text + tail).into_bytes()
}

/// Random-looking bits that are the same on every run.
pub fn noise(seed: usize) -> u64 {
    let mut bits = seed as u64;
    for _ in 0..3 {
        bits = (bits ^ (bits >> 29)).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    bits
}

fn blob(kind: &str, block: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(block).unwrap();
    let body = field(3, &encoder.finish().unwrap());

    let header = [field(1, kind.as_bytes()), varint(3 << 3), varint(body.len() as u64)].concat();
    [(header.len() as u32).to_be_bytes().to_vec(), header, body].concat()
}

fn field(tag: u64, value: &[u8]) -> Vec<u8> {
    [varint(tag << 3 | 2), varint(value.len() as u64), value.to_vec()].concat()
}

fn deltas(tag: u64, values: impl Iterator<Item = i64>) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut before = 0;
    for value in values {
        let step = value - before;
        packed.extend(varint(((step << 1) ^ (step >> 63)) as u64));
        before = value;
    }
    field(tag, &packed)
}

fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 128 {
        bytes.push(value as u8 | 128);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}
