//! Raises the bound in rounds: find violated cuts, and then move the weights towards their best.

use rayon::prelude::*;

use super::cut::{Cut, Stop, Traffic, merit};
use super::graph::Graph;
use super::proof::Proof;
use super::walk::Walker;
use super::weights::Weights;
use super::{clusters, orders};
use crate::model::Relaxation;
use crate::solver::random::Random;

/// Proximal steps in a round, and sweeps in a step. More of either gain less than new cuts do.
const STEPS: usize = 3;
const SWEEPS: usize = 3;
/// Short steps keep the driving steady while cuts are missing, and long ones leave streets less overcharged.
const STEP_LENGTHS: [f64; 2] = [3.0, 80.0];
/// The steps grow over this many rounds and then start short again, which brings other cuts to light.
const CYCLE: usize = 300;
/// A cut is dropped after this many rounds without weight.
const IDLE_ROUNDS: u32 = 5;
/// A violation below the first is mostly noise from the sweeps. The second serves once there is no other.
const LEAST_VIOLATIONS: [f64; 2] = [3e-3, 1e-6];
/// The share of rounds that try the order by distance, which finds little after the start.
const BY_DISTANCE: f64 = 0.4;
/// The share of walks that start from a cut that was just found, and not from one with weight.
const FRESH_WALKS: f64 = 0.1;
/// A rise below this share of the bound does not keep the search going.
const LEAST_RISE: f64 = 1e-7;
/// The same for the rises that are worth taking time from the search for plans, and the rounds that they get.
const LEAST_QUICK_RISE: f64 = 3e-4;
const QUICK_PATIENCE: usize = 40;
/// Without a rise, the search goes on for this many rounds for each link, within these limits.
const PATIENCE_A_LINK: usize = 6;
const PATIENCE: [usize; 2] = [30, 2000];

/// The most streets that all cuts together may list, which limits the memory and the size of a certificate.
pub fn most_crossings(streets: usize) -> usize {
    (150 * streets).clamp(10_000, 4_000_000)
}

pub struct Ascent {
    pub graph: Graph,
    pub best: Proof,
    weights: Weights,
    finders: Vec<Finder>,
    random: Random,
    most_crossings: usize,
    /// Whether the last round found no cut.
    is_short_of_cuts: bool,
    rounds: usize,
    last_rise: Rise,
    last_quick_rise: Rise,
}

#[derive(Default)]
struct Rise {
    round: usize,
    value: i128,
}

/// One thread's share of the search for cuts.
struct Finder {
    walker: Walker,
    random: Random,
}

impl Ascent {
    pub fn new(relaxation: &Relaxation, seed: u64, threads: usize) -> Self {
        let graph = Graph::new(relaxation);
        let mut random = Random::new(seed);
        let finder = |_| Finder { walker: Walker::new(&graph), random: random.fork() };

        Self {
            finders: (0..threads).map(finder).collect(),
            best: Proof::default(),
            weights: Weights::new(&graph, relaxation),
            graph,
            random,
            most_crossings: most_crossings(relaxation.edges.len()),
            is_short_of_cuts: false,
            rounds: 0,
            last_rise: Rise::default(),
            last_quick_rise: Rise::default(),
        }
    }

    /// Whether the bound has stood still for as long as it had risen, and for long enough.
    pub fn is_over(&self) -> bool {
        let patience = (PATIENCE_A_LINK * self.graph.links.len()).clamp(PATIENCE[0], PATIENCE[1]);
        self.graph.links.is_empty() || self.is_long_past(&self.last_rise, patience)
    }

    /// Whether it has hardly risen for that long.
    pub fn has_slowed(&self) -> bool {
        self.is_long_past(&self.last_quick_rise, QUICK_PATIENCE)
    }

    fn is_long_past(&self, rise: &Rise, patience: usize) -> bool {
        self.rounds - rise.round > patience.max(rise.round)
    }

