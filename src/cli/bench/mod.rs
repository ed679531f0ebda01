//! `arcroute bench`

mod measures;
mod reference;
mod report;
mod runs;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;
use serde_json::json;
use sha2::{Digest, Sha256};

use super::files::Output;
use super::options::{InstanceFlags, SearchFlags, as_flags};
use super::watch::{STEPS, Watcher};
use super::{Failure, solve};
use crate::formats::text::as_cell;
use crate::model::{Instance, PartialRoute};
use crate::solver::{Objective, Resume, Run, Spec};
use reference::References;
use runs::{Row, Runs};

#[derive(clap::Args)]
pub struct Args {
    /// Instance files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The algorithms, separated by commas
    #[arg(long, value_name = "A", default_value = "auto", value_delimiter = ',')]
    algorithm: Vec<String>,
    /// Runs of each algorithm on each file, with seeds from --seed upwards
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    seeds: u16,
    /// A table with an `instance` column of file names, and a column of costs to compare with
    #[arg(long, value_name = "CSV")]
    reference: Option<PathBuf>,
    /// That column [default: best_known, best_cost or cost]
    #[arg(long, value_name = "NAME", requires = "reference")]
    reference_column: Option<String>,
    /// The CSV of runs, from which a repeated command resumes. Summaries go beside it, as .summary.csv and .md
    #[arg(long, short, value_name = "FILE", default_value = "bench.csv")]
    output: PathBuf,
    /// A folder to keep every plan in
    #[arg(long, value_name = "FOLDER")]
    plans: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    instance: InstanceFlags,
}

struct Bench<'a> {
    args: &'a Args,
    specs: Vec<Spec>,
    start_from: Option<Vec<PartialRoute>>,
    runs: Runs,
    watcher: Watcher,
    /// This command's runs, earlier ones included.
    rows: Vec<Row>,
    failures: usize,
}

/// One file's instance, with the names that it has in the tables.
struct Case {
    /// The file's folder.
    set: String,
    name: String,
    instance: Arc<Instance>,
}

/// Prints the Markdown table, and fails if any run did.
pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let mut specs = Vec::new();
    for algorithm in &args.algorithm {
        let spec = args.search.spec(algorithm)?;
        specs.extend(
            (0..args.seeds).map(|step| Spec { seed: spec.seed.wrapping_add(step.into()), ..spec.clone() }),
        );
    }

    let references = args
        .reference
        .as_ref()
        .map(|path| References::read(path, args.reference_column.as_deref()))
        .transpose()?;
    let files = list_files(&args.paths)?;
    let watcher = Watcher::new(files.len() * specs.len())?;

    let runs = Runs::open(&args.output, specs.iter().any(|spec| spec.bound))?;

    let mut bench = Bench {
        args,
        specs,
        start_from: args.search.start_from()?,
        runs,
        watcher,
        rows: Vec::new(),
        failures: 0,
    };
    for (index, file) in files.iter().enumerate() {
        bench.watcher.bar.set_position((index * bench.specs.len()) as u64 * STEPS);
        bench.run_file(file)?;
    }
    bench.watcher.bar.finish_and_clear();

    let summaries = report::summarise(&bench.rows, &references.unwrap_or_default());
    let table = report::markdown(&summaries);
    if args.output != Path::new("-") {
        Output::open(&args.output.with_extension("summary.csv"))?.write(&report::csv(&summaries)?)?;
        Output::open(&args.output.with_extension("md"))?.write(&table)?;
    }
    Output::open(Path::new("-"))?.write(&table)?;
    match (bench.watcher.is_interrupted(), bench.failures) {
        (true, _) => Err("interrupted; run the same command again to go on".into()),
        (false, 0) => Ok(ExitCode::SUCCESS),
        (false, failures) => Err(format!("{failures} runs failed, and are not in the table").into()),
    }
}

