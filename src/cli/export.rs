//! `arcroute export`

use std::path::PathBuf;
use std::process::ExitCode;

use super::Failure;
use super::files::{self, Output};
use super::options::InstanceFlags;
use super::output_flags::OutputFlags;
use crate::formats::{self, Export, ExportChoices};
use crate::model::{Fault, Faults, Instance, PartialRoute, Plan, complete};

#[derive(clap::Args)]
pub struct Args {
    /// The instance
    file: PathBuf,
    /// The plan as JSON, or - for standard input
    plan: PathBuf,
    #[command(flatten)]
    writing: OutputFlags,
    /// Only this route, counting from 1
    #[arg(long, value_name = "N")]
    route: Option<usize>,
    /// Only the routes of this day
    #[arg(long, value_name = "N")]
    day: Option<u16>,
    /// Of a front, the plan at this index, from 0 for the cheapest
    #[arg(long, value_name = "N", default_value_t = 0)]
    point: usize,
    #[command(flatten)]
    instance: InstanceFlags,
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let format = args.writing.format()?;
    let output = Output::open(&args.writing.output)?;

    let instance = args.instance.read(&args.file)?.instance;
    format.check(&instance).map_err(|fault| fault.to_string())?;
    let plan =
        read_plan(&instance, &files::read(&args.plan)?, args.point).map_err(files::in_file(&args.plan))?;

    let choices = ExportChoices { route: args.route, day: args.day, ..args.writing.choices() };
    choices.check_plan(&plan).map_err(|fault| fault.to_string())?;

    output.write(&Export { instance: &instance, plan: &plan, choices }.write(format))?;
    Ok(ExitCode::SUCCESS)
}

/// Takes what `evaluate` takes, and refuses a plan that breaks a rule.
fn read_plan(instance: &Instance, file: &[u8], point: usize) -> Result<Plan, Faults> {
    let document = formats::json::parse(file)?;
    let plans = document["plans"].as_array().map_or(std::slice::from_ref(&document), Vec::as_slice);
    let Some(chosen) = plans.get(point) else {
        let remedy = format!("give a --point below {}", plans.len());
        return Err(Fault::new("no_such_point", format!("there is no plan at index {point}"), remedy).into());
    };

    let routes = complete(instance, &PartialRoute::from_plan(chosen)?)?;
    Plan::verified(instance, routes).map_err(|violations| {
        let remedy = "give the file and the options for reading that the plan was made with; evaluate lists every fault";
        let first = &violations[0];
        Fault::new(first.code, &first.message, remedy).at(&first.pointer).into()
    })
}
