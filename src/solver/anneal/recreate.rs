//! Recreate: put each removed service back at its cheapest gap.

use super::chain::{Chain, Removed};
use super::insertion::Insertion;
use super::routes::Routes;
use crate::network::{Load, Pattern, TaskId};
use crate::solver::route::Route;

/// The routes of this many neighbours are tried, which is about half the work of trying all.
const NEAR_TASKS: usize = 16;
/// Twins are priced by the first alone, so this often they take any pattern.
const TWIN_WHIM: f64 = 0.2;

impl Chain<'_> {
    /// Unless it `looks_everywhere`, it tries only the ruined routes and those that serve a near neighbour.
    /// It gives up, with `false`, as soon as the value cannot stay below `ceiling`.
    pub(super) fn reinsert(&mut self, looks_everywhere: bool, ceiling: f64) -> bool {
        self.order_removed();
        let floor = |removed: &Removed| self.problem.floors[removed.task.index()] as f64;
        // What may still be spent above the floors. It is unknown where patterns are yet to be chosen. Placing
        // the dumps afresh could save more, but too seldom to pay for trying.
        let mut slack = match self.removed.iter().all(|removed| removed.visit.is_some()) {
            true => {
                ceiling
                    - self.prices.value(self.routes.pending())
                    - self.removed.iter().map(floor).sum::<f64>()
            }
            false => f64::INFINITY,
        };
        for index in 0..self.removed.len() {
            let Removed { task, visit } = self.removed[index];
            let insertion = Insertion::new(self.problem, task);
            match visit {
                Some(visit) => {
                    match self.insert_on_day(&insertion, visit, looks_everywhere, insertion.floor + slack) {
                        Some(price) => slack -= price - insertion.floor,
                        None => return false,
                    }
                }
                None => self.insert_under_best_pattern(&insertion, task),
            }
        }
        self.place_dumps();
        true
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

    /// Returns the price, which is below `bound`, or does nothing.
    fn insert_on_day(
        &mut self,
        insertion: &Insertion<'_>,
        (day, load): (usize, Load),
        looks_everywhere: bool,
        bound: f64,
    ) -> Option<f64> {
        let Self { problem, routes, prices, random, neighbours, nearby, .. } = self;
        let (mut best, mut best_price) = (None, bound);
        let mut try_route = |routes: &Routes<'_>, index: usize, is_due: &dyn Fn(&Route) -> bool| {
            let route = &routes.all[index];
            let penalty = prices.of_more_load(problem, route.load, load);
            if penalty + insertion.floor < best_price
                && is_due(route)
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
            best_price > insertion.floor
        };
        // The ruined routes have room and are near, so they go first and set a price that rules out most
        // others, or all. The spare route goes last.
        let is_beatable = routes
            .changed
            .iter()
            .all(|&index| try_route(routes, index, &|route| route.len() > 0 && route.day == day));
        if is_beatable {
            let spare = routes.spare(day);
            if !looks_everywhere {
                let near = neighbours.of(problem, insertion.ways[0].task()).iter().take(NEAR_TASKS);
                routes.list_serving(near, day, nearby);
            }
            let others = if looks_everywhere { &routes.on_day[day] } else { &*nearby };
            let is_open = |index: usize, route: &Route| {
                Some(index) == spare || route.len() > 0 && !routes.is_changed(index)
            };
            others
                .iter()
                .copied()
                .filter(|&index| Some(index) != spare)
                .chain(spare)
                .all(|index| try_route(routes, index, &|route| is_open(index, route)));
        }
        match best {
            Some(gap) => routes.insert(gap.route, gap.position, gap.way, load),
            None if bound == f64::INFINITY && !looks_everywhere => {
                return self.insert_on_day(insertion, (day, load), true, bound);
            }
            None => return None,
        }
        Some(best_price)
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
            // A group may have no vehicle at all on some day.
            pattern
                .iter()
                .map(|visit| cheapest(&routes.all, visit).map_or(f64::INFINITY, |best| best.0))
                .sum()
        };
        // Starting at a random pattern breaks ties at random.
        let (late, early) =
            problem.patterns[task.index()].split_at(random.below(problem.patterns[task.index()].len()));
        let tried = if problem.twin(task).is_some() && random.chance(TWIN_WHIM) { 1 } else { usize::MAX };
        let best = early
            .iter()
            .chain(late)
            .map(|pattern| (price(pattern), pattern))
            .filter(|(price, _)| price.is_finite())
            .take(tried)
            .min_by(|one, other| one.0.total_cmp(&other.0));
        let Some((_, pattern)) = best else { return };
        for visit in pattern {
            if let Some((_, gap)) = cheapest(&routes.all, visit) {
                routes.insert(gap.route, gap.position, gap.way, visit.1);
            }
        }
        if let Some(twin) = self.problem.twin(task) {
            let insertion = Insertion::new(self.problem, twin);
            for &visit in pattern {
                self.insert_on_day(&insertion, visit, true, f64::INFINITY);
            }
        }
    }
}
