//! What to solve for, with which algorithm, and when to stop.

use std::time::Duration;

use serde::{Serialize, Serializer};
use serde_json::Value;
use strum::VariantArray;
use utoipa::ToSchema;

use super::algorithm::Algorithm;
use super::catalog::ALGORITHMS;
use super::objective::Objective;
use super::params::{GENERATIONS, Params};
use super::progress::Limits;
use super::rule::Rule;
use super::wish_fields::{FlagOrNumber, MOST_ROUTES, Pin};
use crate::model::{Amount, Fault, Faults, Field, Instance};

/// A year: past any sensible limit, and far from overflowing a clock.
const LONGEST_S: f64 = 31_536_000.0;
const MOST_THREADS: i128 = 256;

/// The solver's part of a job spec. The first limit that is reached stops the search.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Spec {
    /// A name from `/v1/algorithms`.
    #[serde(serialize_with = "by_name")]
    #[schema(value_type = String, required = false, default = "auto")]
    pub algorithm: &'static Algorithm,
    /// Default: `vehicles_then_cost` for a periodic instance, otherwise `cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    /// Wall-clock seconds, preparation included.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.001)]
    pub time_limit_s: Option<f64>,
    /// Iterations or generations.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1)]
    pub max_iterations: Option<u64>,
    /// Seconds without a better plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0.001)]
    pub stall_s: Option<f64>,
    /// A cost that is good enough.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_cost: Option<Amount>,
    /// Prove a lower bound beside the search, on the same threads, and stop if a plan meets it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false, default = false)]
    pub bound: bool,
    /// A proven gap that is good enough, such as 0.01 for 1%. It implies `bound`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 0.99)]
    pub target_gap: Option<f64>,
    /// Each route keeps to a district of its own. `true` is a strength of 1, and more, up to 100, buys tidier
    /// districts with more driving.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compact: Option<FlagOrNumber>,
    /// The most `imbalance` that is wanted, such as 0.1. A plan that does not meet it has a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, maximum = 0.99)]
    pub balance: Option<f64>,
    /// Exactly this many routes on each working day.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 1)]
    pub routes: Option<usize>,
    /// A service leaves its route in `start_from` only if it must, or if that saves more than a price. A number
    /// sets that price, in units of cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keep: Option<FlagOrNumber>,
    /// Streets that must be on certain routes of `start_from`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub pins: Vec<Pin>,
    /// The routes of `start_from` that do not change at all, by their numbers from 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub locked_routes: Vec<usize>,
    #[schema(required = false, default = 1)]
    pub seed: u64,
    #[schema(required = false, default = 1, minimum = 1, maximum = 256)]
    pub threads: usize,
    /// The algorithm's own parameters.
    #[serde(skip_serializing_if = "Params::is_empty")]
    #[schema(required = false)]
    pub params: Params,
}

impl Spec {
    pub const FIELDS: &[&str] = &[
        "algorithm",
        "objective",
        "time_limit_s",
        "max_iterations",
        "stall_s",
        "target_cost",
        "bound",
        "target_gap",
        "compact",
        "balance",
        "routes",
        "keep",
        "pins",
        "locked_routes",
        "seed",
        "threads",
        "params",
    ];

    /// Reads a document that holds nothing else.
    pub fn from_document(document: &Value) -> Result<Self, Faults> {
        let (spec, faults) = Field::walk(document, |root| {
            root.object(Self::FIELDS);
            Self::read(root)
        });
        faults.or(spec)
    }

    /// Reads the fields in `FIELDS`; a bad one is reported and gets its default.
    pub fn read(root: &Field<'_>) -> Self {
        let names: Vec<_> = ALGORITHMS.iter().map(|algorithm| (algorithm.name, algorithm)).collect();
        let algorithm = root.get("algorithm").map_or(Some(&ALGORITHMS[0]), |name| name.choice(&names));
        let objectives: Vec<_> =
            Objective::VARIANTS.iter().map(|&objective| (objective.name(), objective)).collect();

        let seconds = |key| root.get(key)?.number(0.001..=LONGEST_S);
        let integer = |key, range| root.get(key)?.integer(range);
        let params = root
            .get("params")
            .zip(algorithm)
            .map(|(field, algorithm)| Params::read(&field, algorithm.params));
        let target_gap = root.get("target_gap").and_then(|gap| gap.number(0.0..=0.99));
        let bound = root.get("bound").and_then(|bound| bound.flag());
        if let (Some(false), Some(field)) = (bound, root.get("target_gap")) {
            field.fault(
                "conflicting_fields",
                "target_gap needs a bound, but bound is false",
                "remove one of them",
            );
        }

        let pins = root.get("pins").and_then(|pins| pins.list(Pin::read));
        let locked =
            root.get("locked_routes").and_then(|routes| routes.list(|route| route.count(MOST_ROUTES)));

        Self {
            algorithm: algorithm.unwrap_or(&ALGORITHMS[0]),
            objective: root.get("objective").and_then(|name| name.choice(&objectives)),
            time_limit_s: seconds("time_limit_s"),
            max_iterations: integer("max_iterations", 1..=i64::MAX.into()).map(|count| count as u64),
            stall_s: seconds("stall_s"),
            target_cost: root.get("target_cost").and_then(|cost| cost.amount()),
            bound: bound.unwrap_or(target_gap.is_some()),
            target_gap,
            compact: root.get("compact").and_then(|field| FlagOrNumber::read(&field, 0.01..=100.0)),
            balance: root.get("balance").and_then(|field| field.number(0.0..=0.99)),
            routes: root.get("routes").and_then(|field| field.count(MOST_ROUTES)),
            keep: root.get("keep").and_then(|field| FlagOrNumber::read(&field, 0.0..=Amount::LARGEST_INPUT)),
            pins: pins.unwrap_or_default(),
            locked_routes: locked.unwrap_or_default(),
            seed: integer("seed", 0..=u64::MAX.into()).unwrap_or(1) as u64,
            threads: integer("threads", 1..=MOST_THREADS).unwrap_or(1) as usize,
            params: params.unwrap_or_default(),
        }
    }

