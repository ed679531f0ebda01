//! The algorithms, one folder each, and the parts that they share.

mod anneal;
mod catalog;
mod idmaens;
mod maens;
mod mard;
mod memory;
mod moves;
mod objective;
mod params;
mod path_scanning;
mod progress;
mod random;
mod ranking;
mod rdg_maens;
mod route;
mod run;
mod sahid;
mod scanning;
mod spec;
mod split;
mod subproblem;

pub use catalog::{ALGORITHMS, Algorithm, Rule};
pub use memory::Memory;
pub use objective::Objective;
pub use progress::StopReason;
pub use run::{Resume, Run, Sample, SolveError, TracePoint};
pub use spec::Spec;

use crate::network::{Network, Problem, Score, Solution};
use params::Params;
use progress::Progress;
use random::Random;

/// An algorithm. It offers every good solution to `search.progress`, and returns when that says so or
/// when it has nothing more to try. Its parallel work goes on the current rayon pool.
pub trait Solver: Sync {
    fn solve(&self, search: &Search<'_>);

    /// Whether it can solve a large problem without a table of all drives.
    fn scales(&self) -> bool {
        false
    }
}

/// All that a solver is told. It holds no name and no reference value.
pub struct Search<'a> {
    problem: &'a Problem,
    network: &'a Network,
    objective: Objective,
    params: &'a Params,
    seed: u64,
    /// How many pieces of work to run side by side. Results depend on this, not on the pool's size.
    threads: usize,
    /// Feasible solutions to carry on from, cheapest first. Often none.
    start: &'a [Solution],
    progress: &'a Progress,
}

impl Search<'_> {
    fn random(&self) -> Random {
        Random::new(self.seed)
    }

    /// Offers a solution that overloads no route. It is dropped if it breaks another limit.
    fn offer(&self, solution: &Solution) {
        self.offer_scored(solution.score(self.problem), || {
            let is_drivable = solution.tours.iter().all(|tour| self.problem.is_drivable(&tour.ways));
            is_drivable.then(|| solution.clone())
        });
    }

    /// The same where the score is known. `solution` is called only if it would be kept, and gives nothing
    /// if it cannot be driven.
    fn offer_scored(&self, score: Score, solution: impl FnOnce() -> Option<Solution>) {
        let is_within_fleet = self.problem.vehicles.is_none_or(|fleet| score.vehicles <= fleet);
        if is_within_fleet && score.makespan <= self.network.lenient_limit() {
            let checked = || solution().filter(|solution| self.network.keeps_true_limit(solution));
            self.progress.offer(self.problem, score, checked);
        }
    }
}

#[cfg(test)]
mod objective_tests;
#[cfg(test)]
mod rule_tests;
#[cfg(test)]
mod scale_tests;
#[cfg(test)]
mod tests;
