//! What a solver is told, and how it hands in what it finds.

use super::objective::Objective;
use super::params::Params;
use super::progress::Progress;
use super::random::Random;
use crate::network::{BareRoute, FAR, Network, Problem, Score, Solution};

/// All that a solver is told. It holds no name and no reference value.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub problem: &'a Problem,
    pub network: &'a Network,
    pub objective: Objective,
    pub params: &'a Params,
    pub seed: u64,
    /// How many pieces of work to run side by side. Results depend on this, not on the pool's size.
    pub threads: usize,
    /// Feasible solutions to carry on from, cheapest first. Often none.
    pub start: &'a [Solution],
    pub progress: &'a Progress,
}

impl Search<'_> {
    pub fn random(&self) -> Random {
        Random::new(self.seed)
    }

    /// Offers a solution, which is dropped if it breaks a rule. That of a plain problem must overload no route.
    pub fn offer(&self, solution: &Solution) {
        let problem = self.problem;
        let score = solution.score(problem);

        self.offer_scored(score, || {
            let is_feasible = if problem.is_plain {
                score.makespan - self.network.doubt <= problem.only_vehicle().max_route_cost
                    && solution.routes.iter().all(|route| is_drivable(problem, route))
            } else {
                solution.is_feasible(problem, self.network.doubt)
            };
            is_feasible.then(|| solution.clone())
        });
    }

    /// The same where the score is known. `solution` is called only if it would be kept, and gives nothing
    /// if it breaks a rule.
    pub fn offer_scored(&self, score: Score, solution: impl FnOnce() -> Option<Solution>) {
        if self.problem.vehicles.is_none_or(|fleet| score.vehicles <= fleet) {
            let checked = || solution().filter(|solution| self.network.keeps_true_limit(solution));
            self.progress.offer(self.problem, score, checked);
        }
    }
}

/// Whether a legal drive leads from each visit to the next.
fn is_drivable(problem: &Problem, route: &BareRoute) -> bool {
    let is_linked = |&[from, to]: &[_; 2]| {
        problem.drive(problem.service(from).exit, problem.service(to).entry) < FAR.into()
    };
    route.modes.array_windows().all(is_linked)
}
