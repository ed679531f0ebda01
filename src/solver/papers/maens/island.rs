//! A population with all that it needs to evolve: on a whole problem, or on one group of its tasks.

use super::crossover::sequence_based_crossover;
use super::individual::Individual;
use super::local_search::Workshop;
use super::settings::{LOCAL_SEARCH, MERGE_SAMPLES, MERGED_ROUTES, OFFSPRING, POPULATION, TRIALS};
use crate::network::{Cost, Problem};
use crate::solver::papers::moves::Weights;
use crate::solver::papers::ranking::RANKING_PROBABILITY;
use crate::solver::papers::scanning::{Rule, Scanner};
use crate::solver::params::Params;
use crate::solver::progress::Progress;
use crate::solver::random::Random;
use crate::solver::search::Search;
use crate::solver::split::Splitter;

#[derive(Clone, Copy)]
pub struct Settings {
    pub population: usize,
    pub offspring: usize,
    pub local_search_probability: f64,
    pub merged_routes: usize,
    pub merge_samples: usize,
    pub ranking_probability: f64,
}

pub struct Island<'a> {
    pub problem: Problem,
    pub settings: Settings,
    pub params: &'a Params,
    /// Never empty.
    pub members: Vec<Individual>,
    /// The cheapest feasible solution so far.
    pub best: Option<Individual>,
    pub random: Random,
    pub progress: &'a Progress,
    /// One for each thread.
    workshops: Vec<Workshop>,
}

/// What making offspring reads of an island.
#[derive(Clone, Copy)]
pub struct Nursery<'a> {
    pub problem: &'a Problem,
    pub settings: Settings,
    pub progress: &'a Progress,
    /// The best feasible cost so far, or failing that the least cost.
    pub best_cost: Cost,
}

impl<'a> Island<'a> {
    pub fn new(search: &Search<'a>, problem: Problem, members: Vec<Individual>, random: Random) -> Self {
        let params = search.params;
        let settings = Settings {
            population: params.count(&POPULATION),
            offspring: params.count(&OFFSPRING),
            local_search_probability: params.real(&LOCAL_SEARCH),
            merged_routes: params.count(&MERGED_ROUTES),
            merge_samples: params.count(&MERGE_SAMPLES),
            ranking_probability: params.real(&RANKING_PROBABILITY),
        };
        let best =
            members.iter().filter(|member| member.overload == 0).min_by_key(|member| member.cost).cloned();
        let workshops = (0..search.threads).map(|_| Workshop::default()).collect();
        Self { problem, settings, params, members, best, random, progress: search.progress, workshops }
    }

    /// Lines 1 to 13 of figure 7, on the whole problem: path scanning with random ties, then the split.
    pub fn initial(search: &Search<'a>) -> Self {
        let problem = search.problem;
        let given = search.start.iter().map(|start| {
            Individual::from_ways(problem, start.routes.iter().map(|listed| listed.modes.clone()))
        });
        let mut island = Self::new(search, problem.clone(), given.collect(), search.random());
        island.members.truncate(island.settings.population);
        let mut scanner = Scanner::default();
        let mut splitter = Splitter::default();
        let tasks = problem.tasks().collect::<Vec<_>>();
        let mut failures = 0;

        while island.members.len() < island.settings.population && failures < search.params.count(&TRIALS) {
            if !island.members.is_empty() && search.progress.interrupted() {
                break;
            }
            scanner.scan(problem, &tasks, &problem.demands, Rule::AtRandom, &mut island.random);
            splitter.split_for_fleet(problem, &scanner.order, &problem.demands);
            let new = Individual::from_ways(
                problem,
                splitter.routes().map(|route| scanner.order[route].iter().copied()),
            );
            if island.members.iter().any(|member| (member.cost, member.overload) == (new.cost, new.overload))
            {
                failures += 1;
            } else {
                failures = 0;
                island.note(&new);
                island.members.push(new);
                island.offer_best(search);
            }
        }
        island
    }

    pub fn note(&mut self, candidate: &Individual) {
        if candidate.overload == 0 && self.best.as_ref().is_none_or(|best| candidate.cost < best.cost) {
            self.best = Some(candidate.clone());
        }
    }

    /// The best feasible solution, or the one that is nearest to feasible.
    pub fn leader(&self) -> &Individual {
        let nearest = || self.members.iter().min_by_key(|member| (member.overload, member.cost));
        self.best.as_ref().or_else(nearest).unwrap_or(&self.members[0])
    }

    /// For an island on the whole problem.
    pub fn offer_best(&self, search: &Search<'_>) {
        self.best.iter().for_each(|best| search.offer(&best.solution()));
    }

    pub fn nursery(&mut self) -> (Nursery<'_>, &mut [Workshop], &[Individual]) {
        let nursery = Nursery {
            problem: &self.problem,
            settings: self.settings,
            progress: self.progress,
            best_cost: self.leader().cost,
        };
        (nursery, &mut self.workshops, &self.members)
    }
}

impl Nursery<'_> {
    /// A child by crossover and, if it is chosen for one, the same after a local search under `weights`.
    pub fn breed(
        &self,
        mother: &Individual,
        father: &Individual,
        weights: Weights,
        workshop: &mut Workshop,
        random: &mut Random,
    ) -> (Individual, Option<Individual>) {
        let child = sequence_based_crossover(self.problem, mother, father, random);
        let improved = random
            .chance(self.settings.local_search_probability)
            .then(|| workshop.improve(self, &child, weights, random));
        (child, improved)
    }
}
