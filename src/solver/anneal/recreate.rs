//! Recreate: put each removed service back at its cheapest gap.

use super::chain::{Chain, Removed};
use super::insertion::Insertion;
use crate::network::{Load, Pattern, TaskId};
use crate::solver::route::Route;

/// The routes of this many neighbours are tried, which is about half the work of trying all.
const NEAR_TASKS: usize = 16;
/// Twins are priced by the first alone, so this often they take any pattern.
const TWIN_WHIM: f64 = 0.2;

impl Chain<'_> {
    /// Unless it `looks_everywhere`, it tries only the ruined routes and those that serve a near neighbour.
    pub(super) fn reinsert(&mut self, looks_everywhere: bool) {
        self.order_removed();
        for index in 0..self.removed.len() {
            let Removed { task, visit } = self.removed[index];
            let insertion = Insertion::new(self.problem, task);
            match visit {
                Some((day, load)) => self.insert_on_day(&insertion, day, load, looks_everywhere),
                None => self.insert_under_best_pattern(&insertion, task),
            }
        }
        self.place_dumps();
    }

    /// At random, by demand, far first or near first, with the weights 4, 4, 2 and 1.
    fn order_removed(&mut self) {
        let problem = self.problem;
        let distance =
            |removed: &Removed| problem.drive(problem.start, problem.service(removed.task.ways()[0]).entry);
        self.random.shuffle(&mut self.removed);
        match self.random.below(11) {
            0..4 => {}
            4..8 => self.removed.sort_unstable_by_key(|removed| {
                -removed.visit.map_or(problem.demand(removed.task), |visit| visit.1)
            }),
            8..10 => self.removed.sort_unstable_by_key(|removed| -distance(removed)),
            _ => self.removed.sort_unstable_by_key(distance),
        }
    }

    fn insert_on_day(&mut self, insertion: &Insertion<'_>, day: usize, load: Load, looks_everywhere: bool) {
        let Self { problem, routes, prices, random, neighbours, nearby, .. } = self;
        let (mut best, mut best_price) = (None, f64::INFINITY);
        // The ruined routes have room and are near, so they go first and set a price that rules out most
        // others. The spare route goes last.
        let spare = routes.spare(day);
        if !looks_everywhere {
            routes.list_serving(
                neighbours.of(problem, insertion.ways[0].task()).iter().take(NEAR_TASKS),
                day,
                nearby,
            );
        }
        let others = if looks_everywhere { &routes.on_day[day] } else { &*nearby };
        for (pass, indices) in [&routes.changed, others, spare.as_slice()].into_iter().enumerate() {
            for &index in indices {
                let route = &routes.all[index];
                let penalty = prices.of_more_load(problem, route.load, load);
                if penalty + insertion.floor >= best_price {
                    continue;
                }
                let is_due = pass == 2
                    || route.len() > 0 && route.day == day && routes.is_changed(index) == (pass == 0);
                if is_due
                    && let Some(gap) = insertion.cheapest_gap(
                        problem,
                        (index, route),
                        load,
                        prices,
                        best_price - penalty,
                        random,
                    )
                {
                    (best, best_price) = (Some(gap), gap.price + penalty);
                }
            }
        }
        match best {
            Some(gap) => routes.insert(gap.route, gap.position, gap.way, load),
            None if !looks_everywhere => self.insert_on_day(insertion, day, load, true),
            None => unreachable!("a day always has a route, or room for one"),
        }
    }

    fn insert_under_best_pattern(&mut self, insertion: &Insertion<'_>, task: TaskId) {
        let Self { problem, routes, prices, random, gaps, .. } = self;
        let typical = problem.patterns[task.index()][0][0].1;
        for (day, gaps) in gaps.iter_mut().enumerate() {
            let spare = routes.spare(day);
            let open = routes.on_day[day]
                .iter()
                .filter(|&&index| routes.all[index].len() > 0 || Some(index) == spare);
            gaps.clear();
            gaps.extend(open.filter_map(|&index| {
                insertion.cheapest_gap(
                    problem,
                    (index, &routes.all[index]),
                    typical,
                    prices,
                    f64::INFINITY,
                    random,
                )
            }));
        }
        let cheapest = |routes: &[Route], &(day, load): &(usize, Load)| {
            let priced = gaps[day]
                .iter()
                .map(|gap| (gap.price + prices.of_more_load(problem, routes[gap.route].load, load), gap));
            priced.min_by(|one, other| one.0.total_cmp(&other.0))
        };
        let price = |pattern: &Pattern| -> f64 {
            pattern.iter().filter_map(|visit| cheapest(&routes.all, visit)).map(|best| best.0).sum()
        };
        // Starting at a random pattern breaks ties at random.
        let (late, early) =
            problem.patterns[task.index()].split_at(random.below(problem.patterns[task.index()].len()));
        let tried = if problem.twin(task).is_some() && random.chance(TWIN_WHIM) { 1 } else { usize::MAX };
        let best = early
            .iter()
            .chain(late)
            .take(tried)
            .map(|pattern| (price(pattern), pattern))
            .min_by(|one, other| one.0.total_cmp(&other.0));
        let Some((_, pattern)) = best else { return };
        for visit in pattern {
            if let Some((_, gap)) = cheapest(&routes.all, visit) {
                routes.insert(gap.route, gap.position, gap.way, visit.1);
            }
        }
        if let Some(twin) = self.problem.twin(task) {
            let insertion = Insertion::new(self.problem, twin);
            pattern.iter().for_each(|&(day, load)| self.insert_on_day(&insertion, day, load, true));
        }
    }
}
