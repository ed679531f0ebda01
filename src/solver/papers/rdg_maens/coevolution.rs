//! The cycles of cooperative co-evolution: group the routes, evolve each group, and join the results.

use rayon::prelude::*;

use super::group::{Group, Part};
use super::settings::{CYCLES, FUZZINESS, GROUPS};
use super::{distance, medoids};
use crate::solver::algorithm::Solver;
use crate::solver::papers::maens::{self, Individual, Island};
use crate::solver::params::GENERATIONS;
use crate::solver::search::Search;

/// When a group's gains reach the rest of the search.
#[derive(Clone, Copy, PartialEq)]
pub enum Update {
    /// The groups evolve side by side, and are joined when the cycle ends.
    AfterCycle,
    /// They take turns, and the population is joined after each (algorithm 3 of Shang et al.).
    PopulationAfterGroup,
    /// They take turns, and the routes are grouped afresh from the best solution before each (their algorithm 1).
    BestAfterGroup,
}

pub struct Coevolution {
    pub update: Update,
    pub has_even_groups: bool,
    /// Keeps the medoids that it drew, in place of searching for the best.
    pub has_random_medoids: bool,
    pub generation: fn(&mut Island<'_>),
    /// Puts a group's members in the order in which they are paired with the other groups'.
    pub align: fn(&mut [Individual]),
    /// Makes the next population from the joined groups.
    pub renew: fn(&mut Island<'_>, Vec<Individual>, &Search<'_>),
    pub end_cycle: fn(&mut Island<'_>, &Search<'_>),
}

impl Solver for Coevolution {
    fn solve(&self, search: &Search<'_>) {
        let mut whole = Island::initial(search);
        whole.offer_best(search);

        while !search.progress.finished() {
            // Groups cannot trade work, which may be the only way to fit the fleet.
            if whole.best.is_none() {
                maens::generation(&mut whole);
                whole.offer_best(search);
            }

            if self.cycle(search, &mut whole).is_none() {
                return;
            }
            (self.end_cycle)(&mut whole, search);
        }
    }
}

impl Coevolution {
    pub const PLAIN: Self = Self {
        update: Update::AfterCycle,
        has_even_groups: false,
        has_random_medoids: false,
        generation: maens::generation,
        align: |_| (),
        renew: |whole, joined, _| whole.members = joined,
        end_cycle: |_, _| (),
    };

    /// The paper evens out its groups only for two objectives. With one, even groups part near routes and cost more.
    pub const TIMELY: Self = Self { update: Update::BestAfterGroup, ..Self::PLAIN };

    /// `None` if interrupted.
    fn cycle(&self, search: &Search<'_>, whole: &mut Island<'_>) -> Option<()> {
        let mut parts = self.decompose(search, whole)?;
        let count = parts.len();
        if self.update == Update::AfterCycle {
            return self.turn(search, whole, &parts, count, |_| true);
        }

        for turn in 0..count {
            if turn > 0 && self.update == Update::BestAfterGroup {
                let evolved = parts.swap_remove(0);
                parts = self.decompose(search, whole)?;
                // The turn goes to the group that has had the least of the last one.
                parts.sort_by_cached_key(|part| part.tasks_shared_with(&evolved));
            } else if turn > 0 {
                parts.rotate_left(1);
            }

            // A generation counts once all groups have had one.
            self.turn(search, whole, &parts, 1, |generation| generation % count == turn)?;
        }
        Some(())
    }

