//! `arcroute bound`

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use serde_json::json;

use super::Failure;
use super::files::Output;
use super::options::{InstanceFlags, as_flags, finite};
use super::watch::Watcher;
use crate::solver::{Spec, bound_alone};

#[derive(clap::Args)]
pub struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    /// Where to write the certificate; - is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Stop after this many seconds, preparation included [default: by the instance's size]
    #[arg(long, value_name = "S", value_parser = finite)]
    time_limit: Option<f64>,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Threads that look for cuts
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    #[command(flatten)]
    instance: InstanceFlags,
}

/// Ctrl-C keeps the best certificate so far.
pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let started = Instant::now();
    let document = json!({"time_limit_s": args.time_limit, "seed": args.seed, "threads": args.threads});
    let spec = Spec::from_document(&document).map_err(as_flags)?;

    let reading = args.instance.read(&args.file)?;
    for warning in &reading.warnings {
        eprintln!("warning: {warning}");
    }
    let watcher = Watcher::new(1)?;
    let output = Output::open(&args.output)?;

    let certificate =
        watcher.until_interrupted(move |stop| bound_alone(&reading.instance, &spec, started, stop))??;
    output.write(&serde_json::to_string(&certificate)?)?;

    let seconds = started.elapsed().as_secs_f64();
    eprintln!("lower bound {} ({seconds:.2} s, {} cuts)", certificate.lower_bound, certificate.cuts.len());
    print_relaxed(&certificate.relaxed);
    Ok(ExitCode::SUCCESS)
}

pub fn print_relaxed(rules: &[String]) {
    if !rules.is_empty() {
        eprintln!("the bound relaxes {}, so a gap overstates what is left to gain", rules.join(", "));
    }
}
