//! Geometries as GeoJSON writes them.

use serde_json::Value;

use super::shapes::{Geometry, Shape};
use crate::formats::read::globe::position;

pub fn read(value: &Value) -> Geometry {
    let mut geometry = Geometry::default();
    add(&mut geometry, value);
    geometry
}

/// The shape of a type, and how many lists lie around each of its lists of positions.
pub fn shape_of(kind: &str) -> Option<(Shape, usize)> {
    match kind {
        "Point" | "MultiPoint" => Some((Shape::Point, 0)),
        "LineString" => Some((Shape::Line, 0)),
        "MultiLineString" => Some((Shape::Line, 1)),
        "Polygon" => Some((Shape::Polygon, 1)),
        "MultiPolygon" => Some((Shape::Polygon, 2)),
        _ => None,
    }
}

fn add(geometry: &mut Geometry, value: &Value) {
    let kind = value["type"].as_str().unwrap_or_default();
    let coordinates = &value["coordinates"];

    if kind == "Point" {
        geometry.add(Shape::Point, Vec::from_iter(position(coordinates)));
    } else if let Some((shape, depth)) = shape_of(kind) {
        add_lists(geometry, shape, coordinates, depth);
    } else {
        for member in value["geometries"].as_array().into_iter().flatten() {
            add(geometry, member);
        }
    }
}

/// Adds the lists of positions that lie `depth` lists deep.
pub fn add_lists(geometry: &mut Geometry, shape: Shape, lists: &Value, depth: usize) {
    if depth > 0 {
        for list in lists.as_array().into_iter().flatten() {
            add_lists(geometry, shape, list, depth - 1);
        }
        return;
    }

    match lists.as_array().and_then(|points| points.iter().map(position).collect()) {
        Some(positions) => geometry.add(shape, positions),
        None => geometry.is_damaged |= shape == Shape::Line,
    }
}
