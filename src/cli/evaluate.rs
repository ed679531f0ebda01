//! `arcroute evaluate`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::json;

use super::Failure;
use super::files::{self, Output};
use super::options::InstanceFlags;
use crate::formats;
use crate::model::{Certificate, Checker, Instance};

#[derive(clap::Args)]
pub struct Args {
    /// The instance
    file: PathBuf,
    /// The plan or the certificate as JSON, or - for standard input
    plan: PathBuf,
    #[command(flatten)]
    instance: InstanceFlags,
}

/// Prints the verdict as JSON, and fails if the plan is not feasible or the certificate not valid.
pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let instance = args.instance.read(&args.file)?.instance;
    let file = files::read(&args.plan)?;

    if let Ok(document) = formats::json::parse(&file)
        && Certificate::is_meant_by(&document)
    {
        let certificate = Certificate::from_document(&document).map_err(files::in_file(&args.plan))?;
        return check(&instance, &certificate);
    }

    let evaluation = crate::evaluate(&instance, &file).map_err(files::in_file(&args.plan))?;
    drop(instance);
    print(&evaluation, evaluation.feasible)
}

fn check(instance: &Instance, certificate: &Certificate) -> Result<ExitCode, Failure> {
    match Checker::new(instance).check(certificate) {
        Ok(bound) => {
            let verdict = json!({"valid": true, "lower_bound": bound.lower_bound, "relaxed": bound.relaxed, "violations": []});
            print(&verdict, true)
        }
        Err(fault) => {
            let violation = json!({"code": fault.code, "pointer": fault.pointer, "message": fault.cause});
            print(&json!({"valid": false, "violations": [violation]}), false)
        }
    }
}

fn print(verdict: &impl serde::Serialize, has_passed: bool) -> Result<ExitCode, Failure> {
    Output::open(Path::new("-"))?.write(&serde_json::to_string_pretty(verdict)?)?;
    Ok(if has_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
