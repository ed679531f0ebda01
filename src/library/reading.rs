//! From a file to an instance.

use crate::formats;
use crate::model::{Faults, Instance};

/// What [`read_with`] takes beside the file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    settings: Option<Vec<u8>>,
    nodes: Option<Vec<u8>>,
    points: Option<Vec<u8>>,
    serve: Option<Vec<u8>>,
}

impl ReadOptions {
    /// Reads the file as it stands.
    pub fn new() -> Self {
        Self::default()
    }

    /// A JSON object of instance fields to lay over the file's, and of how to read a map or a table.
    pub fn settings(mut self, json: impl Into<Vec<u8>>) -> Self {
        self.settings = Some(json.into());
        self
    }

    /// For an edge list: a CSV or XLSX table of its nodes' positions.
    pub fn nodes(mut self, file: impl Into<Vec<u8>>) -> Self {
        self.nodes = Some(file.into());
        self
    }

    /// A layer or a table of bins or addresses, each of which adds to its street or becomes a stop.
    pub fn points(mut self, file: impl Into<Vec<u8>>) -> Self {
        self.points = Some(file.into());
        self
    }

    /// A layer of lines or polygons that choose the streets to serve.
    pub fn serve(mut self, file: impl Into<Vec<u8>>) -> Self {
        self.serve = Some(file.into());
        self
    }
}

/// An instance, with what its user should know about how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The validated instance.
    pub instance: Instance,
    /// What was assumed or left out, and what is legal but probably not meant.
    pub warnings: Vec<String>,
}

/// Reads and validates an instance file, whose format and encoding are detected from its content.
pub fn read(file: &[u8]) -> Result<Instance, Faults> {
    read_with(file, &ReadOptions::new()).map(|reading| reading.instance)
}

/// Like [`read`], with settings and warnings.
pub fn read_with(file: &[u8], options: &ReadOptions) -> Result<Reading, Faults> {
    let mut reader = formats::ReadOptions {
        nodes: options.nodes.clone(),
        points: options.points.clone(),
        serve: options.serve.clone(),
        ..Default::default()
    };
    if let Some(settings) = &options.settings {
        reader.set(formats::json::parse(settings)?)?;
    }

    let reading = formats::read(file, &reader)?;
    Ok(Reading { instance: reading.instance, warnings: reading.warnings })
}
