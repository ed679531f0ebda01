//! Cost against makespan: find the cheapest plan, tighten the limit on a route's cost step by step, and then
//! work on limits picked at random. The search's slot keeps every solution on the way that is not dominated.

use crate::network::{Cost, Problem, Solution, TaskId};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::evaluate::Evaluator;

/// The share of the budget that goes to the cheapest plan.
const CHEAPEST_SHARE: f64 = 0.3;
/// Limits tried on the way down. The plans that the chains pass through fill in between them.
const STEPS: Cost = 10;
/// The share of the rest that goes to those steps.
const STEPS_SHARE: f64 = 0.35;
/// The share of a step that may go to getting within its limit.
const FITTING_SHARE: f64 = 0.6;
/// The iterations for each service that go to a limit picked at random.
const REFINING_EFFORT: f64 = 120.0;

impl<E: Evaluator> Annealing<'_, E> {
    /// Works until the share `end` of the budget is spent. Returns the cheapest solution.
    pub(super) fn sweep(&mut self, whole: &Problem, start: Solution, end: f64) -> Solution {
        let bound = dearest_round_trip(whole);
        if let Some(shortest) = self.first_solution(&whole.with_route_limit(bound)) {
            self.search.offer(&shortest);
        }
        let cheapest = self.improve(whole, start, self.after(CHEAPEST_SHARE, end));

        // Equal shares of the cheapest plan: no proof, but next to nothing lies below.
        let routes_cost: Cost = cheapest.routes.iter().map(|route| route.cost(whole)).sum();
        let even = |vehicles: usize| routes_cost / (vehicles * whole.days).max(1) as Cost * 98 / 100;
        let shortest = bound.max(whole.fleet_size().map_or(0, even));

        let shortest = self.tighten(whole, cheapest.clone(), shortest, self.after(STEPS_SHARE, end));
        while self.has_time_before(end) {
            self.refine(whole, shortest, end);
        }
        self.cheapest_within(Cost::MAX).unwrap_or(cheapest)
    }

    /// Steps down to the makespan `shortest`. Returns the shortest that seems within reach.
    fn tighten(&mut self, whole: &Problem, mut last: Solution, mut shortest: Cost, end: f64) -> Cost {
        for steps_left in (1..=STEPS).rev() {
            let room = last.score(whole).makespan - shortest;
            if room <= 0 || self.search.progress.finished() {
                break;
            }

            let limit = shortest + room * (steps_left - 1) / steps_left;
            let step_end = self.after(1.0 / steps_left.min(room + 1) as f64, end);
            match self.cool_within(whole, &last, limit, step_end) {
                Some(found) => last = found,
                None => shortest = limit + 1,
            }
        }
        shortest
    }

    /// One short cooling under a random limit, from the known solution just above or just below it.
    fn refine(&mut self, whole: &Problem, shortest: Cost, end: f64) {
        let front = self.search.progress.slot().best.clone();
        let longest = front.first().map_or(shortest, |(score, _)| score.makespan).max(shortest);
        let allowed =
            whole.vehicle_types.iter().map(|vehicle| vehicle.max_route_cost).fold(shortest, Cost::max);

        // It reaches a little past both ends, which so get more work.
        let share = self.random.unit() * 1.2 - 0.1;
        let limit = (shortest + ((longest - shortest) as f64 * share) as Cost).clamp(shortest, allowed);

        let within = front.partition_point(|(score, _)| score.makespan > limit);
        let nearest = within.saturating_sub(self.random.below(2));
        let end = self.after((REFINING_EFFORT / self.effort(whole, end)).min(1.0), end);
        match front.get(nearest).or(front.last()) {
            Some((_, start)) => drop(self.cool_within(whole, start, limit, end)),
            None => self.search.progress.count(1),
        }
    }

    fn cool_within(&mut self, whole: &Problem, start: &Solution, limit: Cost, end: f64) -> Option<Solution> {
        let problem = whole.with_route_limit(limit);
        let fitted = if start.score(whole).makespan <= limit {
            start.clone()
        } else {
            let fitted = self.fit(&problem, start, self.after(FITTING_SHARE, end));
            fitted.or_else(|| self.cheapest_within(limit))?
        };
        Some(self.cool(&problem, fitted, end))
    }

    fn cheapest_within(&self, makespan: Cost) -> Option<Solution> {
        let slot = self.search.progress.slot();
        let (_, solution) = slot.best.iter().find(|(score, _)| score.makespan <= makespan)?;
        Some(Solution::clone(solution))
    }
}

/// No plan has a shorter makespan: each task that is not skipped at a price needs a route at least this dear.
fn dearest_round_trip(problem: &Problem) -> Cost {
    let round_trip = |task: TaskId| {
        let servers =
            problem.vehicle_types.iter().enumerate().filter(|&(index, _)| problem.can_serve(index, task));
        servers.map(|(_, vehicle)| vehicle.cost_of(problem.round_trip_by(vehicle, task))).min()
    };
    problem.tasks().filter(|&task| problem.prize(task).is_none()).filter_map(round_trip).max().unwrap_or(0)
}
