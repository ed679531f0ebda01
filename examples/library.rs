//! Plans the example town, plans it again for smaller vehicles, and prints one route's sheet.
//!
//! Run it with `cargo run --release --no-default-features --example library`.

use std::error::Error;
use std::time::Duration;

use arcroute::{ExportOptions, PlanFormat, Progress, ReadOptions, SolveOptions};

const TOWN: &[u8] = include_bytes!("town.json");

fn main() -> Result<(), Box<dyn Error>> {
    let options = SolveOptions::new().time_limit(Duration::from_secs(1)).threads(2);
    let town = arcroute::read(TOWN)?;
    let today = arcroute::solve_with(&town, &options, show)?.plans.remove(0);

    // Settings go over the file's own fields.
    let settings = ReadOptions::new().settings(r#"{"fleet": {"capacity": 1500}}"#);
    let smaller = arcroute::read_with(TOWN, &settings)?;
    for warning in &smaller.warnings {
        eprintln!("warning: {warning}");
    }

    // The search begins with today's plan, although some of its routes no longer fit.
    let options = options.start_from(&today);
    let tomorrow = arcroute::solve_with(&smaller.instance, &options, show)?.plans.remove(0);
    eprintln!("smaller vehicles change the cost from {} to {}", today.cost, tomorrow.cost);

    let first_route = ExportOptions::new(PlanFormat::Csv).route(1);
    print!("{}", arcroute::export(&smaller.instance, &tomorrow, &first_route)?);
    Ok(())
}

fn show(progress: Progress<'_>) {
    if let Some(plan) = progress.best
        && progress.improved
    {
        eprintln!("{:.1?}: cost {} with {} vehicles", progress.elapsed, plan.cost, plan.vehicles);
    }
}
