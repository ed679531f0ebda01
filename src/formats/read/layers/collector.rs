//! Gathers the layers of a file, and holds them to the limits whatever their format.

use std::collections::HashMap;

use super::layer::{Feature, Layer};
use crate::formats::read::cell::Cell;
use crate::formats::read::geometry::{Geometry, Line, Shape};
use crate::formats::read::packed::too_large;
use crate::model::{Fault, Position, SizeLimits, checkpoint};

/// Properties beyond this many different names are ignored.
const MOST_PROPERTIES: usize = 500;
/// A national database has a few hundred.
const MOST_LAYERS: usize = 1000;

pub struct Collector<'a> {
    /// The names of the layers to keep. Without any, all that may hold one of the shapes are kept.
    wanted: &'a [String],
    shapes: &'a [Shape],
    limits: SizeLimits,
    /// Of every layer in the file, kept or not.
    pub names: Vec<String>,
    pub layers: Vec<Layer>,
    /// By layer: the position of each heading.
    columns: Vec<HashMap<String, usize>>,
    current: usize,
    lines: usize,
    other_features: usize,
    bytes: u64,
}

impl<'a> Collector<'a> {
    pub fn new(wanted: &'a [String], shapes: &'a [Shape], limits: SizeLimits) -> Self {
        Self {
            wanted,
            shapes,
            limits,
            names: Vec::new(),
            layers: Vec::new(),
            columns: Vec::new(),
            current: 0,
            lines: 0,
            other_features: 0,
            bytes: 0,
        }
    }

    /// Starts or continues a layer, and says whether its features are wanted. `shape` is what the file says
    /// that they all are.
    pub fn begin(&mut self, name: &str, shape: Option<Shape>, system: Option<String>) -> Result<bool, Fault> {
        checkpoint();
        let name = format!("{name:.200}");
        if !self.names.contains(&name) {
            self.names.push(name.clone());
        }
        if self.names.len() > MOST_LAYERS {
            let cause = format!("the file has more than {MOST_LAYERS} layers");
            return Err(Fault::new("too_many_layers", cause, "export only the layer that is needed").at(""));
        }

        let is_wanted = match self.wanted {
            [] => shape.is_none_or(|shape| self.shapes.contains(&shape)),
            names => names.iter().any(|wanted| wanted.to_lowercase() == name.to_lowercase()),
        };
        if !is_wanted {
            return Ok(false);
        }

        self.current = self.layers.iter().position(|layer| layer.name == name).unwrap_or(self.layers.len());
        if self.current == self.layers.len() {
            self.layers.push(Layer { name, coordinate_system: system, ..Layer::default() });
            self.columns.push(HashMap::new());
        }
        Ok(true)
    }

    /// Adds a feature to the layer that was last begun. Of a repeated property the first value counts.
    pub fn push<'n>(
        &mut self,
        id: Cell,
        geometry: Geometry,
        properties: impl Iterator<Item = (&'n str, Cell)>,
        line: Option<usize>,
    ) -> Result<(), Fault> {
        checkpoint();
        let properties = self.row(properties);
        self.admit(&geometry, &properties)?;

        let layer = &mut self.layers[self.current];
        if layer.coordinate_system.is_none() {
            layer.coordinate_system =
                geometry.epsg.filter(|&code| code > 0).map(|code| format!("EPSG:{code}"));
        }
        layer.features.push(Feature { index: layer.features.len(), line, id, geometry, properties });
        Ok(())
    }

    /// Refuses to build this many more positions, if they would not fit in the limit.
    pub fn check_room(&self, positions: usize) -> Result<(), Fault> {
        let bytes = self.bytes + (positions * size_of::<Position>()) as u64;
        if bytes > self.limits.bytes { Err(too_large(self.limits.bytes)) } else { Ok(()) }
    }

    fn row<'n>(&mut self, properties: impl Iterator<Item = (&'n str, Cell)>) -> Vec<Cell> {
        let headings = &mut self.layers[self.current].headings;
        let columns = &mut self.columns[self.current];

        let mut row = Vec::new();
        for (name, cell) in properties {
            if headings.len() < MOST_PROPERTIES && !columns.contains_key(name) {
                columns.insert(name.into(), headings.len());
                headings.push(name.into());
            }
            if let Some(&index) = columns.get(name)
                && !cell.is_blank()
                && Cell::at(&row, index).is_blank()
            {
                row.resize(row.len().max(index + 1), Cell::Blank);
                row[index] = cell;
            }
        }
        row.shrink_to_fit();
        row
    }

    fn admit(&mut self, geometry: &Geometry, properties: &[Cell]) -> Result<(), Fault> {
        self.lines += geometry.lines.len();
        if self.lines > self.limits.streets {
            let cause = format!("there are more lines than the limit of {}", self.limits.streets);
            let remedy = "split the area, or raise ARCROUTE_MAX_STREETS";
            return Err(Fault::new("too_many_streets", cause, remedy).at("/streets"));
        }

        self.other_features += geometry.points.len().max(usize::from(geometry.lines.is_empty()));
        if self.other_features > self.limits.nodes() {
            let cause = format!("more than the limit of {} features are not lines", self.limits.nodes());
            let remedy = "split the area, or raise ARCROUTE_MAX_STREETS";
            return Err(Fault::new("too_many_features", cause, remedy).at("/features"));
        }

        let texts: usize = properties.iter().map(Cell::bytes).sum();
        let positions = geometry.positions().count() * size_of::<Position>();
        let lists = (geometry.lines.len() + geometry.rings.len()) * size_of::<Line>();
        self.bytes += (size_of::<Feature>() + texts + positions + lists) as u64;
        self.check_room(0)
    }
}
