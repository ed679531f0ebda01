//! Cross exchange: a 2-opt* move that overloads a route, and a second one that evens the loads again. Long,
//! full routes can seldom trade tails, and ruin and recreate moves too few tasks at a time to trade a district.

use super::cuts::{BestCut, Cut};
use super::two_opt_star::depends_on_order;
use crate::network::Load;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::Evaluator;

/// Two routes with room for more than this many of their tasks are left to single moves.
const MOST_ROOM: usize = 6;
/// The most gaps of one route that are tried for a gap of the other, since tasks may weigh nothing.
const MOST_TRIED: usize = 2 * MOST_ROOM;

impl<E: Evaluator> Chain<'_, E> {
    /// Makes the move at `first` and the best one to follow it, if together they raise the price by at most
    /// `threshold`. The two vehicles must drive alike.
    pub(super) fn cross_exchange(&mut self, pair: [usize; 2], first: Cut, threshold: f64) {
        if self.problem.reloads || depends_on_order(self.problem) || !self.are_nearly_full(pair) {
            return;
        }

        let tail = self.routes.all[pair[0]].len() - first.gaps[0];
        let undoing =
            Cut { gaps: [first.gaps[0], if first.head_to_head { tail } else { first.gaps[1] }], ..first };
        let ceiling = self.price() + threshold;
        self.exchange(pair, first);

        let mut best = BestCut::below(ceiling - self.pending_price());
        self.find_evening::<false>(pair, undoing, &mut best);
        if self.reversible {
            self.find_evening::<true>(pair, undoing, &mut best);
        }
        if let Some(second) = best.cut {
            self.exchange(pair, second);
        }
        self.keep_if_within(ceiling);
    }

    fn are_nearly_full(&self, pair: [usize; 2]) -> bool {
        let mut room = 0;
        let mut load = 0;
        let mut tasks = 0;
        for route in pair.map(|index| &self.routes.all[index]) {
            room += self.problem.vehicle_types[route.vehicle].capacity - route.load;
            load += route.load;
            tasks += route.len();
        }
        room as f64 * tasks as f64 <= MOST_ROOM as f64 * load as f64
    }

    /// For each gap of one route, tries the few gaps of the other that leave the loads about even.
    fn find_evening<const HEAD_TO_HEAD: bool>(&mut self, pair: [usize; 2], undoing: Cut, best: &mut BestCut) {
        let Self { problem, routes, penalties, random, .. } = self;
        let [first, second] = [&routes.all[pair[0]], &routes.all[pair[1]]];
        let vehicle = &problem.vehicle_types[first.vehicle];
        let other_vehicle = &problem.vehicle_types[second.vehicle];
        let factor = if E::IS_PLAIN { 1.0 } else { vehicle.cost_factor as f64 };

        // These go by the load of the first route. Between the least and the most, neither is worse off.
        let total = first.load + second.load;
        let penalty =
            |load: Load| penalties.of_load(vehicle, load) + penalties.of_load(other_vehicle, total - load);
        let present = penalty(first.load);
        let least = vehicle.capacity.min(total - other_vehicle.capacity);
        let most = vehicle.capacity.max(total - other_vehicle.capacity);

        // At first the head of `first` is joined to all of `second`. Each step gives one task of those back.
        let last = second.len();
        let gap_at = |step: usize| if HEAD_TO_HEAD { last - step } else { step };
        let returned = |step: usize| second.legs[if HEAD_TO_HEAD { last - step - 1 } else { step }].load;

        let mut start = 0;
        let mut start_load = second.load;
        for (gap, at) in first.legs.iter().enumerate() {
            while start < last && start_load - returned(start) > most {
                start_load -= returned(start);
                start += 1;
            }

            let onward = vehicle.travel.leaving(at.before);
            let inward = vehicle.travel.arriving(at.after);
            let mut load = start_load;
            for step in start..last.min(start + MOST_TRIED) + 1 {
                let leg = &second.legs[gap_at(step)];
                let [next, previous] =
                    if HEAD_TO_HEAD { [leg.before, leg.after] } else { [leg.after, leg.before] };
                let drive_change = onward[next.index()] + inward[previous.index()] - at.gap - leg.gap;

                let change = factor * f64::from(drive_change) + penalty(load) - present;
                let cut = Cut { gaps: [gap, gap_at(step)], head_to_head: HEAD_TO_HEAD };
                if change <= best.change && cut != undoing {
                    best.consider(change, cut, random);
                }

                if load < least || step == last {
                    break;
                }
                load -= returned(step);
            }
            start_load += at.load;
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::network::{Solution, TaskId};
    use crate::solver::anneal::evaluate::{Penalties, Plain};
    use crate::solver::anneal::settings::Settings;
    use crate::solver::random::Random;
    use crate::testing::{instance, problem};

    /// Streets 0 to 3 lead east from the depot and 4 to 7 west, and a vehicle holds four.
    fn after_swap(routes: [[u32; 4]; 2], first: Cut, threshold: f64) -> (i64, Vec<Vec<u32>>) {
        let ends = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 5), (5, 6), (6, 7), (7, 8)];
        let streets = ends.map(|(from, to)| json!({"from": from, "to": to, "cost": 1, "demand": 1}));
        let problem = problem(instance(json!({"depot": 0, "fleet": {"capacity": 4}, "streets": streets})));
        let start =
            Solution::from_routes(routes.map(|tasks| tasks.map(|task| TaskId(task).modes()[0]).to_vec()));
        let settings =
            Settings { hot: 1.0, cold: 1.0, scale: 9.0, removed: 1, string_length: 1, group_size: 20 };
        let mut chain =
            Chain::<Plain>::new(&problem, settings, &start, Penalties::new(&problem, 9.0), Random::new(1));
        chain.cross_exchange([0, 1], first, threshold);
        let tasks = |index: usize| chain.routes.all[index].modes().iter().map(|mode| mode.task().0).collect();
        (chain.routes.totals.cost, vec![tasks(0), tasks(1)])
    }

    #[test]
    fn full_routes_trade_stretches_only_if_that_pays() {
        let sorted = vec![vec![0, 1, 2, 3], vec![4, 5, 6, 7]];
        let first = Cut { gaps: [2, 1], head_to_head: false };
        assert_eq!(after_swap([[0, 1, 5, 3], [4, 2, 6, 7]], first, 0.0), (16, sorted.clone()));
        assert_eq!(after_swap([[0, 1, 2, 3], [4, 5, 6, 7]], first, -1.0), (16, sorted));
    }
}
