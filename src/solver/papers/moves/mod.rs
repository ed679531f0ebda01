//! The local search moves of the papers' algorithms. Each file searches one neighbourhood of one day's
//! routes whole, and prices each move in constant time.

mod best;
mod insertion;
mod merge_split;
mod pricing;
mod swap;
mod two_opt;

pub use insertion::{Placement, cheapest_placement, shed_routes};
pub use merge_split::MergeSplit;
pub use pricing::{Pricing, Weights};
pub use two_opt::Profile;

use crate::network::Problem;
use crate::solver::route::WorkingRoute;

#[derive(Clone, Copy)]
pub enum Move {
    Insertion(insertion::Insertion),
    Swap(swap::Swap),
    TwoOpt(two_opt::TwoOpt),
}

pub type Best = best::Best<Move>;

impl From<insertion::Insertion> for Move {
    fn from(found: insertion::Insertion) -> Self {
        Self::Insertion(found)
    }
}

impl From<swap::Swap> for Move {
    fn from(found: swap::Swap) -> Self {
        Self::Swap(found)
    }
}

impl From<two_opt::TwoOpt> for Move {
    fn from(found: two_opt::TwoOpt) -> Self {
        Self::TwoOpt(found)
    }
}

/// Memory for searching the neighbourhoods.
#[derive(Default)]
pub struct Moves {
    slots: Vec<swap::Slot>,
    profiles: Vec<Profile>,
}

impl Moves {
    /// The best single insertion, double insertion or swap. An empty route is a vehicle that may be used.
    /// It gives up early when `stopped` says so.
    pub fn best_small_move(
        &mut self,
        problem: &Problem,
        routes: &[WorkingRoute],
        weights: Weights,
        stopped: &dyn Fn() -> bool,
    ) -> Best {
        let pricing = Pricing::new(problem, routes, weights);
        let mut best = Best::NONE;
        // Asking costs more than searching a small problem.
        let stopped = if problem.task_count() > 1000 { stopped } else { &|| false };
        insertion::search::<1>(problem, routes, &pricing, &mut best, stopped);
        insertion::search::<2>(problem, routes, &pricing, &mut best, stopped);
        swap::search(problem, routes, &pricing, &mut self.slots, &mut best, stopped);
        best
    }

    /// Replaces `best` if reversing a stretch, or reconnecting two routes, gains more.
    pub fn try_two_opt(
        &mut self,
        problem: &Problem,
        routes: &[WorkingRoute],
        weights: Weights,
        best: &mut Best,
    ) {
        two_opt::search(problem, routes, &Pricing::new(problem, routes, weights), &mut self.profiles, best);
    }
}

impl Move {
    pub fn apply(self, problem: &Problem, routes: &mut [WorkingRoute]) {
        match self {
            Self::Insertion(insertion) => insertion.apply(problem, routes),
            Self::Swap(swap) => swap.apply(problem, routes),
            Self::TwoOpt(two_opt) => two_opt.apply(problem, routes),
        }
    }
}

