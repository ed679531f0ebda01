//! The scan for a task's cheapest gap in a route, where the search spends most of its time.

use std::ops::Range;

use super::dumps::by_dump;
use super::prices::Prices;
use super::scan::Rows;
use crate::network::{Cost, Distance, FAR, Load, Problem, TaskId, Way};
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

/// The task that is being inserted.
pub struct Insertion<'a> {
    /// The cheaper to serve first.
    pub ways: [Way; 2],
    rows: Rows<'a>,
    service_cost: Cost,
    /// No gap is cheaper than this.
    pub floor: f64,
    /// What one more visit to a dump would add near this task.
    dump_trip: Cost,
}

impl<'a> Insertion<'a> {
    // Nothing here uses `array::map`, which is not inlined and would take a third of the search's time.
    #[inline]
    pub fn new(problem: &'a Problem, task: TaskId) -> Self {
        let (mut ways, travel) = (task.ways(), &*problem.travel);
        if problem.service(ways[1]).cost < problem.service(ways[0]).cost {
            ways.reverse();
        }
        let (one, other) = (problem.service(ways[0]), problem.service(ways[1]));
        Self {
            ways,
            rows: Rows {
                arriving: [travel.arriving(one.entry), travel.arriving(other.entry)],
                leaving: [travel.leaving(one.exit), travel.leaving(other.exit)],
                surcharge: (other.cost - one.cost).min(FAR.into()) as Distance,
            },
            service_cost: one.cost,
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
        let (mut rise, mut position) = self.cheapest_among(route, 0..route.stops.len(), bound, random)?;
        if let Some(dumping) = &problem.dumping
            && load_at(problem, route, position) + load > dumping.capacity
        {
            (rise, position) = self.cheapest_by_loads(problem, route, dumping.capacity, load, random)?;
        }
        let (stop, penalty) = (
            &route.stops[position],
            prices.of_cost(problem, route.cost + rise) - prices.of_cost(problem, route.cost),
        );
        let drives = |way: usize| {
            self.rows.arriving[way][stop.before.index()] + self.rows.leaving[way][stop.after.index()]
        };
        let price = rise as f64 + penalty;
        (price < bound).then(|| Gap {
            route: index,
            position,
            way: self.ways[usize::from(drives(1) + self.rows.surcharge < drives(0))],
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
        let gaps = || stops.iter().map(|stop| (stop.before.index(), stop.after.index(), stop.gap));
        let (salt, rise) = (bits as u32, |key: i64| (key >> 32) + self.service_cost);
        let mut key = self.rows.least_key(gaps(), salt, |_| true);
        if rise(key) as f64 >= bound {
            return None;
        }
        if (bits >> 32) < (1 << 32) / BLINK_PERIOD && stops.len() > 1 {
            let best = key;
            key = self.rows.least_key(gaps(), salt, |key| key != best);
        }
        Some((rise(key), first + (key as u32 ^ salt) as usize))
    }
}

/// What is collected between the dumps on either side of a gap.
fn load_at(problem: &Problem, route: &Route, gap: usize) -> Load {
    let (before, after) = route.stops.split_at(gap);
    let is_service = |stop: &&Stop| !problem.is_dump(stop.way);
    before
        .iter()
        .rev()
        .take_while(is_service)
        .chain(after.iter().take_while(is_service))
        .map(|stop| stop.load)
        .sum()
}
