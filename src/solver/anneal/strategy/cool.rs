//! Annealing from one solution for a stretch of the budget: of the whole problem, or in groups.

use super::cooling::Cooling;
use super::team::Team;
use crate::network::{Problem, Solution};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::decompose::{Groups, Refinement};
use crate::solver::anneal::evaluate::Evaluator;
use crate::solver::anneal::linked::Sprinter;
use crate::solver::anneal::settings::Settings;

/// A cooling lasts at most this many iterations times the square of the services. Small problems gain more
/// from several short coolings than from one long one.
const COOLING_LENGTH: f64 = 15.0;
const SHORTEST_COOLING: f64 = 2000.0;
/// A cooling with fewer iterations for each service starts cooler: it could not mend what full heat would melt.
const FULL_HEAT_EFFORT: f64 = 200.0;
/// The same where most iterations are those of sprints, each of which mends less.
const FULL_HEAT_EFFORT_IN_SPRINTS: f64 = 700.0;
/// Even the shortest cooling starts this share of the way from cold to hot, on a logarithmic scale.
const LEAST_HEAT: f64 = 0.4;

impl<E: Evaluator> Annealing<'_, E> {
    /// Cools until the share `end` of the budget is spent. Returns the best feasible solution.
    pub(super) fn cool(&mut self, problem: &Problem, start: Solution, end: f64) -> Solution {
        let progress = self.search.progress;
        let Settings { hot, cold, .. } = self.settings;

        let full_effort =
            if Sprinter::suits(problem) { FULL_HEAT_EFFORT_IN_SPRINTS } else { FULL_HEAT_EFFORT };
        let heat = self.effort(problem, end).log(full_effort).clamp(LEAST_HEAT, 1.0);
        let hot = hot.min(cold * (hot / cold).powf(heat));
        let cooling = |most_iterations| Cooling::new(progress, hot, cold, end, most_iterations);

        if Groups::<E>::suit(problem, &self.settings) {
            let random = self.random.fork();
            let mut groups = Groups::new(self, problem, &start, random);
            let cooling = cooling(u64::MAX);
            let refinement =
                if self.builds_on_plan { Refinement::NONE } else { Refinement::new(problem, &start) };
            while let Some(done) = cooling.done() {
                let grain = refinement.grain_at(done, &mut groups.random);
                groups.round(cooling.temperature_at(done), grain);
            }
            return groups.into_best();
        }

        let services = (problem.task_count() * problem.days) as f64;
        let length = (COOLING_LENGTH * services * services).max(SHORTEST_COOLING) as u64;
        let mut team = Team::<E>::new(self.search, problem, self.settings, &start, &mut self.random);
        while self.has_time_before(end) {
            team.cool(cooling(length * self.search.threads as u64));
        }
        team.best().cloned().unwrap_or(start)
    }
}
