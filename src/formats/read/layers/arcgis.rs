//! A feature set, as an ArcGIS server answers a query in JSON.

use serde_json::Value;

use super::collector::Collector;
use super::geojson::{cells, check_is_whole};
use crate::formats::json::{self, Members};
use crate::formats::read::cell::Cell;
use crate::formats::read::geometry::json::add_lists;
use crate::formats::read::geometry::{Geometry, Shape};
use crate::model::Fault;

pub fn recognises(root: &Members<'_>) -> bool {
    root.get("features").starts_with('[') && root.get("type") == "null" && root.get("streets") == "null"
}

pub fn read(document: &str, layers: &mut Collector<'_>) -> Result<(), Fault> {
    let root = Members::of(document);
    check_is_whole(&root)?;
    if root.get("transform") != "null" {
        let cause = "the coordinates are quantised for drawing";
        return Err(Fault::new("invalid_geometry", cause, "query again without quantizationParameters")
            .at("/transform"));
    }

    let features = json::items(root.get("features")).unwrap_or_default();
    let first = json::value(features.first().unwrap_or(&"null"));
    let system = coordinate_system(&json::value(root.get("spatialReference")))
        .or_else(|| coordinate_system(&first["geometry"]["spatialReference"]));
    if !layers.begin("features", None, system)? {
        return Ok(());
    }

    let key = json::value(root.get("objectIdFieldName"));
    for text in features {
        let feature = json::value(text);
        let attributes = &feature["attributes"];
        let id = Cell::from(&attributes[key.as_str().unwrap_or_default()]);
        layers.push(id, geometry(&feature["geometry"]), cells(attributes), None)?;
    }
    Ok(())
}

fn coordinate_system(reference: &Value) -> Option<String> {
    match reference["latestWkid"].as_u64().or(reference["wkid"].as_u64()) {
        Some(code) => Some(format!("EPSG:{code}")),
        None => reference["wkt"].as_str().map(String::from),
    }
}

fn geometry(value: &Value) -> Geometry {
    if !value["curvePaths"].is_null() || !value["curveRings"].is_null() {
        return Geometry::damaged();
    }

    let mut geometry = Geometry::default();
    add_lists(&mut geometry, Shape::Line, &value["paths"], 1);
    add_lists(&mut geometry, Shape::Polygon, &value["rings"], 1);
    add_lists(&mut geometry, Shape::Point, &value["points"], 0);
    if let (Some(x), Some(y)) = (value["x"].as_f64(), value["y"].as_f64()) {
        geometry.add(Shape::Point, vec![[x, y]]);
    }
    geometry
}
