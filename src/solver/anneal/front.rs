//! Cost against makespan: find the cheapest plan, then tighten the limit on a route's cost step by step.

use super::Annealing;
use crate::network::{Cost, Problem, Solution};

/// The share of the budget that goes to the cheapest plan.
const CHEAPEST_SHARE: f64 = 0.35;
/// Limits tried on the way down. The plans that the chains pass through fill in between them.
const STEPS: Cost = 12;
/// Each step starts this much cooler than the first, since it starts from a good plan.
const REHEAT: f64 = 0.5;
/// The share of a step that may go to getting within its limit.
const FITTING_SHARE: f64 = 0.6;

impl Annealing<'_> {
    /// Works until the share `end` of the budget is spent. Every solution on the way goes to the search's
    /// slot, which keeps those that are not dominated.
    pub(super) fn sweep(&mut self, whole: &Problem, start: Solution, end: f64) -> Solution {
        let progress = self.search.progress;
        let after = |share: f64| progress.spent() + (end - progress.spent()) * share;
        let mut shortest = whole.tasks().map(|task| whole.round_trip(task)).max().unwrap_or(0);
        let at_the_bound = self.first_solution(&Problem { max_route_cost: shortest, ..whole.clone() });
        self.search.offer(&at_the_bound);

        let cheapest = self.improve(whole, start, self.settings.hot, after(CHEAPEST_SHARE));
        let mut last = cheapest.clone();
        if let Some(vehicles) = whole.vehicles {
            // Equal shares of the cheapest plan: no proof, but next to nothing lies below.
            shortest = shortest.max(cheapest.score(whole).cost / (vehicles * whole.days) as Cost * 98 / 100);
        }
        for steps_left in (1..=STEPS).rev().take_while(|_| !progress.finished()) {
            let room = last.score(whole).makespan - shortest;
            if room <= 0 {
                break;
            }
            let limit = shortest + room * (steps_left - 1) / steps_left;
            let (problem, share) =
                (Problem { max_route_cost: limit, ..whole.clone() }, 1.0 / steps_left.min(room + 1) as f64);
            let (fitting_end, step_end) = (after(share * FITTING_SHARE), after(share));
            match self.fit(&problem, &last, fitting_end).or_else(|| self.cheapest_within(limit)) {
                Some(fitted) => last = self.improve(&problem, fitted, self.settings.hot * REHEAT, step_end),
                None => shortest = limit + 1,
            }
        }
        let cheapest = self.cheapest_within(Cost::MAX).unwrap_or(cheapest);
        self.improve(whole, cheapest, self.settings.hot, end)
    }

    fn cheapest_within(&self, makespan: Cost) -> Option<Solution> {
        let slot = self.search.progress.slot();
        slot.best
            .iter()
            .find(|(score, _)| score.makespan <= makespan)
            .map(|(_, solution)| Solution::clone(solution))
    }
}
