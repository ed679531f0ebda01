//! `arcroute solve`

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;
use serde_json::json;

use super::Failure;
use super::bound::print_relaxed;
use super::files::Output;
use super::options::{InstanceFlags, SearchFlags, as_flags};
use super::watch::Watcher;
use crate::formats::{Export, PlanFormat, choices};
use crate::model::{Plan, Shape, printable};
use crate::solver::{Objective, Resume, Run, StopReason};

/// A summary names this many of the streets and stops that a plan leaves out.
const UNSERVED_SHOWN: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    /// The plan's format [default: by the output's extension, or json]
    #[arg(long, ignore_case = true, value_parser = choices::<PlanFormat>().into_iter().map(|(name, _)| name).collect::<Vec<_>>())]
    format: Option<String>,
    /// Where to write the plan; - is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Add each route's district as a polygon to a geojson or svg plan
    #[arg(long)]
    districts: bool,
    /// The algorithm, as listed in docs/algorithms.md
    #[arg(long, value_name = "A", default_value = "auto")]
    algorithm: String,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    instance: InstanceFlags,
}

/// Extensions of formats that we do not write. A JSON file of such a name would not open.
const OTHER_FORMATS: &[&str] = &[
    "pdf", "xlsx", "xls", "ods", "tsv", "doc", "docx", "htm", "html", "xml", "kml", "kmz", "shp", "gpkg",
    "dxf", "png", "jpg", "jpeg", "zip", "gz",
];

impl Args {
    /// The format that `--format` names, or else the output's extension.
    fn plan_format(&self) -> Result<PlanFormat, Failure> {
        let extension = self.output.extension().map(|extension| extension.to_string_lossy());
        let Some(asked) = self.format.as_deref().or(extension.as_deref()) else {
            return Ok(PlanFormat::Json);
        };

        for (name, format) in choices::<PlanFormat>() {
            if asked.eq_ignore_ascii_case(name) {
                return Ok(format);
            }
        }

        // A name such as plan.tmp promises no format, and scripts rely on getting JSON there.
        let path = self.output.display();
        if !OTHER_FORMATS.iter().any(|other| asked.eq_ignore_ascii_case(other)) {
            eprintln!("warning: .{asked} names no format, so {path} will be JSON; --format chooses another");
            return Ok(PlanFormat::Json);
        }

        let names = choices::<PlanFormat>().iter().map(|(name, _)| name).join(", ");
        Err(format!(
            "--output: {path} has the unknown extension .{asked}; use one of: {names}, or give --format"
        )
        .into())
    }
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let started = Instant::now();
    let format = args.plan_format()?;
    if args.districts {
        format.check_districts().map_err(|fault| format!("--districts: {fault}"))?;
    }
    let spec = args.search.spec(&args.algorithm)?;

    let reading = args.instance.read(&args.file)?;
    for warning in &reading.warnings {
        eprintln!("warning: {warning}");
    }
    let instance = Arc::new(reading.instance);
    format.check(&instance).map_err(|fault| fault.to_string())?;

    let resume = Resume { start_from: args.search.start_from()?, ..Resume::default() };
    let run = Arc::new(Run::new(instance.clone(), spec, started, resume).map_err(as_flags)?);
    let watcher = Watcher::new(1)?;
    let output = Output::open(&args.output)?;

    let result = watcher.finish(&run);
    watcher.bar.finish_and_clear();
    let (reason, plans) = result?;
    let best = plans.first().ok_or("stopped before there was a plan")?;

    output.write(&match format {
        PlanFormat::Json => as_json(&run, &plans),
        _ => Export {
            instance: &instance,
            plan: best,
            route: None,
            services_only: false,
            districts: args.districts,
        }
        .write(format),
    })?;

    if run.objective() == Objective::CostAndMakespan {
        eprint!("{} plans; the cheapest: ", plans.len());
    }
    print_summary(best, &run, reason);
    Ok(ExitCode::SUCCESS)
}

/// The plan's figures on one line, and then its shape, its bound and what it leaves out.
fn print_summary(plan: &Plan, run: &Run, reason: StopReason) {
    eprintln!(
        "cost {}, vehicles {}, makespan {} ({:.2} s, {} iterations, {})",
        plan.cost,
        plan.vehicles,
        plan.makespan,
        run.elapsed().as_secs_f64(),
        run.iterations(),
        json!(reason).as_str().unwrap_or_default(),
    );

    if let Some(shape) = plan.shape {
        print_shape(shape);
    }
    for warning in &plan.warnings {
        eprintln!("warning: {warning}");
    }

    if let (Some(bound), Some(gap)) = (plan.lower_bound, plan.gap) {
        eprintln!("lower bound {bound}, gap {:.2}%", 100.0 * gap);
        print_relaxed(&plan.relaxed);
    }

    let count = plan.unserved.len();
    if count == 0 {
        return;
    }
    eprintln!("{count} unserved:");
    for work in plan.unserved.iter().take(UNSERVED_SHOWN) {
        eprintln!("  {}", printable(&work.reason));
    }
    if count > UNSERVED_SHOWN {
        eprintln!("  and {} more, which the plan as JSON lists", count - UNSERVED_SHOWN);
    }
}

fn print_shape(shape: Shape) {
    let moved = shape.moved.map(|count| format!(", moved {count}")).unwrap_or_default();
    eprintln!(
        "shared corners {:.1}%, pieces {:.1}, imbalance {:.3}, U-turns {} and {} at dead ends{moved}",
        100.0 * shape.shared_corners,
        shape.pieces,
        shape.imbalance,
        shape.u_turns,
        shape.dead_end_u_turns,
    );
}

/// The plan, or for a front `{"plans": [...]}`.
pub fn as_json(run: &Run, plans: &[Arc<Plan>]) -> String {
    if run.objective() == Objective::CostAndMakespan {
        return json!({"plans": plans}).to_string();
    }
    json!(plans.first()).to_string()
}
