//! `arcroute solve`

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use serde_json::json;

use super::Failure;
use super::bound::print_relaxed;
use super::files::Output;
use super::options::{InstanceFlags, SearchFlags, as_flags};
use super::output_flags::OutputFlags;
use super::watch::Watcher;
use crate::formats::{Export, PlanFormat};
use crate::model::{Plan, Shape, printable};
use crate::solver::{Finished, Objective, Resume, Run, StopReason};

/// A summary names this many of the streets and stops that a plan leaves out.
const UNSERVED_SHOWN: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    writing: OutputFlags,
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
    let format = args.writing.format()?;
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
    let output = Output::open(&args.writing.output)?;

    let result = watcher.finish(&run);
    watcher.bar.finish_and_clear();
    let Finished { reason, plans, .. } = result?;
    let best = plans.first().ok_or("stopped before there was a plan")?;

    output.write(&match format {
        PlanFormat::Json => as_json(&run, &plans),
        _ => Export { instance: &instance, plan: best, choices: args.writing.choices() }.write(format),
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
