//! What every reader of a GIS format yields. The rest of the folder knows nothing of the formats.

use crate::formats::read::cell::Cell;
use crate::model::Position;

/// A set of features with the same columns.
pub trait Layer {
    /// The names of the features' properties.
    fn headings(&self) -> &[String];

    /// The name of the coordinate system, if the file gives one.
    fn coordinate_system(&self) -> Option<&str>;

    /// The features in the file's order, read one at a time. Each call starts again from the first.
    fn features(&self) -> impl Iterator<Item = Feature>;

    /// The properties alone of each feature, for a format that can pass over geometries quickly.
    fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        self.features().map(|feature| feature.properties)
    }
}

pub struct Feature {
    /// The key that the format itself gives a feature, apart from its properties.
    pub id: Cell,
    pub geometry: Geometry,
    /// In the order of the layer's headings.
    pub properties: Vec<Cell>,
}

pub enum Geometry {
    /// One line, or the parts of a multi-line.
    Lines(Vec<Vec<Position>>),
    /// A line whose coordinates are not pairs of numbers.
    Damaged,
    /// A point, a polygon or nothing.
    Other,
}
