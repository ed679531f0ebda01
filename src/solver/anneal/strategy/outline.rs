//! A whole search, from the first solution to the end of the budget.

use crate::network::{Problem, Solution};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::evaluate::Evaluator;
use crate::solver::objective::Objective;

/// A search that is given a plan starts this much cooler, so that it builds on the plan.
const WARM_START: f64 = 0.3;
/// The share of the budget in which a fresh solution must fit the fleet, or give way to a dearer given one.
const FRESH_SHARE: f64 = 0.5;
/// Quick coolings for these shares of the budget come first, because users look early, and cancel.
const PREVIEWS: &[f64] = &[0.01, 0.07];
/// A plan meets a target gap only near the end of a cooling, and nobody knows how long a cooling that takes.
/// With lengths that double, the search stops within a few times that length.
const PREVIEWS_FOR_GAP: &[f64] = &[0.005, 0.01, 0.02, 0.04, 0.08, 0.16];

impl<E: Evaluator> Annealing<'_, E> {
    pub fn run(&mut self) {
        let Some((problem, mut best)) = self.begin() else { return };

        // A budget without an end is spent one usual length at a time.
        let progress = self.search.progress;
        while !progress.finished() {
            let end = progress.spent().floor() + 1.0;
            best = match self.search.objective {
                Objective::CostAndMakespan => self.sweep(&problem, best, end),
                _ => self.improve(&problem, best, end),
            };
        }
    }

    /// A feasible solution to go on from, and the problem with the fleet to work within.
    fn begin(&mut self) -> Option<(Problem, Solution)> {
        let search = self.search;
        let fresh = self.first_solution(search.problem)?;
        if !search.network.keeps_numbers() || search.start.is_empty() {
            search.offer(&fresh);
        }
        search.progress.note_shortage(fresh.extra_vehicles(search.problem).max(1));
        search.network.contract(&|| search.progress.interrupted())?;

        let Some(given) = search.start.first() else {
            let fresh = self.postman_if_cheaper(fresh);
            return self.settle_fleet(fresh, f64::INFINITY);
        };

        // A dearer plan than a fresh one may have been kept for its fewer vehicles.
        let given_score = given.score(search.problem);
        let fresh_score = fresh.score(search.problem);
        if fresh_score.beats(given_score) && !search.network.keeps_numbers() {
            let fresh = self.postman_if_cheaper(fresh);
            if let Some((problem, settled)) = self.settle_fleet(fresh, search.progress.spent() + FRESH_SHARE)
                && !search.objective.covers(given_score, settled.score(search.problem))
            {
                return Some((problem, settled));
            }
        }

        self.settings.hot *= WARM_START;
        self.builds_on_plan = true;
        self.builds_on_cut_tour = false;
        self.settle_fleet(given.clone(), f64::INFINITY)
    }

    /// Works until the share `end` of the budget is spent. Returns the best feasible solution.
    pub(super) fn improve(&mut self, problem: &Problem, mut best: Solution, end: f64) -> Solution {
        let previews = if self.search.progress.limits.has_target_gap { PREVIEWS_FOR_GAP } else { PREVIEWS };
        for &share in previews {
            best = self.cool(problem, best, self.after(share, end));
            if self.can_evolve(problem, &best, end) {
                return self.evolve(problem, best, end);
            }
        }
        self.cool(problem, best, end)
    }
}
