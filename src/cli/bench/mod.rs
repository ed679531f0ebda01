//! `arcroute bench`

// Each module imports only from those above it.
mod markdown;
mod measures;
mod reference;
mod runs;

mod records;

mod comparison;
mod curves;
mod report;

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
use crate::solver::{Objective, Resume, Run, Spec, TracePoint};
use records::Records;
use reference::References;
use runs::{Row, Runs};

#[derive(clap::Args)]
pub struct Args {
    /// Instance files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The algorithms, separated by commas. Each may have parameters of its own, as in mard:route_decomposition=0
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
    /// The CSV of runs, from which a repeated command resumes. Summaries, traces, curves and comparisons go beside it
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
    entrants: Vec<Entrant>,
    start_from: Option<Vec<PartialRoute>>,
    runs: Runs,
    records: Records,
    watcher: Watcher,
    /// This command's runs, earlier ones included.
    rows: Vec<Row>,
    failures: usize,
}

/// One algorithm with one seed.
#[derive(Clone)]
struct Entrant {
    /// The algorithm's name in the tables, with any parameters of its own.
    name: String,
    spec: Spec,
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
    let mut entrants = Vec::new();
    for choice in &args.algorithm {
        let spec = args.search.spec(choice)?;
        let name = [spec.algorithm.name].into_iter().chain(choice.split(':').skip(1)).join(":");
        for step in 0..args.seeds {
            let spec = Spec { seed: spec.seed.wrapping_add(step.into()), ..spec.clone() };
            entrants.push(Entrant { name: name.clone(), spec });
        }
    }

    let references = args
        .reference
        .as_ref()
        .map(|path| References::read(path, args.reference_column.as_deref()))
        .transpose()?;
    let files = list_files(&args.paths)?;
    let watcher = Watcher::new(files.len() * entrants.len())?;

    let runs = Runs::open(&args.output, entrants.iter().any(|entrant| entrant.spec.bound))?;
    let records = Records::open(&args.output)?;

    let mut bench = Bench {
        args,
        entrants,
        start_from: args.search.start_from()?,
        runs,
        records,
        watcher,
        rows: Vec::new(),
        failures: 0,
    };
    for (index, file) in files.iter().enumerate() {
        bench.watcher.bar.set_position((index * bench.entrants.len()) as u64 * STEPS);
        bench.run_file(file)?;
    }
    bench.watcher.bar.finish_and_clear();

    bench.report(&references.unwrap_or_default())?;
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
                self.failures += self.entrants.len();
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

        for entrant in self.entrants.clone() {
            // A run counts as done only for the same instance and the same options.
            let hash = content.clone().chain_update(json!(entrant.spec).to_string()).finalize();
            let key: String = hash[..8].iter().map(|byte| format!("{byte:02x}")).collect();

            if let Some(row) = self.runs.find(&key) {
                self.rows.push(Row { algorithm: entrant.name, ..row.clone() });
                self.watcher.bar.inc(STEPS);
            } else if !self.watcher.is_interrupted() {
                self.run_once(&case, entrant, key)?;
            }
        }
        Ok(())
    }

    /// Solves, and records the result. A search that fails is counted, and does not end the command.
    fn run_once(&mut self, case: &Case, entrant: Entrant, key: String) -> Result<(), Failure> {
        let Entrant { name: algorithm, spec } = entrant;
        let seed = spec.seed;
        let label = format!("{}, {algorithm}, seed {seed}: ", case.name);
        self.watcher.bar.set_prefix(label.clone());

        let finished = self.search(case, spec.clone());
        if self.watcher.is_interrupted() {
            return Ok(());
        }
        let (run, trace) = match finished {
            Ok(finished) => finished,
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
            let path = folder.join(format!("{}.{}.{seed}.json", case.name, algorithm.replace(':', ".")));
            Output::open(&path)?.write(&solve::as_json(&run, &plans))?;
        }

        let mut front = String::new();
        if run.objective() == Objective::CostAndMakespan {
            front = plans.iter().map(|plan| format!("{}:{}", plan.cost, plan.makespan)).join(" ");
        }
        let row = Row {
            set: case.set.clone(),
            instance: case.name.clone(),
            algorithm,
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
        self.records.add(&row, &spec, trace)?;
        self.runs.add(&row)?;
        self.rows.push(row);
        Ok(())
    }

    fn search(&self, case: &Case, spec: Spec) -> Result<(Arc<Run>, Vec<TracePoint>), Failure> {
        let resume = Resume { start_from: self.start_from.clone(), ..Resume::default() };
        let run = Arc::new(Run::new(case.instance.clone(), spec, Instant::now(), resume).map_err(as_flags)?);
        let trace = self.watcher.finish(&run)?.trace;
        Ok((run, trace))
    }

    /// Prints the tables, and writes them and the curves beside the CSV of runs.
    fn report(&self, references: &References) -> Result<(), Failure> {
        let summaries = report::summarise(&self.rows, references);
        let duels = comparison::duels(&self.rows);
        let mut tables = report::markdown(&summaries);
        if !duels.is_empty() {
            tables += &format!("\n{}", comparison::markdown(&duels));
        }

        let output = &self.args.output;
        if output != Path::new("-") {
            let write =
                |extension: &str, text: &str| Output::open(&output.with_extension(extension))?.write(text);
            write("summary.csv", &report::csv(&summaries)?)?;
            write("md", &tables)?;
            write("convergence.svg", &curves::draw(&self.rows, &self.records, references))?;
            if !duels.is_empty() {
                write("comparison.csv", &report::csv(&duels)?)?;
            }
        }
        Output::open(Path::new("-"))?.write(&tables)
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
