//! A member of a population.

use crate::network::{Cost, Load, Problem, Solution, Way};
use crate::solver::moves::{Weights, shed_routes};
use crate::solver::route::Route;

/// Routes for one day, none empty and no more than the fleet. They may be overloaded.
#[derive(Clone)]
pub struct Individual {
    pub routes: Vec<Route>,
    pub cost: Cost,
    pub makespan: Cost,
    /// The total violation, TV.
    pub overload: Load,
}

impl Individual {
    pub fn new(problem: &Problem, mut routes: Vec<Route>) -> Self {
        routes.retain(|route| route.len() > 0);
        shed_routes(problem, &mut routes, problem.vehicles.unwrap_or(usize::MAX));
        Self {
            cost: routes.iter().map(|route| route.cost).sum(),
            makespan: routes.iter().map(|route| route.cost).max().unwrap_or(0),
            overload: overload(problem, &routes),
            routes,
        }
    }

    pub fn from_ways<I: IntoIterator<Item = Way>>(
        problem: &Problem,
        routes: impl Iterator<Item = I>,
    ) -> Self {
        let route =
            |ways: I| Route::new(problem, 0, ways.into_iter().map(|way| (way, problem.demand(way.task()))));
        Self::new(problem, routes.map(route).collect())
    }

    pub fn ways(&self) -> impl Iterator<Item = Vec<Way>> {
        self.routes.iter().map(Route::ways)
    }

    pub fn solution(&self) -> Solution {
        Solution::from_routes(self.ways())
    }

    pub fn value(&self, weights: Weights) -> f64 {
        weights.value(self.cost, self.makespan, self.overload)
    }
}

pub fn overload(problem: &Problem, routes: &[Route]) -> Load {
    routes.iter().map(|route| route.overload(problem)).sum()
}
