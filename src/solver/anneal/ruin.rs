//! Ruin: take a few strings of services out of the routes near a random task.

use super::chain::{Chain, Removed};
use crate::network::TaskId;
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
        let cuts = &mut self.cuts;
        cuts.clear();
        for &task in self.neighbours.of(self.problem, seed) {
            let Some(index) = self.routes.route_of(task, day) else { continue };
            let route = &self.routes.all[index];
            let (size, position) = (route.len(), route.position(task));
            // A route that passes by twice may lose a string each time.
            let is_close = |&(cut, at): &(usize, usize)| cut == index && at.abs_diff(position) < longest;
            if self.routes.is_changed(index)
                && (self.removed.iter().any(|removed| removed.task == task) || cuts.iter().any(is_close))
            {
                continue;
            }
            cuts.push((index, position));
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
                if !self.problem.is_dump(stop.way) {
                    self.removed.push(Removed { task: stop.way.task(), visit: Some((day, stop.load)) });
                }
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

    /// Frees the removed tasks, with their twins, to change their pattern.
    fn remove_other_days(&mut self, ruined_day: usize) {
        let mut next = 0;
        while let Some(&Removed { task, .. }) = self.removed.get(next) {
            next += 1;
            if self.problem.patterns[task.index()].len() == 1 {
                continue;
            }
            self.removed[next - 1].visit = None;
            self.remove_services(task, Some(ruined_day));
            if let Some(twin) = self.problem.twin(task) {
                let listed = self
                    .removed
                    .iter()
                    .position(|removed| removed.task == twin)
                    .map(|index| self.removed.swap_remove(index));
                self.remove_services(twin, listed.map(|_| ruined_day));
            }
        }
    }

    fn remove_services(&mut self, task: TaskId, already_out: Option<usize>) {
        for day in (0..self.problem.days).filter(|&day| Some(day) != already_out) {
            if let Some(index) = self.routes.route_of(task, day) {
                let position = self.routes.all[index].position(task);
                self.routes.remove(index, position..position + 1, |_| ());
            }
        }
    }
}
