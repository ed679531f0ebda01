//! A search without the run round it, for tests of what a solver does by itself. A run would hide that, since it
//! keeps a given plan whatever the solver makes of it.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::progress::{Limits, Progress};
use super::rule::Rule;
use super::search::Search;
use super::spec::Spec;
use crate::network::{Cost, Mode, Network, Solution, TaskId};
use crate::testing::instance;

pub struct TestSearch {
    spec: Spec,
    network: Network,
    progress: Progress,
}

impl TestSearch {
    /// Unlike a job, it may have no iterations at all.
    pub fn new(document: &Value, options: &Value, iterations: u64) -> Self {
        let instance = instance(document.clone());
        let spec = Spec::from_document(options).unwrap();
        let objective = spec.objective_for(&Rule::used_by(&instance));

        let limits = Limits { time: None, iterations: Some(iterations), ..spec.limits(&instance) };
        let progress = Progress::new(limits, objective, Instant::now(), Duration::ZERO, 0);
        let network = Network::compile(instance.into(), Default::default(), &|| false).unwrap();
        Self { spec, network: network.tabulated(&|| false).unwrap(), progress }
    }

    pub fn search(&self) -> Search<'_> {
        Search {
            problem: &self.network.problem,
            network: &self.network,
            objective: self.progress.objective,
            params: &self.spec.params,
            seed: self.spec.seed,
            threads: 1,
            start: &[],
            progress: &self.progress,
        }
    }

    /// The cheapest solution that the solver offers, with its cost.
    pub fn best_from(&self, start: &[Solution]) -> Option<(Cost, Solution)> {
        self.spec.algorithm.solver.solve(&Search { start, ..self.search() });
        self.progress.slot().best.first().map(|(score, solution)| (score.cost, Solution::clone(solution)))
    }
}

/// Tasks by their numbers, each in its first mode.
pub fn modes(tasks: &[u32]) -> Vec<Mode> {
    tasks.iter().map(|&task| TaskId(task).modes()[0]).collect()
}

/// Two roads of four streets, each of cost and demand 1. Tasks 0 to 3 lead east from the depot, and 4 to 7 west.
pub fn two_roads(capacity: u32) -> Value {
    let ends = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 5), (5, 6), (6, 7), (7, 8)];
    let streets = ends.map(|(from, to)| json!({"from": from, "to": to, "cost": 1, "demand": 1}));
    json!({"depot": 0, "fleet": {"capacity": capacity}, "streets": streets})
}
