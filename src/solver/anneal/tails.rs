//! Tail swaps: cut two nearby routes and join the pieces the other way, or reverse a stretch of one.
//! Routes often cross at a node, so many of these cost nothing and reshape routes freely.

use super::chain::Chain;
use super::cuts::{Best, Cut};
use crate::network::{Cost, Load, TaskId, Way};
use crate::solver::route::{Stop, backwards, forwards};

/// The other route is that of one of this many neighbours; farther ones seldom come near the cut.
const NEAR_TASKS: usize = 16;
/// This often it is any route, which finds those that only drive past.
const ANY_ROUTE_SHARE: f64 = 0.2;
/// The first of two swaps may use this share of what both may cost. The cheaper one can always go first.
const FIRST_SWAP_SHARE: f64 = 0.7;

impl Chain<'_> {
    /// Makes the best swap at a random gap if it raises the cost by less than `threshold`.
    pub(super) fn swap_tails(&mut self, threshold: f64) {
        let (task, day, one) = self.random_service();
        let cut = self.routes.all[one].position(task) + self.random.below(2);
        let near = self.neighbours.of(self.problem, task);
        let neighbour = match self.random.chance(ANY_ROUTE_SHARE) {
            true => TaskId(self.random.below(self.problem.task_count()) as u32),
            false => *self.random.pick(&near[..near.len().min(NEAR_TASKS)]),
        };
        let mut best = Best::below(threshold);
        match self.routes.route_of(neighbour, day) {
            Some(other) if other != one => {
                let shortest = self.find_exchange([one, other], cut, &mut best);
                match (best.cut, shortest) {
                    (Some(cut), _) => self.exchange([one, other], cut),
                    (None, Some(cut)) => return self.swap_stretches([one, other], cut, threshold),
                    (None, None) => {}
                }
            }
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

    /// Also returns the cut that would be best if limits did not count.
    fn find_exchange(&mut self, [one, other]: [usize; 2], cut: usize, best: &mut Best) -> Option<Cut> {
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

        let mut shortest = Best::below((best.change + penalties) * FIRST_SWAP_SHARE);
        let (mut load, mut cost) = (0, 0);
        for (position, stop) in second.stops.iter().enumerate() {
            let (rest_load, rest_cost) = (second.load - load, second.cost - cost - Cost::from(stop.gap));
            let (before, after) = (stop.before.index(), stop.after.index());
            let drive = |joins: [i32; 2]| f64::from(joins[0] + joins[1] - at.gap - stop.gap);
            let could_win = |joins: [i32; 2], best: &Best| drive(joins) - penalties <= best.change;
            let [starts, ends] = [[cut == 0, position == 0], [cut == first.len(), position == second.len()]];

            let joins = [onward[after], inward[before]];
            if could_win(joins, best) && starts != [true; 2] && ends != [true; 2] {
                let new = price(head_load + rest_load, head_cost + Cost::from(joins[0]) + rest_cost)
                    + price(load + tail_load, cost + Cost::from(joins[1]) + tail_cost);
                let cut = Cut { gaps: [cut, position], head_to_head: false };
                best.consider(new - present, cut, random);
                shortest.consider(drive(joins), cut, random);
            }
            let joins = [onward[before], inward[after]];
            if self.reversible && could_win(joins, best) && !(starts[0] && ends[1]) && !(ends[0] && starts[1])
            {
                let new = price(head_load + load, head_cost + Cost::from(joins[0]) + cost)
                    + price(tail_load + rest_load, tail_cost + Cost::from(joins[1]) + rest_cost);
                let cut = Cut { gaps: [cut, position], head_to_head: true };
                best.consider(new - present, cut, random);
                shortest.consider(drive(joins), cut, random);
            }
            if position < second.len() {
                (load, cost) = (load + stop.load, cost + cost_of(stop));
            }
        }
        shortest.cut
    }

    pub(super) fn exchange(&mut self, [one, other]: [usize; 2], Cut { gaps, head_to_head }: Cut) {
        let routes = &mut self.routes;
        let ((head, tail), (other_head, other_tail)) =
            (routes.all[one].services().split_at(gaps[0]), routes.all[other].services().split_at(gaps[1]));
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
                let cut = Cut { gaps: [cut, position], head_to_head: true };
                best.consider(change as f64 + penalty, cut, random);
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

        let Some(Cut { gaps: [_, position], .. }) = best.cut else { return };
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

fn fill(list: &mut Vec<(Way, Load)>, services: impl Iterator<Item = (Way, Load)>) {
    list.clear();
    services.for_each(|service| list.push(service));
}
