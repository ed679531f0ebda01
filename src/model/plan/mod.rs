//! Routes as a driver follows them.

mod partial;

pub use partial::{PartialRoute, Waypoint};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Amount, Day, Id, Instance, Pass};

/// Routes that serve an instance. Every figure in it was counted by the evaluator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Plan {
    /// The cost of all routes.
    pub cost: Amount,
    /// The part of the cost spent serving.
    pub service_cost: Amount,
    /// The part of the cost spent on all else: driving, turning and dumping.
    pub deadhead_cost: Amount,
    /// The most routes on one day.
    pub vehicles: usize,
    /// The cost of the dearest route.
    pub makespan: Amount,
    /// In a periodic plan, a summary of each working day.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub days: Vec<DaySummary>,
    /// The routes, in order of day.
    pub routes: Vec<Route>,
    /// Required streets that no route serves.
    pub unserved: Vec<Unserved>,
}

/// One vehicle's work on one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Route {
    /// In a periodic plan, the day from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day: Option<u16>,
    /// Serving and driving together.
    pub cost: Amount,
    /// The part of the cost spent serving.
    pub service_cost: Amount,
    /// All that the route collects, over all its loads.
    pub load: Amount,
    /// The drive, street by street.
    pub steps: Vec<Step>,
}

/// One pass along one street, or a visit to a dump.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "action", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Step {
    /// Work along the street.
    #[non_exhaustive]
    Serve {
        /// The street's id.
        street: Id,
        /// The node where the pass starts.
        from: Id,
        /// The node where it ends.
        to: Id,
    },
    /// Only drive along it.
    #[non_exhaustive]
    Drive {
        /// The street's id.
        street: Id,
        /// The node where the pass starts.
        from: Id,
        /// The node where it ends.
        to: Id,
    },
    /// Empty the vehicle.
    #[non_exhaustive]
    Dump {
        /// The dump's node.
        at: Id,
    },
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
    /// The streets that they serve.
    pub services: usize,
}

/// A required street that was left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Unserved {
    /// The street's id.
    pub street: Id,
    /// Why it cannot be served.
    pub reason: String,
}

/// The three figures by which plans are compared.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Figures {
    pub cost: Amount,
    pub vehicles: usize,
    pub makespan: Amount,
}

/// A route that nobody has checked yet: what the evaluator takes.
#[derive(Clone, Debug, PartialEq)]
pub struct UncheckedRoute {
    pub day: Option<Day>,
    pub steps: Vec<Step>,
}

impl Plan {
    pub(crate) fn figures(&self) -> Figures {
        Figures { cost: self.cost, vehicles: self.vehicles, makespan: self.makespan }
    }

    /// One route as a plan of its own.
    pub(crate) fn only_route(&self, index: usize) -> Option<Self> {
        let route = self.routes.get(index)?.clone();
        let (cost, service_cost, deadhead_cost) =
            (route.cost, route.service_cost, route.cost - route.service_cost);
        let (routes, unserved) = (vec![route], self.unserved.clone());
        Some(Self {
            cost,
            service_cost,
            deadhead_cost,
            vehicles: 1,
            makespan: cost,
            days: Vec::new(),
            routes,
            unserved,
        })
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

impl Instance {
    pub(crate) fn step(&self, pass: Pass, serves: bool) -> Step {
        let (from, to) = self.ends(pass);
        Step::along(self.streets[pass.0].id.clone(), from.clone(), to.clone(), serves)
    }

    pub(crate) fn unserved(&self) -> Vec<Unserved> {
        let entry = |work| {
            let duty = self.duty(work);
            Some(Unserved { street: duty.id.clone(), reason: duty.unserved?.into() })
        };
        self.required_work().filter_map(entry).collect()
    }
}

impl Step {
    pub(crate) fn along(street: Id, from: Id, to: Id, serves: bool) -> Self {
        if serves { Self::Serve { street, from, to } } else { Self::Drive { street, from, to } }
    }
}
