//! What a layer's properties say in OpenStreetMap's words, and whether a line is on a bridge.

use std::borrow::Cow;
use std::collections::HashSet;

use super::noding::{Vertex, vertex};
use crate::formats::read::cell::{Cell, flag, plain_number};
use crate::formats::read::layers::{Feature, Layer};
use crate::formats::read::osm::{Tags, is_barrier};
use crate::formats::read::road_class::{ROAD_CLASSES, Travel};
use crate::formats::text::keyword;

/// Whether most values under `highway` are OpenStreetMap's. A town's own column may hold route numbers.
pub fn has_osm_tags(layer: &Layer) -> bool {
    let Some(index) = layer.headings.iter().position(|heading| heading == "highway") else { return false };
    let lines = layer.features.iter().filter(|feature| !feature.geometry.lines.is_empty());
    let values = lines.map(|feature| feature.cell(index)).filter(|cell| !cell.is_blank());

    let known =
        values.clone().filter(|cell| ROAD_CLASSES.iter().any(|class| class.name == cell.text())).count();
    2 * known > values.count()
}

/// Calls `read` with a feature's properties as tags.
pub fn with_tags<T>(headings: &[String], feature: &Feature, read: impl FnOnce(Tags<'_>) -> T) -> T {
    let filled = headings.iter().zip(&feature.properties).filter(|(_, cell)| !cell.is_blank());
    let texts: Vec<(&str, Cow<'_, str>)> =
        filled.map(|(heading, cell)| (heading.as_str(), cell.text())).collect();

    let mut tags = Vec::new();
    for (key, text) in &texts {
        if *key == "other_tags" {
            // GDAL writes the rarer tags as "hgv"=>"no","oneway"=>"yes".
            tags.extend(text.trim_matches('"').split("\",\"").filter_map(|pair| pair.split_once("\"=>\"")));
        } else if let Some(list) = text.strip_prefix('[') {
            // OSMnx lists the values of the ways that it merged.
            tags.push((*key, list.split(['\'', '"']).nth(1).unwrap_or(list)));
        } else {
            tags.push((*key, text));
        }
    }
    read(Tags(&tags))
}

pub fn barriers(layer: &Layer, travel: Travel) -> HashSet<Vertex> {
    let mut barriers = HashSet::new();
    for feature in &layer.features {
        if let [point] = feature.geometry.points[..]
            && with_tags(&layer.headings, feature, |tags| is_barrier(tags, travel))
        {
            barriers.insert(vertex(point));
        }
    }
    barriers
}

/// The columns that tell bridges and tunnels from the ground.
pub struct Levels {
    number: Option<usize>,
    bridge: Option<usize>,
    tunnel: Option<usize>,
}

impl Levels {
    pub fn find(headings: &[String]) -> Self {
        let column =
            |usual: &[&str]| headings.iter().position(|heading| usual.contains(&keyword(heading).as_str()));
        Self {
            number: column(&["LAYER", "ZLEVEL", "ZLEV", "GRADELEVEL"]),
            bridge: column(&["BRIDGE", "ISBRIDGE", "OVERPASS"]),
            tunnel: column(&["TUNNEL", "ISTUNNEL", "UNDERPASS"]),
        }
    }

    pub fn of(&self, row: &[Cell]) -> i8 {
        let text =
            |column: Option<usize>| column.map(|index| Cell::at(row, index).text()).unwrap_or_default();
        let is_marked = |column| flag(&text(column)).unwrap_or_else(|| text(column) == "viaduct");

        match plain_number(&text(self.number)) {
            Some(level) if level != 0.0 && level.abs() <= 5.0 => level as i8,
            _ => i8::from(is_marked(self.bridge)) - i8::from(is_marked(self.tunnel)),
        }
    }
}
