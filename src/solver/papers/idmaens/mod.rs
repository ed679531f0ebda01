//! `idmaens` and `irdg-idmaens` (Shang, Dai, Jiao and Stolkin, 2016): MAENS for cost and makespan, as one
//! weighted subproblem for each member of the population.

mod selection;

use super::maens::{
    self, Individual, Island, LOCAL_SEARCH, MERGE_SAMPLES, MERGED_ROUTES, OFFSPRING, POPULATION, TRIALS,
};
use super::moves::Weights;
use super::rdg_maens::{CYCLES, Coevolution, FUZZINESS, GROUPS, Update};
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::params::{GENERATIONS, Param};
use crate::solver::rule::Rule;
use crate::solver::search::Search;
use selection::Frame;

const NEIGHBOURS: Param = Param::count(
    "neighbours",
    9,
    [2, 1000],
    "Subproblems, its own included, from which one draws parents (T).",
);

pub const PLAIN: Algorithm = Algorithm {
    name: "idmaens",
    description: "Decomposition by weight vectors over MAENS, for cost and makespan, after Shang, Dai, Jiao and Stolkin (2016).",
    objectives: &[Objective::CostAndMakespan],
    rules: Rule::BASIC,
    params: &[
        GENERATIONS,
        POPULATION,
        OFFSPRING,
        NEIGHBOURS,
        LOCAL_SEARCH,
        TRIALS,
        MERGED_ROUTES,
        MERGE_SAMPLES,
    ],
    solver: &Idmaens,
    ..maens::ALGORITHM
};

pub const GROUPED: Algorithm = Algorithm {
    name: "irdg-idmaens",
    description: "IDMAENS on even groups of nearby routes, by Shang, Dai, Jiao and Stolkin (2016).",
    params: &[
        GROUPS,
        FUZZINESS,
        CYCLES,
        GENERATIONS,
        POPULATION,
        OFFSPRING,
        NEIGHBOURS,
        LOCAL_SEARCH,
        TRIALS,
        MERGED_ROUTES,
        MERGE_SAMPLES,
    ],
    solver: &Coevolution {
        update: Update::PopulationAfterGroup,
        has_even_groups: true,
        has_random_medoids: true,
        generation: |island| drop(generation(island)),
        align: selection::allocate,
        renew,
        end_cycle,
    },
    ..PLAIN
};

struct Idmaens;

impl Solver for Idmaens {
    fn solve(&self, search: &Search<'_>) {
        let mut island = Island::initial(search);
        offer_all(search, &island.members);
        while !search.progress.finished() {
            let offspring = generation(&mut island);
            search.progress.count(1);
            offer_all(search, &offspring);
        }
    }
}

/// Returns the children.
fn generation(island: &mut Island<'_>) -> Vec<Individual> {
    (0..island.settings.offspring).flat_map(|_| pass(island)).collect()
}

/// Gives each subproblem one child, in turn, and returns the children.
fn pass(island: &mut Island<'_>) -> Vec<Individual> {
    selection::allocate(&mut island.members);
    let count = island.settings.population;
    let frame = Frame::around(&island.members);
    let neighbours = island.params.count(&NEIGHBOURS).min(count);
    let mut random = island.random.fork();
    let weights: Vec<Weights> =
        (0..count).map(|index| frame.weights(index as f64 / (count - 1) as f64)).collect();
    let (nursery, workshops, members) = island.nursery();
    let rank = |member: &Individual, subproblem: usize| (member.overload, member.value(weights[subproblem]));
    let best_for = |subproblem| {
        members
            .iter()
            .reduce(|best, next| if rank(next, subproblem) < rank(best, subproblem) { next } else { best })
    };
    let mut elites: Vec<Individual> = (0..count).filter_map(best_for).cloned().collect();
    let mut holders: Vec<Individual> =
        (0..count).map(|subproblem| members[subproblem * members.len() / count].clone()).collect();

    let mut offspring = Vec::new();
    for subproblem in (0..count).take_while(|_| !nursery.progress.interrupted()) {
        let first = subproblem.saturating_sub(neighbours / 2).min(count - neighbours);
        let parent = |pick: usize| {
            if pick < neighbours { &holders[first + pick] } else { &elites[first + pick - neighbours] }
        };
        let [mother, father] = random.two_below(2 * neighbours).map(parent);
        let (crossed, improved) =
            nursery.breed(mother, father, weights[subproblem], &mut workshops[0], &mut random);
        let child = improved.unwrap_or(crossed);
        // Replacing at once lets the next subproblem build on this one's gain.
        if rank(&child, subproblem) < rank(&holders[subproblem], subproblem) {
            holders[subproblem] = child.clone();
        }

        for (other, elite) in elites.iter_mut().enumerate() {
            if rank(&child, other) < rank(elite, other) {
                *elite = child.clone();
            }
        }
        offspring.push(child);
    }
    select(island, offspring.clone());
    offspring
}

fn renew(whole: &mut Island<'_>, joined: Vec<Individual>, search: &Search<'_>) {
    offer_all(search, &joined);
    select(whole, joined);
}

/// A cycle ends with a generation on the whole problem. Groups alone cannot trade between two routes that
/// are always apart, which with few routes is most of them.
fn end_cycle(whole: &mut Island<'_>, search: &Search<'_>) {
    offer_all(search, &generation(whole));
}

fn select(island: &mut Island<'_>, newcomers: Vec<Individual>) {
    newcomers.iter().for_each(|newcomer| island.note(newcomer));
    island.members.extend(newcomers);
    island.members.extend(island.best.clone());
    selection::keep_best(&mut island.members, island.settings.population);
}

/// The search's own slot is the archive of all that is not dominated.
fn offer_all(search: &Search<'_>, members: &[Individual]) {
    members.iter().filter(|member| member.overload == 0).for_each(|member| search.offer(&member.solution()));
}
