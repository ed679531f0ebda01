//! What every reader of a GIS format yields.

use itertools::Itertools;

use crate::formats::read::cell::Cell;
use crate::formats::read::geometry::{Geometry, Shape};
use crate::formats::text::keyword;
use crate::model::{Fault, Id, Source};

/// The headings under which programs write a layer's key, the likeliest first.
const KEY_HEADINGS: [&str; 8] = ["SOURCEID", "OBJECTID", "FID", "OGCFID", "GID", "ID", "OSMID", "GLOBALID"];
/// The model's limit on an id, in bytes.
const LONGEST_KEY: usize = 200;

/// A set of features with the same columns.
#[derive(Default)]
pub struct Layer {
    pub name: String,
    pub headings: Vec<String>,
    /// As the file states it: a code or well-known text.
    pub coordinate_system: Option<String>,
    pub features: Vec<Feature>,
}

pub struct Feature {
    /// Its position in the layer as it was read, from 0.
    pub index: usize,
    /// Its line, in a table.
    pub line: Option<usize>,
    /// The key that the format itself gives a feature, apart from its properties.
    pub id: Cell,
    pub geometry: Geometry,
    /// In the order of the layer's headings. Blanks at the end may be missing.
    pub properties: Vec<Cell>,
}

impl Layer {
    pub fn count(&self, shape: Shape) -> usize {
        self.features.iter().filter(|feature| feature.geometry.has(shape)).count()
    }

    pub fn rows(&self) -> Vec<&[Cell]> {
        self.features.iter().map(|feature| feature.properties.as_slice()).collect()
    }

    /// By feature: what joins a result back onto the layer. It is the `named` column, or a usual one whose
    /// values all differ, or else the format's own id. A key is `None` where there is no such thing.
    pub fn keys(&self, named: Option<usize>) -> Vec<Option<Id>> {
        let key = |cell: &Cell| {
            let text = cell.id();
            (1..=LONGEST_KEY).contains(&text.len()).then(|| Id::from(text.as_str()))
        };
        let of_column =
            |index: usize| self.features.iter().map(|feature| key(feature.cell(index))).collect_vec();
        let is_a_key = |keys: &[Option<Id>]| keys.iter().all(Option::is_some) && keys.iter().all_unique();

        if let Some(index) = named {
            return of_column(index);
        }

        let labels = self.headings.iter().map(|heading| keyword(heading)).collect_vec();
        let own = self.features.iter().map(|feature| key(&feature.id)).collect_vec();
        for usual in KEY_HEADINGS {
            if let Some(index) = labels.iter().position(|label| label == usual) {
                let keys = of_column(index);
                if is_a_key(&keys) {
                    return keys;
                }
            }
        }
        own
    }
}

impl Feature {
    pub fn cell(&self, index: usize) -> &Cell {
        Cell::at(&self.properties, index)
    }

    pub fn source(&self) -> Source {
        self.line.map_or(Source::Feature(self.index), Source::Line)
    }

    /// Says that a fault is in this feature.
    pub fn blame(&self, fault: Fault) -> Fault {
        match self.line {
            Some(line) => fault.on_line(line),
            None => fault.at(format!("/features/{}", self.index)),
        }
    }

    /// Refuses a geometry that could not be read whole.
    pub fn check_geometry(&self) -> Result<(), Fault> {
        if !self.geometry.is_damaged {
            return Ok(());
        }
        let cause = "this feature's coordinates cannot be read";
        let remedy = "give a pair of numbers for each point, and straight lines in place of curves";
        Err(self.blame(Fault::new("invalid_geometry", cause, remedy)))
    }
}
