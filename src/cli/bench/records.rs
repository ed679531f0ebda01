//! Each run's options, parameters and trace, as a line of JSON. They are kept beside the CSV of runs, whose columns
//! programs rely on.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::path::Path;

use serde::Deserialize;
use serde_json::json;

use super::runs::Row;
use crate::cli::Failure;
use crate::solver::{Spec, TracePoint};

#[derive(Default)]
pub struct Records {
    /// By a run's key.
    traces: HashMap<String, Vec<TracePoint>>,
    file: Option<File>,
}

/// What is read back of a line.
#[derive(Deserialize)]
struct Record {
    key: String,
    trace: Vec<TracePoint>,
}

impl Records {
    /// `runs` is the path of the CSV. With `-`, nothing is kept.
    pub fn open(runs: &Path) -> Result<Self, Failure> {
        if runs == "-" {
            return Ok(Self::default());
        }

        let path = runs.with_extension("runs.jsonl");
        let failure =
            |error| format!("cannot keep traces in {}: {error}; choose another --output", path.display());
        let mut file = File::options().read(true).append(true).create(true).open(&path).map_err(failure)?;
        let text = std::io::read_to_string(&file).map_err(failure)?;

        // A kill may have cut the last line short. Its run then has no row, and is made again.
        if !text.is_empty() && !text.ends_with('\n') {
            writeln!(file).map_err(failure)?;
        }
        let records = text.lines().filter_map(|line| serde_json::from_str::<Record>(line).ok());
        Ok(Self { traces: records.map(|record| (record.key, record.trace)).collect(), file: Some(file) })
    }

    pub fn add(&mut self, row: &Row, spec: &Spec, trace: Vec<TracePoint>) -> Result<(), Failure> {
        if let Some(file) = &mut self.file {
            let record = json!({
                "key": row.key,
                "set": row.set,
                "instance": row.instance,
                "algorithm": row.algorithm,
                "version": env!("CARGO_PKG_VERSION"),
                "spec": spec,
                "params": spec.params.with_defaults(spec.algorithm.params),
                "trace": trace,
            });
            file.write_all(format!("{record}\n").as_bytes())?;
        }

        self.traces.insert(row.key.clone(), trace);
        Ok(())
    }

    /// Empty for a run that version 0.1 made.
    pub fn trace(&self, row: &Row) -> &[TracePoint] {
        self.traces.get(&row.key).map_or(&[], Vec::as_slice)
    }
}
