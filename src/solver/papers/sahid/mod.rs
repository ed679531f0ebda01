//! `sahid`: the scalable approach based on hierarchical decomposition (Tang, Wang, Li and Yao, 2017).

mod clusters;
mod hierarchy;
mod local_search;

use super::maens::{Individual, MERGED_ROUTES};
use crate::network::Mode;
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::params::Param;
use crate::solver::random::Random;
use crate::solver::rule::Rule;
use crate::solver::search::Search;
use crate::solver::split::Splitter;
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

const RANDOM_ORDER: Param = Param::switch(
    "random_decomposition",
    false,
    "1 rebuilds a solution by joining its pieces in random order, as the paper's SArandom does.",
);
const CONSTRUCTION_ONLY: Param = Param::switch(
    "construction_only",
    false,
    "1 gives the hierarchical construction (HDU) alone, with no local search and no iterations.",
);

pub const ALGORITHM: Algorithm = Algorithm {
    name: "sahid",
    description: "Hierarchical decomposition into virtual tasks, for large networks, by Tang, Wang, Li and Yao (2017).",
    objectives: &[Objective::Cost],
    rules: Rule::BASIC,
    params: &[SCALE, CUT, MERGED_ROUTES, THRESHOLD, PATIENCE, RANDOM_ORDER, CONSTRUCTION_ONLY],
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
        if params.is_on(&CONSTRUCTION_ONLY) {
            let constructed = builder.construct();
            if constructed.overload == 0 {
                search.offer(&constructed.solution());
            }
            return;
        }

        let mut current = match search.start.first() {
            Some(start) => {
                Individual::from_ways(problem, start.routes.iter().map(|listed| listed.modes.clone()))
            }
            None => {
                let constructed = builder.construct();
                builder.improve(constructed)
            }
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

            let next = builder.rebuild(&current);
            search.progress.count(1);
            idle += 1;
            let is_tolerable =
                next.overload <= best.0 && next.cost as f64 <= params.real(&THRESHOLD) * best.1 as f64;
            if rank(&next) < rank(&current) || idle > params.count(&PATIENCE) && is_tolerable {
                current = next;
                idle = 0;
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

    /// HDU (algorithm 2), from single tasks.
    fn construct(&mut self) -> Individual {
        let problem = self.search.problem;
        let tasks = problem.tasks().map(|task| VirtualTask::new(problem, vec![task.modes()[0]]));
        let order = self.hierarchical_order(tasks.collect());
        self.split(&order)
    }

    /// Lines 5 to 7 of algorithm 4.
    fn rebuild(&mut self, solution: &Individual) -> Individual {
        let pieces = self.cut(solution);
        let order = if self.search.params.is_on(&RANDOM_ORDER) {
            hierarchy::random_order(pieces, &mut self.random)
        } else {
            self.hierarchical_order(pieces)
        };

        let rebuilt = self.split(&order);
        self.improve(rebuilt)
    }

    fn hierarchical_order(&mut self, pieces: Vec<VirtualTask>) -> Vec<Mode> {
        let Search { problem, params, progress, .. } = self.search;
        hierarchy::order(problem, pieces, params.real(&SCALE), &mut self.random, &|| progress.interrupted())
    }

    fn split(&mut self, order: &[Mode]) -> Individual {
        let problem = self.search.problem;
        self.splitter.split_for_fleet(problem, order, &problem.demands);
        Individual::from_ways(problem, self.splitter.routes().map(|route| order[route].iter().copied()))
    }

    fn improve(&mut self, solution: Individual) -> Individual {
        let Search { problem, params, progress, .. } = self.search;
        let mut routes = solution.routes;
        self.local_search
            .improve(problem, &mut routes, params.count(&MERGED_ROUTES), &|| progress.interrupted());
        Individual::new(problem, routes)
    }
}
