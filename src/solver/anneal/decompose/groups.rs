//! Anneals a large problem a neighbourhood at a time. A group's small table stays in cache, its routes can
//! all be feasible at once, and groups that share no route run side by side. What happens between rounds
//! takes time by the size of the groups, not of the problem.

use std::sync::atomic::AtomicUsize;

use itertools::Itertools;
use rayon::prelude::*;

use super::detailed::{DetailedLeg, DetailedRoute};
use super::fold::Fold;
use super::grain::Grain;
use super::ledger::{Ledger, Snapshot};
use super::select::{Group, Vicinity, choose_day, form_groups};
use crate::network::{Cost, Problem, Score, Shaping, Solution, TaskId};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::{Evaluator, Penalties};
use crate::solver::anneal::settings::Settings;
use crate::solver::random::Random;

/// A problem that would make no more groups than this is annealed whole.
const FEWEST_GROUPS: usize = 2;
/// A group looks through this many times its size of near tasks, because other groups take some.
const REACH: usize = 4;
/// Iterations of a round for each piece of a group. Fewer would not repay building its table.
const ROUND_EFFORT: u64 = 10;
/// The same where most iterations are those of sprints. Far more leave too few rounds in which to regroup.
const ROUND_EFFORT_IN_SPRINTS: u64 = 12;
/// The rise in penalties with each iteration of getting back within the limits.
const PRESSURE: f64 = 1.01;
/// A round whose last state is dearer than its first by this many times the temperature was wrecked by that
/// pressure, and goes on from its best state.
const WRECKED_RISE: f64 = 100.0;
/// Under fixed costs, the share of rounds in which a group tries another fleet.
const FLEET_TRIAL_SHARE: f64 = 0.15;

/// The band of efforts narrows by this share after each round that ends out of balance, and widens otherwise.
const BAND_STEP: f64 = 0.02;
const WIDEST_BAND: f64 = 0.9;

/// Corners cost this share of their price at full heat, so that districts first form where they save driving.
const HOT_CORNER_SHARE: f64 = 0.5;
/// The share of a cooling over which they rise to their full price.
const CORNER_RISE_SHARE: f64 = 0.8;

pub struct Groups<'a, E> {
    annealing: &'a Annealing<'a, E>,
    /// Always feasible.
    ledger: Ledger<'a>,
    best: Snapshot,
    best_score: Score,
    /// Under `balance`, the share of the tolerance that routes may use without a price.
    band_share: f64,
    /// Iterations since the best was last offered, which takes a pass over all tasks.
    unoffered: u64,
    lanes: Vec<Lane>,
    /// For the choices between rounds.
    pub random: Random,
}

/// What the groups of one round have in common.
struct Round {
    temperature: f64,
    grain: Grain,
    /// The groups that have not yet had their iterations.
    unfinished: AtomicUsize,
}

/// What one thread carries from group to group.
struct Lane {
    penalties: Penalties,
    random: Random,
}

impl<'a, E: Evaluator> Groups<'a, E> {
    pub fn suit(problem: &Problem, settings: &Settings) -> bool {
        let is_large = problem.task_count() > FEWEST_GROUPS * settings.group_size;
        // Between rounds the whole plan is in view, which balance needs.
        problem.shaping.is_some() || !problem.travel.is_tabulated() || is_large && !problem.is_periodic()
    }

    pub fn new(
        annealing: &'a Annealing<'a, E>,
        problem: &'a Problem,
        start: &Solution,
        mut random: Random,
    ) -> Self {
        let penalties = Penalties::new(problem, annealing.settings.scale).strict(problem);
        let lanes =
            (0..annealing.search.threads).map(|_| Lane { penalties, random: random.fork() }).collect();

        let ledger = Ledger::new(problem, start);
        Self {
            annealing,
            best: ledger.now.clone(),
            best_score: ledger.now.score(problem),
            band_share: WIDEST_BAND / 2.0,
            ledger,
            unoffered: 0,
            lanes,
            random,
        }
    }

    /// Each thread anneals a group around a random task, at this temperature.
    pub fn round(&mut self, temperature: f64, grain: Grain) {
        let mut lanes = std::mem::take(&mut self.lanes);
        let busy = self.busy_lanes(&mut lanes);
        let vicinities: Vec<_> =
            lanes[..busy].par_iter_mut().map(|lane| self.random_vicinity(grain, &mut lane.random)).collect();
        let groups = form_groups(&self.ledger, &vicinities, self.annealing.settings.group_size, grain);

        if groups.is_empty() {
            // Only locked routes were met. The round must still count, or a limit on iterations is never reached.
            self.lanes = lanes;
            return self.annealing.search.progress.count(1);
        }

        let largest = groups.iter().map(|group| grain.pieces_of(group.free.len())).max().unwrap_or(0);
        let effort =
            if self.ledger.problem.has_only_capacity() { ROUND_EFFORT_IN_SPRINTS } else { ROUND_EFFORT };
        let shares = self.annealing.search.progress.share_out(effort * largest as u64, groups.len());
        let round = Round { temperature, grain, unfinished: AtomicUsize::new(groups.len()) };
        let work = groups.par_iter().zip(&mut lanes).zip(&shares);
        let results: Vec<_> =
            work.map(|((group, lane), &share)| self.anneal(group, lane, share, &round)).collect();
        self.lanes = lanes;

        for (group, routes) in groups.iter().zip(results) {
            if let Some(routes) = routes {
                self.ledger.replace(&group.routes, routes, group.movers());
            }
        }
        let score = self.ledger.now.score(self.ledger.problem);
        if score.beats(self.best_score) {
            self.best = self.ledger.now.clone();
            self.best_score = score;
        }
        self.band_share =
            (self.band_share + if score.unmet > 0 { -BAND_STEP } else { BAND_STEP }).clamp(0.0, WIDEST_BAND);

        self.unoffered += shares.iter().sum::<u64>();
        if self.unoffered >= self.ledger.problem.task_count() as u64 {
            self.offer_best();
        }
    }

