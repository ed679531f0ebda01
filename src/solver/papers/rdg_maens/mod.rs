//! `rdg-maens` (Mei, Li and Yao, 2014) and `irdg-maens` (Shang, Dai, Jiao and Stolkin, 2016): cooperative
//! co-evolution over groups of nearby routes.

mod distance;
mod group;
mod medoids;

use rayon::prelude::*;

use super::maens::{
    self, Individual, Island, LOCAL_SEARCH, MERGE_SAMPLES, MERGED_ROUTES, OFFSPRING, POPULATION, TRIALS,
};
use super::ranking::RANKING_PROBABILITY;
use crate::solver::algorithm::{Algorithm, Solver};
use crate::solver::objective::Objective;
use crate::solver::params::{GENERATIONS, Param};
use crate::solver::rule::Rule;
use crate::solver::search::Search;
use group::Group;

pub const GROUPS: Param = Param::count("groups", 2, [1, 100], "Groups that the routes are divided into (g).");
pub const FUZZINESS: Param = Param::real(
    "fuzziness",
    5.0,
    [0.0, 100.0],
    "At 0 routes join groups at random; the higher, the surer they join the nearest (α).",
);
pub const CYCLES: Param = Param::count(
    "cycles",
    50,
    [1, 1_000_000],
    "How often the groups are formed afresh in the course of `generations`.",
);

pub const RDG: Algorithm = Algorithm {
    name: "rdg-maens",
    description: "MAENS on groups of nearby routes: the route distance grouping of Mei, Li and Yao (2014).",
    objectives: &[Objective::Cost],
    rules: Rule::BASIC,
    params: &[
        GROUPS,
        FUZZINESS,
        CYCLES,
        GENERATIONS,
        POPULATION,
        OFFSPRING,
        LOCAL_SEARCH,
        TRIALS,
        MERGED_ROUTES,
        MERGE_SAMPLES,
        RANKING_PROBABILITY,
    ],
    solver: &Coevolution::PLAIN,
    ..maens::ALGORITHM
};

pub const IRDG: Algorithm = Algorithm {
    name: "irdg-maens",
    description: "RDG-MAENS with timely replacement and even groups, after Shang, Dai, Jiao and Stolkin (2016).",
    solver: &Coevolution { replaces_at_once: true, has_even_groups: true, ..Coevolution::PLAIN },
    ..RDG
};

pub struct Coevolution {
    /// Evolves one group at a time, and groups afresh from its result before the next.
    pub replaces_at_once: bool,
    pub has_even_groups: bool,
    /// Keeps the medoids that it drew, in place of searching for the best.
    pub has_random_medoids: bool,
    pub generation: fn(&mut Island<'_>),
    /// Puts a group's members in the order in which they are paired with the other groups'.
    pub align: fn(&mut [Individual]),
    /// Makes the next population from the one that a cycle produced.
    pub renew: fn(&mut Island<'_>, Vec<Individual>, &Search<'_>),
}

impl Solver for Coevolution {
    fn solve(&self, search: &Search<'_>) {
        let mut whole = Island::initial(search);
        let count = search.params.count(&GROUPS);
        let length = search.params.count(&GENERATIONS).div_ceil(search.params.count(&CYCLES));
        // A generation counts once all groups have had one.
        let turns = if self.replaces_at_once { count } else { 1 };
        let mut turn = 0;

        while !search.progress.finished() {
            let Some(mut groups) = self.decompose(search, &mut whole) else { return };
            let active = if self.replaces_at_once { 1 } else { groups.len() };

            for _ in (0..length).take_while(|_| !search.progress.finished()) {
                groups[..active].par_iter_mut().for_each(|group| (self.generation)(&mut group.island));
                turn += 1;
                search.progress.count(u64::from(turn % turns == 0));
                whole.note(&Group::join(search.problem, &groups, Island::leader));
                whole.offer_best(search);
            }
            groups.iter_mut().for_each(|group| (self.align)(&mut group.island.members));
            let size = groups.iter().map(|group| group.island.members.len()).max().unwrap_or(0);
            let joined = (0..size).map(|rank| {
                Group::join(search.problem, &groups, |island| {
                    &island.members[rank * island.members.len() / size]
                })
            });
            (self.renew)(&mut whole, joined.collect(), search);
        }
    }
}

impl Coevolution {
    pub const PLAIN: Self = Self {
        replaces_at_once: false,
        has_even_groups: false,
        has_random_medoids: false,
        generation: maens::generation,
        align: |_| (),
        renew: |whole, joined, _| whole.members = joined,
    };

    /// Algorithm 5, on the best solution so far, with the groups in random order. `None` if interrupted.
    fn decompose<'a>(&self, search: &Search<'a>, whole: &mut Island<'a>) -> Option<Vec<Group<'a>>> {
        let problem = search.problem;
        let guide = whole.leader().clone();
        let count = search.params.count(&GROUPS).min(guide.routes.len());
        let fuzziness = search.params.real(&FUZZINESS);
        let stopped = || search.progress.interrupted();
        let distances = distance::normalised(&distance::between_routes(problem, &guide.routes, &stopped)?);
        let mut clustering = medoids::Clustering::at_random(&distances, count, fuzziness, &mut whole.random);
        if !self.has_random_medoids {
            clustering.improve(&stopped);
        }

        if stopped() {
            return None;
        }

        let most = if self.has_even_groups { guide.routes.len().div_ceil(count) } else { usize::MAX };
        let mut parts = clustering.assign(most, &mut whole.random);
        whole.random.shuffle(&mut parts);
        let mut spare = problem.vehicles.map(|fleet| fleet - guide.routes.len());
        let group = |(index, routes): (usize, Vec<usize>)| {
            let share = spare.map(|spare| spare.div_ceil(count - index));
            spare = spare.zip(share).map(|(spare, share)| spare - share);
            let mut group =
                Group::new(search, whole, &guide, &routes, share.map(|share| routes.len() + share))?;
            if self.replaces_at_once {
                group.admit_best();
            }
            Some(group)
        };
        parts.into_iter().enumerate().map(group).collect()
    }
}
