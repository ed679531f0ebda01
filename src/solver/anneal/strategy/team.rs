//! Anneals a whole problem with one chain for each thread.

use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;

use super::cooling::Cooling;
use crate::network::{Cost, Problem, Solution};
use crate::solver::anneal::archive::ParetoArchive;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::{Evaluator, Penalties};
use crate::solver::anneal::pool::Pool;
use crate::solver::anneal::settings::Settings;
use crate::solver::objective::Objective;
use crate::solver::random::Random;
use crate::solver::search::Search;

/// Iterations of a chain between two changes of temperature: a few milliseconds.
pub const ROUND: u64 = 512;
/// A short cooling has shorter rounds, so that it still falls in this many steps.
const FEWEST_ROUNDS: u64 = 10;
/// A solution that is dearer than the best by more than this share gives no routes to the pool.
const POOLED_EXCESS: f64 = 0.01;

pub struct Team<'a, E: Evaluator> {
    pub search: &'a Search<'a>,
    pub chains: Vec<Chain<'a, E>>,
    /// If there is one, it gets the routes that the chains have between rounds.
    pub pool: Option<Pool>,
    /// The best that was reported, and its cost.
    best: Option<Solution>,
    best_cost: Cost,
}

impl<'a, E: Evaluator> Team<'a, E> {
    pub fn new(
        search: &'a Search<'a>,
        problem: &'a Problem,
        settings: Settings,
        start: &Solution,
        random: &mut Random,
    ) -> Self {
        let mut penalties = Penalties::new(problem, settings.scale);
        if problem.has_only_capacity() {
            penalties.keep_overload_above_trips(problem);
        }

        let mut chains = Vec::new();
        for _ in 0..search.threads {
            let mut chain = Chain::new(problem, settings, start, penalties, random.fork());
            if search.objective == Objective::CostAndMakespan {
                chain.archive = Some(ParetoArchive::default());
            }
            chains.push(chain);
        }
        Self { search, chains, pool: None, best: None, best_cost: Cost::MAX }
    }

    /// Offers what it finds to the search.
    pub fn cool(&mut self, cooling: Cooling<'_>) {
        let search = self.search;
        let iterations =
            (cooling.most_iterations / (FEWEST_ROUNDS * self.chains.len() as u64)).clamp(1, ROUND);

        self.report(|solution| search.offer(solution));
        while let Some(temperature) = cooling.temperature() {
            self.round(temperature, iterations);
            self.report(|solution| search.offer(solution));
            self.pool_working_routes();
        }
        self.pool_best_routes();
    }

    fn pool_best_routes(&mut self) {
        let Some(pool) = &mut self.pool else { return };
        for chain in self.chains.iter().filter(|chain| chain.best_cost < Cost::MAX) {
            for route in &chain.best.routes {
                pool.add(route.modes.clone(), chain.problem.route_cost(&route.modes), chain.best_cost as f64);
            }
            pool.prune(chain.problem);
        }
    }

    /// A solution that breaks a limit still has good routes that do not.
    fn pool_working_routes(&mut self) {
        let Some(pool) = &mut self.pool else { return };
        for chain in &self.chains {
            let price = chain.price();
            if price > self.best_cost as f64 * (1.0 + POOLED_EXCESS) {
                continue;
            }

            for route in &chain.routes.all {
                if route.len() > 0 && E::totals(chain.problem, route).is_feasible() {
                    pool.add(route.modes(), route.cost, price);
                }
            }
        }
    }

    pub fn round(&mut self, temperature: f64, iterations: u64) {
        let progress = self.search.progress;
        let shares = progress.share_out(iterations, self.chains.len());

        let unfinished = AtomicUsize::new(shares.len());
        let run = |(chain, share): (&mut Chain<'_, E>, u64)| {
            chain.run_beside(&unfinished, share, temperature, progress)
        };
        progress.count(self.chains.par_iter_mut().zip(shares).map(run).sum());
    }

    /// Hands over what has been found since the last call.
    pub fn report(&mut self, mut take: impl FnMut(&Solution)) {
        for archive in self.chains.iter_mut().filter_map(|chain| chain.archive.as_mut()) {
            archive.take_new().for_each(|solution| take(&solution));
        }

        if let Some(leader) = self.chains.iter().min_by_key(|chain| chain.best_cost)
            && leader.best_cost < self.best_cost
        {
            self.best = Some(leader.best.clone());
            self.best_cost = leader.best_cost;
            take(&leader.best);
        }
    }

    pub fn best(&self) -> Option<&Solution> {
        self.best.as_ref()
    }
}
