//! TopoJSON, in which lines are made of shared arcs. Each of its objects is a layer.

use serde_json::Value;

use super::collector::Collector;
use super::geojson::{cells, coordinate_system};
use crate::formats::json::{self, Members};
use crate::formats::read::cell::Cell;
use crate::formats::read::geometry::json::shape_of;
use crate::formats::read::geometry::{Geometry, Line, Shape};
use crate::formats::read::globe::position;
use crate::model::{Fault, Position, checkpoint};

pub fn recognises(root: &Members<'_>) -> bool {
    json::value(root.get("type")) == "Topology"
}

pub fn read(document: &str, layers: &mut Collector<'_>) -> Result<(), Fault> {
    let root = Members::of(document);
    let topology = Topology::read(&root)?;
    let system = coordinate_system(&root);

    let objects = Members::of(root.get("objects"));
    for name in objects.keys() {
        if !layers.begin(name, None, system.clone())? {
            continue;
        }

        let object = objects.get(name);
        for text in json::items(Members::of(object).get("geometries")).unwrap_or_else(|| vec![object]) {
            let feature = json::value(text);

            // A short list can name a long arc many times.
            layers.check_room(topology.count_positions(&feature))?;
            let mut geometry = Geometry::default();
            topology.add(&mut geometry, &feature);
            layers.push(Cell::from(&feature["id"]), geometry, cells(&feature["properties"]), None)?;
        }
    }
    Ok(())
}

struct Topology {
    arcs: Vec<Line>,
    /// The scale and the offset of positions that are stored as whole numbers.
    transform: Option<[Position; 2]>,
}

impl Topology {
    fn read(root: &Members<'_>) -> Result<Self, Fault> {
        let damaged = |pointer: String| {
            Fault::new("invalid_geometry", "these are not pairs of numbers", "export the file again")
                .at(pointer)
        };

        let mut topology = Self { arcs: Vec::new(), transform: None };
        let transform = json::value(root.get("transform"));
        if !transform.is_null() {
            let pairs = position(&transform["scale"]).zip(position(&transform["translate"]));
            topology.transform = Some(pairs.ok_or_else(|| damaged("/transform".into()))?.into());
        }

        for (index, text) in json::items(root.get("arcs")).unwrap_or_default().into_iter().enumerate() {
            checkpoint();
            let arc = topology.decode(&json::value(text)).ok_or_else(|| damaged(format!("/arcs/{index}")))?;
            topology.arcs.push(arc);
        }
        Ok(topology)
    }

    /// Under a transform, each position of an arc is relative to the one before.
    fn decode(&self, arc: &Value) -> Option<Line> {
        let mut line = Line::new();
        let mut here = [0.0, 0.0];
        for stored in arc.as_array()? {
            let [x, y] = position(stored)?;
            here = if self.transform.is_some() { [here[0] + x, here[1] + y] } else { [x, y] };
            line.push(self.place(here));
        }
        Some(line)
    }

    fn place(&self, stored: Position) -> Position {
        match self.transform {
            Some([scale, offset]) => [0, 1].map(|axis| stored[axis] * scale[axis] + offset[axis]),
            None => stored,
        }
    }

    /// A negative number stands for an arc that is walked backwards.
    fn arc(&self, number: &Value) -> Option<&Line> {
        let number = number.as_i64()?;
        self.arcs.get(usize::try_from(if number < 0 { !number } else { number }).ok()?)
    }

    fn count_positions(&self, value: &Value) -> usize {
        match value {
            Value::Array(items) => items.iter().map(|item| self.count_positions(item)).sum(),
            Value::Object(_) => {
                self.count_positions(&value["arcs"]) + self.count_positions(&value["geometries"])
            }
            number => self.arc(number).map_or(0, Vec::len),
        }
    }

    fn add(&self, geometry: &mut Geometry, object: &Value) {
        match shape_of(object["type"].as_str().unwrap_or_default()) {
            Some((Shape::Point, _)) => {
                let coordinates = &object["coordinates"];
                let candidates = coordinates.as_array().into_iter().flatten().chain([coordinates]);
                geometry.add(
                    Shape::Point,
                    candidates.filter_map(position).map(|point| self.place(point)).collect(),
                );
            }
            Some((shape, depth)) => self.add_lists(geometry, shape, &object["arcs"], depth),
            None => {
                for member in object["geometries"].as_array().into_iter().flatten() {
                    self.add(geometry, member);
                }
            }
        }
    }

    fn add_lists(&self, geometry: &mut Geometry, shape: Shape, lists: &Value, depth: usize) {
        let items = lists.as_array().into_iter().flatten();
        if depth > 0 {
            items.for_each(|list| self.add_lists(geometry, shape, list, depth - 1));
            return;
        }

        let mut line = Line::new();
        for number in items {
            let Some(arc) = self.arc(number) else {
                geometry.is_damaged = true;
                return;
            };

            // Each arc starts where the one before it ends.
            line.pop();
            if number.as_i64() < Some(0) { line.extend(arc.iter().rev()) } else { line.extend(arc) }
        }
        geometry.add(shape, line);
    }
}
