//! The pool: for each set of tasks that has shared a route, the cheapest such route.

use std::collections::BTreeMap;

use crate::network::{Cost, Mode, Problem};
use crate::solver::random::scramble;

/// The pool keeps this many routes for each task.
const ROUTES_BY_TASK: usize = 30;

#[derive(Default)]
pub struct Pool {
    /// By a hash of the set of tasks.
    routes: BTreeMap<u64, PooledRoute>,
}

pub struct PooledRoute {
    pub modes: Vec<Mode>,
    pub cost: Cost,
    /// The least price of any solution that served these tasks together.
    company: f64,
}

impl Pool {
    /// Any routes that share no task must make a solution, but for their number, and cost their sum.
    pub fn suits(problem: &Problem) -> bool {
        problem.is_plain && !problem.reloads
    }

    /// The route must keep its limits. `company` is the price of the solution that it is part of.
    pub fn add(&mut self, modes: Vec<Mode>, cost: Cost, company: f64) {
        let key = modes.iter().fold(0, |key, mode| key ^ scramble(u64::from(mode.task().0) + 1));
        let empty = PooledRoute { modes: Vec::new(), cost: Cost::MAX, company };
        let known = self.routes.entry(key).or_insert(empty);

        known.company = known.company.min(company);
        if cost < known.cost {
            known.modes = modes;
            known.cost = cost;
        }
    }

    /// Forgets the routes that only poor solutions had.
    pub fn prune(&mut self, problem: &Problem) {
        let most = ROUTES_BY_TASK * problem.task_count();
        if self.routes.len() > most {
            let mut companies: Vec<f64> = self.routes.values().map(|route| route.company).collect();
            let (_, &mut worst, _) = companies.select_nth_unstable_by(most, f64::total_cmp);
            self.routes.retain(|_, route| route.company <= worst);
        }
    }

    pub(super) fn routes(&self) -> Vec<&PooledRoute> {
        self.routes.values().collect()
    }
}

impl PooledRoute {
    /// As indices.
    pub(super) fn tasks(&self) -> impl Iterator<Item = usize> {
        self.modes.iter().map(|mode| mode.task().index())
    }
}