    /// `spent` is the share of the time that is used.
    pub fn round(&mut self, relaxation: &Relaxation, spent: f64, stop: Stop<'_>) {
        if self.graph.links.is_empty() {
            return;
        }
        self.add_cuts(stop);

        let [shortest, longest] = STEP_LENGTHS;
        let phase = ((self.rounds % CYCLE) as f64 / CYCLE as f64).max(spent.min(1.0));
        for _ in 0..STEPS {
            if stop() {
                return;
            }
            self.weights.begin_step(&self.graph, shortest * (longest / shortest).powf(phase));
            for sweep in 0..SWEEPS {
                self.weights.sweep(&self.graph, sweep > 0, &mut self.random);
            }
        }

        self.keep_if_better(Proof::new(&self.graph, relaxation, &self.weights));
        self.weights.drop_idle(IDLE_ROUNDS);
        self.rounds += 1;
    }

    fn keep_if_better(&mut self, proof: Proof) {
        for (rise, least) in
            [(&mut self.last_rise, LEAST_RISE), (&mut self.last_quick_rise, LEAST_QUICK_RISE)]
        {
            if (proof.value - rise.value) as f64 > least * rise.value as f64 {
                *rise = Rise { round: self.rounds, value: proof.value };
            }
        }
        if proof.value > self.best.value {
            self.best = proof;
        }
    }

    fn add_cuts(&mut self, stop: Stop<'_>) {
        let driving = self.weights.driving();
        let slack = self.weights.slack(&self.graph);
        let traffic = Traffic {
            graph: &self.graph,
            driving: &driving,
            slack: &slack,
            known: &self.weights.keys,
            least_violation: LEAST_VIOLATIONS[usize::from(self.is_short_of_cuts)],
            stop,
        };

        let rows = self.weights.rows.iter();
        let weighted: Vec<&Cut> = rows.filter(|row| row.weight > 0.0).map(|row| &row.cut).collect();
        let size = self.graph.links.len() + weighted.iter().map(|cut| cut.border.len()).sum::<usize>();

        // A lone finder must not hand its thread to rayon, which might give it the solver's work.
        let find = |finder: &mut Finder| finder.find(traffic, &weighted, size);
        let found: Vec<Vec<Cut>> = match &mut self.finders[..] {
            [only] => vec![find(only)],
            finders => finders.par_iter_mut().map(find).collect(),
        };

        let with_merit = |cut: Cut| (merit(cut.violation(&driving), cut.border.len()), cut);
        let mut found: Vec<(f64, Cut)> = found.into_iter().flatten().map(with_merit).collect();
        found.sort_by(|one, other| other.0.total_cmp(&one.0));
        self.is_short_of_cuts = found.is_empty();

        // The new cuts may make a sweep half as long again.
        let free = self.most_crossings.saturating_sub(self.weights.crossings());
        let mut room = (size / 2 + self.graph.links.len()).min(free);
        for (_, cut) in found {
            let length = cut.border.len();
            if (1..=room).contains(&length) && self.weights.add(cut) {
                room -= length;
            }
        }
    }
}

impl Finder {
    /// Spends about `effort` on walks.
    fn find(&mut self, traffic: Traffic<'_>, weighted: &[&Cut], effort: usize) -> Vec<Cut> {
        let mut orders = vec![orders::by_driving, orders::by_flow, orders::by_local_flow];
        if weighted.is_empty() || self.random.chance(BY_DISTANCE) {
            orders.push(orders::by_distance);
        }

        let mut cuts = Vec::new();
        for order in orders {
            if !(traffic.stop)() {
                cuts.extend(clusters::find(traffic, order(traffic, &mut self.random)));
            }
        }
        if weighted.is_empty() {
            return cuts;
        }

        let fresh = cuts.clone();
        let mut work = 0;
        while work < effort && !(traffic.stop)() {
            let is_fresh = !fresh.is_empty() && self.random.chance(FRESH_WALKS);
            let start = if is_fresh { self.random.pick(&fresh) } else { *self.random.pick(weighted) };
            work += self.walker.walk(traffic, start, &mut self.random, &mut cuts);
        }
        cuts
    }
}
