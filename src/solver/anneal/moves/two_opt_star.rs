//! 2-opt*: cut two nearby routes, and join the pieces the other way. Routes often cross at a node, so many of
//! these moves cost nothing and reshape routes freely.

use super::cuts::{BestCut, Cut};
use super::scratch::refill;
use crate::network::{Cost, Distance, Problem, TaskId, VehicleType};
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::{Evaluator, PricedRoute, Segment, Splice};
use crate::solver::route::{Leg, backwards, forwards};

/// The other route is that of one of this many neighbours; farther ones seldom come near the cut.
const NEAR_TASKS: usize = 16;
/// This often it is any route, which finds those that only drive past.
const ANY_ROUTE_SHARE: f64 = 0.2;
/// The first half of a cross exchange may use this share of what both may cost. The cheaper half can always
/// go first.
const FIRST_HALF_SHARE: f64 = 0.7;

/// On long routes most neighbours share the route, and most reversals there gain nothing. Where capacity is the
/// only limit, just this share of them are tried.
const REVERSAL_SHARE: f64 = 0.4;
/// Where shape has a price, trading tails seldom pays, so only this share of the moves try it.
const SHAPED_TRADE_SHARE: f64 = 0.05;

impl<E: Evaluator> Chain<'_, E> {
    /// Cuts a route at a random gap, and makes the best move there if it raises the price by less than
    /// `threshold`. Where the chosen neighbour is on the same route, that move is a reversal.
    pub fn two_opt_star(&mut self, threshold: f64) {
        let seed = self.random_assignment();
        let Some(one) = seed.route else { return };
        let gap = self.routes.all[one].position(seed.task) + self.random.below(2);

        let near = self.neighbours.of(self.problem, seed.task);
        let neighbour = if self.random.chance(ANY_ROUTE_SHARE) {
            TaskId(self.random.below(self.problem.task_count()) as u32)
        } else {
            *self.random.pick(&near[..near.len().min(NEAR_TASKS)])
        };

        let mut best = BestCut::below(threshold);
        match self.routes.route_of(neighbour, seed.day) {
            Some(other) if other != one && self.may_trade_tails() => {
                let shortest = self.find_cut([one, other], gap, &mut best);
                match (best.cut, shortest) {
                    (Some(cut), _) => self.exchange([one, other], cut),
                    (None, Some(cut)) => return self.cross_exchange([one, other], cut, threshold),
                    (None, None) => {}
                }
            }
            _ if self.may_reverse() => self.reverse(one, gap, &mut best),
            _ => {}
        }
        if best.cut.is_none() {
            return;
        }

        // Only in a plain problem without dumps is the estimate sure to be right.
        if E::IS_PLAIN && !self.problem.reloads {
            return self.keep();
        }
        self.place_dumps();
        self.keep_if_within(self.price() + threshold);
    }

    #[inline]
    fn may_reverse(&mut self) -> bool {
        !E::IS_PLAIN || !self.problem.has_only_capacity() || self.random.chance(REVERSAL_SHARE)
    }

    #[inline]
    fn may_trade_tails(&mut self) -> bool {
        E::IS_PLAIN || self.problem.shaping.is_none() || self.random.chance(SHAPED_TRADE_SHARE)
    }

    /// Tries a gap of one route with each gap of the other. Also returns the cut that would be best if limits
    /// did not count.
    fn find_cut(&mut self, pair: [usize; 2], gap: usize, best: &mut BestCut) -> Option<Cut> {
        let Self { problem, routes, penalties, random, .. } = self;
        let [first, second] = [&routes.all[pair[0]], &routes.all[pair[1]]];
        let first_vehicle = &problem.vehicle_types[first.vehicle];
        let second_vehicle = &problem.vehicle_types[second.vehicle];
        let price = |new_first: Segment, new_second: Segment| {
            E::price(first_vehicle, penalties, new_first) + E::price(second_vehicle, penalties, new_second)
        };

        // Only the sum of two plain routes' costs matters, unless each is limited.
        let costs_matter = !E::IS_PLAIN || first_vehicle.max_route_cost < Problem::UNLIMITED;
        let extended = |segment: Segment, leg: &Leg| Segment {
            cost: segment.cost
                + if costs_matter { Cost::from(leg.gap) + problem.service(leg.mode).cost } else { 0 },
            load: segment.load + leg.load,
            visits: segment.visits + 1,
        };
        let at = first.legs[gap];
        let head = first.legs[..gap].iter().fold(Segment::default(), extended);
        let tail = first.segment().after(head, at.gap);

        // A tail that changes routes ends where its new vehicle does.
        let moved_tail = rehomed(tail, first, second_vehicle);
        let second_end_change =
            rehomed(Segment { visits: 1, ..Segment::default() }, second, first_vehicle).cost;
        let onward = first_vehicle.travel.leaving(at.before);
        let inward =
            second_vehicle.travel.arriving(if tail.visits == 0 { second_vehicle.end } else { at.after });

        let present_by_segments = price(first.segment(), second.segment());
        let mut present = present_by_segments;
        let mut present_cost = (first.cost + second.cost) as f64;
        if !E::IS_PLAIN {
            let totals = [E::totals(problem, first), E::totals(problem, second)];
            present = totals.iter().map(|&totals| penalties.price(totals) - totals.preference as f64).sum();
            present_cost = (first.cost * first_vehicle.cost_factor + second.cost * second_vehicle.cost_factor)
                as f64
                + penalties.of_fixed_cost(first_vehicle)
                + penalties.of_fixed_cost(second_vehicle);
        }

        // Between like vehicles, a move saves at most its change in drives and the present penalties.
        let are_alike = E::IS_PLAIN
            || first_vehicle.drives_like(second_vehicle)
                && first_vehicle.cost_factor == second_vehicle.cost_factor;
        let factor = if E::IS_PLAIN { 1.0 } else { first_vehicle.cost_factor as f64 };
        let present_penalties = present - present_cost;
        let may_turn_round =
            self.reversible && first_vehicle.drives_like(second_vehicle) && !depends_on_order(problem);

        let mut shortest = BestCut::below((best.change + present_penalties) * FIRST_HALF_SHARE);
        let farthest = (best.change + present_penalties + f64::from(at.gap)) as Distance;
        let mut other_head = Segment::default();
        for (position, leg) in second.legs.iter().enumerate() {
            // Nearly all gaps are too far from the cut, which whole numbers tell soonest.
            if E::IS_PLAIN {
                let straight = onward[leg.after.index()] + inward[leg.before.index()];
                let turned = onward[leg.before.index()] + inward[leg.after.index()];
                if straight.min(turned) - leg.gap > farthest {
                    if position < second.len() {
                        other_head = extended(other_head, leg);
                    }
                    continue;
                }
            }

            let other_tail = second.segment().after(other_head, leg.gap);
            let drive_change =
                |joins: [Distance; 2]| factor * f64::from(joins[0] + joins[1] - at.gap - leg.gap);
            let could_win =
                |joins, best: &BestCut| !are_alike || drive_change(joins) - present_penalties <= best.change;

            // Each head goes on with the other's tail. Two empty heads or tails would change nothing.
            let is_last = position == second.len();
            let next = if !E::IS_PLAIN && is_last { first_vehicle.end } else { leg.after };
            let joins = [onward[next.index()], inward[leg.before.index()]];
            let unlike_could_win = |best: &BestCut| {
                let first_change =
                    Cost::from(joins[0] - at.gap) + other_tail.cost + second_end_change - tail.cost;
                let second_change = Cost::from(joins[1] - leg.gap) + moved_tail.cost - other_tail.cost;
                let change =
                    first_vehicle.cost_factor * first_change + second_vehicle.cost_factor * second_change;
                position == 0 || is_last || change as f64 - present_penalties <= best.change
            };
            let is_promising = if are_alike { could_win(joins, best) } else { unlike_could_win(best) };
            if is_promising && head.visits + other_head.visits > 0 && tail.visits + other_tail.visits > 0 {
                let mut new_first = head.join(joins[0], other_tail);
                if !E::IS_PLAIN && !is_last {
                    new_first.cost += second_end_change;
                }

                let cut = Cut { gaps: [gap, position], head_to_head: false };
                let mut change = price(new_first, other_head.join(joins[1], moved_tail)) - present;
                if !E::IS_PLAIN && change <= best.change {
                    let one = Splice { head: first, head_end: gap, tail: second, tail_start: position };
                    let other = Splice { head: second, head_end: position, tail: first, tail_start: gap };
                    change += E::splice_surcharge(problem, penalties, one)
                        + E::splice_surcharge(problem, penalties, other);
                }
                best.consider(change, cut, random);
                if are_alike {
                    shortest.consider(drive_change(joins), cut, random);
                }
            }

            // Or the heads are joined to each other, and so are the tails.
            let joins = [onward[leg.before.index()], inward[leg.after.index()]];
            if may_turn_round
                && could_win(joins, best)
                && head.visits + other_tail.visits > 0
                && tail.visits + other_head.visits > 0
            {
                let cut = Cut { gaps: [gap, position], head_to_head: true };
                let change = price(head.join(joins[0], other_head), tail.join(joins[1], other_tail))
                    - present_by_segments;
                best.consider(change, cut, random);
                if are_alike {
                    shortest.consider(drive_change(joins), cut, random);
                }
            }

            if !is_last {
                other_head = extended(other_head, leg);
            }
        }
        shortest.cut
    }

    /// Each route keeps its vehicle.
    pub(super) fn exchange(&mut self, [one, other]: [usize; 2], cut: Cut) {
        let routes = &mut self.routes;
        let (head, tail) = routes.all[one].visits().split_at(cut.gaps[0]);
        let (other_head, other_tail) = routes.all[other].visits().split_at(cut.gaps[1]);

        let [new_first, new_second] = &mut self.scratch.visits;
        if cut.head_to_head {
            refill(new_first, forwards(head).chain(backwards(other_head)));
            refill(new_second, backwards(tail).chain(forwards(other_tail)));
        } else {
            refill(new_first, forwards(head).chain(forwards(other_tail)));
            refill(new_second, forwards(other_head).chain(forwards(tail)));
        }

        routes.replace(one, new_first.iter().copied());
        routes.replace(other, new_second.iter().copied());
    }
}

/// Whether a route may break a rule when a part of it is driven backwards.
pub(super) fn depends_on_order(problem: &Problem) -> bool {
    problem.has_windows() || !problem.priorities.is_empty()
}

/// A tail of `route`, with the last drive that another vehicle would have.
#[inline]
fn rehomed<E: Evaluator>(mut tail: Segment, route: &PricedRoute<E>, vehicle: &VehicleType) -> Segment {
    if !E::IS_PLAIN && tail.visits > 0 {
        let last = &route.legs[route.len()];
        tail.cost += Cost::from(vehicle.travel.between(last.before, vehicle.end) - last.gap);
    }
    tail
}
