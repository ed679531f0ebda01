//! The CSV of finished runs. Each is written as it ends, so an interrupted command loses only the run in hand.

use std::fs::File;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::cli::Failure;
use crate::model::Amount;

const HEADER: &str = "set,instance,algorithm,seed,cost,vehicles,makespan,seconds,iterations,front,key";

#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    /// The file's folder.
    pub set: String,
    pub instance: String,
    pub algorithm: String,
    pub seed: u64,
    pub cost: Amount,
    pub vehicles: usize,
    pub makespan: Amount,
    pub seconds: f64,
    pub iterations: u64,
    /// `cost:makespan` pairs with spaces between; empty unless the objective gives a front.
    pub front: String,
    /// A hash of the instance and the options.
    pub key: String,
    /// Only a file of runs with `--bound` has this column.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Amount>,
}

#[derive(Default)]
pub struct Runs {
    earlier: Vec<Row>,
    writer: Option<csv::Writer<File>>,
}

impl Runs {
    /// With `-`, nothing is kept.
    pub fn open(path: &Path, has_bounds: bool) -> Result<Self, Failure> {
        if path == "-" {
            return Ok(Self::default());
        }
        let failure = |cause: &dyn std::fmt::Display| {
            format!("cannot keep runs in {}: {cause}; choose another --output", path.display())
        };
        if path.extension().is_some_and(|extension| extension == "md") {
            return Err(failure(&"that is the name of its Markdown table").into());
        }
        let mut file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(path)
            .map_err(|error| failure(&error))?;
        let mut text = std::io::read_to_string(&file).map_err(|error| failure(&error))?;
        let header = format!("{HEADER}{}\n", if has_bounds { ",lower_bound" } else { "" });
        if text.is_empty() {
            std::io::Write::write_all(&mut file, header.as_bytes())?;
            text = header;
        } else if !text.starts_with(HEADER) {
            return Err(failure(&"it holds something else").into());
        } else if !text.starts_with(&header) {
            return Err(failure(&"runs with and without --bound cannot share a file").into());
        }
        // A kill may have cut the last row short.
        text.truncate(text.rfind('\n').map_or(0, |end| end + 1));
        file.set_len(text.len() as u64)?;
        let earlier = csv::Reader::from_reader(text.as_bytes())
            .deserialize()
            .collect::<Result<_, _>>()
            .map_err(|error| failure(&error))?;
        Ok(Self { earlier, writer: Some(csv::WriterBuilder::new().has_headers(false).from_writer(file)) })
    }

    pub fn find(&self, key: &str) -> Option<&Row> {
        self.earlier.iter().find(|row| row.key == key)
    }

    pub fn add(&mut self, row: &Row) -> Result<(), Failure> {
        let Some(writer) = &mut self.writer else { return Ok(()) };
        writer.serialize(row)?;
        Ok(writer.flush()?)
    }
}

/// A command's rows come in the order of their instances.
pub fn by_instance(rows: &[Row]) -> impl Iterator<Item = &[Row]> {
    rows.chunk_by(|one, next| one.set == next.set && one.instance == next.instance)
}

/// Those of one instance come in the order of their algorithms.
pub fn by_algorithm(rows: &[Row]) -> impl Iterator<Item = &[Row]> {
    rows.chunk_by(|one, next| one.algorithm == next.algorithm)
}
