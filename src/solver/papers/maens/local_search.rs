//! The local search of section IV-3: small moves, then Merge-Split, then small moves again.

use itertools::Itertools;

use super::individual::{Individual, overload};
use super::island::Nursery;
use crate::solver::papers::moves::{MergeSplit, Moves, Weights, keep_one_spare};
use crate::solver::random::Random;
use crate::solver::route::WorkingRoute;

/// The penalty is halved or doubled after this many feasible or infeasible steps in a row.
const STREAK: i32 = 5;
/// A changing penalty could let a descent cycle, so it ends after this many steps for each task.
const MOST_STEPS_A_TASK: usize = 20;

/// One thread's memory.
#[derive(Default)]
pub struct Workshop {
    moves: Moves,
    merge_split: MergeSplit,
    choices: Vec<usize>,
}

/// The weights with the adaptive penalty λ.
struct Penalised {
    weights: Weights,
    /// Steps in a row: positive while feasible, negative while not.
    streak: i32,
}

impl Workshop {
    pub fn improve(
        &mut self,
        nursery: &Nursery<'_>,
        start: &Individual,
        weights: Weights,
        random: &mut Random,
    ) -> Individual {
        let mut routes = start.routes.clone();
        let mut penalised = Penalised::new(nursery, start, weights);
        self.descend(nursery, &mut routes, &mut penalised);
        if self.merge_and_split(nursery, &mut routes, &mut penalised, random) {
            self.descend(nursery, &mut routes, &mut penalised);
        }
        Individual::new(nursery.problem, routes)
    }

    fn descend(&mut self, nursery: &Nursery<'_>, routes: &mut Vec<WorkingRoute>, penalised: &mut Penalised) {
        let problem = nursery.problem;
        let stopped = || nursery.progress.interrupted();

        for _ in (0..MOST_STEPS_A_TASK * problem.task_count()).take_while(|_| !stopped()) {
            keep_one_spare(problem, routes, 0, problem.vehicles);
            let Some(step) = self.moves.best_small_move(problem, routes, penalised.weights, &stopped).found
            else {
                break;
            };
            step.apply(problem, routes);
            penalised.observe(overload(problem, routes) == 0);
        }
        routes.retain(|route| route.len() > 0);
    }

    /// Whether it found anything better.
    fn merge_and_split(
        &mut self,
        nursery: &Nursery<'_>,
        routes: &mut Vec<WorkingRoute>,
        penalised: &mut Penalised,
        random: &mut Random,
    ) -> bool {
        let problem = nursery.problem;
        let step = |_: &usize| {
            let pooled = nursery.settings.merged_routes.min(routes.len());
            choose_routes(&mut self.choices, routes.len(), pooled, nursery.settings.merge_samples, random);
            let choices = self.choices.chunks(pooled).take_while(|_| !nursery.progress.interrupted());
            let is_better =
                self.merge_split.improve(problem, routes, choices, penalised.weights, problem.vehicles);
            if is_better {
                penalised.observe(overload(problem, routes) == 0);
            }
            is_better
        };
        (0..MOST_STEPS_A_TASK * problem.task_count()).take_while(step).count() > 0
    }
}

/// Lists every choice of `pooled` routes end to end, or `most` random ones if there are more.
fn choose_routes(choices: &mut Vec<usize>, routes: usize, pooled: usize, most: usize, random: &mut Random) {
    choices.clear();
    let total = (0..pooled).fold(1.0, |total, n| total * (routes - n) as f64 / (n + 1) as f64);
    if total > most as f64 {
        while choices.len() < most * pooled {
            let route = random.below(routes);
            if !choices[choices.len() / pooled * pooled..].contains(&route) {
                choices.push(route);
            }
        }
    } else if pooled == 2 {
        // The usual case, without an allocation for each choice.
        choices.extend((0..routes).flat_map(|one| (0..one).flat_map(move |other| [other, one])));
    } else {
        choices.extend((0..routes).combinations(pooled).flatten());
    }
}

impl Penalised {
    /// Equation 6. Under other weights than cost alone, it is scaled as the objective is.
    fn new(nursery: &Nursery<'_>, start: &Individual, weights: Weights) -> Self {
        let best = nursery.best_cost.max(1) as f64;
        let cost = start.cost.max(1) as f64;
        let capacity = nursery.problem.only_vehicle().capacity as f64;
        let lambda = best / capacity * (best / cost + start.overload as f64 / capacity + 1.0);
        let scale = weights.value(start.cost.max(1), start.makespan, 0) / cost;
        Self { weights: Weights { overload: lambda * scale, ..weights }, streak: 0 }
    }

    fn observe(&mut self, is_feasible: bool) {
        self.streak = if is_feasible { self.streak.max(0) + 1 } else { self.streak.min(0) - 1 };
        if self.streak.abs() == STREAK {
            self.weights.overload = (self.weights.overload * if is_feasible { 0.5 } else { 2.0 }).min(1e100);
            self.streak = 0;
        }
    }
}
