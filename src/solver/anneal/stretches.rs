//! Stretch swaps: a tail swap that overloads a route, and a second one that evens the loads again. Long, full
//! routes can seldom trade tails, and ruin and recreate moves too few tasks at a time to trade a district.

use super::chain::Chain;
use super::cuts::{Best, Cut};
use crate::network::Load;

/// Two routes with room for more than this many of their tasks are left to single swaps.
const MOST_ROOM: usize = 6;
/// The most gaps of one route that are tried for a gap of the other, since tasks may weigh nothing.
const MOST_TRIED: usize = 2 * MOST_ROOM;

impl Chain<'_> {
    /// Makes the swap at `first` and the best one to follow it, if both raise the cost by less than `threshold`.
    pub(super) fn swap_stretches(&mut self, pair: [usize; 2], first: Cut, threshold: f64) {
        let [one, other] = pair.map(|index| &self.routes.all[index]);
        let (load, tasks) = (one.load + other.load, one.len() + other.len());
        let room = self.problem.capacity.saturating_mul(2) - load;
        if self.problem.dumping.is_some() || room as f64 * tasks as f64 > MOST_ROOM as f64 * load as f64 {
            return;
        }
        let tail = one.len() - first.gaps[0];
        let undo =
            Cut { gaps: [first.gaps[0], if first.head_to_head { tail } else { first.gaps[1] }], ..first };
        let ceiling = self.prices.value(self.routes.totals) + threshold;
        self.exchange(pair, first);
        let mut best = Best::below(ceiling - self.prices.value(self.routes.pending()));
        self.find_evening::<false>(pair, undo, &mut best);
        if self.reversible {
            self.find_evening::<true>(pair, undo, &mut best);
        }
        if let Some(second) = best.cut {
            self.exchange(pair, second);
        }
        if self.prices.value(self.routes.pending()) <= ceiling { self.keep() } else { self.routes.undo() }
    }

    /// For each gap of one route, tries the few gaps of the other that leave the loads about even.
    fn find_evening<const HEAD_TO_HEAD: bool>(&mut self, pair: [usize; 2], undo: Cut, best: &mut Best) {
        let Self { problem, routes, prices, random, .. } = self;
        let (first, second) = (&routes.all[pair[0]], &routes.all[pair[1]]);
        let total = first.load + second.load;
        let penalty = |load: Load| prices.of_load(problem, load) + prices.of_load(problem, total - load);
        let rest = total - problem.capacity;
        let (least, most) = (problem.capacity.min(rest), problem.capacity.max(rest));
        let (present, last) = (penalty(first.load), second.len());
        // At first the head of `first` is joined to all of `second`. Each step gives one task of those back.
        let gap_at = |step: usize| if HEAD_TO_HEAD { last - step } else { step };
        let returned = |step: usize| second.stops[if HEAD_TO_HEAD { last - step - 1 } else { step }].load;
        let (mut start, mut start_load) = (0, second.load);
        for (cut, at) in first.stops.iter().enumerate() {
            while start < last && start_load - returned(start) > most {
                start_load -= returned(start);
                start += 1;
            }
            let (onward, inward) = (problem.travel.leaving(at.before), problem.travel.arriving(at.after));
            let mut load = start_load;
            for step in start..last.min(start + MOST_TRIED) + 1 {
                let stop = &second.stops[gap_at(step)];
                let (next, previous) =
                    if HEAD_TO_HEAD { (stop.before, stop.after) } else { (stop.after, stop.before) };
                let change = f64::from(onward[next.index()] + inward[previous.index()] - at.gap - stop.gap)
                    + penalty(load)
                    - present;
                let cut = Cut { gaps: [cut, gap_at(step)], head_to_head: HEAD_TO_HEAD };
                if change <= best.change && cut != undo {
                    best.consider(change, cut, random);
                }
                if load < least || step == last {
                    break;
                }
                load -= returned(step);
            }
            start_load += if cut < first.len() { at.load } else { 0 };
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::Settings;
    use super::super::prices::Prices;
    use super::*;
    use crate::network::{Solution, TaskId};
    use crate::solver::random::Random;
    use crate::testing::{instance, problem};

    /// Streets 0 to 3 lead east from the depot and 4 to 7 west, and a vehicle holds four.
    fn after_swap(routes: [[u32; 4]; 2], first: Cut, threshold: f64) -> (i64, Vec<Vec<u32>>) {
        let ends = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 5), (5, 6), (6, 7), (7, 8)];
        let streets = ends.map(|(from, to)| json!({"from": from, "to": to, "cost": 1, "demand": 1}));
        let problem = problem(instance(json!({"depot": 0, "fleet": {"capacity": 4}, "streets": streets})));
        let start =
            Solution::from_routes(routes.map(|tasks| tasks.map(|task| TaskId(task).ways()[0]).to_vec()));
        let settings =
            Settings { hot: 1.0, cold: 1.0, scale: 9.0, removed: 1, string_length: 1, group_size: 20 };
        let mut chain = Chain::new(&problem, settings, &start, Prices::new(&problem, 9.0), Random::new(1));
        chain.swap_stretches([0, 1], first, threshold);
        let tasks = |index: usize| chain.routes.all[index].ways().iter().map(|way| way.task().0).collect();
        (chain.routes.totals.cost, vec![tasks(0), tasks(1)])
    }

    #[test]
    fn full_routes_trade_stretches_only_if_that_pays() {
        let (sorted, first) =
            (vec![vec![0, 1, 2, 3], vec![4, 5, 6, 7]], Cut { gaps: [2, 1], head_to_head: false });
        assert_eq!(after_swap([[0, 1, 5, 3], [4, 2, 6, 7]], first, 0.0), (16, sorted.clone()));
        assert_eq!(after_swap([[0, 1, 2, 3], [4, 5, 6, 7]], first, -1.0), (16, sorted));
    }
}
