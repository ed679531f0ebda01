//! A plan and its totals.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::route::Route;
use super::shape::Shape;
use super::step::Step;
use crate::model::{Amount, Id, Instance, Work};

/// Routes that serve an instance. Every figure in it was counted by the evaluator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Plan {
    /// The cost of all routes, and of the work that is skipped.
    pub cost: Amount,
    /// The part of the cost spent serving.
    pub service_cost: Amount,
    /// The rest of the routes' cost: driving, turning, dumping and fixed costs.
    pub deadhead_cost: Amount,
    /// The part of the cost paid for skipped work, if any work has a `skip_cost`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub skipped_cost: Option<Amount>,
    /// The length of all routes in metres, if the streets have lengths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length_m: Option<Amount>,
    /// No plan costs less, if the job was asked to prove that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Amount>,
    /// 1 − `lower_bound` ÷ `cost`: the most that a better plan could save, as a share of this one's cost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// The rules that the bound drops or uses only in part. With any, the gap overstates what is left to gain.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relaxed: Vec<String>,
    /// The most routes on one day.
    pub vehicles: usize,
    /// The cost of the dearest route.
    pub makespan: Amount,
    /// How tidy the routes are. Plans that version 0.1 stored lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shape: Option<Shape>,
    /// What the job asked for and this plan does not meet: its `balance`, or its number of `routes`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// In a periodic plan, a summary of each working day.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub days: Vec<DaySummary>,
    /// The routes, in order of day. Under `keep`, pins or locks they have the order of `start_from`.
    pub routes: Vec<Route>,
    /// Required streets and stops that no route serves.
    pub unserved: Vec<Unserved>,
    /// Whose data the streets are, if the instance says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub credit: Option<String>,
}

/// The totals of one working day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct DaySummary {
    /// The day, from 1.
    pub day: u16,
    /// Its routes.
    pub vehicles: usize,
    /// The cost of its routes.
    pub cost: Amount,
    /// All that they collect.
    pub load: Amount,
    /// The streets and stops that they serve.
    pub services: usize,
    /// How tidy they are, if there are any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shape: Option<Shape>,
}

/// A required street or a stop that was left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Unserved {
    /// The id of the street, or of the stop.
    pub street: Id,
    /// The id again, if it is a stop.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stop: Option<Id>,
    /// Why it is not served.
    pub reason: String,
}

/// The three figures by which plans are compared.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Figures {
    pub cost: Amount,
    pub vehicles: usize,
    pub makespan: Amount,
    /// In a job's `best`: no plan costs less, if the job was asked to prove that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Amount>,
    /// 1 − `lower_bound` ÷ `cost`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
}

impl Figures {
    pub fn new(cost: Amount, vehicles: usize, makespan: Amount) -> Self {
        Self { cost, vehicles, makespan, lower_bound: None, gap: None }
    }

    pub fn with_bound(self, lower_bound: Option<Amount>) -> Self {
        Self { lower_bound, gap: lower_bound.map(|bound| gap(bound, self.cost)), ..self }
    }
}

/// The share of a cost that a lower bound leaves unproven.
pub fn gap(lower_bound: Amount, cost: Amount) -> f64 {
    if cost <= lower_bound { 0.0 } else { (cost - lower_bound).to_f64() / cost.to_f64() }
}

impl Plan {
    pub(crate) fn figures(&self) -> Figures {
        Figures::new(self.cost, self.vehicles, self.makespan)
    }

    /// How many streets and stops it leaves out under `serve_what_fits`, for each priority that the work has,
    /// from the most urgent to work without one. The list is empty if it leaves none out, so of two plans
    /// the one with the lesser list is the better.
    ///
    /// Work with a `skip_cost` is paid for instead, and work that no vehicle can do is not counted.
    pub(crate) fn shortfall(&self, instance: &Instance) -> Vec<usize> {
        if !instance.serve_what_fits {
            return Vec::new();
        }
        let listed: HashSet<(&Id, bool)> =
            self.unserved.iter().map(|entry| (&entry.street, entry.stop.is_some())).collect();

        let mut counts: BTreeMap<u32, usize> = BTreeMap::new();
        for work in instance.work() {
            let duty = instance.duty(work);
            let is_listed = listed.contains(&(duty.id, matches!(work, Work::Stop(_))));
            *counts.entry(duty.rank()).or_default() += usize::from(is_listed && duty.skip_cost.is_none());
        }

        if counts.values().all(|&count| count == 0) { Vec::new() } else { counts.into_values().collect() }
    }

    /// Some routes of one day as a plan of their own.
    pub(crate) fn excerpt(&self, routes: Vec<Route>) -> Self {
        let cost: Amount = routes.iter().map(|route| route.cost).sum();
        let service_cost = routes.iter().map(|route| route.service_cost).sum();
        let length = routes.iter().filter_map(|route| route.length_m).sum();

        Self {
            cost,
            service_cost,
            deadhead_cost: cost - service_cost,
            skipped_cost: None,
            length_m: self.length_m.map(|_| length),
            lower_bound: None,
            gap: None,
            relaxed: Vec::new(),
            vehicles: routes.iter().filter(|route| !route.steps.is_empty()).count(),
            makespan: routes.iter().map(|route| route.cost).max().unwrap_or_default(),
            shape: self.shape.map(|_| Shape::of(&routes).0),
            warnings: Vec::new(),
            days: Vec::new(),
            routes,
            unserved: self.unserved.clone(),
            credit: self.credit.clone(),
        }
    }

    /// The same plan without its `drive` steps.
    pub(crate) fn services_only(&self) -> Self {
        let mut plan = self.clone();
        for route in &mut plan.routes {
            route.steps.retain(|step| !matches!(step, Step::Drive { .. }));
        }
        plan
    }
}

impl Unserved {
    pub(in crate::model) fn new(instance: &Instance, work: Work, reason: String) -> Self {
        let id = instance.duty(work).id;
        let stop = matches!(work, Work::Stop(_)).then(|| id.clone());
        Self { street: id.clone(), stop, reason }
    }
}

impl Instance {
    /// The required work that every plan leaves out.
    pub(crate) fn unserved(&self) -> Vec<Unserved> {
        let entry = |work| Some(Unserved::new(self, work, self.duty(work).unserved?.into()));
        self.required_work().filter_map(entry).collect()
    }
}
