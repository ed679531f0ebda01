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
/// Even the shortest cooling starts this share of the way from cold to hot, on a logarithmic scale.
const LEAST_HEAT: f64 = 0.4;
/// With fewer iterations for each service, a cooling cannot pair the odd corners as well as the postman's tour
/// does. So it spares routes that were cut from the tour: it moves no pieces, and has this share of full heat.
const MELTING_EFFORT: f64 = 500.0;
const SPARING_HEAT: f64 = 0.25;

impl<E: Evaluator> Annealing<'_, E> {
    /// Cools until the share `end` of the budget is spent. Returns the best feasible solution.
    pub(super) fn cool(&mut self, problem: &Problem, start: Solution, end: f64) -> Solution {
        let progress = self.search.progress;
        let effort = self.effort(problem, end);
        if effort >= MELTING_EFFORT {
            self.builds_on_cut_tour = false;
        }

        let hot = self.first_temperature(problem, effort);
        let cold = self.settings.cold;
        let cooling = |most_iterations| Cooling::new(progress, hot, cold, end, most_iterations);

        if Groups::<E>::suit(problem, &self.settings) {
            let random = self.random.fork();
            let mut groups = Groups::new(self, problem, &start, random);
            let cooling = cooling(u64::MAX);
            let keeps_outline = self.builds_on_plan || self.builds_on_cut_tour;
            let refinement = if keeps_outline { Refinement::NONE } else { Refinement::new(problem, &start) };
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

    /// For a cooling with `effort` iterations for each service.
    fn first_temperature(&self, problem: &Problem, effort: f64) -> f64 {
        let Settings { hot, cold, .. } = self.settings;
        if self.builds_on_cut_tour {
            return hot.min(cold.max(hot * SPARING_HEAT));
        }

        // With sprints, even short coolings end cheaper from full heat, on most networks.
        if Sprinter::suits(problem) && !self.builds_on_plan {
            return hot;
        }

        let heat = effort.log(FULL_HEAT_EFFORT).clamp(LEAST_HEAT, 1.0);
        hot.min(cold * (hot / cold).powf(heat))
    }
}
