//! `maens`: the memetic algorithm with extended neighbourhood search (Tang, Mei and Yao, 2009).

mod crossover;
mod individual;
mod island;
mod local_search;
mod settings;

use rayon::prelude::*;

pub use individual::{Individual, overload};
pub use island::Island;
pub use settings::{LOCAL_SEARCH, MERGE_SAMPLES, MERGED_ROUTES, OFFSPRING, POPULATION, TRIALS};

use super::moves::Weights;
use super::ranking::{RANKING_PROBABILITY, stochastic_ranking};
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::params::GENERATIONS;
use crate::solver::rule::Rule;
use crate::solver::search::Search;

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
    let size = island.members.len().max(2);
    let settings = island.settings;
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
