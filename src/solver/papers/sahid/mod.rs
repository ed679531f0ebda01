//! `sahid`: the scalable approach based on hierarchical decomposition (Tang, Wang, Li and Yao, 2017).

mod clusters;
mod hierarchy;
mod local_search;

use super::maens::{Individual, MERGED_ROUTES};
use super::split::Splitter;
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::params::Param;
use crate::solver::random::Random;
use crate::solver::rule::Rule;
use crate::solver::search::Search;
use hierarchy::VirtualTask;
use local_search::LocalSearch;

const SCALE: Param = Param::real(
    "cluster_scale",
    0.1,
    [0.001, 0.99],
    "The most clusters of a layer, as a share of its virtual tasks (β).",
);
const CUT: Param = Param::real(
    "cut_probability",
    0.1,
    [0.0, 1.0],
    "The chance that a route is cut in two before rebuilding (α).",
);
const THRESHOLD: Param = Param::real(
    "threshold",
    1.1,
    [1.0, 10.0],
    "The dearest solution that may be accepted, as a multiple of the best (θ).",
);
const PATIENCE: Param = Param::count(
    "idle_iterations",
    10_000,
    [0, 1_000_000_000],
    "Iterations without a gain before a worse solution is accepted (σ).",
);

pub const ALGORITHM: Algorithm = Algorithm {
    name: "sahid",
    description: "Hierarchical decomposition into virtual tasks, for large networks, by Tang, Wang, Li and Yao (2017).",
    objectives: &[Objective::Cost],
    rules: Rule::BASIC,
    params: &[SCALE, CUT, MERGED_ROUTES, THRESHOLD, PATIENCE],
    own_length: |_| None,
    solver: &Sahid,
};

struct Sahid;

struct Builder<'a> {
    search: &'a Search<'a>,
    splitter: Splitter,
    local_search: LocalSearch,
    random: Random,
}

impl Solver for Sahid {
    /// Algorithm 4. Solutions are overloaded only where the fleet is too small for their split.
    fn solve(&self, search: &Search<'_>) {
        let problem = search.problem;
        let params = search.params;
        let mut builder = Builder {
            search,
            splitter: Splitter::default(),
            local_search: LocalSearch::default(),
            random: search.random(),
        };
        let mut current = match search.start.first() {
            Some(start) => {
                Individual::from_ways(problem, start.routes.iter().map(|listed| listed.modes.clone()))
            }
            None => builder.build(
                problem.tasks().map(|task| VirtualTask::new(problem, vec![task.modes()[0]])).collect(),
            ),
        };
        let rank = |solution: &Individual| (solution.overload, solution.cost);
        let mut best = (i64::MAX, i64::MAX);
        let mut idle = 0;

        loop {
            if rank(&current) < best {
                best = rank(&current);
                if current.overload == 0 {
                    search.offer(&current.solution());
                }
            }

            if search.progress.finished() {
                return;
            }

            let pieces = builder.cut(&current);
            let next = builder.build(pieces);
            search.progress.count(1);
            idle += 1;
            let is_tolerable =
                next.overload <= best.0 && next.cost as f64 <= params.real(&THRESHOLD) * best.1 as f64;
            if rank(&next) < rank(&current) || idle > params.count(&PATIENCE) && is_tolerable {
                (current, idle) = (next, 0);
            }
        }
    }
}

impl Builder<'_> {
    /// Each route as one virtual task or, now and then, as two.
    fn cut(&mut self, solution: &Individual) -> Vec<VirtualTask> {
        let problem = self.search.problem;
        let probability = self.search.params.real(&CUT);
        let mut pieces = Vec::new();

        for mut modes in solution.modes() {
            if modes.len() > 1 && self.random.chance(probability) {
                pieces
                    .push(VirtualTask::new(problem, modes.split_off(1 + self.random.below(modes.len() - 1))));
            }
            pieces.push(VirtualTask::new(problem, modes));
        }
        pieces
    }

    /// HDU (algorithm 2), then the local search.
    fn build(&mut self, pieces: Vec<VirtualTask>) -> Individual {
        let problem = self.search.problem;
        let params = self.search.params;
        let stopped = || self.search.progress.interrupted();
        let order = hierarchy::order(problem, pieces, params.real(&SCALE), &mut self.random, &stopped);
        self.splitter.split_for_fleet(problem, &order, &problem.demands);
        let mut routes =
            Individual::from_ways(problem, self.splitter.routes().map(|route| order[route].iter().copied()))
                .routes;
        self.local_search.improve(problem, &mut routes, params.count(&MERGED_ROUTES), &stopped);
        Individual::new(problem, routes)
    }
}
