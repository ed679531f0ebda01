//! From the bytes of a file to an `Instance`, and from a `Plan` to bytes.
//!
//! Each reader produces the JSON instance document. Settings are laid over that, and the model
//! validates the result, so every format gets the same checks and messages.

mod benchmark;
mod columns;
mod detect;
mod gis;
mod hints;
mod map;
mod osm;
mod places;
mod table;

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::{Map, Value, json};

pub use detect::Format;

use super::{json, text};
use crate::model::{Fault, Faults, Instance, SizeLimits, checkpoint};
use benchmark::{carp, periodic};
use gis::geojson;
use hints::Hints;

/// How to read a file.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    /// Detected from the content when absent.
    pub format: Option<Format>,
    /// Top-level instance fields that replace the file's, with objects merged; and how to read it.
    pub settings: Map<String, Value>,
    /// A second file, with the positions of an edge list's nodes.
    pub nodes: Option<Vec<u8>>,
    pub limits: SizeLimits,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { format: None, settings: Map::new(), nodes: None, limits: SizeLimits::NONE }
    }
}

impl ReadOptions {
    /// Lays more settings over those already given.
    pub fn set(&mut self, settings: Value) -> Result<(), Fault> {
        let Value::Object(settings) = settings else {
            let remedy = "give an object, such as {\"fleet\": {\"capacity\": 10}}";
            return Err(Fault::new("wrong_type", "the settings are not an object", remedy).at(""));
        };
        lay_over(&mut self.settings, settings);
        Ok(())
    }

    /// The two settings that have a flag and a query parameter of their own.
    pub fn set_shortcuts(&mut self, capacity: Option<f64>, depot: Option<&str>) {
        let fleet = capacity.map(|capacity| ("fleet".into(), json!({"capacity": capacity})));
        let depot = depot.map(|depot| ("depot".into(), depot.into()));
        lay_over(&mut self.settings, fleet.into_iter().chain(depot).collect());
    }
}

/// An instance, with what its user should know about how it was read.
#[derive(Debug)]
pub struct Reading {
    pub instance: Instance,
    pub warnings: Vec<String>,
}

/// A reader's output.
#[derive(Default)]
struct Document {
    value: Value,
    /// For a text file: the line of each street, and of the other fields by pointer.
    street_lines: Vec<usize>,
    field_lines: Vec<(&'static str, usize)>,
    /// For GeoJSON: the feature of each street.
    street_features: Vec<usize>,
    /// Whether the format has no way to name a depot.
    chooses_depot: bool,
    faults: Faults,
    warnings: Vec<String>,
}

/// Reads and validates an instance.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Faults> {
    let mut options = options.clone();
    let format = options.format.map_or_else(|| detect::detect(bytes, &options.settings), Ok)?;
    let (text, limits) = (|| text::decode(bytes), options.limits);
    let mut hints = |known| Hints::take(&mut options.settings, known);
    let mut document = match format {
        Format::Json | Format::GeoJson => match json::parse_within(bytes, limits)? {
            value if format == Format::GeoJson || geojson::recognises(&value) => {
                geojson::read(&value, &hints(hints::FOR_GEOJSON)?, limits)?
            }
            value => Document { value, ..Document::default() },
        },
        Format::Carp => carp::read(&text()?, limits)?,
        Format::Periodic => periodic::read(&text()?, limits)?,
        Format::OsmPbf => osm::pbf::parse(bytes, limits)?.into_document(&hints(hints::FOR_OSM)?, limits)?,
        Format::OsmXml => {
            osm::xml::parse(&text()?, limits)?.into_document(&hints(hints::FOR_OSM)?, limits)?
        }
        Format::Csv | Format::Xlsx => {
            let hints = hints(hints::FOR_TABLES)?;
            let mut tables = match format {
                Format::Xlsx => table::xlsx::parse(bytes, hints.sheet.as_deref(), limits, |table| {
                    table::header(table, &hints).is_some()
                })?,
                _ => Vec::from_iter(table::csv::parse(&text()?, options.limits.streets, |table| {
                    table::header(table, &hints).is_some()
                })?),
            };
            tables.splice(
                ..0,
                options.nodes.take().map(|nodes| node_table(&nodes, options.limits)).transpose()?,
            );
            table::read(&tables, &hints, limits)?
        }
    };
    document.warnings.extend(
        options
            .nodes
            .is_some()
            .then(|| "the node table is not used, since only an edge list takes one".into()),
    );
    document.finish(&options)
}

/// About how many bytes a file holds once it is unpacked, told without reading it.
pub fn usual_unpacked_size(bytes: &[u8]) -> usize {
    /// Workbooks and PBF files are about this many times smaller than their content.
    const PACKING: usize = 8;

    let is_packed = detect::is_zip(bytes) || osm::pbf::recognises(bytes);
    if is_packed { bytes.len().saturating_mul(PACKING) } else { bytes.len() }
}

