//! Ruin: take a few strings of visits out of the routes near a random task.

use super::scratch::Removed;
use crate::network::TaskId;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::Evaluator;
use crate::solver::random::Random;

/// The share of a periodic problem's iterations that may change days. They cost about as many times more
/// as there are days.
const PATTERN_SHARE: f64 = 0.4;
/// The chance that the run which stays grows by one more. Long runs ruin a route in two places at once.
const LONGER_RUN: f64 = 0.9;

/// The share of iterations that ask again whether a street with several services is worth serving.
const RECONSIDER_SHARE: f64 = 0.5;
/// The unassigned tasks among this many neighbours of the seed get another try.
const RETRIED_NEIGHBOURS: usize = 24;
/// Under the fleet rules, the share of iterations whose strings take their dumps with them. The other
/// iterations leave them, since the clock of a route without its dumps is too hopeful.
const DUMP_REMOVAL_SHARE: f64 = 0.3;

/// The visits from `start` on that a string takes: `head` of them, and after `kept` that stay, `tail` more.
pub struct VisitString {
    pub start: usize,
    pub head: usize,
    pub kept: usize,
    pub tail: usize,
}

impl<E: Evaluator> Chain<'_, E> {
    pub fn remove_strings(&mut self) {
        let seed = self.random_assignment();
        let route_length = seed.route.map_or(usize::MAX, |route| self.routes.all[route].len());
        let longest = self.settings.string_length.min(route_length.max(3));

        let changes_days = self.problem.is_periodic() && self.random.chance(PATTERN_SHARE);
        let strings = VisitString::how_many(self.settings.removed, longest, &mut self.random);

        self.removed.clear();
        self.remove_near(seed.task, seed.day, strings, longest);

        let has_prizes = !E::IS_PLAIN && !self.problem.prizes.is_empty();
        let reconsiders = has_prizes && self.random.chance(RECONSIDER_SHARE);
        if changes_days || reconsiders {
            self.remove_other_services(seed.day, changes_days, reconsiders);
        }
        if has_prizes || !E::IS_PLAIN && self.routes.totals.faults > 0 {
            self.take_up_near(seed.task);
        }
    }

    /// Takes a string from each route that is met on the way out from the seed, until there are enough.
    fn remove_near(&mut self, seed: TaskId, day: usize, wanted: usize, longest: usize) {
        let Self { problem, routes, random, neighbours, removed, scratch, .. } = self;
        let keeps_dumps = !E::IS_PLAIN && problem.reloads && !random.chance(DUMP_REMOVAL_SHARE);
        scratch.strings.clear();

        for &task in neighbours.of(problem, seed) {
            let Some(index) = routes.route_of(task, day) else { continue };
            if routes.is_changed(index) && removed.iter().any(|removed| removed.task == task) {
                continue;
            }

            // A route that passes by twice may lose a string each time.
            let position = routes.all[index].position(task);
            if scratch.strings.iter().any(|&(route, at)| route == index && at.abs_diff(position) < longest) {
                continue;
            }
            scratch.strings.push((index, position));

            // The later part goes first, so that the positions of the earlier one still hold.
            let string = VisitString::around(position, routes.all[index].len(), longest, random);
            for (start, count) in
                [(string.start + string.head + string.kept, string.tail), (string.start, string.head)]
            {
                let mut end = start + count;
                while end > start {
                    let mut first = start;
                    if keeps_dumps {
                        let legs = &routes.all[index].legs[start..end];
                        first +=
                            legs.iter().rposition(|leg| problem.is_dump(leg.mode)).map_or(0, |dump| dump + 1);
                    }
                    if first < end {
                        routes.remove(index, first, end - first, |mode, load| {
                            removed.push(Removed { task: mode.task(), service: Some((day, load)) });
                        });
                    }
                    end = first.saturating_sub(1);
                }
            }

            if scratch.strings.len() == wanted {
                break;
            }
        }
    }

    /// Frees the removed tasks, with their siblings, to change their days or to be left out.
    fn remove_other_services(&mut self, ruined_day: usize, changes_days: bool, reconsiders: bool) {
        let problem = self.problem;
        let mut next = 0;
        while let Some(&Removed { task, .. }) = self.removed.get(next) {
            next += 1;
            let has_several_services = problem.is_periodic() || problem.has_siblings(task);
            let may_move = changes_days && problem.patterns[task.index()].len() > 1;
            let may_go = reconsiders && has_several_services && problem.prize(task).is_some();
            if !may_move && !may_go {
                continue;
            }

            self.removed[next - 1].service = None;
            self.remove_services(task, Some(ruined_day));
            for sibling in problem.with_siblings(task).skip(1) {
                let listed = self.removed.iter().position(|removed| removed.task == sibling);
                if let Some(index) = listed {
                    self.removed.swap_remove(index);
                }
                self.remove_services(sibling, listed.map(|_| ruined_day));
            }
        }
    }

    fn remove_services(&mut self, task: TaskId, already_out: Option<usize>) {
        for day in 0..self.problem.days {
            if Some(day) != already_out
                && let Some(index) = self.routes.route_of(task, day)
            {
                let position = self.routes.all[index].position(task);
                self.routes.remove(index, position, 1, |_, _| ());
            }
        }
    }

    fn take_up_near(&mut self, seed: TaskId) {
        let near = self.neighbours.of(self.problem, seed).len().min(RETRIED_NEIGHBOURS);
        let most = self.removed.len() + self.settings.removed;
        for rank in 0..near {
            let task = self.neighbours.of(self.problem, seed)[rank];
            if self.removed.len() < most && self.routes.is_unassigned(task) {
                self.take_up(task);
            }
        }
    }

    /// Lists an unassigned task for insertion. Where its siblings go with it, the first stands for all.
    pub fn take_up(&mut self, task: TaskId) {
        let problem = self.problem;
        let goes_alone = !problem.is_periodic() && (E::IS_PLAIN || !problem.has_siblings(task));
        if !goes_alone && problem.first_sibling(task) != task {
            return;
        }

        if !E::IS_PLAIN {
            self.routes.unskip(task);
        }
        self.removed.push(Removed { task, service: goes_alone.then(|| (0, problem.demand(task))) });
    }

    /// Empties a route, and lists its tasks for insertion.
    pub fn dissolve(&mut self, index: usize) {
        let day = self.routes.all[index].day;
        self.routes.remove(index, 0, self.routes.all[index].len(), |mode, load| {
            self.removed.push(Removed { task: mode.task(), service: Some((day, load)) });
        });
    }
}

impl VisitString {
    /// A random number of strings that removes `removed` tasks on average: equation 6 of Christiaens and Vanden Berghe.
    #[inline]
    pub fn how_many(removed: usize, longest: usize, random: &mut Random) -> usize {
        let most = 4.0 * removed as f64 / (1 + longest) as f64 - 1.0;
        1 + (random.unit() * most) as usize
    }

    /// A random string that spans this position of a route with `size` visits.
    #[inline]
    pub fn around(position: usize, size: usize, longest: usize, random: &mut Random) -> Self {
        let taken = 1 + random.below(size.min(longest));

        // Half the time a run in the middle of the string stays.
        let mut kept = 0;
        if 1 < taken && taken < size && random.chance(0.5) {
            kept = 1;
            while taken + kept < size && random.chance(LONGER_RUN) {
                kept += 1;
            }
        }

        let span = taken + kept;
        let earliest = (position + 1).saturating_sub(span);
        let start = earliest + random.below(position.min(size - span) - earliest + 1);
        let head = if kept > 0 { 1 + random.below(taken - 1) } else { taken };
        Self { start, head, kept, tail: taken - head }
    }
}
