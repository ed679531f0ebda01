//! `maens`: the memetic algorithm with extended neighbourhood search (Tang, Mei and Yao, 2009).

mod crossover;
mod individual;
mod island;
mod local_search;

use rayon::prelude::*;

pub use individual::Individual;
pub use island::Island;

use super::moves::Weights;
use super::ranking::{RANKING_PROBABILITY, stochastic_ranking};
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::params::{GENERATIONS, Param};
use crate::solver::rule::Rule;
use crate::solver::search::Search;

pub const POPULATION: Param =
    Param::count("population", 30, [2, 1000], "Solutions in the population (psize).");
pub const OFFSPRING: Param = Param::count(
    "offspring",
    6,
    [1, 50],
    "Offspring in a generation for each member of the population (opsize / psize).",
);
pub const LOCAL_SEARCH: Param = Param::real(
    "local_search_probability",
    0.2,
    [0.0, 1.0],
    "The share of offspring that get a local search (Pls).",
);
pub const TRIALS: Param =
    Param::count("initial_trials", 50, [1, 1000], "Tries at an initial solution that is no clone (ubtrial).");
pub const MERGED_ROUTES: Param =
    Param::count("merged_routes", 2, [2, 10], "Routes that Merge-Split pools (p).");
pub const MERGE_SAMPLES: Param = Param::count(
    "merge_samples",
    100,
    [0, 100_000],
    "The most choices of routes that a Merge-Split step tries.",
);

pub const ALGORITHM: Algorithm = Algorithm {
    name: "maens",
    description: "The memetic algorithm with extended neighbourhood search of Tang, Mei and Yao (2009).",
    objectives: &[Objective::Cost],
    rules: Rule::BASIC,
    params: &[
        GENERATIONS,
        POPULATION,
        OFFSPRING,
        LOCAL_SEARCH,
        TRIALS,
        MERGED_ROUTES,
        MERGE_SAMPLES,
        RANKING_PROBABILITY,
    ],
    own_length: |params| Some(params.count(&GENERATIONS) as u64),
    solver: &Maens,
};

struct Maens;

impl Solver for Maens {
    fn solve(&self, search: &Search<'_>) {
        let mut island = Island::initial(search);
        while !search.progress.finished() {
            generation(&mut island);
            search.progress.count(1);
            island.offer_best(search);
        }
    }
}

/// The body of the main loop in figure 7.
pub fn generation(island: &mut Island<'_>) {
    let (size, settings) = (island.members.len().max(2), island.settings);
    let mut streams: Vec<_> = (0..settings.offspring * size).map(|_| island.random.fork()).collect();
    let (nursery, workshops, members) = island.nursery();
    let share = streams.len().div_ceil(workshops.len());
    let breed = |(workshop, streams): (&mut local_search::Workshop, &mut [crate::solver::random::Random])| {
        let born = streams.iter_mut().take_while(|_| !nursery.progress.interrupted()).map(|random| {
            let [mother, father] = random.two_below(members.len()).map(|index| &members[index]);
            nursery.breed(mother, father, Weights::COST, workshop, random)
        });
        born.collect::<Vec<_>>()
    };
    let offspring: Vec<_> =
        workshops.par_iter_mut().zip(streams.par_chunks_mut(share)).flat_map_iter(breed).collect();
    for (crossed, improved) in offspring {
        let is_new = |child: &Individual| {
            !island
                .members
                .iter()
                .any(|member| (member.cost, member.overload) == (child.cost, child.overload))
        };
        if let Some(child) = improved.into_iter().chain([crossed]).find(is_new) {
            island.note(&child);
            island.members.push(child);
        }
    }

    stochastic_ranking(
        &mut island.members,
        |member| (member.cost, member.overload),
        settings.ranking_probability,
        &mut island.random,
        || island.progress.interrupted(),
    );
    island.members.truncate(size.min(settings.population));
}
