//! Swap: exchange two services, each in its better direction.

use super::best::{Best, Place};
use super::pricing::Pricing;
use crate::network::{Cost, Load, Mode, Port, Problem, Service};
use crate::solver::route::WorkingRoute;

#[derive(Clone, Copy)]
pub struct Swap {
    places: [Place; 2],
    /// What goes into each place.
    modes: [Mode; 2],
}

/// A service with its surroundings.
pub(super) struct Slot {
    position: usize,
    before: Port,
    after: Port,
    mode: Mode,
    services: [Service; 2],
    load: Load,
    /// From `before` to `after`, as it is now.
    cost: Cost,
    /// The most that the task could save by being anywhere else.
    slack: Cost,
}

impl Slot {
    /// The rise in cost when the other's task takes this place, and its way.
    #[inline]
    fn filled_by(&self, problem: &Problem, other: &Self) -> (Cost, Mode) {
        let onward = problem.travel.leaving(self.before);
        let inward = problem.travel.arriving(self.after);
        let cost = |service: &Service| {
            Cost::from(onward[service.entry.index()] + inward[service.exit.index()]) + service.cost
        };
        let kept = cost(&other.services[0]);
        let flipped = cost(&other.services[1]);
        (kept.min(flipped) - self.cost, if flipped < kept { other.mode.flipped() } else { other.mode })
    }

    /// The rise in cost when it changes places with the task after it, and what then goes into each place.
    /// Neighbours share a drive, so their directions are chosen together.
    fn exchanged_with_next(&self, problem: &Problem, next: &Self) -> (Cost, [Mode; 2]) {
        let shared = problem.drive(self.services[0].exit, next.services[0].entry);
        let present = self.cost + next.cost - shared;

        let mut best = (Cost::MAX, [next.mode, self.mode]);
        for (first, first_mode) in next.services.iter().zip([next.mode, next.mode.flipped()]) {
            for (second, second_mode) in self.services.iter().zip([self.mode, self.mode.flipped()]) {
                let drives = problem.drive(self.before, first.entry)
                    + problem.drive(first.exit, second.entry)
                    + problem.drive(second.exit, next.after);
                best = best.min((drives + first.cost + second.cost - present, [first_mode, second_mode]));
            }
        }
        best
    }
}

pub(super) fn search(
    problem: &Problem,
    routes: &[WorkingRoute],
    pricing: &Pricing<'_>,
    slots: &mut Vec<Slot>,
    best: &mut Best<impl From<Swap>>,
    stopped: &dyn Fn() -> bool,
) {
    slots.clear();
    for (position, legs) in routes.iter().flat_map(|route| route.legs.windows(2).enumerate()) {
        let before = legs[0].before;
        let after = legs[1].after;
        let mode = legs[0].mode;
        let services = [problem.service(mode), problem.service(mode.flipped())];
        let floor = |service: &Service| service.cost - problem.drive(service.entry, service.exit);
        let cost = Cost::from(legs[0].gap + legs[1].gap) + services[0].cost;
        let slack = cost - problem.drive(before, after) - floor(&services[0]).min(floor(&services[1]));
        slots.push(Slot { position, before, after, mode, services, load: legs[0].load, cost, slack });
    }

    let mut later = slots.as_slice();
    for (one, route) in routes.iter().enumerate() {
        let own = &later[..route.len()];
        let mut rest = later;
        later = &later[route.len()..];
        for (other, partner) in routes.iter().enumerate().skip(one) {
            let partners;
            (partners, rest) = rest.split_at(partner.len());
            for first in own.iter().take_while(|_| !stopped()) {
                if one == other
                    && let Some(next) = own.get(first.position + 1)
                {
                    let (rise, modes) = first.exchanged_with_next(problem, next);
                    let swap = || Swap { places: [(one, first.position), (one, next.position)], modes };
                    best.consider(pricing.of_costs((one, rise), (one, 0)), swap);
                }

                for second in partners.iter().skip(if one == other { first.position + 2 } else { 0 }) {
                    let penalty = pricing.of_shift(one, other, first.load - second.load);
                    if penalty + pricing.at_best(one, other, -first.slack - second.slack) >= best.change {
                        continue;
                    }

                    let ((rise, mode), (other_rise, other_way)) =
                        (first.filled_by(problem, second), second.filled_by(problem, first));
                    let swap = || Swap {
                        places: [(one, first.position), (other, second.position)],
                        modes: [mode, other_way],
                    };
                    best.consider(penalty + pricing.of_costs((one, rise), (other, other_rise)), swap);
                }
            }
        }
    }
}

impl Swap {
    pub(super) fn apply(self, problem: &Problem, routes: &mut [WorkingRoute]) {
        let [load, other_load] = self.places.map(|(route, position)| routes[route].legs[position].load);
        for (((route, position), mode), load) in
            self.places.into_iter().zip(self.modes).zip([other_load, load])
        {
            routes[route].remove(problem, position..position + 1, |_| ());
            routes[route].insert(problem, position, mode, load);
        }
    }
}
