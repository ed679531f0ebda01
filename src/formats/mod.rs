//! From the bytes of a file to an `Instance`.
//!
//! Each reader produces the JSON instance document. Settings are laid over that, and the model
//! validates the result, so every format gets the same checks and messages.

mod carp;
mod header;
pub mod json;
mod periodic;
pub mod text;

use serde_json::{Map, Value, json};

use crate::model::{Fault, Faults, Instance, SizeLimits};

/// The formats that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Carp,
    Periodic,
}

impl Format {
    pub const NAMES: &[(&str, Self)] =
        &[("json", Self::Json), ("carp", Self::Carp), ("pcarp", Self::Periodic)];

    fn detect(text: &str) -> Result<Self, Fault> {
        if text.trim().is_empty() {
            Err(Fault::new("empty_file", "the file is empty", "send the network's file").on_line(1))
        } else if periodic::recognises(text) {
            Ok(Self::Periodic)
        } else if carp::recognises(text) {
            Ok(Self::Carp)
        } else if text.trim_start().starts_with(['{', '[']) {
            Ok(Self::Json)
        } else {
            let remedy = "send a JSON instance or a CARP benchmark file, as docs/formats.md describes";
            Err(Fault::new("unknown_format", "the file is in no format that arcroute reads", remedy)
                .on_line(1))
        }
    }
}

/// How to read a file.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    /// Detected from the content when absent.
    pub format: Option<Format>,
    /// Top-level instance fields that replace the file's; objects are merged.
    pub settings: Map<String, Value>,
    pub limits: SizeLimits,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { format: None, settings: Map::new(), limits: SizeLimits::NONE }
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
    faults: Faults,
    warnings: Vec<String>,
}

/// Reads and validates an instance.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Reading, Faults> {
    let text = text::decode(bytes)?;
    let document = match options.format.map_or_else(|| Format::detect(&text), Ok)? {
        Format::Json => Document { value: json::parse_text(&text)?, ..Document::default() },
        Format::Carp => carp::read(&text)?,
        Format::Periodic => periodic::read(&text)?,
    };
    document.finish(options)
}

/// Validates an instance that is already JSON.
pub fn read_value(value: Value, options: &ReadOptions) -> Result<Reading, Faults> {
    Document { value, ..Document::default() }.finish(options)
}

impl Document {
    fn finish(mut self, options: &ReadOptions) -> Result<Reading, Faults> {
        if let Value::Object(fields) = &mut self.value {
            lay_over(fields, options.settings.clone());
        }
        match Instance::from_document(&self.value, options.limits) {
            Ok(instance) => {
                self.warnings.extend(doubts(&instance));
                self.faults.or(Reading { instance, warnings: self.warnings })
            }
            Err(mut faults) => {
                for fault in faults.iter_mut() {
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
            _ => self.field_lines.iter().find(|(known, _)| *known == pointer).map(|&(_, line)| line),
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
    if instance.task_count() == 0 {
        doubts.push(
            "no street is required, so the plan will be empty; give streets a demand or set required".into(),
        );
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