impl Bench<'_> {
    fn run_file(&mut self, file: &Path) -> Result<(), Failure> {
        if self.watcher.is_interrupted() {
            return Ok(());
        }
        let instance = match self.args.instance.read(file) {
            Ok(reading) => Arc::new(reading.instance),
            Err(failure) => {
                self.failures += self.specs.len();
                self.note(&failure.to_string());
                return Ok(());
            }
        };

        let name = |path: Option<&OsStr>| as_cell(&path.unwrap_or_default().to_string_lossy());
        let case = Case {
            set: name(file.parent().and_then(Path::file_name)),
            name: name(file.file_stem()),
            instance,
        };
        let content = json!([&case.set, &case.name, &case.instance, format!("{:?}", self.start_from)]);
        let content = Sha256::new().chain_update(content.to_string());

        for spec in self.specs.clone() {
            // A run counts as done only for the same instance and the same options.
            let hash = content.clone().chain_update(json!(spec).to_string()).finalize();
            let key: String = hash[..8].iter().map(|byte| format!("{byte:02x}")).collect();

            if let Some(row) = self.runs.find(&key) {
                self.rows.push(row.clone());
                self.watcher.bar.inc(STEPS);
            } else if !self.watcher.is_interrupted() {
                self.run_once(&case, spec, key)?;
            }
        }
        Ok(())
    }

    /// Solves, and records the result. A search that fails is counted, and does not end the command.
    fn run_once(&mut self, case: &Case, spec: Spec, key: String) -> Result<(), Failure> {
        let algorithm = spec.algorithm.name;
        let seed = spec.seed;
        let label = format!("{}, {algorithm}, seed {seed}: ", case.name);
        self.watcher.bar.set_prefix(label.clone());

        let finished = self.search(case, spec);
        if self.watcher.is_interrupted() {
            return Ok(());
        }
        let run = match finished {
            Ok(run) => run,
            Err(failure) => {
                self.failures += 1;
                self.note(&format!("{label}{failure}"));
                return Ok(());
            }
        };

        let seconds = run.elapsed().as_millis() as f64 / 1000.0;
        let plans = run.plans_with_bound();
        let best = plans.first().ok_or("a run ended without a plan")?;
        self.note(&format!("{label}cost {} in {seconds} s", best.cost));

        if let Some(folder) = &self.args.plans {
            std::fs::create_dir_all(folder)
                .map_err(|error| format!("cannot make {}: {error}", folder.display()))?;
            let path = folder.join(format!("{}.{algorithm}.{seed}.json", case.name));
            Output::open(&path)?.write(&solve::as_json(&run, &plans))?;
        }

        let mut front = String::new();
        if run.objective() == Objective::CostAndMakespan {
            front = plans.iter().map(|plan| format!("{}:{}", plan.cost, plan.makespan)).join(" ");
        }
        let row = Row {
            set: case.set.clone(),
            instance: case.name.clone(),
            algorithm: algorithm.into(),
            seed,
            cost: best.cost,
            vehicles: best.vehicles,
            makespan: best.makespan,
            seconds,
            iterations: run.iterations(),
            front,
            key,
            lower_bound: best.lower_bound,
        };
        self.runs.add(&row)?;
        self.rows.push(row);
        Ok(())
    }

    fn search(&self, case: &Case, spec: Spec) -> Result<Arc<Run>, Failure> {
        let resume = Resume { start_from: self.start_from.clone(), ..Resume::default() };
        let run = Arc::new(Run::new(case.instance.clone(), spec, Instant::now(), resume).map_err(as_flags)?);
        self.watcher.finish(&run)?;
        Ok(run)
    }

    fn note(&self, line: &str) {
        self.watcher.bar.suspend(|| eprintln!("{line}"));
    }
}

/// The files, with each folder replaced by all that it holds. Shorter names go first, so that 2 is before 10.
fn list_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        let failure = |error| format!("cannot read {}: {error}; check the path", path.display());
        if !std::fs::metadata(path).map_err(failure)?.is_dir() {
            files.push(path.clone());
            continue;
        }

        let inside = std::fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
        let mut inside = inside.map_err(failure)?;
        inside.retain(|path| !path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")));
        inside.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
        files.extend(list_files(&inside)?);
    }
    Ok(files.into_iter().unique().collect())
}
