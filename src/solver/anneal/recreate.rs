//! Recreate: put each removed service back at its cheapest gap.

use super::chain::{Chain, Removed};
use super::prices::Prices;
use crate::network::{Cost, Distance, Load, Pattern, Problem, Service, TaskId, Way};
use crate::solver::random::Random;
use crate::solver::route::{Route, Stop};

/// The routes of this many neighbours are tried, which is about half the work of trying all.
const NEAR_TASKS: usize = 16;
/// One scan in this many passes over its best gap.
const BLINK_PERIOD: u64 = 100;

/// A place for a service.
#[derive(Clone, Copy)]
pub struct Gap {
    route: usize,
    position: usize,
    way: Way,
    /// The rise in cost, with the penalty for the route's cost but not for its load.
    price: f64,
}

/// The table rows of the task that is being inserted.
struct Insertion<'a> {
    ways: [Way; 2],
    arriving: [&'a [Distance]; 2],
    leaving: [&'a [Distance]; 2],
    service_costs: [Cost; 2],
    /// No gap is cheaper than this.
    floor: f64,
}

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
                    && let Some(gap) =
                        insertion.cheapest_gap(problem, (index, route), prices, best_price - penalty, random)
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
        for (day, gaps) in gaps.iter_mut().enumerate() {
            let spare = routes.spare(day);
            let open = routes.on_day[day]
                .iter()
                .filter(|&&index| routes.all[index].len() > 0 || Some(index) == spare);
            gaps.clear();
            gaps.extend(open.filter_map(|&index| {
                insertion.cheapest_gap(problem, (index, &routes.all[index]), prices, f64::INFINITY, random)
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
        let best = early
            .iter()
            .chain(late)
            .map(|pattern| (price(pattern), pattern))
            .min_by(|one, other| one.0.total_cmp(&other.0));
        for visit in best.into_iter().flat_map(|(_, pattern)| pattern) {
            if let Some((_, gap)) = cheapest(&routes.all, visit) {
                routes.insert(gap.route, gap.position, gap.way, visit.1);
            }
        }
    }
}

impl<'a> Insertion<'a> {
    // Nothing here uses `array::map`, which is not inlined and would take a third of the search's time.
    #[inline]
    fn new(problem: &'a Problem, task: TaskId) -> Self {
        let (ways, travel) = (task.ways(), &*problem.travel);
        let (one, other) = (problem.service(ways[0]), problem.service(ways[1]));
        let least = |service: Service| service.cost - problem.drive(service.entry, service.exit);
        Self {
            ways,
            arriving: [travel.arriving(one.entry), travel.arriving(other.entry)],
            leaving: [travel.leaving(one.exit), travel.leaving(other.exit)],
            service_costs: [one.cost, other.cost],
            floor: least(one).min(least(other)) as f64,
        }
    }

    /// The cheapest gap of a route, if it costs less than `bound`. Now and then it blinks and passes over
    /// the best one, so that the same ruin can end differently.
    #[inline(always)]
    fn cheapest_gap(
        &self,
        problem: &Problem,
        (index, route): (usize, &Route),
        prices: &Prices,
        bound: f64,
        random: &mut Random,
    ) -> Option<Gap> {
        let bits = random.bits();
        let salt = bits as usize & POSITION_MASK;
        let mut key = self.least_key(&route.stops, salt, |_| true);
        if (key >> POSITION_BITS) as f64 >= bound {
            return None;
        }
        if (bits >> 32) < (1 << 32) / BLINK_PERIOD && route.len() > 0 {
            let best = key;
            key = self.least_key(&route.stops, salt, |key| key != best);
        }
        let (rise, position) = (key >> POSITION_BITS, (key as usize & POSITION_MASK) ^ salt);
        let stop = &route.stops[position];
        let is_second = Cost::from(
            self.arriving[0][stop.before.index()] + self.leaving[0][stop.after.index()] - stop.gap,
        ) + self.service_costs[0]
            > rise;
        let price =
            rise as f64 + prices.of_cost(problem, route.cost + rise) - prices.of_cost(problem, route.cost);
        (price < bound).then_some(Gap {
            route: index,
            position,
            way: self.ways[usize::from(is_second)],
            price,
        })
    }

    /// A key is a gap's rise in cost above its scrambled position. The least is the cheapest gap, with
    /// ties broken at random and no branch to mispredict.
    #[inline(always)]
    fn least_key(&self, stops: &[Stop], salt: usize, counts: impl Fn(i64) -> bool) -> i64 {
        // Rows of one known length share their bounds checks.
        let ports = self.arriving[0].len();
        let (to_one, from_one) = (self.arriving[0], &self.leaving[0][..ports]);
        let (to_other, from_other) = (&self.arriving[1][..ports], &self.leaving[1][..ports]);
        let mut least = i64::MAX;
        for (position, stop) in stops.iter().enumerate() {
            let (before, after) = (stop.before.index(), stop.after.index());
            let one = Cost::from(to_one[before] + from_one[after]) + self.service_costs[0];
            let other = Cost::from(to_other[before] + from_other[after]) + self.service_costs[1];
            let key = (one.min(other) - Cost::from(stop.gap)) << POSITION_BITS | (position ^ salt) as i64;
            least = if counts(key) { least.min(key) } else { least };
        }
        least
    }
}

/// Room for four million services in a route, and for costs of 41 bits above them.
const POSITION_BITS: u32 = 22;
const POSITION_MASK: usize = (1 << POSITION_BITS) - 1;
