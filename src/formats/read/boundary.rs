//! The area whose streets are served.

use geo::indexed::IntervalTreeMultiPolygon;
use geo::orient::{Direction, Orient};
use geo::{Intersects, LineString, MultiPolygon, Point, Polygon};
use serde_json::Value;

use super::globe::{is_in_degrees, position};
use crate::model::{Field, Position, checkpoint};

pub const SWAP: &str = "swap the two numbers of each corner: longitude comes first";

/// Polygons, which may overlap and have holes.
pub struct Boundary(IntervalTreeMultiPolygon<f64>);

impl Boundary {
    /// Reads any GeoJSON that holds polygons, or a bare ring.
    pub fn read(field: &Field<'_>) -> Option<Self> {
        let mut polygons = Vec::new();
        collect_polygons(field.value(), &mut polygons);

        let corners = || polygons.iter().flatten().flatten();
        if polygons.is_empty() || !corners().all(|&corner| is_in_degrees(corner)) {
            let is_swapped = !polygons.is_empty() && corners().all(|&[lat, lon]| is_in_degrees([lon, lat]));
            let remedy =
                if is_swapped { SWAP } else { "give a GeoJSON polygon, or a list of [lon, lat] corners" };
            field.fault("invalid_boundary", "the boundary is no polygon in degrees", remedy);
            return None;
        }

        // The index counts windings, so all outer rings must run one way and all holes the other.
        let area: MultiPolygon = polygons.into_iter().map(polygon).collect();
        Some(Self(IntervalTreeMultiPolygon::new(&area.orient(Direction::Default))))
    }

    /// Whether the middle part of a street's line lies inside.
    pub fn holds(&self, line: &[Position]) -> bool {
        let before = Point::from(line[(line.len() - 1) / 2]);
        let after = Point::from(line[line.len() / 2]);
        self.0.intersects(&((before + after) / 2.0))
    }

    /// Whether it would hold the line if its longitudes and latitudes were exchanged.
    pub fn holds_if_swapped(&self, line: &[Position]) -> bool {
        let [lon, lat] = line[line.len() / 2];
        self.holds(&[[lat, lon]])
    }
}

type Ring = Vec<Position>;

/// Finds the polygons at any depth. Each is its outer ring followed by its holes.
fn collect_polygons(value: &Value, polygons: &mut Vec<Vec<Ring>>) {
    checkpoint();
    let Some(items) = value.as_array() else {
        for inner in ["features", "geometry", "coordinates"].iter().filter_map(|key| value.get(key)) {
            collect_polygons(inner, polygons);
        }
        return;
    };

    if let Some(outline) = ring(value) {
        polygons.push(vec![outline]);
    } else if items.first().and_then(ring).is_some() {
        polygons.push(items.iter().filter_map(ring).collect());
    } else {
        for item in items {
            collect_polygons(item, polygons);
        }
    }
}

fn ring(value: &Value) -> Option<Ring> {
    let corners: Ring = value.as_array()?.iter().map(position).collect::<Option<_>>()?;
    (corners.len() >= 3).then_some(corners)
}

fn polygon(mut rings: Vec<Ring>) -> Polygon {
    let outline = rings.remove(0);
    Polygon::new(outline.into(), rings.into_iter().map(LineString::from).collect())
}
