//! `arcroute convert`

use std::path::PathBuf;
use std::process::ExitCode;

use super::Failure;
use super::files::Output;
use super::options::InstanceFlags;

#[derive(clap::Args)]
pub struct Args {
    /// The file, or - for standard input
    file: PathBuf,
    /// Where to write the instance; - is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    instance: InstanceFlags,
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let output = Output::open(&args.output)?;
    let reading = args.instance.read(&args.file)?;
    for warning in &reading.warnings {
        eprintln!("warning: {warning}");
    }

    output.write(&serde_json::to_string(&reading.instance)?)?;
    Ok(ExitCode::SUCCESS)
}
