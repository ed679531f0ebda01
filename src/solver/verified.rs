//! The best plans of a run, once the evaluator has passed them.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::objective::Objective;
use crate::model::{Amount, Bound, Certificate, Figures, Instance, Plan};
use crate::network::Score;

/// The best plan's figures at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct TracePoint {
    /// Solving time so far.
    pub elapsed_s: f64,
    pub iteration: u64,
    /// Under `vehicles_then_cost` it may rise when a vehicle is saved, and under a field such as `compact` when
    /// the shape improves.
    pub best_cost: Amount,
    pub vehicles: usize,
    /// The lower bound, if there was one by then.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Amount>,
    /// 1 − `lower_bound` ÷ `best_cost`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
}

/// What has changed since the sample before.
#[derive(Default)]
pub struct Sample {
    /// New plans, each of which replaces those that it covers.
    pub plans: Vec<Arc<Plan>>,
    /// Whether they replace all earlier plans whatever they cost, as they serve more or have a better shape.
    pub replaces_all: bool,
    pub points: Vec<TracePoint>,
    /// The proof of a higher lower bound.
    pub certificate: Option<Arc<Certificate>>,
}

#[derive(Default)]
pub struct Verified {
    /// Cheapest first. They all serve as much.
    pub plans: Vec<Arc<Plan>>,
    /// What the solver's slot held at the last sample.
    pub seen: Vec<Score>,
    /// The job's own plan, if it is feasible as it stands and has yet to be sampled.
    pub given: Option<Plan>,
    /// As of the last sample.
    pub bound: Option<Bound>,
}

impl TracePoint {
    pub(super) fn new(elapsed: Duration, iteration: u64, figures: Figures) -> Self {
        Self {
            elapsed_s: elapsed.as_millis() as f64 / 1000.0,
            iteration,
            best_cost: figures.cost,
            vehicles: figures.vehicles,
            lower_bound: figures.lower_bound,
            gap: figures.gap,
        }
    }
}

impl Verified {
    /// Adds a plan, in place of those that it covers. Where costs had to be rounded, the solver's gain may
    /// not be a true one, and the plan is then dropped.
    pub fn admit(&mut self, instance: &Instance, objective: Objective, plan: Plan, sample: &mut Sample) {
        if let Some(known) = self.plans.first() {
            let shortfall = plan.shortfall(instance);
            let known_shortfall = known.shortfall(instance);
            if shortfall > known_shortfall {
                return;
            }
            if shortfall < known_shortfall {
                self.plans.clear();
                sample.plans.clear();
                sample.replaces_all = true;
            }
        }

        let figures = plan.figures();
        if self.plans.iter().any(|known| objective.covers_plan(known.figures(), figures)) {
            return;
        }

        let plan = Arc::new(plan);
        for plans in [&mut self.plans, &mut sample.plans] {
            plans.retain(|known| !objective.covers_plan(figures, known.figures()));
            plans.push(plan.clone());
        }
        self.plans.sort_by_key(|plan| plan.cost);
    }

    /// Makes this the only plan, whatever it costs.
    pub fn replace(&mut self, plan: Plan, sample: &mut Sample) {
        self.plans = vec![Arc::new(plan)];
        sample.plans = self.plans.clone();
        sample.replaces_all = true;
    }

    pub fn lower_bound(&self) -> Option<Amount> {
        self.bound.as_ref().map(|bound| bound.lower_bound)
    }

    pub fn best(&self) -> Option<Figures> {
        self.plans.first().map(|plan| plan.figures())
    }
}
