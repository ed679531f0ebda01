//! Gets a solution down to the fleet's size, or to the fewest vehicles, before cost is worked on.

use crate::network::{Problem, Solution};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::evaluate::Evaluator;
use crate::solver::objective::Objective;

/// The share of the remaining budget for saving one vehicle, since the bound may be out of reach.
const ATTEMPT_SHARE: f64 = 0.4;
/// The share of the budget after which the limit on a route's cost gets the benefit of the doubt.
const STRICT_SHARE: f64 = 0.3;
/// Under `serve_what_fits`, the share of the remaining budget for finding that all the work fits after all.
const SERVE_ALL_SHARE: f64 = 0.25;

impl<E: Evaluator> Annealing<'_, E> {
    /// The problem with the fleet to work within, and a feasible solution of it; `None` if none was found.
    /// The solution must be within the instance's own fleet by the share `end` of the budget.
    pub(super) fn settle_fleet(&mut self, mut solution: Solution, end: f64) -> Option<(Problem, Solution)> {
        let mut problem = self.search.problem.clone();

        let fits = if E::IS_PLAIN {
            solution.extra_vehicles(&problem) == 0
        } else {
            solution.is_feasible(&problem, 0)
        };
        if !fits {
            solution = self.fit_own_fleet(&mut problem, &solution, end)?;
        }

        if problem.serves_what_fits {
            let strict = problem.without_shortfalls();
            match self.serve_all(&strict, &solution) {
                Some(whole) => solution = whole,
                None => return Some((problem, solution)),
            }
            problem = strict;
        }

        // Saving a vehicle would undo a number of routes that was asked for, or move a whole route's streets.
        let fleet_is_given = self.search.network.keeps_numbers()
            || problem.shaping.as_ref().is_some_and(|shaping| shaping.routes.is_some());
        if self.search.objective == Objective::VehiclesThenCost && !fleet_is_given {
            solution = self.save_vehicles(&mut problem, solution);
        }
        Some((problem, solution))
    }

    /// Where costs were rounded up, routes that only just fit seem too dear. So if no solution is found
    /// soon, the problem is given the benefit of the doubt.
    fn fit_own_fleet(&mut self, problem: &mut Problem, solution: &Solution, end: f64) -> Option<Solution> {
        let network = self.search.network;
        if network.doubt > 0 {
            let soon = self.after(STRICT_SHARE, end.min(1.0));
            if could_fit(problem)
                && let Some(fitted) = self.fit(problem, solution, soon)
            {
                return Some(fitted);
            }
            network.give_benefit_of_doubt(problem);
        }

        // Even where a bound shows that nothing fits, the search tells by how much the fleet is too small.
        self.fit(problem, solution, end)
    }

    /// A solution that leaves nothing out. Penalties find a tight one far sooner than a search that may
    /// never break a limit.
    fn serve_all(&mut self, strict: &Problem, partial: &Solution) -> Option<Solution> {
        if partial.omissions(strict).missing == 0 {
            return Some(partial.clone());
        }
        if !could_fit(strict) {
            return None;
        }

        let too_many = self.first_solution(strict)?;
        self.fit(strict, &too_many, self.after(SERVE_ALL_SHARE, 1.0))
    }

    /// Takes away one vehicle at a time, and leaves the problem with as many as the solution needs.
    fn save_vehicles(&mut self, problem: &mut Problem, mut solution: Solution) -> Solution {
        let fewest = problem.fewest_vehicles();
        while solution.vehicles(problem) > fewest {
            problem.vehicles = Some(solution.vehicles(problem) - 1);
            let Some(smaller) = self.fit(problem, &solution, self.after(ATTEMPT_SHARE, 1.0)) else { break };
            solution = smaller;
        }

        problem.vehicles = Some(solution.vehicles(problem));
        solution
    }
}

fn could_fit(problem: &Problem) -> bool {
    problem.fleet_size().is_none_or(|fleet| problem.fewest_vehicles() <= fleet)
}
