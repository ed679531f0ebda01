//! GeoJSON as a layer.

use std::collections::HashSet;

use serde_json::Value;

use super::feature::{Feature, Geometry, Layer};
use crate::formats::json::{self, Members};
use crate::formats::read::cell::Cell;
use crate::formats::read::globe::position;
use crate::model::{Position, checkpoint};

/// Properties beyond this many different names are ignored.
const MOST_PROPERTIES: usize = 500;

/// Each feature stays text until its turn comes.
pub struct GeoJson<'a> {
    features: Vec<&'a str>,
    headings: Vec<String>,
    coordinate_system: Option<String>,
}

/// The text must have passed `json::check`, here and in `GeoJson::new`.
pub fn recognises(text: &str) -> bool {
    let kind = json::value(Members::of(text).get("type"));
    kind == "FeatureCollection" || kind == "Feature"
}

impl<'a> GeoJson<'a> {
    /// `document` is a collection of features, or a single one.
    pub fn new(document: &'a str) -> Self {
        let root = Members::of(document);
        let features = json::items(root.get("features")).unwrap_or_else(|| vec![document]);
        let headings = property_names(&features);

        let crs = json::value(root.get("crs"));
        let coordinate_system = crs["properties"]["name"].as_str().map(String::from);
        Self { features, headings, coordinate_system }
    }

    fn feature(&self, text: &str) -> Feature {
        checkpoint();
        let feature = json::value(text);

        Feature {
            id: Cell::from(&feature["id"]),
            geometry: geometry(&feature["geometry"]),
            properties: self.row(&feature["properties"]),
        }
    }

    fn row(&self, properties: &Value) -> Vec<Cell> {
        self.headings.iter().map(|heading| Cell::from(&properties[heading])).collect()
    }
}

impl Layer for GeoJson<'_> {
    fn headings(&self) -> &[String] {
        &self.headings
    }

    fn coordinate_system(&self) -> Option<&str> {
        self.coordinate_system.as_deref()
    }

    fn features(&self) -> impl Iterator<Item = Feature> {
        self.features.iter().map(|text| self.feature(text))
    }

    fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.features.iter().map(|text| self.row(&json::value(Members::of(text).get("properties"))))
    }
}

/// In order of first use. GeoJSON lets each feature have its own.
fn property_names(features: &[&str]) -> Vec<String> {
    let mut names = Vec::new();
    let mut seen = HashSet::new();
    for feature in features {
        checkpoint();
        let properties = Members::of(Members::of(feature).get("properties"));

        for name in properties.keys() {
            if names.len() < MOST_PROPERTIES && !seen.contains(name) {
                seen.insert(name.to_owned());
                names.push(name.to_owned());
            }
        }
    }
    names
}

fn geometry(geometry: &Value) -> Geometry {
    let coordinates = &geometry["coordinates"];
    let parts = match (geometry["type"].as_str(), coordinates) {
        (Some("LineString"), _) => std::slice::from_ref(coordinates),
        (Some("MultiLineString"), Value::Array(parts)) => parts,
        _ => return Geometry::Other,
    };

    let lines: Option<Vec<_>> = parts.iter().map(line).collect();
    lines.map_or(Geometry::Damaged, Geometry::Lines)
}

fn line(coordinates: &Value) -> Option<Vec<Position>> {
    let points = coordinates.as_array()?;

    let mut line = Vec::with_capacity(points.len());
    for point in points {
        line.push(position(point)?);
    }
    Some(line)
}
