//! The flags that several subcommands share.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{Failure, files};
use crate::formats::{self, ReadOptions, Reading};
use crate::model::{Fault, Faults, PartialRoute};
use crate::solver::Spec;

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Reading the instance")]
pub struct InstanceFlags {
    /// The vehicles' capacity, in place of the file's
    #[arg(long, value_name = "Q", allow_negative_numbers = true, value_parser = finite)]
    capacity: Option<f64>,
    /// The depot, in place of the file's
    #[arg(long, value_name = "NODE|LON,LAT", allow_hyphen_values = true)]
    depot: Option<String>,
    /// The most routes on one day, in place of the file's
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    vehicles: Option<u32>,
    /// The working day, such as 06:00-13:30, in place of the file's
    #[arg(long, value_name = "START-END")]
    shift: Option<String>,
    /// A JSON file of instance fields to lay over the file's, and of how to read a map or a table
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    /// For an edge list: a table of its nodes' positions
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// A layer or a table of bins or addresses, each of which adds to its street or becomes a stop
    #[arg(long, value_name = "FILE")]
    points: Option<PathBuf>,
    /// A layer of lines or polygons that choose the streets to serve
    #[arg(long, value_name = "FILE")]
    serve: Option<PathBuf>,
}

impl InstanceFlags {
    pub fn read(&self, path: &Path) -> Result<Reading, Failure> {
        let options = self.options()?;
        formats::read(files::read(path)?, &options).map_err(|faults| self.blame(&faults, path, &options))
    }

    /// Lists each fault under the file that it is in.
    fn blame(&self, faults: &Faults, network: &Path, options: &ReadOptions) -> Failure {
        let culprit = |fault: &Fault| match (&self.settings, &self.points, &self.serve) {
            (_, Some(path), _) if fault.is_under("/points/file") => path.display().to_string(),
            (.., Some(path)) if fault.is_under("/serve/file") => path.display().to_string(),
            (Some(path), ..) if options.is_to_blame(fault) => {
                format!("the settings ({} and the flags)", path.display())
            }
            _ if options.is_to_blame(fault) => "the flags".into(),
            _ => network.display().to_string(),
        };

        let mut lines = Vec::new();
        for name in faults.as_slice().iter().map(culprit).unique() {
            lines.push(format!("{name} cannot be used:"));
            lines.extend(
                faults.as_slice().iter().filter(|fault| culprit(fault) == name).map(Fault::to_string),
            );
        }

        let unlisted = faults.count() - faults.as_slice().len();
        if unlisted > 0 {
            lines.push(format!("and {unlisted} more"));
        }
        lines.join("\n").into()
    }

    pub fn options(&self) -> Result<ReadOptions, Failure> {
        let mut options = ReadOptions {
            nodes: self.nodes.as_deref().map(files::read).transpose()?,
            points: self.points.as_deref().map(files::read).transpose()?,
            serve: self.serve.as_deref().map(files::read).transpose()?,
            ..ReadOptions::default()
        };
        if let Some(path) = &self.settings {
            let settings = formats::json::parse(&files::read(path)?);
            settings
                .and_then(|settings| options.set(settings))
                .map_err(|fault| files::in_file(path)(fault.into()))?;
        }

        options.set_shortcuts(self.capacity, self.depot.as_deref());
        options
            .set_fleet_shortcuts(self.vehicles.map(|count| count as usize), self.shift.as_deref())
            .map_err(|fault| format!("--shift: {}; {}", fault.cause, fault.remedy))?;
        Ok(options)
    }
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Searching")]
pub struct SearchFlags {
    /// cost, vehicles_then_cost or cost_and_makespan [default: by the instance]
    #[arg(long, value_name = "O")]
    objective: Option<String>,
    /// Stop after this many seconds, preparation included [default: by the instance's size]
    #[arg(long, value_name = "S", value_parser = finite)]
    time_limit: Option<f64>,
    /// Stop after this many iterations or generations
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Stop after this many seconds without a better plan
    #[arg(long, value_name = "S", value_parser = finite)]
    stall: Option<f64>,
    /// Stop at this cost or below
    #[arg(long, value_name = "COST", value_parser = finite)]
    target_cost: Option<f64>,
    /// Prove a lower bound beside the search, and stop if a plan meets it
    #[arg(long)]
    bound: bool,
    /// Stop at this proven gap or below, such as 0.01 for 1%; implies --bound
    #[arg(long, value_name = "X", value_parser = finite)]
    target_gap: Option<f64>,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Solver threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// A plan to improve, also after streets were added or removed
    #[arg(long, value_name = "PLAN")]
    start_from: Option<PathBuf>,
    /// Keep each route to a district of its own; a strength above 1 buys tidier districts with more driving
    #[arg(long, value_name = "X", require_equals = true, value_parser = finite)]
    compact: Option<Option<f64>>,
    /// The most imbalance that is wanted, such as 0.1 for a shortest route of 90% of the longest
    #[arg(long, value_name = "X", value_parser = finite)]
    balance: Option<f64>,
    /// Exactly this many routes on each working day
    #[arg(long, value_name = "N")]
    routes: Option<u64>,
    /// Leave each service on its route in --start-from, unless it must move or that saves more than a price
    #[arg(long, value_name = "PRICE", require_equals = true, value_parser = finite)]
    keep: Option<Option<f64>>,
    /// Hold a street on a route of --start-from; may be repeated
    #[arg(long = "pin", value_name = "STREET=ROUTE", value_parser = street_and_route)]
    pins: Vec<Value>,
    /// Leave a route of --start-from exactly as it is; may be repeated
    #[arg(long = "lock", value_name = "ROUTE")]
    locked_routes: Vec<u64>,
    /// A parameter of the algorithm; may be repeated
    #[arg(long = "param", value_name = "KEY=VALUE", value_parser = key_and_value)]
    params: Vec<(String, Value)>,
}

impl SearchFlags {
    pub fn start_from(&self) -> Result<Option<Vec<PartialRoute>>, Failure> {
        let Some(path) = &self.start_from else { return Ok(None) };
        let plan = formats::json::parse(&files::read(path)?).map_err(Faults::from);
        plan.and_then(|plan| PartialRoute::from_plan(&plan)).map(Some).map_err(files::in_file(path))
    }