    /// Work moves only between the routes of one group, so a small fleet is not split into single routes. A
    /// plain problem gains much from the other threads, and is split in half of its rounds. The fleet is that of
    /// one day, since a task can change its days only in a group that has routes on all of them.
    fn busy_lanes(&self, lanes: &mut [Lane]) -> usize {
        let fleet: usize = self.ledger.used.iter().map(|day| day.iter().sum()).max().unwrap_or(0);
        let pairs = fleet.div_ceil(2).max(1);
        if pairs >= lanes.len() || E::IS_PLAIN && lanes[0].random.chance(0.5) { lanes.len() } else { pairs }
    }

    pub fn into_best(mut self) -> Solution {
        self.offer_best();
        self.best.solution()
    }

    fn offer_best(&mut self) {
        let best = &self.best;
        self.annealing.search.offer_scored(self.best_score, || best.is_feasible().then(|| best.solution()));
        self.unoffered = 0;
    }

    fn random_vicinity(&self, grain: Grain, random: &mut Random) -> Vicinity {
        let centre = TaskId(random.below(self.ledger.problem.task_count()) as u32);
        let reach = grain.visits_in(REACH * self.annealing.settings.group_size);
        let near = self.annealing.surroundings.of(centre, reach);
        Vicinity {
            day: choose_day(&self.ledger, centre, random),
            tasks: near.into_iter().map(|(task, _)| task).collect(),
        }
    }

    /// The group's new routes, unless it found none within the limits.
    fn anneal(
        &self,
        group: &Group,
        lane: &mut Lane,
        iterations: u64,
        round: &Round,
    ) -> Option<Vec<DetailedRoute>> {
        let progress = self.annealing.search.progress;
        let fold = self.fold(group, round, &mut lane.random)?;
        let temperature = round.temperature * round.grain.heat;

        lane.penalties.keep_overload_above_trips(&fold.problem);
        let mut chain = Chain::<E>::new(
            &fold.problem,
            self.annealing.settings,
            &fold.start,
            lane.penalties,
            lane.random.fork(),
        );

        let first_cost = chain.routes.totals.cost;

        let is_trial = chain.has_fleet_choice() && lane.random.chance(FLEET_TRIAL_SHARE);
        if is_trial {
            chain.begin_fleet_trial(iterations / 2);
        }

        // The last stretch is kept for getting back within the limits.
        let last_stretch = iterations / 8;
        let mut done = chain.run_beside(&round.unfinished, iterations - last_stretch, temperature, progress);
        let end = done + last_stretch;
        if !is_trial {
            lane.penalties = chain.penalties;
        }
        while done < end && !chain.routes.totals.is_feasible() && !progress.interrupted() {
            chain.penalties.press(chain.routes.totals, PRESSURE);
            chain.iterate(temperature);
            done += 1;
        }
        progress.count(done);

        // Going on from the last state, not the best, lets the heat carry from round to round. Another fleet
        // must have beaten the one that the round began with.
        let is_wrecked = (chain.routes.totals.cost - first_cost) as f64 > WRECKED_RISE * temperature;
        if chain.routes.totals.is_feasible() && !is_trial && !is_wrecked {
            chain.routes.copy_to(&mut chain.best);
        }
        (chain.best_cost < Cost::MAX).then(|| fold.unfold(&chain.best))
    }

    fn fold(&self, group: &Group, round: &Round, random: &mut Random) -> Option<Fold<'_>> {
        let &Round { temperature, grain, .. } = round;
        let problem = self.ledger.problem;
        let mut is_free = vec![false; problem.task_count()];
        for task in &group.free {
            is_free[task.index()] = true;
        }

        let routes = group.routes.iter().map(|&route| &*self.ledger.now.routes[route]).collect_vec();
        let is_fine = grain == Grain::FINE;
        let starts_piece = if is_fine { is_free } else { grain.cuts(&routes, &is_free, random) };
        let goes_on =
            |leg: &&DetailedLeg| problem.is_dump(leg.mode) || !starts_piece[leg.mode.task().index()];
        let longest = |_: &DetailedRoute, legs: &[DetailedLeg]| {
            // At the finest grain a free task is a piece by itself. Otherwise it leads the tasks that follow it.
            let leading = usize::from(!is_fine);
            leading + legs[leading..].iter().take_while(goes_on).count()
        };

        let progress = self.annealing.search.progress;
        let mut fold = Fold::new(problem, &routes, longest, group.movers(), &|| progress.interrupted())?;
        group.limit_fleet(&self.ledger, &mut fold.problem);
        if let Some(shaping) = &mut fold.problem.shaping {
            self.adapt_prices(shaping, temperature);
        }
        Some(fold)
    }

    fn adapt_prices(&self, shaping: &mut Shaping, temperature: f64) {
        let Settings { hot, cold, .. } = self.annealing.settings;
        if hot > cold {
            let cooled = (hot / temperature).log(hot / cold);
            let rise_left = (1.0 - cooled / CORNER_RISE_SHARE).max(0.0);
            shaping.corner_price = (shaping.corner_price as f64 * HOT_CORNER_SHARE.powf(rise_left)) as Cost;
        }

        if let Some(balance) = &mut shaping.balance {
            balance.aim_at(&self.ledger.now.efforts().collect_vec(), self.band_share);
        }
    }
}
