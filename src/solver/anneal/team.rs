//! Anneals a whole problem with one chain for each thread.

use rayon::prelude::*;

use super::Settings;
use super::chain::Chain;
use super::cooling::Cooling;
use super::prices::Prices;
use super::sightings::Sightings;
use crate::network::{Cost, Problem, Solution};
use crate::solver::random::Random;
use crate::solver::{Objective, Search};

/// Iterations of a chain between two changes of temperature: a few milliseconds.
pub const ROUND: u64 = 512;
/// A short cooling has shorter rounds, so that it still falls in this many steps.
const FEWEST_ROUNDS: u64 = 10;

pub struct Team<'a> {
    pub search: &'a Search<'a>,
    pub chains: Vec<Chain<'a>>,
    /// The best that was reported.
    best: Option<(Cost, Solution)>,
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
        Self { search, chains, best: None }
    }

    /// Offers what it finds to the search.
    pub fn cool(&mut self, cooling: Cooling<'_>) {
        let search = self.search;
        self.report(|solution| search.offer(solution));
        while let Some(temperature) = cooling.temperature() {
            self.round(
                temperature,
                ROUND.min(cooling.most_iterations / (FEWEST_ROUNDS * self.chains.len() as u64)).max(1),
            );
            self.report(|solution| search.offer(solution));
        }
    }

    pub fn round(&mut self, temperature: f64, iterations: u64) {
        let progress = self.search.progress;
        let shares = share_out(progress, iterations, self.chains.len());
        let run = |(chain, share): (&mut Chain<'_>, u64)| chain.run(share, temperature, progress);
        progress.count(self.chains.par_iter_mut().zip(shares).map(run).sum());
    }

    /// Hands over what has been found since the last call.
    pub fn report(&mut self, mut take: impl FnMut(&Solution)) {
        for sightings in self.chains.iter_mut().filter_map(|chain| chain.sightings.as_mut()) {
            sightings.take_new().for_each(|solution| take(&solution));
        }
        let leader = self.chains.iter().min_by_key(|chain| chain.best_cost);
        let to_beat = self.best.as_ref().map_or(Cost::MAX, |best| best.0);
        if let Some(leader) = leader.filter(|leader| leader.best_cost < to_beat) {
            self.best = Some((leader.best_cost, leader.best.clone()));
            take(&leader.best);
        }
    }

    pub fn best(&self) -> Option<&Solution> {
        self.best.as_ref().map(|best| &best.1)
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
