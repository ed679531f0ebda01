//! What the readers note of a file on their way, for someone who inspects it.

use std::collections::BTreeSet;

use serde::Serialize;
use utoipa::ToSchema;

use super::cell::Cell;
use super::scope::Scope;
use crate::model::{Id, checkpoint};

const MOST_SAMPLES: usize = 5;
/// A column with more different values, or longer ones, holds names or measures, and not classes.
const MOST_CLASSES: usize = 40;
const LONGEST_CLASS: usize = 80;

#[derive(Default)]
pub struct Report {
    /// Otherwise layers are not described, and those that are not needed are not read.
    pub is_wanted: bool,
    pub format: Option<&'static str>,
    pub layers: Vec<LayerSummary>,
    pub far_points: Vec<FarPoint>,
}

/// A layer, or a table of streets.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct LayerSummary {
    /// The part of the upload that it is in: `file`, `points` or `serve`.
    pub part: &'static str,
    pub name: String,
    /// Whether the instance is made from it.
    pub used: bool,
    /// The coordinate system that the file states.
    pub crs: Option<String>,
    /// Its features, or rows.
    pub features: usize,
    pub lines: usize,
    pub points: usize,
    pub polygons: usize,
    pub columns: Vec<ColumnSummary>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ColumnSummary {
    pub name: String,
    /// Its keys in the setting `columns`. Empty if it is not used.
    pub roles: Vec<&'static str>,
    /// The features that have a value in it.
    pub filled: usize,
    /// The first few different values.
    pub samples: Vec<String>,
    /// All its different values, with the empty text for a blank. Absent if there are more than 40.
    pub values: Option<BTreeSet<String>>,
}

/// A point that no plan serves, since it is too far from every street that is served.
#[derive(Debug, Serialize, ToSchema)]
pub struct FarPoint {
    pub id: Id,
    pub lon: f64,
    pub lat: f64,
    pub distance_m: f64,
}

impl Report {
    /// Adds a layer, with its columns filled in.
    pub fn describe(&mut self, scope: Scope, mut layer: LayerSummary, headings: &[String], rows: &[&[Cell]]) {
        if !self.is_wanted {
            return;
        }

        layer.part = part_of(scope);
        layer.features = rows.len();
        for (index, heading) in headings.iter().enumerate() {
            checkpoint();
            let mut column = ColumnSummary {
                name: heading.clone(),
                roles: Vec::new(),
                filled: 0,
                samples: Vec::new(),
                values: classes(rows, index),
            };
            for cell in rows.iter().map(|row| Cell::at(row, index)).filter(|cell| !cell.is_blank()) {
                column.filled += 1;
                if column.samples.len() < MOST_SAMPLES {
                    let sample = format!("{:.40}", cell.text());
                    if !column.samples.contains(&sample) {
                        column.samples.push(sample);
                    }
                }
            }
            layer.columns.push(column);
        }
        self.layers.push(layer);
    }

    pub fn note_use(&mut self, scope: Scope, name: &str) {
        for layer in self.layers.iter_mut().filter(|layer| layer.part == part_of(scope)) {
            layer.used |= layer.name.to_lowercase() == name.to_lowercase();
        }
    }

    pub fn note_role(&mut self, scope: Scope, heading: &str, role: &'static str) {
        for layer in self.layers.iter_mut().filter(|layer| layer.used && layer.part == part_of(scope)) {
            if let Some(column) = layer.columns.iter_mut().find(|column| column.name == heading) {
                column.roles.push(role);
            }
        }
    }
}

/// The different values of a column, if they are few. A blank is the empty text.
pub fn classes(rows: &[&[Cell]], index: usize) -> Option<BTreeSet<String>> {
    let mut classes = BTreeSet::new();
    for row in rows {
        let text = Cell::at(row, index).text();
        if !classes.contains(text.as_ref()) {
            if classes.len() == MOST_CLASSES || text.len() > LONGEST_CLASS {
                return None;
            }
            classes.insert(text.into_owned());
        }
    }
    Some(classes)
}

fn part_of(scope: Scope) -> &'static str {
    scope.parent().unwrap_or("file")
}
