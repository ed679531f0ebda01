//! What is done where costs have too many digits for the solvers' integers.
//!
//! Costs are then rounded up and the limit on a route's cost down, so a route that fits in units fits in
//! truth. The reverse does not hold: a route that only just fits may seem too dear. Two allowances let such
//! routes through, and `keeps_true_limit` then has the last word.

use super::{Cost, Network, Problem, Solution};

impl Network {
    /// Sets `doubt`, and lowers by a few units the cost of each task that does not seem to fit a route even
    /// alone. Validation has shown in exact decimals that it does.
    pub(super) fn allow_for_rounding(&mut self) {
        if self.costs.is_exact() || self.instance.fleet.max_route_cost.is_none() {
            return;
        }

        // Each step and turn adds less than one unit, and a sensible route takes none more than a few times.
        self.doubt = 4 * (self.drives.len() + self.problem.task_count()) as Cost;

        let problem = &mut self.problem;
        for task in problem.tasks() {
            let excess = problem.round_trip(task) - problem.max_route_cost;
            if excess > 0 {
                for way in task.ways() {
                    problem.services[way.index()].cost -= excess;
                }
                problem.floors[task.index()] -= excess;
                self.discounted.push(task);
            }
        }
    }

    /// The limit on a route's cost that no route which truly fits is above.
    pub fn lenient_limit(&self) -> Cost {
        (self.problem.max_route_cost + self.doubt).min(Problem::UNLIMITED)
    }

    /// Whether no route is above the instance's own limit, going by exact decimals where units cannot tell.
    pub fn keeps_true_limit(&self, solution: &Solution) -> bool {
        let Some(limit) = self.instance.fleet.max_route_cost else { return true };
        if self.doubt == 0 {
            return true;
        }

        let mut doubtful = Vec::new();
        for tour in &solution.tours {
            let has_discount = tour.ways.iter().any(|way| self.discounted.binary_search(&way.task()).is_ok());
            if has_discount || self.problem.route_cost(&tour.ways) > self.problem.max_route_cost {
                doubtful.push(self.itinerary(tour));
            }
        }
        doubtful.is_empty() || crate::model::evaluate(&self.instance, doubtful).makespan <= limit
    }
}
