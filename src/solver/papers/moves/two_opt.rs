//! 2-opt: reverse a stretch of one route, or cut two routes and join the pieces another way.

use std::ops::Range;

use super::best::{Best, Place};
use super::pricing::Pricing;
use crate::network::{Cost, Load, Port, Problem, Service};
use crate::solver::route::{WorkingRoute, backwards, forwards};

#[derive(Clone, Copy)]
pub struct TwoOpt {
    cuts: [Place; 2],
    /// For two routes: whether head is joined to head, and tail to tail.
    reverses: bool,
}

/// Running sums along a route, which price any stretch in either direction in constant time, on one-way
/// streets too.
#[derive(Default)]
pub struct Profile {
    marks: Vec<Mark>,
    /// By gap.
    loads: Vec<Load>,
}

struct Mark {
    /// The service as it is, and flipped.
    services: [Service; 2],
    /// For each of those: the cost of all services before it, and of the drives that link them to it.
    sums: [Cost; 2],
}

impl Profile {
    pub fn measure(&mut self, problem: &Problem, route: &WorkingRoute) {
        self.marks.clear();
        self.loads.clear();
        self.loads.push(0);
        for (index, leg) in route.visits().iter().enumerate() {
            let kept = problem.service(leg.mode);
            let flipped = problem.service(leg.mode.flipped());
            let sums = self.marks.last().map_or([0; 2], |Mark { services, sums }| {
                [
                    sums[0] + services[0].cost + Cost::from(leg.gap),
                    sums[1] + services[1].cost + problem.drive(flipped.exit, services[1].entry),
                ]
            });
            self.marks.push(Mark { services: [kept, flipped], sums });
            self.loads.push(self.loads[index] + leg.load);
        }
    }

    /// The rise in cost when a stretch, which is not empty, is driven backwards.
    #[inline]
    pub fn reversal(&self, problem: &Problem, route: &WorkingRoute, stretch: Range<usize>) -> Cost {
        let first = &route.legs[stretch.start];
        let next = &route.legs[stretch.end];
        let old = self.span(&stretch, false);
        let new = self.span(&stretch, true);
        problem.drive(first.before, new.entry) + new.cost + problem.drive(new.exit, next.after)
            - old.cost
            - Cost::from(first.gap + next.gap)
    }

    #[inline]
    fn span(&self, stretch: &Range<usize>, reversed: bool) -> Service {
        let first = &self.marks[stretch.start];
        let last = &self.marks[stretch.end - 1];
        let side = usize::from(reversed);
        let cost = last.sums[side] - first.sums[side] + last.services[side].cost;
        let (from, to) = if reversed { (last, first) } else { (first, last) };
        Service { entry: from.services[side].entry, exit: to.services[side].exit, cost }
    }

    /// The parts before and after a gap, forwards and backwards; `None` where a part is empty.
    #[inline]
    fn pieces(&self, cut: usize, reversed: bool) -> (Option<Service>, Option<Service>) {
        let piece = |stretch: Range<usize>| (!stretch.is_empty()).then(|| self.span(&stretch, reversed));
        (piece(0..cut), piece(cut..self.marks.len()))
    }
}

pub(super) fn search(
    problem: &Problem,
    routes: &[WorkingRoute],
    pricing: &Pricing<'_>,
    profiles: &mut Vec<Profile>,
    best: &mut Best<impl From<TwoOpt>>,
) {
    profiles.resize_with(profiles.len().max(routes.len()), Profile::default);
    profiles.iter_mut().zip(routes).for_each(|(profile, route)| profile.measure(problem, route));
    for (one, (route, profile)) in routes.iter().zip(&*profiles).enumerate() {
        for cut in 0..=route.len() {
            for end in cut + 1..=route.len() {
                let change = pricing.of_costs((one, profile.reversal(problem, route, cut..end)), (one, 0));
                best.consider(change, || TwoOpt { cuts: [(one, cut), (one, end)], reverses: true });
            }

            let ((head, tail), (_, reversed_tail)) = (profile.pieces(cut, false), profile.pieces(cut, true));
            let tail_load = route.load - profile.loads[cut];

            for (other, (partner, theirs)) in routes.iter().zip(&*profiles).enumerate().skip(one + 1) {
                let bound = pricing.at_best(one, other, -route.cost - partner.cost);
                for (other_cut, reverses) in itertools::iproduct!(0..=partner.len(), [false, true]) {
                    let taken = if reverses {
                        theirs.loads[other_cut]
                    } else {
                        partner.load - theirs.loads[other_cut]
                    };
                    let penalty = pricing.of_shift(one, other, tail_load - taken);
                    if penalty + bound >= best.change {
                        continue;
                    }

                    let (other_head, other_tail) = theirs.pieces(other_cut, false);
                    let (first, second) = match reverses {
                        true => (
                            joined(problem, head, theirs.pieces(other_cut, true).0),
                            joined(problem, reversed_tail, other_tail),
                        ),
                        false => (joined(problem, head, other_tail), joined(problem, other_head, tail)),
                    };
                    let change =
                        penalty + pricing.of_costs((one, first - route.cost), (other, second - partner.cost));
                    best.consider(change, || TwoOpt { cuts: [(one, cut), (other, other_cut)], reverses });
                }
            }
        }
    }
}

/// The cost of a route made of these pieces.
#[inline]
fn joined(problem: &Problem, first: Option<Service>, second: Option<Service>) -> Cost {
    let onward = |(here, cost): (Port, Cost), piece: Service| {
        (piece.exit, cost + problem.drive(here, piece.entry) + piece.cost)
    };
    let (here, cost) = first.into_iter().chain(second).fold((problem.only_vehicle().start, 0), onward);
    if first.or(second).is_some() { cost + problem.drive(here, problem.only_vehicle().end) } else { 0 }
}

impl TwoOpt {
    pub(super) fn apply(self, problem: &Problem, routes: &mut [WorkingRoute]) {
        let [(one, cut), (other, other_cut)] = self.cuts;
        if one == other {
            return routes[one].reverse(problem, cut..other_cut);
        }

        let first = routes[one].clone();
        let second = routes[other].clone();
        let ((head, tail), (other_head, other_tail)) =
            (first.visits().split_at(cut), second.visits().split_at(other_cut));
        if self.reverses {
            routes[one].fill(problem, forwards(head).chain(backwards(other_head)));
            routes[other].fill(problem, backwards(tail).chain(forwards(other_tail)));
        } else {
            routes[one].fill(problem, forwards(head).chain(forwards(other_tail)));
            routes[other].fill(problem, forwards(other_head).chain(forwards(tail)));
        }
    }
}
