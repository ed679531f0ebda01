//! `mard`: the memetic algorithm with route decomposition for periodic problems (Zhang, Mei, Tang and
//! Jiang, 2017).

mod context;
mod crossover;
mod decompose;
mod initial;
mod local_search;
mod schedule;
mod settings;
mod switch;

use rayon::prelude::*;

use super::maens::{POPULATION, TRIALS};
use super::ranking::{RANKING_PROBABILITY, stochastic_ranking};
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::rule::Rule;
use crate::solver::search::Search;
use context::Context;
use local_search::Workshop;
use schedule::Schedule;
use settings::{DECOMPOSITION, INSERTED, ITERATIONS, LOCAL_SEARCH, SCANNED, UTILITY, VEHICLE_WEIGHT};

pub const ALGORITHM: Algorithm = Algorithm {
    name: "mard",
    description: "The memetic algorithm with route decomposition for periodic instances, by Zhang, Mei, Tang and Jiang (2017).",
    objectives: &[Objective::VehiclesThenCost, Objective::Cost],
    rules: Rule::BASIC_AND_PERIODIC,
    params: &[
        ITERATIONS,
        POPULATION,
        LOCAL_SEARCH,
        SCANNED,
        INSERTED,
        UTILITY,
        TRIALS,
        RANKING_PROBABILITY,
        DECOMPOSITION,
        VEHICLE_WEIGHT,
    ],
    own_length: |params| Some(params.count(&ITERATIONS) as u64),
    solver: &Mard,
};

struct Mard;

impl Solver for Mard {
    /// Algorithm 4.
    fn solve(&self, search: &Search<'_>) {
        let context = Context::new(search);
        let params = search.params;
        let mut random = search.random();
        let mut population = context.initial_population(&mut random);
        let mut workshops = [Workshop::default(), Workshop::default()];

        while !search.progress.finished() {
            let [one, other] = random.two_below(population.len()).map(|index| &population[index]);
            let couples = [(one, other, random.fork()), (other, one, random.fork())];
            let days = context.choose_days(&mut random);
            let children = couples.into_par_iter().zip(&mut workshops).map(
                |((mother, father, mut random), workshop)| {
                    let mut child = context.crossover(mother, father, &days, &mut random);
                    if params.is_on(&DECOMPOSITION) {
                        context.decompose_a_route(&mut child, &mut random);
                    }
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

#[cfg(test)]
mod tests;
