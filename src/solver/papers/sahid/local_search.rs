//! Algorithm 3: reverse stretches of routes, and try Merge-Split if that gains nothing.

use std::collections::HashSet;

use itertools::Itertools;

use crate::network::Problem;
use crate::solver::papers::maens::overload;
use crate::solver::papers::moves::{MergeSplit, Moves, Profile, Weights};
use crate::solver::random::scramble;
use crate::solver::route::WorkingRoute;

/// A few megabytes of hashes. They are forgotten all at once when there are more.
const MOST_REMEMBERED: usize = 500_000;
/// Merge-Split tries every choice of routes up to this many, which for pairs is 1,414 routes.
const MOST_CHOICES: usize = 1_000_000;

#[derive(Default)]
pub struct LocalSearch {
    profile: Profile,
    moves: Moves,
    merge_split: MergeSplit,
    /// Hashes of routes that no reversal improves. Most routes survive a rebuild unchanged.
    settled: HashSet<u64>,
    /// Every choice of routes, end to end, and the number of routes that it is for.
    choices: (usize, Vec<usize>),
}

impl LocalSearch {
    pub fn improve(
        &mut self,
        problem: &Problem,
        routes: &mut Vec<WorkingRoute>,
        pooled: usize,
        stopped: &dyn Fn() -> bool,
    ) {
        // Only too small a fleet causes overload, and removing it comes before any cost.
        let weights = Weights {
            overload: routes.iter().map(|route| route.cost).sum::<i64>() as f64 + 1.0,
            ..Weights::COST
        };
        self.remove_overload(problem, routes, weights, stopped);

        if self.reverse_all(problem, routes, stopped) {
            return;
        }

        let pooled = pooled.min(routes.len());
        if self.choices.0 != routes.len() {
            self.choices =
                (routes.len(), (0..routes.len()).combinations(pooled).take(MOST_CHOICES).flatten().collect());
        }

        let choices = self.choices.1.chunks(pooled).take_while(|_| !stopped());
        if self.merge_split.improve(problem, routes, choices, weights, problem.vehicles) {
            self.reverse_all(problem, routes, stopped);
        }
    }

    /// The paper has no limit on the fleet, and none of its moves can trade single tasks between full routes.
    fn remove_overload(
        &mut self,
        problem: &Problem,
        routes: &mut Vec<WorkingRoute>,
        weights: Weights,
        stopped: &dyn Fn() -> bool,
    ) {
        let mut excess = overload(problem, routes);
        while excess > 0 && !stopped() {
            let Some(found) = self.moves.best_small_move(problem, routes, weights, stopped).found else {
                return;
            };
            found.apply(problem, routes);
            routes.retain(|route| route.len() > 0);

            let left = overload(problem, routes);
            if left >= excess {
                return;
            }
            excess = left;
        }
    }

    /// Whether any route gained.
    fn reverse_all(
        &mut self,
        problem: &Problem,
        routes: &mut [WorkingRoute],
        stopped: &dyn Fn() -> bool,
    ) -> bool {
        let hash = |route: &WorkingRoute| {
            scramble(route.visits().iter().fold(1, |hash: u64, leg| {
                hash.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(leg.mode.0.into())
            }))
        };
        let mut gained = false;
        if self.settled.len() > MOST_REMEMBERED {
            self.settled.clear();
        }

        for route in routes.iter_mut() {
            if !self.settled.contains(&hash(route)) {
                while !stopped() && self.reverse_first(problem, route) {
                    gained = true;
                }

                self.settled.insert(hash(route));
            }
        }
        gained
    }

    /// Makes the first reversal that gains, trying short stretches before long ones.
    fn reverse_first(&mut self, problem: &Problem, route: &mut WorkingRoute) -> bool {
        self.profile.measure(problem, route);
        let size = route.len();
        // The paper stops short of the whole route, which costs the same backwards on its networks.
        for length in 1..=size {
            if let Some(start) = (0..=size - length)
                .find(|&start| self.profile.reversal(problem, route, start..start + length) < 0)
            {
                route.reverse(problem, start..start + length);
                return true;
            }
        }
        false
    }
}