fn node_table(bytes: &[u8], limits: SizeLimits) -> Result<table::Table, Fault> {
    let has_header = |table: &table::Table| table::node_header(table).is_some();
    let table = match detect::is_zip(bytes) {
        true => table::xlsx::parse(bytes, None, limits, |_| false)?.into_iter().find(has_header),
        false => table::csv::parse(&text::decode(bytes)?, limits.nodes(), has_header)?,
    };
    table.ok_or_else(|| {
        Fault::new("missing_column", "the node table has no header", "head its columns id, lon and lat")
            .on_line(1)
    })
}

/// Runs another crate's parser, which may panic on a damaged file. `None` if it did.
fn guarded<T>(parse: impl FnOnce() -> T) -> Option<T> {
    let result = catch_unwind(AssertUnwindSafe(parse)).ok();
    // A stop was caught too, and is no damage.
    checkpoint();
    result
}

fn too_large(most_bytes: u64) -> Fault {
    let cause = format!("the file unpacks to more than the limit of {} MB", most_bytes >> 20);
    Fault::new("upload_too_large", cause, "send a smaller area, or raise ARCROUTE_MAX_UPLOAD_MB").at("")
}

/// Validates an instance that is already JSON.
pub fn read_value(value: Value, options: &ReadOptions) -> Result<Reading, Faults> {
    Document { value, ..Document::default() }.finish(options)
}

impl Document {
    fn finish(mut self, options: &ReadOptions) -> Result<Reading, Faults> {
        if let Value::Object(fields) = &mut self.value {
            let own_bans = fields
                .get("turns")
                .and_then(|turns| turns["banned"].as_array())
                .cloned()
                .filter(|_| self.chooses_depot);
            lay_over(fields, options.settings.clone());
            // A map's own restrictions hold beside those in the settings.
            if let Some(bans) =
                fields.get_mut("turns").and_then(|turns| turns.get_mut("banned")?.as_array_mut())
                && options.settings.get("turns").is_some_and(|turns| turns.get("banned").is_some())
            {
                bans.extend(own_bans.into_iter().flatten());
            }
            places::resolve(&mut self);
        }
        // A place that did not resolve would only be reported again.
        let unresolved: Vec<_> =
            self.faults.as_slice().iter().filter_map(|fault| fault.pointer.clone()).collect();
        match Instance::from_document(&self.value, options.limits) {
            Ok(instance) => {
                self.warnings.extend(doubts(&instance));
                self.faults.or(Reading { instance, warnings: self.warnings })
            }
            Err(mut faults) => {
                faults.retain(|fault| {
                    fault.pointer.as_ref().is_none_or(|pointer| !unresolved.contains(pointer))
                });
                for fault in faults.iter_mut() {
                    let street = fault.pointer.as_deref().and_then(|pointer| {
                        pointer.strip_prefix("/streets/")?.split('/').next()?.parse::<usize>().ok()
                    });
                    if let Some(feature) = street.and_then(|street| self.street_features.get(street)) {
                        fault.pointer = Some(format!("/features/{feature}"));
                    }
                    fault.line = fault.pointer.as_deref().and_then(|pointer| self.line_of(pointer, options));
                }
                self.faults.append(faults);
                Err(self.faults)
            }
        }
    }

    /// The line of the file that a pointer stands for, unless the settings supplied that value.
    fn line_of(&self, pointer: &str, options: &ReadOptions) -> Option<usize> {
        let mut path = pointer.split('/').skip(1);
        let (field, inner) = (path.next()?, path.next());
        let set = options.settings.get(field);
        if set.is_some_and(|set| !set.is_object() || inner.is_some_and(|key| set.get(key).is_some())) {
            return None;
        }
        match (field, inner) {
            ("streets", Some(index)) => self.street_lines.get(index.parse::<usize>().ok()?).copied(),
            _ => self.field_lines.iter().find(|(known, _)| pointer.starts_with(known)).map(|&(_, line)| line),
        }
    }
}

fn lay_over(fields: &mut Map<String, Value>, settings: Map<String, Value>) {
    for (key, value) in settings {
        match (fields.get_mut(&key), value) {
            (Some(Value::Object(old)), Value::Object(new)) => old.extend(new),
            (_, value) => drop(fields.insert(key, value)),
        }
    }
}

/// What is legal but probably not meant.
fn doubts(instance: &Instance) -> Vec<String> {
    let mut doubts = Vec::new();
    if instance.streets.iter().all(|street| !street.required) {
        doubts.push(
            "no street is required, so the plan will be empty; give streets a demand or set required".into(),
        );
    }
    let has_no_demand = |street: &crate::model::Street| street.demand.is_zero();
    if doubts.is_empty() && instance.fleet.capacity.is_some() && instance.streets.iter().all(has_no_demand) {
        doubts.push("no street has a demand, so the capacity has no effect; in a table, columns.demand names its column".into());
    }
    let unserved = instance.streets.iter().filter(|street| street.unserved.is_some()).count();
    if unserved > 0 {
        doubts.push(format!(
            "{unserved} of {} required streets cannot be served; plans list them under unserved",
            unserved + instance.task_count()
        ));
    }
    let ignored =
        instance.streets.iter().filter(|street| street.one_way && street.reverse_cost.is_some()).count();
    if ignored > 0 {
        doubts.push(format!("reverse_cost has no effect on {ignored} one-way streets"));
    }
    doubts
}

#[cfg(test)]
mod tests;
