//! GeoPackages. Each table of features is a layer.

use super::collector::Collector;
use super::sqlite::{Database, Stored, damaged};
use crate::formats::read::cell::Cell;
use crate::formats::read::crs::Crs;
use crate::formats::read::geometry::{Geometry, Shape, wkb};
use crate::model::Fault;

/// A file may list every known coordinate system, and there are about 7,000.
const MOST_LISTED: usize = 20_000;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"SQLite format 3\0")
}

pub fn read(bytes: &[u8], layers: &mut Collector<'_>) -> Result<(), Fault> {
    let mut database = Database::open(bytes)?;
    let features = select(
        &mut database,
        "gpkg_geometry_columns",
        ["table_name", "column_name", "geometry_type_name", "srs_id"],
    )?;
    let systems = select(
        &mut database,
        "gpkg_spatial_ref_sys",
        ["srs_id", "organization", "organization_coordsys_id", "definition"],
    )?;

    for [name, geometry_column, kind, system_id] in features {
        let system = systems.iter().find(|[id, ..]| *id == system_id).and_then(coordinate_system);
        if !layers.begin(&name, shape_of(&kind), system)? {
            continue;
        }

        let Some(table) = database.table(&name) else {
            let cause = format!("the layer \"{name:.80}\" is a view or is missing, and only tables are read");
            let remedy = "export it as a layer of its own, or name another in the setting layer";
            return Err(Fault::new("invalid_geopackage", cause, remedy).at(""));
        };
        let geometry_index =
            table.columns.iter().position(|column| column.name.eq_ignore_ascii_case(&geometry_column));
        let geometry_index = geometry_index.ok_or_else(damaged)?;

        database.rows(&table, |id, values| {
            let geometry = match &values[geometry_index] {
                Stored::Blob(blob) => geometry(blob).unwrap_or_else(Geometry::damaged),
                Stored::Cell(Cell::Blank) => Geometry::default(),
                Stored::Cell(_) => Geometry::damaged(),
            };

            let cells = table
                .columns
                .iter()
                .zip(values)
                .map(|(column, value)| (column.name.as_str(), value.into_cell()));
            let cells = cells.filter(|(name, _)| !name.eq_ignore_ascii_case(&geometry_column));
            layers.push(Cell::Number(id.into()), geometry, cells, None)
        })?;
    }
    Ok(())
}

/// Some columns of one of the tables that describe the others, as text.
fn select<const N: usize>(
    database: &mut Database<'_>,
    name: &str,
    columns: [&str; N],
) -> Result<Vec<[String; N]>, Fault> {
    let Some(table) = database.table(name) else {
        let cause =
            "this is an SQLite database, such as SpatiaLite or MBTiles, and no GeoPackage of features";
        return Err(Fault::new("unknown_format", cause, "convert it with: ogr2ogr streets.gpkg FILE").at(""));
    };
    let indices = columns
        .map(|wanted| table.columns.iter().position(|column| column.name.eq_ignore_ascii_case(wanted)));

    let mut rows = Vec::new();
    database.rows(&table, |_, values| {
        let cells: Vec<Cell> = values.into_iter().map(Stored::into_cell).collect();
        rows.push(indices.map(|index| index.map(|index| cells[index].text().into()).unwrap_or_default()));
        if rows.len() > MOST_LISTED { Err(damaged()) } else { Ok(()) }
    })?;
    Ok(rows)
}

fn coordinate_system([_, organisation, code, definition]: &[String; 4]) -> Option<String> {
    let by_code = format!("{organisation}:{code}");
    if Crs::parse(&by_code).is_some() {
        return Some(by_code);
    }
    definition.contains('[').then(|| definition.clone())
}

fn shape_of(kind: &str) -> Option<Shape> {
    match kind.to_ascii_uppercase().trim_start_matches("MULTI") {
        "POINT" => Some(Shape::Point),
        "LINESTRING" | "CURVE" | "COMPOUNDCURVE" | "CIRCULARSTRING" => Some(Shape::Line),
        "POLYGON" | "SURFACE" | "CURVEPOLYGON" => Some(Shape::Polygon),
        _ => None,
    }
}

/// Well-known binary, after a header whose flags give the size of the box around it.
fn geometry(blob: &[u8]) -> Option<Geometry> {
    let [b'G', b'P', _, flags, ..] = blob else { return None };
    let bounds = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    wkb::read(blob.get(8 + bounds..)?)
}