    /// The objective that was asked for, or else the one that suits the algorithm and the instance.
    pub fn objective_for(&self, rules: &[Rule]) -> Objective {
        let usual =
            if rules.contains(&Rule::Periodic) { Objective::VehiclesThenCost } else { Objective::Cost };
        let offered = self.algorithm.objectives;
        self.objective.unwrap_or(if offered.contains(&usual) { usual } else { offered[0] })
    }

    /// Refuses an algorithm that lacks a rule of the instance, or the objective.
    pub fn check(&self, rules: &[Rule]) -> Result<(), Faults> {
        let objective = self.objective_for(rules);
        let has_rules = |algorithm: &Algorithm| rules.iter().all(|rule| algorithm.rules.contains(rule));
        let has_objective =
            |algorithm: &Algorithm| self.objective.is_none_or(|asked| algorithm.objectives.contains(&asked));
        let able: Vec<_> = ALGORITHMS
            .iter()
            .filter(|&other| has_rules(other) && has_objective(other))
            .map(|other| other.name)
            .collect();
        let (name, remedy) = (self.algorithm.name, format!("use one of: {}", able.join(", ")));
        let mut faults = Faults::default();
        for rule in rules.iter().filter(|rule| !self.algorithm.rules.contains(rule)) {
            let cause =
                format!("the instance has the rule {}, which {name} cannot handle", serde_json::json!(rule));
            faults.push(Fault::new("unsupported_rule", cause, &remedy).at("/algorithm"));
        }
        if !has_objective(self.algorithm) {
            let cause = format!("{name} cannot minimise {}", objective.name());
            faults.push(Fault::new("unsupported_objective", cause, remedy).at("/objective"));
        }
        for field in self.shaping_fields() {
            if !matches!(name, "auto" | "anneal") {
                let cause = format!("{name} cannot honour {field}");
                faults.push(
                    Fault::new("unsupported_field", cause, "use the algorithm anneal")
                        .at(format!("/{field}")),
                );
            } else if objective == Objective::CostAndMakespan {
                let cause = format!("{field} does not go with the objective cost_and_makespan");
                let remedy = "use another objective; balance makes routes equally long";
                faults.push(Fault::new("conflicting_fields", cause, remedy).at(format!("/{field}")));
            }
        }
        faults.or(())
    }

    /// Refuses the fields that need a `start_from`, for a job that has none.
    pub fn check_without_start(&self) -> Faults {
        let mut faults = Faults::default();
        for field in self.shaping_fields().filter(|field| matches!(*field, "keep" | "pins" | "locked_routes"))
        {
            let cause = format!("{field} needs start_from");
            let remedy = "give the plan whose routes are to stay";
            faults.push(Fault::new("no_start_from", cause, remedy).at(format!("/{field}")));
        }
        faults
    }

    /// The names of the fields on the plan's shape that are given.
    fn shaping_fields(&self) -> impl Iterator<Item = &'static str> {
        let fields = [
            ("compact", self.compact.is_some()),
            ("balance", self.balance.is_some()),
            ("routes", self.routes.is_some()),
            ("keep", self.keep.is_some()),
            ("pins", !self.pins.is_empty()),
            ("locked_routes", !self.locked_routes.is_empty()),
        ];
        fields.into_iter().filter(|&(_, is_given)| is_given).map(|(name, _)| name)
    }

    pub(super) fn limits(&self, instance: &Instance) -> Limits {
        let services: usize = instance.work().map(|work| instance.duty(work).services()).sum();
        // About what it takes to come within a percent of a much longer run.
        let usual_time = Duration::from_secs_f64((services as f64 / 40.0).clamp(1.0, 120.0));
        let generations = self.params.sets(&GENERATIONS).then(|| self.params.count(&GENERATIONS) as u64);
        let mut limits = Limits {
            time: self.time_limit_s.map(Duration::from_secs_f64),
            iterations: self.max_iterations.into_iter().chain(generations).min(),
            stall: self.stall_s.map(Duration::from_secs_f64),
            usual_time,
            has_target_gap: self.target_gap.is_some(),
        };
        if limits.time.is_none() && limits.iterations.is_none() && limits.stall.is_none() {
            match (self.algorithm.own_length)(&self.params) {
                Some(length) => limits.iterations = Some(length),
                // The target may be out of reach, and the job must still end.
                None if self.target_cost.is_some() => limits.stall = Some(usual_time * 10),
                None => limits.time = Some(usual_time),
            }
        }
        limits
    }
}

fn by_name<S: Serializer>(algorithm: &&'static Algorithm, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(algorithm.name)
}
