//! Ruin: take one string of services out of each of a few routes near a random task.

use super::chain::{Chain, Removed};
use crate::solver::route::Stop;

/// The share of a periodic problem's iterations that may change days. They cost about as many times more
/// as there are days.
const PATTERN_SHARE: f64 = 0.4;
/// The chance that the run which stays grows by one more. Long runs ruin a route in two places at once.
const LONGER_RUN: f64 = 0.9;

impl Chain<'_> {
    pub(super) fn remove_strings(&mut self) {
        let (seed, day, first) = self.random_service();
        let longest = self.settings.string_length.min(self.routes.all[first].len().max(3));
        let most_routes = 4.0 * self.settings.removed as f64 / (1 + longest) as f64 - 1.0;
        let changes_days = self.problem.is_periodic() && self.random.chance(PATTERN_SHARE);
        let mut routes_left = 1 + (self.random.unit() * most_routes) as usize;
        self.removed.clear();
        for &task in self.neighbours.of(self.problem, seed) {
            let Some(index) = self.routes.route_of(task, day).filter(|&route| !self.routes.is_changed(route))
            else {
                continue;
            };
            let (size, position) = (self.routes.all[index].len(), self.routes.all[index].position(task));
            let taken = 1 + self.random.below(size.min(longest));
            // Half the time a run in the middle of the string stays.
            let mut kept = 0;
            if 1 < taken && taken < size && self.random.chance(0.5) {
                kept = 1;
                while taken + kept < size && self.random.chance(LONGER_RUN) {
                    kept += 1;
                }
            }
            let span = taken + kept;
            let earliest = (position + 1).saturating_sub(span);
            let start = earliest + self.random.below(position.min(size - span) - earliest + 1);
            let head = if kept > 0 { 1 + self.random.below(taken - 1) } else { taken };
            let mut collect = |stop: &Stop| {
                self.removed.push(Removed { task: stop.way.task(), visit: Some((day, stop.load)) })
            };
            if kept > 0 {
                self.routes.remove(index, start + head + kept..start + span, &mut collect);
            }
            self.routes.remove(index, start..start + head, &mut collect);
            routes_left -= 1;
            if routes_left == 0 {
                break;
            }
        }
        if changes_days {
            self.remove_other_days(day);
        }
    }

    /// Frees the removed tasks to change their pattern.
    fn remove_other_days(&mut self, ruined_day: usize) {
        for removed in
            self.removed.iter_mut().filter(|removed| self.problem.patterns[removed.task.index()].len() > 1)
        {
            removed.visit = None;
            for day in (0..self.problem.days).filter(|&day| day != ruined_day) {
                if let Some(index) = self.routes.route_of(removed.task, day) {
                    let position = self.routes.all[index].position(removed.task);
                    self.routes.remove(index, position..position + 1, |_| ());
                }
            }
        }
    }
}
