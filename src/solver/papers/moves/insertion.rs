//! Single and double insertion: move one service, or two in a row, to another gap in any direction.

use super::best::{Best, Place};
use super::pricing::Pricing;
use crate::network::{Cost, Distance, Load, Mode, Port, Problem, TaskId};
use crate::solver::route::{Leg, WorkingRoute};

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
    fn new(problem: &'a Problem, legs: &[Leg], flips: usize) -> Self {
        let service = |index: usize| problem.service(turned(legs[index].mode, flips >> index));
        let first = service(0);
        let last = service(legs.len() - 1);
        let cost = if legs.len() == 1 {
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
    routes: &[WorkingRoute],
    pricing: &Pricing<'_>,
    best: &mut Best<impl From<Insertion>>,
    stopped: &dyn Fn() -> bool,
) {
    let mut variants = [Variant::default(); 4];
    let variants = &mut variants[..1 << LENGTH];

    for (from, route) in routes.iter().enumerate() {
        for (start, legs) in route.legs.windows(LENGTH + 1).enumerate().take_while(|_| !stopped()) {
            let moved = &legs[..LENGTH];
            let next = &legs[LENGTH];
            variants
                .iter_mut()
                .enumerate()
                .for_each(|(flips, variant)| *variant = Variant::new(problem, moved, flips));
            let floor = variants.iter().map(|variant| variant.floor).min().unwrap_or(0);
            let load: Load = moved.iter().map(|leg| leg.load).sum();
            let bridge =
                if route.len() == LENGTH { 0 } else { problem.travel.between(moved[0].before, next.after) };
            let closed = Leg { after: next.after, gap: bridge, ..moved[0] };
            let saving = variants[0].between(closed.before, closed.after) - Cost::from(bridge);

            for (to, target) in routes.iter().enumerate() {
                let penalty = pricing.of_shift(from, to, load);
                if penalty + pricing.at_best(from, to, floor - saving) >= best.change {
                    continue;
                }

                // A route's cheapest gap is its best under any weights.
                let mut cheapest = (Cost::MAX, 0, 0);
                let mut scan = |first: usize, gaps: &[Leg]| {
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
                    scan(0, &route.legs[..start]);
                    scan(start, &[closed]);
                    scan(start + LENGTH + 1, &route.legs[start + LENGTH + 1..]);
                } else {
                    scan(0, &target.legs);
                }

                let (rise, position, flips) = cheapest;
                let insertion = Insertion { from: (from, start), length: LENGTH, to: (to, position), flips };
                best.consider(penalty + pricing.of_costs((from, -saving), (to, rise)), || insertion);
            }
        }
    }
}

impl Insertion {
    pub(super) fn apply(self, problem: &Problem, routes: &mut [WorkingRoute]) {
        let Self { from: (from, start), length, to: (to, gap), flips } = self;
        let gap = if to == from && gap > start { gap - length } else { gap };
        let moved = [routes[from].legs[start], routes[from].legs[start + 1]];
        routes[from].remove(problem, start..start + length, |_| ());
        for (index, leg) in moved[..length].iter().enumerate() {
            routes[to].insert(problem, gap + index, turned(leg.mode, flips >> index), leg.load);
        }
    }
}

fn turned(mode: Mode, flips: usize) -> Mode {
    if flips & 1 == 1 { mode.flipped() } else { mode }
}

/// Where a task that is in no route would go.
#[derive(Clone, Copy)]
pub struct Placement {
    pub rise: Cost,
    pub position: usize,
    pub mode: Mode,
}

pub fn cheapest_placement(problem: &Problem, route: &WorkingRoute, task: TaskId) -> Placement {
    let mut best = Placement { rise: Cost::MAX, position: 0, mode: task.modes()[0] };
    for mode in task.modes() {
        let service = problem.service(mode);
        let arriving = problem.travel.arriving(service.entry);
        let leaving = problem.travel.leaving(service.exit);

        for (position, leg) in route.legs.iter().enumerate() {
            let rise = Cost::from(arriving[leg.before.index()] + leaving[leg.after.index()] - leg.gap)
                + service.cost;
            if rise < best.rise {
                best = Placement { rise, position, mode };
            }
        }
    }
    best
}

/// Breaks up the lightest routes until `vehicles` are left. Each of their services goes where it
/// overloads least, and then where it costs least.
pub fn shed_routes(problem: &Problem, routes: &mut Vec<WorkingRoute>, vehicles: usize) {
    if routes.len() <= vehicles {
        return;
    }
    routes.sort_by_key(|route| -route.load);
    for leg in routes.split_off(vehicles).iter().flat_map(WorkingRoute::visits) {
        let options =
            routes.iter_mut().map(|route| (cheapest_placement(problem, route, leg.mode.task()), route));
        let overload = |route: &WorkingRoute| {
            (route.load + leg.load - problem.only_vehicle().capacity).clamp(0, leg.load)
        };
        if let Some((placement, route)) =
            options.min_by_key(|(placement, route)| (overload(route), placement.rise))
        {
            route.insert(problem, placement.position, placement.mode, leg.load);
        }
    }
}
