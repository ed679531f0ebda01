//! A member of a population.

use crate::network::{Cost, Load, Mode, Problem, Solution};
use crate::solver::papers::moves::{Weights, shed_routes};
use crate::solver::route::WorkingRoute;

/// Routes for one day, none empty and no more than the fleet. They may be overloaded.
#[derive(Clone)]
pub struct Individual {
    pub routes: Vec<WorkingRoute>,
    pub cost: Cost,
    pub makespan: Cost,
    /// The total violation, TV.
    pub overload: Load,
}

impl Individual {
    pub fn new(problem: &Problem, mut routes: Vec<WorkingRoute>) -> Self {
        routes.retain(|route| route.len() > 0);
        shed_routes(problem, &mut routes, problem.vehicles.unwrap_or(usize::MAX));
        Self {
            cost: routes.iter().map(|route| route.cost).sum(),
            makespan: routes.iter().map(|route| route.cost).max().unwrap_or(0),
            overload: overload(problem, &routes),
            routes,
        }
    }

    pub fn from_ways<I: IntoIterator<Item = Mode>>(
        problem: &Problem,
        routes: impl Iterator<Item = I>,
    ) -> Self {
        let route = |modes: I| {
            WorkingRoute::new(problem, 0, modes.into_iter().map(|mode| (mode, problem.demand(mode.task()))))
        };
        Self::new(problem, routes.map(route).collect())
    }

    pub fn modes(&self) -> impl Iterator<Item = Vec<Mode>> {
        self.routes.iter().map(WorkingRoute::modes)
    }

    pub fn solution(&self) -> Solution {
        Solution::from_routes(self.modes())
    }

    pub fn value(&self, weights: Weights) -> f64 {
        weights.value(self.cost, self.makespan, self.overload)
    }
}

pub fn overload(problem: &Problem, routes: &[WorkingRoute]) -> Load {
    routes.iter().map(|route| route.overload(problem)).sum()
}