/// Leaves one empty route if there are fewer than `vehicles` in use, and otherwise none.
pub fn keep_one_spare(
    problem: &Problem,
    routes: &mut Vec<WorkingRoute>,
    day: usize,
    vehicles: Option<usize>,
) {
    let spare = routes.pop_if(|route| route.len() == 0);
    routes.retain(|route| route.len() > 0);
    if vehicles.is_none_or(|vehicles| routes.len() < vehicles) {
        routes.push(spare.unwrap_or_else(|| WorkingRoute::empty(problem, day)));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::network::Mode;
    use crate::solver::test_search::{modes, two_roads};
    use crate::testing::{instance, mixed_graph, problem, seeded};

    const STRICT: Weights = Weights { overload: 100.0, ..Weights::COST };

    fn routes_of(problem: &Problem, routes: &[Vec<Mode>]) -> Vec<WorkingRoute> {
        let route = |modes: &Vec<Mode>| WorkingRoute::new(problem, 0, modes.iter().map(|&mode| (mode, 1)));
        routes.iter().map(route).collect()
    }

    fn cost(routes: &[WorkingRoute]) -> i64 {
        routes.iter().map(|route| route.cost).sum()
    }

    /// What the best small move and the best 2-opt move would save on the two roads.
    fn gains(capacity: u32, routes: &[Vec<Mode>]) -> [f64; 2] {
        let problem = &problem(instance(two_roads(capacity)));
        let routes = routes_of(problem, routes);

        let mut moves = Moves::default();
        let mut two_opt = Best::NONE;
        moves.try_two_opt(problem, &routes, STRICT, &mut two_opt);
        [moves.best_small_move(problem, &routes, STRICT, &|| false), two_opt]
            .map(|best| (-best.change).floor())
    }

    #[test]
    fn each_neighbourhood_finds_its_known_improvement() {
        // One street is on the wrong side, and the other route has room for it.
        assert_eq!(gains(5, &[modes(&[0, 1, 2]), modes(&[4, 5, 3, 6, 7])])[0], 10.0);
        // Both routes are full, so only a swap helps.
        assert_eq!(gains(4, &[modes(&[0, 1, 2, 7]), modes(&[4, 5, 6, 3])])[0], 12.0);
        // Both routes have the other's tail.
        assert_eq!(gains(4, &[modes(&[0, 1, 6, 7]), modes(&[4, 5, 2, 3])])[1], 8.0);
        assert_eq!(gains(4, &[modes(&[0, 1, 2, 3]), modes(&[4, 5, 6, 7])]), [0.0, 0.0]);
    }

    #[test]
    fn a_swap_exchanges_neighbours_and_flips_both() {
        let problem = &problem(instance(two_roads(4)));
        let [a, b, c, d] = modes(&[0, 1, 2, 3])[..] else { unreachable!() };
        let mut routes = routes_of(problem, &[vec![b.flipped(), a.flipped(), c, d]]);

        let mut best = Best::NONE;
        let pricing = Pricing::new(problem, &routes, STRICT);
        swap::search(problem, &routes, &pricing, &mut Vec::new(), &mut best, &|| false);
        best.found.unwrap().apply(problem, &mut routes);
        assert_eq!((routes[0].modes(), best.change), (vec![a, b, c, d], -4.0));
    }

    #[test]
    fn merge_split_untangles_two_routes_and_then_finds_no_gain() {
        let problem = &problem(instance(two_roads(4)));
        let mut routes = routes_of(problem, &[modes(&[0, 5, 2, 7]), modes(&[4, 1, 6, 3])]);
        let mut merge_split = MergeSplit::default();
        let mut improve = |routes: &mut Vec<_>| {
            merge_split.improve(problem, routes, std::iter::once(&[0, 1][..]), STRICT, Some(2))
        };

        assert!(improve(&mut routes));
        assert_eq!((cost(&routes), routes.len()), (16, 2));
        assert!(!improve(&mut routes));
    }

    proptest! {
        #![proptest_config(seeded(150))]
        #[test]
        fn a_move_changes_what_it_said_it_would(document in mixed_graph(7, 2..=12), size in 1..6usize, makespan in 0..2, two_opt: bool) {
            let problem = &problem(instance(document));
            let weights = Weights { cost: 1.0, makespan: f64::from(makespan) * 3.0, overload: 2.5 };
            let services: Vec<_> = problem.tasks().map(|task| (task.modes()[0], problem.demand(task))).collect();
            let mut routes: Vec<_> = services.chunks(size).map(|chunk| WorkingRoute::new(problem, 0, chunk.iter().copied())).collect();
            let value = |routes: &[WorkingRoute]| {
                let costs = routes.iter().map(|route| problem.route_cost(&route.visits().iter().map(|leg| leg.mode).collect::<Vec<Mode>>()));
                let overload = routes.iter().map(|route| (route.visits().iter().map(|leg| leg.load).sum::<i64>() - problem.only_vehicle().capacity).max(0));
                weights.value(costs.clone().sum(), costs.max().unwrap(), overload.sum())
            };
            let mut moves = Moves::default();
            loop {
                keep_one_spare(problem, &mut routes, 0, None);
                let mut best = if two_opt { Best::NONE } else { moves.best_small_move(problem, &routes, weights, &|| false) };
                if two_opt {
                    moves.try_two_opt(problem, &routes, weights, &mut best);
                }

                let (before, Some(found)) = (value(&routes), best.found) else { break };
                found.apply(problem, &mut routes);
                prop_assert_eq!(value(&routes) - before, best.change);
            }

            let mut served: Vec<_> = routes.iter().flat_map(WorkingRoute::visits).map(|leg| leg.mode.task()).collect();
            served.sort();
            prop_assert_eq!(served, problem.tasks().collect::<Vec<_>>());
        }
    }
}
