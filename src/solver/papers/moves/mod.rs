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
    use crate::testing::{instance, mixed_graph, seeded};

    proptest! {
        #![proptest_config(seeded(150))]
        #[test]
        fn a_move_changes_what_it_said_it_would(document in mixed_graph(7, 2..=12), size in 1..6usize, makespan in 0..2, two_opt: bool) {
            let problem = &crate::testing::problem(instance(document));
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
