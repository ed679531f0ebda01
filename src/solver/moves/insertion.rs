//! Single and double insertion: move one service, or two in a row, to another gap in any direction.

use super::{Best, Move, Place, Pricing};
use crate::network::{Cost, Distance, Load, Port, Problem, TaskId, Way};
use crate::solver::route::{Route, Stop};

#[derive(Clone, Copy)]
pub struct Insertion {
    from: Place,
    length: usize,
    /// A gap, numbered as before the move.
    to: Place,
    /// A bit for each service that is turned round.
    flips: usize,
}

/// The moved services in one choice of directions.
#[derive(Clone, Copy, Default)]
struct Variant<'a> {
    arriving: &'a [Distance],
    leaving: &'a [Distance],
    cost: Cost,
    /// It adds no less than this to any gap.
    floor: Cost,
}

impl<'a> Variant<'a> {
    fn new(problem: &'a Problem, stops: &[Stop], flips: usize) -> Self {
        let service = |index: usize| problem.service(turned(stops[index].way, flips >> index));
        let (first, last) = (service(0), service(stops.len() - 1));
        let cost = if stops.len() == 1 {
            first.cost
        } else {
            first.cost + problem.drive(first.exit, last.entry) + last.cost
        };
        let floor = cost - problem.drive(first.entry, last.exit);
        Self {
            arriving: problem.travel.arriving(first.entry),
            leaving: problem.travel.leaving(last.exit),
            cost,
            floor,
        }
    }

    #[inline]
    fn between(&self, before: Port, after: Port) -> Cost {
        Cost::from(self.arriving[before.index()] + self.leaving[after.index()]) + self.cost
    }
}

pub(super) fn search<const LENGTH: usize>(
    problem: &Problem,
    routes: &[Route],
    pricing: &Pricing<'_>,
    best: &mut Best,
    stopped: &dyn Fn() -> bool,
) {
    let mut variants = [Variant::default(); 4];
    let variants = &mut variants[..1 << LENGTH];
    for (from, route) in routes.iter().enumerate() {
        for (start, stops) in route.stops.windows(LENGTH + 1).enumerate().take_while(|_| !stopped()) {
            let (moved, next) = (&stops[..LENGTH], &stops[LENGTH]);
            variants
                .iter_mut()
                .enumerate()
                .for_each(|(flips, variant)| *variant = Variant::new(problem, moved, flips));
            let floor = variants.iter().map(|variant| variant.floor).min().unwrap_or(0);
            let load: Load = moved.iter().map(|stop| stop.load).sum();
            let bridge =
                if route.len() == LENGTH { 0 } else { problem.travel.between(moved[0].before, next.after) };
            let closed = Stop { after: next.after, gap: bridge, ..moved[0] };
            let saving = variants[0].between(closed.before, closed.after) - Cost::from(bridge);
            for (to, target) in routes.iter().enumerate() {
                let penalty = pricing.of_shift(from, to, load);
                if penalty + pricing.at_best(from, to, floor - saving) >= best.change {
                    continue;
                }
                // A route's cheapest gap is its best under any weights.
                let mut cheapest = (Cost::MAX, 0, 0);
                let mut scan = |first: usize, gaps: &[Stop]| {
                    for (position, gap) in (first..).zip(gaps) {
                        for (flips, variant) in variants[..1 << LENGTH].iter().enumerate() {
                            let rise = variant.between(gap.before, gap.after) - Cost::from(gap.gap);
                            if rise < cheapest.0 {
                                cheapest = (rise, position, flips);
                            }
                        }
                    }
                };
                if to == from {
                    scan(0, &route.stops[..start]);
                    scan(start, &[closed]);
                    scan(start + LENGTH + 1, &route.stops[start + LENGTH + 1..]);
                } else {
                    scan(0, &target.stops);
                }
                let (rise, position, flips) = cheapest;
                let insertion = Insertion { from: (from, start), length: LENGTH, to: (to, position), flips };
                best.consider(penalty + pricing.of_costs((from, -saving), (to, rise)), || {
                    Move::Insertion(insertion)
                });
            }
        }
    }
}

impl Insertion {
    pub(super) fn apply(self, problem: &Problem, routes: &mut [Route]) {
        let Self { from: (from, start), length, to: (to, gap), flips } = self;
        let gap = if to == from && gap > start { gap - length } else { gap };
        let moved = [routes[from].stops[start], routes[from].stops[start + 1]];
        routes[from].remove(problem, start..start + length, |_| ());
        for (index, stop) in moved[..length].iter().enumerate() {
            routes[to].insert(problem, gap + index, turned(stop.way, flips >> index), stop.load);
        }
    }
}

fn turned(way: Way, flips: usize) -> Way {
    if flips & 1 == 1 { way.flipped() } else { way }
}

/// Where a task that is in no route would go.
#[derive(Clone, Copy)]
pub struct Placement {
    pub rise: Cost,
    pub position: usize,
    pub way: Way,
}

pub fn cheapest_placement(problem: &Problem, route: &Route, task: TaskId) -> Placement {
    let mut best = Placement { rise: Cost::MAX, position: 0, way: task.ways()[0] };
    for way in task.ways() {
        let service = problem.service(way);
        let (arriving, leaving) =
            (problem.travel.arriving(service.entry), problem.travel.leaving(service.exit));
        for (position, stop) in route.stops.iter().enumerate() {
            let rise = Cost::from(arriving[stop.before.index()] + leaving[stop.after.index()] - stop.gap)
                + service.cost;
            if rise < best.rise {
                best = Placement { rise, position, way };
            }
        }
    }
    best
}

/// Breaks up the lightest routes until `vehicles` are left. Each of their services goes where it
/// overloads least, and then where it costs least.
pub fn shed_routes(problem: &Problem, routes: &mut Vec<Route>, vehicles: usize) {
    if routes.len() <= vehicles {
        return;
    }
    routes.sort_by_key(|route| -route.load);
    for stop in routes.split_off(vehicles).iter().flat_map(Route::services) {
        let options =
            routes.iter_mut().map(|route| (cheapest_placement(problem, route, stop.way.task()), route));
        let overload = |route: &Route| (route.load + stop.load - problem.capacity).clamp(0, stop.load);
        if let Some((placement, route)) =
            options.min_by_key(|(placement, route)| (overload(route), placement.rise))
        {
            route.insert(problem, placement.position, placement.way, stop.load);
        }
    }
}
