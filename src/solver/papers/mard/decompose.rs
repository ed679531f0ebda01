//! The route decomposition operator (RD, algorithms 1 to 3): break up a route of the busiest day.

use super::context::Context;
use super::schedule::{Schedule, load_on};
use super::settings::UTILITY;
use super::switch::Survey;
use crate::network::TaskId;
use crate::solver::random::Random;

impl Context<'_> {
    pub(super) fn decompose_a_route(&self, schedule: &mut Schedule, random: &mut Random) {
        if schedule.vehicles <= self.free_vehicles {
            return;
        }

        let busiest: Vec<usize> =
            (0..schedule.days.len()).filter(|&day| schedule.days[day].len() == schedule.vehicles).collect();
        let routes = &mut schedule.days[*random.pick(&busiest)];
        routes.sort_by_key(|route| route.load);
        let takes_heaviest = routes.iter().any(|route| route.load > self.problem.only_vehicle().capacity)
            && random.chance(0.5);
        let broken = routes.remove(if takes_heaviest { routes.len() - 1 } else { 0 });
        let mut survey = Survey::default();

        for task in broken.visits().iter().map(|leg| leg.mode.task()) {
            survey.take(self.problem, schedule, task, |day| schedule.find(task, day));
            schedule.switch(self, task, self.most_useful_pattern(schedule, task, &survey));
        }
        schedule.sum_up(self.problem);
    }

    /// Equation 13: another pattern, that costs little, keeps many days and adds only to quiet ones.
    fn most_useful_pattern(&self, schedule: &Schedule, task: TaskId, survey: &Survey) -> usize {
        let patterns = &self.patterns[task.index()];
        let current = schedule.patterns[task.index()];
        let others = (0..patterns.len()).filter(|&index| index != current);
        let rises: Vec<(usize, f64)> =
            others.map(|index| (index, survey.effect(self.problem, &patterns[index]).cost as f64)).collect();
        // The paper needs the constant to exceed every rise, which 3000 does not on large costs.
        let constant =
            rises.iter().map(|&(_, rise)| 2.0 * rise).fold(self.search.params.real(&UTILITY), f64::max);
        let utility = |&(index, rise): &(usize, f64)| {
            let new_days = || {
                patterns[index]
                    .iter()
                    .map(|visit| visit.0)
                    .filter(|&day| load_on(&patterns[current], day).is_none())
            };
            let crowding = new_days()
                .map(|day| schedule.days[day].len().saturating_sub(self.free_vehicles) + 1)
                .max()
                .unwrap_or(1);
            (constant - rise) / (new_days().count().max(1) * crowding) as f64
        };
        rises
            .iter()
            .max_by(|one, other| utility(one).total_cmp(&utility(other)))
            .map_or(current, |&(index, _)| index)
    }
}
