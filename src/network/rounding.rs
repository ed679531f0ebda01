//! What is done where costs have too many digits for the solvers' integers.
//!
//! Costs are then rounded up and the limit on a route's cost down, so a route that fits in units fits in
//! truth. The reverse does not hold: a route that only just fits may seem too dear. Two allowances let such
//! routes through, and `keeps_true_limit` then has the last word.

use super::compile::Network;
use super::problem::{Problem, Solution};
use super::units::Cost;
use crate::model::evaluate;

impl Network {
    /// Sets `doubt`. In a plain problem it also lowers by a few units the cost of each task that does not seem
    /// to fit a route even alone. Validation has shown in exact decimals that it does.
    pub(super) fn allow_for_rounding(&mut self) {
        let has_limit = self.instance.vehicles().iter().any(|vehicle| vehicle.max_route_cost.is_some());
        if self.is_exact() || !has_limit {
            return;
        }

        // Each step and turn adds less than one unit, and a sensible route takes none more than a few times.
        let problem = &mut self.problem;
        let dearest_unit = problem.vehicle_types.iter().map(|vehicle| vehicle.cost_factor).max().unwrap_or(1);
        self.doubt = 4 * (self.passes[0].len() + problem.task_count()) as Cost * dearest_unit;
        if !problem.is_plain {
            return;
        }

        for task in problem.tasks() {
            let excess = problem.round_trip(task) - problem.only_vehicle().max_route_cost;
            if excess > 0 {
                for mode in task.modes() {
                    problem.services[mode.index()].cost -= excess;
                }
                problem.floors[task.index()] -= excess;
                self.discounted.push(task);
            }
        }
    }

    /// Raises each limit on a route's cost to one that no route which truly fits is above.
    pub fn give_benefit_of_doubt(&self, problem: &mut Problem) {
        for vehicle in &mut problem.vehicle_types {
            vehicle.max_route_cost = (vehicle.max_route_cost + self.doubt).min(Problem::UNLIMITED);
        }
    }

    /// Whether no route is above the instance's own limit, going by exact decimals where units cannot tell.
    pub fn keeps_true_limit(&self, solution: &Solution) -> bool {
        if self.doubt == 0 {
            return true;
        }

        let mut doubtful = Vec::new();
        for route in &solution.routes {
            let limit = self.problem.vehicle_types[route.vehicle].max_route_cost;
            let has_discount =
                route.modes.iter().any(|mode| self.discounted.binary_search(&mode.task()).is_ok());
            if has_discount || route.cost(&self.problem) > limit {
                doubtful.push(self.expand(route));
            }
        }

        doubtful.is_empty()
            || evaluate(&self.instance, doubtful)
                .violations
                .iter()
                .all(|broken| broken.code != "over_route_limit")
    }
}
