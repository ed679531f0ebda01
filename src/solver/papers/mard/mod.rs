//! `mard`: the memetic algorithm with route decomposition for periodic problems (Zhang, Mei, Tang and
//! Jiang, 2017).

mod crossover;
mod decompose;
mod initial;
mod local_search;
mod schedule;
mod switch;

use rayon::prelude::*;

use super::maens::{POPULATION, TRIALS};
use super::ranking::{RANKING_PROBABILITY, stochastic_ranking};
use crate::network::{Pattern, Problem};
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::params::{GENERATIONS, Param};
use crate::solver::rule::Rule;
use crate::solver::search::Search;
use local_search::Workshop;
use schedule::Schedule;

const ITERATIONS: Param = Param {
    default: 5000.0,
    description: "Generations of two offspring each (Gmax). The paper runs 500 on its large instances.",
    ..GENERATIONS
};
const LOCAL_SEARCH: Param = Param { default: 0.1, ..super::maens::LOCAL_SEARCH };
const SCANNED: Param = Param::real(
    "scanning_share",
    1.0 / 6.0,
    [0.0, 1.0],
    "The share of initial solutions from path scanning.",
);
const INSERTED: Param = Param::real(
    "insertion_share",
    2.0 / 3.0,
    [0.0, 1.0],
    "The share of initial solutions from best insertion. The rest are random.",
);
const UTILITY: Param =
    Param::real("utility_constant", 3000.0, [0.0, 1e12], "The constant in the utility of a pattern (C).");

pub const ALGORITHM: Algorithm = Algorithm {
    name: "mard",
    description: "The memetic algorithm with route decomposition for periodic instances, by Zhang, Mei, Tang and Jiang (2017).",
    objectives: &[Objective::VehiclesThenCost, Objective::Cost],
    rules: Rule::BASIC_AND_PERIODIC,
    params: &[ITERATIONS, POPULATION, LOCAL_SEARCH, SCANNED, INSERTED, UTILITY, TRIALS, RANKING_PROBABILITY],
    own_length: |params| Some(params.count(&ITERATIONS) as u64),
    solver: &Mard,
};

struct Mard;

/// What all operators read.
struct Context<'a> {
    search: &'a Search<'a>,
    problem: &'a Problem,
    /// By task; in a single-period problem, each has one.
    patterns: Vec<Vec<Pattern>>,
    /// Vehicles up to this many cost nothing: the lower bound lbnv, or the fleet when only cost counts.
    free_vehicles: usize,
}

impl Solver for Mard {
    /// Algorithm 4.
    fn solve(&self, search: &Search<'_>) {
        let (context, params, mut random) = (Context::new(search), search.params, search.random());
        let mut population = context.initial_population(&mut random);
        let mut workshops = [Workshop::default(), Workshop::default()];
        while !search.progress.finished() {
            let [one, other] = random.two_below(population.len()).map(|index| &population[index]);
            let couples = [(one, other, random.fork()), (other, one, random.fork())];
            let days = context.choose_days(&mut random);
            let children = couples.into_par_iter().zip(&mut workshops).map(
                |((mother, father, mut random), workshop)| {
                    let mut child = context.crossover(mother, father, &days, &mut random);
                    context.decompose_a_route(&mut child, &mut random);
                    if random.chance(params.real(&LOCAL_SEARCH)) {
                        workshop.improve(&context, &mut child, &mut random);
                    }
                    child
                },
            );
            let children: Vec<Schedule> = children.collect();
            search.progress.count(1);
            for child in children {
                if context.admit(&mut population, child) {
                    stochastic_ranking(
                        &mut population,
                        |member| member.rank(&context),
                        params.real(&RANKING_PROBABILITY),
                        &mut random,
                        || search.progress.interrupted(),
                    );
                    population.truncate(params.count(&POPULATION));
                }
            }
        }
    }
}

impl<'a> Context<'a> {
    fn new(search: &'a Search<'a>) -> Self {
        let problem = search.problem;
        let patterns = match problem.is_periodic() {
            true => problem.patterns.clone(),
            false => problem.demands.iter().map(|&demand| vec![vec![(0, demand)]]).collect(),
        };
        let free_vehicles = match search.objective {
            Objective::VehiclesThenCost => problem.fewest_vehicles(),
            _ => problem.vehicles.unwrap_or(usize::MAX),
        };
        Self { search, problem, patterns, free_vehicles }
    }

    /// Adds a solution unless it is a clone, which is to say that one has the same three figures.
    fn admit(&self, population: &mut Vec<Schedule>, mut new: Schedule) -> bool {
        new.sum_up(self.problem);
        let figures = |member: &Schedule| (member.vehicles, member.cost, member.overload);
        if population.iter().any(|member| figures(member) == figures(&new)) {
            return false;
        }
        if new.overload == 0 {
            self.search.offer(&new.solution());
        }
        population.push(new);
        true
    }
}