    /// Evolves the first `active` parts, and joins them with the others. `None` if interrupted.
    fn turn(
        &self,
        search: &Search<'_>,
        whole: &mut Island<'_>,
        parts: &[Part],
        active: usize,
        counts: impl Fn(usize) -> bool,
    ) -> Option<()> {
        // Each member keeps its own routes for the idle parts. With the best solution's, all would soon be alike.
        let mut groups = Vec::new();
        for part in parts {
            groups.push(Group::new(search, whole, part)?);
        }
        if self.update == Update::BestAfterGroup {
            groups[0].admit_best();
        }

        let length = search.params.count(&GENERATIONS).div_ceil(search.params.count(&CYCLES));
        for generation in (0..length).take_while(|_| !search.progress.finished()) {
            groups[..active].par_iter_mut().for_each(|group| (self.generation)(&mut group.island));
            search.progress.count(u64::from(counts(generation)));
            whole.note(&Group::join(search.problem, &groups, Island::leader));
            whole.offer_best(search);
        }

        for group in &mut groups {
            (self.align)(&mut group.island.members);
        }
        let size = groups.iter().map(|group| group.island.members.len()).max().unwrap_or(0);
        let joined = (0..size).map(|rank| {
            Group::join(search.problem, &groups, |island| &island.members[rank * island.members.len() / size])
        });
        (self.renew)(whole, joined.collect(), search);
        Some(())
    }

    /// Algorithm 5, on the best solution so far, with the parts in random order. `None` if interrupted.
    fn decompose(&self, search: &Search<'_>, whole: &mut Island<'_>) -> Option<Vec<Part>> {
        let problem = search.problem;
        let guide = whole.leader().clone();
        let count = search.params.count(&GROUPS).min(guide.routes.len());
        let stopped = || search.progress.interrupted();

        let distances = distance::normalised(&distance::between_routes(problem, &guide.routes, &stopped)?);
        let fuzziness = search.params.real(&FUZZINESS);
        let mut clustering = medoids::Clustering::at_random(&distances, count, fuzziness, &mut whole.random);
        if !self.has_random_medoids {
            clustering.improve(&stopped);
        }
        if stopped() {
            return None;
        }

        let most = if self.has_even_groups { guide.routes.len().div_ceil(count) } else { usize::MAX };
        let mut clusters = clustering.assign(most, &mut whole.random);
        whole.random.shuffle(&mut clusters);

        // The spare vehicles are shared out.
        let spare = problem.vehicles.map(|fleet| fleet - guide.routes.len());
        let part = |(index, routes): (usize, &Vec<usize>)| Part {
            tasks: routes
                .iter()
                .flat_map(|&route| guide.routes[route].visits())
                .map(|leg| leg.mode.task())
                .collect(),
            vehicles: spare.map(|spare| routes.len() + (spare + count - 1 - index) / count),
        };
        Some(clusters.iter().enumerate().map(part).collect())
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use serde_json::json;

    use super::*;
    use crate::solver::test_search::{TestSearch, modes};

    #[test]
    fn timely_replacement_keeps_near_routes_together_although_the_groups_are_uneven() {
        // Each street fills a vehicle. Four lie far to the east, and two far to the west.
        let ends = [(1, 2), (2, 3), (3, 4), (4, 5), (6, 7), (7, 8)];
        let work = ends.map(|(from, to)| json!({"from": from, "to": to, "cost": 1, "demand": 1}));
        let roads = [1, 6].map(|to| json!({"from": 0, "to": to, "cost": 500}));
        let streets = work.into_iter().chain(roads).collect_vec();
        let document = json!({"depot": 0, "fleet": {"capacity": 1}, "streets": streets});

        let test = TestSearch::new(&document, &json!({"algorithm": "irdg-maens"}), 1);
        let search = &test.search();
        let member = Individual::from_ways(search.problem, (0..6).map(|task| modes(&[task])));
        let mut whole = Island::new(search, search.problem.clone(), vec![member], search.random());

        let parts = Coevolution::TIMELY.decompose(search, &mut whole).unwrap();
        let tasks = |part: &Part| part.tasks.iter().map(|task| task.0).sorted().collect_vec();
        assert_eq!(parts.iter().map(tasks).sorted().collect_vec(), [vec![0, 1, 2, 3], vec![4, 5]]);
    }
}
