//! Tail swaps: cut two nearby routes and join the pieces the other way, or reverse a stretch of one.
//! Routes often cross at a node, so many of these cost nothing and reshape routes freely.

use super::chain::Chain;
use crate::network::{Cost, Load, Way};
use crate::solver::route::{Stop, backwards, forwards};

/// The other route is that of one of this many neighbours; farther ones seldom come near the cut.
const NEAR_TASKS: usize = 16;

/// The cheapest of the cuts seen so far, with ties broken at random.
struct Best {
    change: f64,
    /// The gap of the other cut, and whether heads are joined to heads.
    cut: Option<(usize, bool)>,
    ties: usize,
}

impl Chain<'_> {
    /// Makes the best swap at a random gap if it raises the cost by less than `threshold`.
    pub(super) fn swap_tails(&mut self, threshold: f64) {
        let (task, day, one) = self.random_service();
        let cut = self.routes.all[one].position(task) + self.random.below(2);
        let near = self.neighbours.of(self.problem, task);
        let neighbour = *self.random.pick(&near[..near.len().min(NEAR_TASKS)]);
        let mut best = Best { change: threshold, cut: None, ties: 0 };
        match self.routes.route_of(neighbour, day) {
            Some(other) if other != one => self.exchange(one, cut, other, &mut best),
            _ => self.reverse(one, cut, &mut best),
        }
        if best.cut.is_some() {
            // The price above knows nothing of where the new routes must dump.
            self.place_dumps();
            let is_within = || {
                self.prices.value(self.routes.pending()) <= self.prices.value(self.routes.totals) + threshold
            };
            if self.problem.dumping.is_none() || is_within() { self.keep() } else { self.routes.undo() }
        }
    }

    fn exchange(&mut self, one: usize, cut: usize, other: usize, best: &mut Best) {
        let Self { problem, routes, prices, random, .. } = self;
        let (first, second) = (&routes.all[one], &routes.all[other]);
        let limited = problem.max_route_cost < crate::network::Problem::UNLIMITED;
        // Only the sum of the two routes' costs matters unless each is limited.
        let cost_of =
            |stop: &Stop| if limited { Cost::from(stop.gap) + problem.service(stop.way).cost } else { 0 };
        let price = |load: Load, cost: Cost| {
            cost as f64 + prices.of_load(problem, load) + prices.of_cost(problem, cost)
        };
        let at = first.stops[cut];
        let (head_load, head_cost) =
            first.stops[..cut].iter().fold((0, 0), |sum, stop| (sum.0 + stop.load, sum.1 + cost_of(stop)));
        let (tail_load, tail_cost) = (first.load - head_load, first.cost - head_cost - Cost::from(at.gap));
        let (onward, inward) = (problem.travel.leaving(at.before), problem.travel.arriving(at.after));
        let present = price(first.load, first.cost) + price(second.load, second.cost);
        let penalties = present - (first.cost + second.cost) as f64;

        let (mut load, mut cost) = (0, 0);
        for (position, stop) in second.stops.iter().enumerate() {
            let (rest_load, rest_cost) = (second.load - load, second.cost - cost - Cost::from(stop.gap));
            let (before, after) = (stop.before.index(), stop.after.index());
            let could_win = |joins: [i32; 2], best: &Best| {
                f64::from(joins[0] + joins[1] - at.gap - stop.gap) - penalties <= best.change
            };
            let [starts, ends] = [[cut == 0, position == 0], [cut == first.len(), position == second.len()]];

            let joins = [onward[after], inward[before]];
            if could_win(joins, best) && starts != [true; 2] && ends != [true; 2] {
                let new = price(head_load + rest_load, head_cost + Cost::from(joins[0]) + rest_cost)
                    + price(load + tail_load, cost + Cost::from(joins[1]) + tail_cost);
                best.consider(new - present, (position, false), random);
            }
            let joins = [onward[before], inward[after]];
            if self.reversible && could_win(joins, best) && !(starts[0] && ends[1]) && !(ends[0] && starts[1])
            {
                let new = price(head_load + load, head_cost + Cost::from(joins[0]) + cost)
                    + price(tail_load + rest_load, tail_cost + Cost::from(joins[1]) + rest_cost);
                best.consider(new - present, (position, true), random);
            }
            if position < second.len() {
                (load, cost) = (load + stop.load, cost + cost_of(stop));
            }
        }

        let Some((position, head_to_head)) = best.cut else { return };
        let ((head, tail), (other_head, other_tail)) =
            (first.services().split_at(cut), second.services().split_at(position));
        let [new_first, new_second] = &mut self.services;
        if head_to_head {
            fill(new_first, forwards(head).chain(backwards(other_head)));
            fill(new_second, backwards(tail).chain(forwards(other_tail)));
        } else {
            fill(new_first, forwards(head).chain(forwards(other_tail)));
            fill(new_second, forwards(other_head).chain(forwards(tail)));
        }
        routes.replace(one, new_first.iter().copied());
        routes.replace(other, new_second.iter().copied());
    }

    fn reverse(&mut self, index: usize, cut: usize, best: &mut Best) {
        let Self { problem, routes, prices, random, .. } = self;
        let route = &routes.all[index];
        let at = route.stops[cut];
        let mut consider = |change: Cost, position| {
            if change as f64 <= best.change.max(0.0) {
                let penalty =
                    prices.of_cost(problem, route.cost + change) - prices.of_cost(problem, route.cost);
                best.consider(change as f64 + penalty, (position, true), random);
            }
        };
        if self.reversible {
            let (onward, inward) = (problem.travel.leaving(at.before), problem.travel.arriving(at.after));
            for (position, stop) in route.stops.iter().enumerate().filter(|&(position, _)| position != cut) {
                consider(
                    (onward[stop.before.index()] + inward[stop.after.index()] - at.gap - stop.gap).into(),
                    position,
                );
            }
        } else {
            // Carries along what the stretch so far costs more when driven backwards.
            let (mut extra, mut entry, mut exit) = (0, None, None);
            for (position, stop) in route.services().iter().enumerate().skip(cut) {
                let flipped = problem.service(stop.way.flipped());
                extra += flipped.cost - problem.service(stop.way).cost - Cost::from(stop.gap);
                extra += entry.replace(flipped.entry).map_or(0, |next| problem.drive(flipped.exit, next));
                let (next, exit) = (&route.stops[position + 1], *exit.get_or_insert(flipped.exit));
                consider(
                    extra + problem.drive(at.before, flipped.entry) + problem.drive(exit, next.after)
                        - Cost::from(next.gap),
                    position + 1,
                );
            }
        }

        let Some((position, _)) = best.cut else { return };
        let (services, start, end) = (route.services(), cut.min(position), cut.max(position));
        fill(
            &mut self.services[0],
            forwards(&services[..start])
                .chain(backwards(&services[start..end]))
                .chain(forwards(&services[end..])),
        );
        routes.replace(index, self.services[0].iter().copied());
    }
}

impl Best {
    #[inline]
    fn consider(&mut self, change: f64, cut: (usize, bool), random: &mut crate::solver::random::Random) {
        if change < self.change {
            *self = Self { change, cut: Some(cut), ties: 1 };
        } else if change == self.change {
            self.ties += 1;
            self.cut = if random.below(self.ties) == 0 { Some(cut) } else { self.cut };
        }
    }
}

fn fill(list: &mut Vec<(Way, Load)>, services: impl Iterator<Item = (Way, Load)>) {
    list.clear();
    services.for_each(|service| list.push(service));
}
