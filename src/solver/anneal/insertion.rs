//! The scan for a task's cheapest gap in a route, where the search spends most of its time.

use std::ops::Range;

use super::dumps::by_dump;
use super::prices::Prices;
use crate::network::{Cost, Distance, Load, Problem, TaskId, Way};
use crate::solver::random::Random;
use crate::solver::route::{Route, Stop};

/// One scan in this many passes over its best gap.
const BLINK_PERIOD: u64 = 100;

/// A place for a service.
#[derive(Clone, Copy)]
pub struct Gap {
    pub route: usize,
    pub position: usize,
    pub way: Way,
    /// The rise in cost, with the penalty for the route's cost but not for its load.
    pub price: f64,
}

/// The table rows of the task that is being inserted.
pub struct Insertion<'a> {
    pub ways: [Way; 2],
    arriving: [&'a [Distance]; 2],
    leaving: [&'a [Distance]; 2],
    service_costs: [Cost; 2],
    /// No gap is cheaper than this.
    pub floor: f64,
    /// What one more visit to a dump would add near this task.
    dump_trip: Cost,
}

impl<'a> Insertion<'a> {
    // Nothing here uses `array::map`, which is not inlined and would take a third of the search's time.
    #[inline]
    pub fn new(problem: &'a Problem, task: TaskId) -> Self {
        let (ways, travel) = (task.ways(), &*problem.travel);
        let (one, other) = (problem.service(ways[0]), problem.service(ways[1]));
        Self {
            ways,
            arriving: [travel.arriving(one.entry), travel.arriving(other.entry)],
            leaving: [travel.leaving(one.exit), travel.leaving(other.exit)],
            service_costs: [one.cost, other.cost],
            floor: problem.floors[task.index()] as f64,
            dump_trip: problem.dumping.as_ref().map_or(0, |dumping| {
                by_dump(problem, dumping, one.exit, one.entry).0.min(problem.round_trip(task))
            }),
        }
    }

    /// The cheapest gap of a route for a service of this load, if it costs less than `bound`.
    #[inline(always)]
    pub fn cheapest_gap(
        &self,
        problem: &Problem,
        (index, route): (usize, &Route),
        load: Load,
        prices: &Prices,
        bound: f64,
        random: &mut Random,
    ) -> Option<Gap> {
        let (rise, position) = match &problem.dumping {
            None => self.cheapest_among(route, 0..route.stops.len(), bound, random)?,
            Some(dumping) => self.cheapest_by_loads(problem, route, dumping.capacity, load, random)?,
        };
        let (stop, penalty) = (
            &route.stops[position],
            prices.of_cost(problem, route.cost + rise) - prices.of_cost(problem, route.cost),
        );
        let cost = |way: usize| {
            Cost::from(self.arriving[way][stop.before.index()] + self.leaving[way][stop.after.index()])
                + self.service_costs[way]
        };
        let price = rise as f64 + penalty;
        (price < bound).then(|| Gap {
            route: index,
            position,
            way: self.ways[usize::from(cost(1) < cost(0))],
            price,
        })
    }

    /// Scans each load of the route. The dumps are placed afterwards, so what overfilling one costs is a
    /// guess: a trip to a dump if the route has no room at all, or else a random part of one.
    fn cheapest_by_loads(
        &self,
        problem: &Problem,
        route: &Route,
        capacity: Load,
        load: Load,
        random: &mut Random,
    ) -> Option<(Cost, usize)> {
        let loads = || route.stops.split_inclusive(|stop| problem.is_dump(stop.way));
        let has_room = route.load + load <= capacity.saturating_mul(loads().count() as Load);
        let guess =
            if has_room { (self.dump_trip as f64 * random.unit().powi(3)) as Cost } else { self.dump_trip };
        let mut end = 0;
        let cheapest = loads().filter_map(|stops| {
            end += stops.len();
            let (rise, position) =
                self.cheapest_among(route, end - stops.len()..end, f64::INFINITY, random)?;
            let overfills = stops.iter().map(|stop| stop.load).sum::<Load>() + load > capacity;
            Some((rise + if overfills { guess } else { 0 }, position))
        });
        cheapest.min()
    }

    /// The rise in cost and the position. Now and then it blinks and passes over the best gap, so that the
    /// same ruin can end differently.
    #[inline(always)]
    fn cheapest_among(
        &self,
        route: &Route,
        gaps: Range<usize>,
        bound: f64,
        random: &mut Random,
    ) -> Option<(Cost, usize)> {
        let (first, stops, bits) = (gaps.start, &route.stops[gaps], random.bits());
        let salt = bits as usize & POSITION_MASK;
        let mut key = self.least_key(stops, salt, |_| true);
        if (key >> POSITION_BITS) as f64 >= bound {
            return None;
        }
        if (bits >> 32) < (1 << 32) / BLINK_PERIOD && stops.len() > 1 {
            let best = key;
            key = self.least_key(stops, salt, |key| key != best);
        }
        Some((key >> POSITION_BITS, first + ((key as usize & POSITION_MASK) ^ salt)))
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
