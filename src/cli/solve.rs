//! `arcroute solve`

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use serde_json::json;

use super::Failure;
use super::files::Output;
use super::options::{InstanceFlags, SearchFlags, as_flags};
use super::watch::Watcher;
use crate::model::Plan;
use crate::solver::{Objective, Resume, Run};

#[derive(clap::Args)]
pub struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    /// The plan's format
    #[arg(long, default_value = "json", value_parser = ["json"])]
    format: String,
    /// Where to write the plan; - is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// The algorithm, as listed in docs/algorithms.md
    #[arg(long, value_name = "A", default_value = "auto")]
    algorithm: String,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    instance: InstanceFlags,
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let started = Instant::now();
    let spec = args.search.spec(&args.algorithm)?;
    let reading = args.instance.read(&args.file)?;
    reading.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let run =
        Arc::new(Run::new(Arc::new(reading.instance), spec, started, Resume::default()).map_err(as_flags)?);
    let watcher = Watcher::new(1)?;
    let output = Output::open(&args.output)?;
    let result = watcher.finish(&run);
    watcher.bar.finish_and_clear();
    let (reason, plans) = result?;
    let best = plans.first().ok_or("stopped before there was a plan")?;

    output.write(&as_json(&run, &plans))?;
    if run.objective() == Objective::CostAndMakespan {
        eprint!("{} plans; the cheapest: ", plans.len());
    }
    eprintln!(
        "cost {}, vehicles {}, makespan {} ({:.2} s, {} iterations, {})",
        best.cost,
        best.vehicles,
        best.makespan,
        run.elapsed().as_secs_f64(),
        run.iterations(),
        json!(reason).as_str().unwrap_or_default(),
    );
    Ok(ExitCode::SUCCESS)
}

/// The plan, or for a front `{"plans": [...]}`.
pub fn as_json(run: &Run, plans: &[Arc<Plan>]) -> String {
    if run.objective() == Objective::CostAndMakespan { json!({"plans": plans}) } else { json!(plans.first()) }
        .to_string()
}
