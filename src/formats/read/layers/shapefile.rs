//! Shapefiles in a zip archive. Each `.shp` file, with the files of the same name, is a layer.

use super::collector::Collector;
use super::dbase::Table;
use crate::formats::read::binary::Binary;
use crate::formats::read::cell::Cell;
use crate::formats::read::geometry::{Geometry, Line, Shape};
use crate::formats::read::packed::Archive;
use crate::formats::text::decode;
use crate::model::{Fault, checkpoint};

/// The size of the header of a `.shp` and of a `.shx` file.
const HEADER: usize = 100;
/// The size of the box around a shape.
const BOUNDS: usize = 32;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0, 0x27, 0x0a])
}

pub fn read(archive: &mut Archive<'_>, layers: &mut Collector<'_>) -> Result<(), Fault> {
    let paths = archive.ending_in(".shp");
    for path in &paths {
        let stem = &path[..path.len() - ".shp".len()];
        let mut part = |ending: &str| archive.file(&format!("{stem}.{ending}"));
        let broken = |cause: &str| {
            let remedy = "zip the .shp file together with its .shx, .dbf, .prj and .cpg files, each whole";
            Fault::new("invalid_shapefile", format!("the Shapefile \"{stem:.80}\" {cause}"), remedy).at("")
        };

        let shapes = part("shp")?.filter(|bytes| recognises(bytes) && bytes.len() >= HEADER);
        let shapes = shapes.ok_or_else(|| broken("is damaged"))?;
        let projection = part("prj")?.unwrap_or_default();
        let system = Some(decode(&projection)?.trim().to_owned()).filter(|text| !text.is_empty());
        if !layers.begin(layer_name(stem, &paths), shape_of(shapes[32].into()), system)? {
            continue;
        }

        let properties = part("dbf")?.ok_or_else(|| broken("has no .dbf file"))?;
        let table = Table::read(&properties, part("cpg")?.as_deref());
        let table = table.ok_or_else(|| broken("has a damaged .dbf file"))?;

        // A file that was edited in place has gaps, which only its index knows of.
        let index = part("shx")?;
        let mut offset = HEADER;
        for number in 0..table.count() {
            checkpoint();
            if let Some(index) = &index {
                let entry =
                    index.get(HEADER + 8 * number..).and_then(|entry| Binary::big_endian(entry).size(4));
                offset = 2 * entry.ok_or_else(|| broken("has more rows than shapes"))?;
            }
            let record = record_at(&shapes, offset).ok_or_else(|| broken("is cut short"))?;
            offset += 8 + record.len();

            if let Some(cells) = table.record(number) {
                layers.push(Cell::Blank, geometry(record).unwrap_or_else(Geometry::damaged), cells, None)?;
            }
        }

        let has_more = match &index {
            Some(index) => index.len() >= HEADER + 8 * (table.count() + 1),
            None => record_at(&shapes, offset).is_some_and(|record| !record.is_empty()),
        };
        if has_more {
            return Err(broken("has more shapes than rows"));
        }
    }
    Ok(())
}

/// The file's own name, or its path if another folder has one of that name.
fn layer_name<'a>(stem: &'a str, paths: &[String]) -> &'a str {
    let name = stem.rsplit('/').next().unwrap_or(stem);
    let file = format!("{name}.shp");
    let is_namesake =
        |path: &&String| path.rsplit('/').next().is_some_and(|last| last.eq_ignore_ascii_case(&file));
    if paths.iter().filter(is_namesake).count() > 1 { stem } else { name }
}

/// Types with heights or measures are 10 or 20 higher, and have those after the positions.
fn shape_of(kind: usize) -> Option<Shape> {
    match kind {
        1 | 11 | 21 | 8 | 18 | 28 => Some(Shape::Point),
        3 | 13 | 23 => Some(Shape::Line),
        5 | 15 | 25 => Some(Shape::Polygon),
        _ => None,
    }
}

fn record_at(shapes: &[u8], offset: usize) -> Option<&[u8]> {
    let mut input = Binary::big_endian(shapes.get(offset..)?);
    input.take(4)?;
    let words = input.size(4)?;
    input.take(2 * words)
}

fn geometry(record: &[u8]) -> Option<Geometry> {
    let mut input = Binary::little_endian(record);
    let mut geometry = Geometry::default();
    let kind = input.size(4)?;
    let Some(shape) = shape_of(kind) else { return Some(geometry) };

    if kind % 10 == 1 {
        geometry.add(shape, vec![input.pair()?]);
        return Some(geometry);
    }

    input.take(BOUNDS)?;
    let parts = if shape == Shape::Point { 0 } else { input.size(4)? };
    let count = input.size(4)?;
    let mut starts: Vec<usize> = (0..parts).map(|_| input.size(4)).collect::<Option<_>>()?;
    let points: Line = (0..count).map(|_| input.pair()).collect::<Option<_>>()?;

    if shape == Shape::Point {
        starts.push(0);
    }
    starts.push(count);
    for &[start, end] in starts.array_windows() {
        geometry.add(shape, points.get(start..end)?.to_vec());
    }
    Some(geometry)
}
