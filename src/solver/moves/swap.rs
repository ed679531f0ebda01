//! Swap: exchange two services, each in its better direction.

use super::{Best, Move, Place, Pricing};
use crate::network::{Cost, Load, Port, Problem, Service, Way};
use crate::solver::route::Route;

#[derive(Clone, Copy)]
pub struct Swap {
    places: [Place; 2],
    /// What goes into each place.
    ways: [Way; 2],
}

/// A service with its surroundings.
pub(super) struct Slot {
    position: usize,
    before: Port,
    after: Port,
    way: Way,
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
    fn filled_by(&self, problem: &Problem, other: &Self) -> (Cost, Way) {
        let (onward, inward) = (problem.travel.leaving(self.before), problem.travel.arriving(self.after));
        let cost = |service: &Service| {
            Cost::from(onward[service.entry.index()] + inward[service.exit.index()]) + service.cost
        };
        let (kept, flipped) = (cost(&other.services[0]), cost(&other.services[1]));
        (kept.min(flipped) - self.cost, if flipped < kept { other.way.flipped() } else { other.way })
    }
}

pub(super) fn search(
    problem: &Problem,
    routes: &[Route],
    pricing: &Pricing<'_>,
    slots: &mut Vec<Slot>,
    best: &mut Best,
    stopped: &dyn Fn() -> bool,
) {
    slots.clear();
    for (position, stops) in routes.iter().flat_map(|route| route.stops.windows(2).enumerate()) {
        let (before, after, way) = (stops[0].before, stops[1].after, stops[0].way);
        let services = [problem.service(way), problem.service(way.flipped())];
        let floor = |service: &Service| service.cost - problem.drive(service.entry, service.exit);
        let cost = Cost::from(stops[0].gap + stops[1].gap) + services[0].cost;
        let slack = cost - problem.drive(before, after) - floor(&services[0]).min(floor(&services[1]));
        slots.push(Slot { position, before, after, way, services, load: stops[0].load, cost, slack });
    }
    let mut later = slots.as_slice();
    for (one, route) in routes.iter().enumerate() {
        let (own, mut rest) = (&later[..route.len()], later);
        later = &later[route.len()..];
        for (other, partner) in routes.iter().enumerate().skip(one) {
            let partners;
            (partners, rest) = rest.split_at(partner.len());
            for first in own.iter().take_while(|_| !stopped()) {
                // Exchanging neighbours is a single insertion.
                for second in partners.iter().skip(if one == other { first.position + 2 } else { 0 }) {
                    let penalty = pricing.of_shift(one, other, first.load - second.load);
                    if penalty + pricing.at_best(one, other, -first.slack - second.slack) >= best.change {
                        continue;
                    }
                    let ((rise, way), (other_rise, other_way)) =
                        (first.filled_by(problem, second), second.filled_by(problem, first));
                    let swap = || {
                        Move::Swap(Swap {
                            places: [(one, first.position), (other, second.position)],
                            ways: [way, other_way],
                        })
                    };
                    best.consider(penalty + pricing.of_costs((one, rise), (other, other_rise)), swap);
                }
            }
        }
    }
}

impl Swap {
    pub(super) fn apply(self, problem: &Problem, routes: &mut [Route]) {
        let [load, other_load] = self.places.map(|(route, position)| routes[route].stops[position].load);
        for (((route, position), way), load) in self.places.into_iter().zip(self.ways).zip([other_load, load])
        {
            routes[route].remove(problem, position..position + 1, |_| ());
            routes[route].insert(problem, position, way, load);
        }
    }
}
