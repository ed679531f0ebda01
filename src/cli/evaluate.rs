//! `arcroute evaluate`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::Failure;
use super::files::{self, Output};
use super::options::InstanceFlags;

#[derive(clap::Args)]
pub struct Args {
    /// The instance
    file: PathBuf,
    /// The plan as JSON, or - for standard input
    plan: PathBuf,
    #[command(flatten)]
    instance: InstanceFlags,
}

/// Prints the verdict as JSON, and fails if the plan is not feasible.
pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let instance = args.instance.read(&args.file)?.instance;
    let evaluation =
        crate::evaluate(&instance, &files::read(&args.plan)?).map_err(files::in_file(&args.plan))?;
    Output::open(Path::new("-"))?.write(&serde_json::to_string_pretty(&evaluation)?)?;
    Ok(if evaluation.feasible { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
