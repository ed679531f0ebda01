//! `path-scanning`: one scan with each of the five rules, each followed by Ulusoy's split.

use super::scanning::{self, Scanner};
use crate::network::Solution;
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::rule::Rule;
use crate::solver::search::Search;
use crate::solver::split::Splitter;

pub const ALGORITHM: Algorithm = Algorithm {
    name: "path-scanning",
    description: "Five greedy scans, each cut optimally into routes. An instant plan, and a baseline.",
    objectives: &[Objective::Cost, Objective::VehiclesThenCost],
    rules: Rule::BASIC,
    params: &[],
    own_length: |_| Some(scanning::Rule::CLASSIC.len() as u64),
    solver: &PathScanning,
};

struct PathScanning;

impl Solver for PathScanning {
    fn solve(&self, search: &Search<'_>) {
        let problem = search.problem;
        let mut random = search.random();
        let mut scanner = Scanner::default();
        let mut splitter = Splitter::default();
        let tasks: Vec<_> = problem.tasks().collect();

        for (index, rule) in scanning::Rule::CLASSIC.into_iter().enumerate() {
            if index > 0 && search.progress.finished() {
                return;
            }
            scanner.scan(problem, &tasks, &problem.demands, rule, &mut random);
            search.progress.count(1);
            // The scan fills each route, so no split of its order has fewer.
            let vehicles = match search.objective {
                Objective::VehiclesThenCost => scanner.ends.len(),
                _ => problem.vehicles.unwrap_or(usize::MAX),
            };
            if splitter.split_within(problem, &scanner.order, &problem.demands, vehicles).is_some() {
                search.offer(&Solution::from_routes(
                    splitter.routes().map(|route| scanner.order[route].to_vec()),
                ));
            }
        }
    }
}
