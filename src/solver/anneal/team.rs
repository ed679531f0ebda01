//! Anneals a whole problem with one chain for each thread.

use rayon::prelude::*;

use super::Settings;
use super::chain::Chain;
use super::prices::Prices;
use super::sightings::Sightings;
use crate::network::{Cost, Problem, Solution};
use crate::solver::random::Random;
use crate::solver::{Objective, Search};

/// Iterations of a chain between two changes of temperature: a few milliseconds.
const ROUND: u64 = 1024;

/// A cooling lasts at most this many iterations times the square of the services. Small instances gain more
/// from several short coolings than from one long one.
const COOLING_LENGTH: f64 = 15.0;

pub struct Team<'a> {
    search: &'a Search<'a>,
    pub chains: Vec<Chain<'a>>,
    offered: Cost,
}

impl<'a> Team<'a> {
    pub fn new(
        search: &'a Search<'a>,
        problem: &'a Problem,
        settings: Settings,
        start: &Solution,
        random: &mut Random,
    ) -> Self {
        let prices = Prices::new(problem, settings.scale);
        let sightings = || (search.objective == Objective::CostAndMakespan).then(Sightings::default);
        let chain = |_| Chain {
            sightings: sightings(),
            ..Chain::new(problem, settings, start, prices, random.fork())
        };
        let chains = (0..search.threads).map(chain).collect();
        Self { search, chains, offered: Cost::MAX }
    }

    /// A cooling longer than this gains less than starting another.
    pub fn useful_iterations(&self) -> u64 {
        let problem = self.chains[0].problem;
        let services = (problem.task_count() * problem.days) as f64;
        (COOLING_LENGTH * services.powi(2)).clamp(2e3, 1e15) as u64 * self.chains.len() as u64
    }

    pub fn round(&mut self, temperature: f64) {
        let progress = self.search.progress;
        let shares = share_out(progress, ROUND, self.chains.len());
        let run = |(chain, share): (&mut Chain<'_>, u64)| chain.run(share, temperature, progress);
        progress.count(self.chains.par_iter_mut().zip(shares).map(run).sum());
        for sightings in self.chains.iter_mut().filter_map(|chain| chain.sightings.as_mut()) {
            sightings.take_new().for_each(|solution| self.search.offer(&solution));
        }
        if let Some(leader) = self
            .chains
            .iter()
            .filter(|chain| chain.best_cost < self.offered)
            .min_by_key(|chain| chain.best_cost)
        {
            self.offered = leader.best_cost;
            self.search.offer(&leader.best);
        }
    }

    pub fn has_feasible(&self) -> bool {
        self.offered < Cost::MAX
    }

    pub fn into_best(self) -> Option<Solution> {
        self.chains
            .into_iter()
            .filter(|chain| chain.best_cost < Cost::MAX)
            .min_by_key(|chain| chain.best_cost)
            .map(|chain| chain.best)
    }
}

/// The iterations of each thread's next round: `wanted`, or fewer where a limit on iterations is near or
/// too small to leave fifty steps of cooling.
pub fn share_out(progress: &crate::solver::progress::Progress, wanted: u64, threads: usize) -> Vec<u64> {
    let threads = threads as u64;
    let step = progress.limits.iterations.map_or(u64::MAX, |limit| limit.div_ceil(50));
    let total = (wanted * threads).min(step).min(progress.iterations_left());
    (0..threads).map(|thread| (total + threads - 1 - thread) / threads).collect()
}