    /// The algorithm's name may be followed by parameters of its own, as in `sahid:random_decomposition=1`.
    pub fn spec(&self, choice: &str) -> Result<Spec, Failure> {
        let mut words = choice.split(':');
        let algorithm = words.next();
        let mut params = Map::from_iter(self.params.iter().cloned());
        for word in words {
            let (key, value) =
                key_and_value(word).map_err(|usage| format!("--algorithm: after a colon, {usage}"))?;
            params.insert(key, value);
        }

        let document = json!({
            "algorithm": algorithm,
            "objective": self.objective,
            "time_limit_s": self.time_limit,
            "max_iterations": self.iterations,
            "stall_s": self.stall,
            "target_cost": self.target_cost,
            "bound": self.bound || self.target_gap.is_some(),
            "target_gap": self.target_gap,
            "compact": self.compact.map(flag_or_number),
            "balance": self.balance,
            "routes": self.routes,
            "keep": self.keep.map(flag_or_number),
            "pins": self.pins,
            "locked_routes": self.locked_routes,
            "seed": self.seed,
            "threads": self.threads,
            "params": params,
        });
        Spec::from_document(&document).map_err(as_flags)
    }
}

/// Words the faults of a spec by the flags that made it.
pub fn as_flags(faults: Faults) -> Failure {
    let line = |fault: &Fault| {
        let cause = match fault.code.as_str() {
            "no_start_from" => "it needs --start-from",
            _ => &fault.cause,
        };
        format!("--{}: {cause}; {}", flag_of(fault), fault.remedy)
    };
    faults.as_slice().iter().map(line).join("\n").into()
}

fn flag_of(fault: &Fault) -> String {
    let pointer = fault.pointer.as_deref().unwrap_or_default();
    match pointer.split('/').nth(1).unwrap_or_default() {
        "max_iterations" => "iterations".into(),
        "params" => "param".into(),
        "pins" => "pin".into(),
        "locked_routes" => "lock".into(),
        field => field.trim_end_matches("_s").replace('_', "-"),
    }
}

pub fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("give a number, such as 10 or 2.5")
}

fn flag_or_number(number: Option<f64>) -> Value {
    number.map_or(Value::Bool(true), Value::from)
}

/// An id may itself hold an equals sign.
fn street_and_route(text: &str) -> Result<Value, &'static str> {
    const USAGE: &str = "write it as STREET=ROUTE, such as elm=3";
    let (street, route) = text.rsplit_once('=').ok_or(USAGE)?;
    let route: u64 = route.trim().parse().map_err(|_| USAGE)?;
    Ok(json!({"street": street, "route": route}))
}

fn key_and_value(text: &str) -> Result<(String, Value), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as removed=15")?;
    Ok((key.trim().into(), finite(value.trim()).map_or_else(|_| value.into(), Value::from)))
}
