//! The loop of a sprint, between reading a chain's routes and writing them back.

use super::links::Links;
use super::near_ends::NearEnds;
use super::order::Sorter;
use super::recreate::Recreate;
use super::ruin::Ruin;
use crate::network::{Problem, TaskId};
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::Evaluator;
use crate::solver::anneal::moves::Order;

/// Sixteen bits must number the tasks and the routes together. No problem with a table comes near this.
const MOST_TASKS: usize = 30_000;

/// What a chain keeps from one sprint to the next.
pub struct Sprinter {
    links: Links,
    near_ends: NearEnds,
    ruin: Ruin,
    sorter: Sorter,
}

impl Sprinter {
    /// Links know nothing of days, of dumps on the way, or of what a single route costs.
    pub fn suits(problem: &Problem) -> bool {
        problem.has_only_capacity() && (2..=MOST_TASKS).contains(&problem.task_count())
    }
}

impl<E: Evaluator> Chain<'_, E> {
    /// Makes this many iterations of ruin and recreate. The problem must suit a `Sprinter`.
    pub fn sprint(&mut self, iterations: u64, temperature: f64) {
        let problem = self.problem;
        let mut sprinter = self.sprinter.take().unwrap_or_else(|| Sprinter {
            links: Links::default(),
            near_ends: NearEnds::new(problem, &mut self.neighbours),
            ruin: Ruin::new(problem, &self.settings),
            sorter: Sorter::new(problem),
        });

        let routes = self.routes.all.iter().map(|route| &**route);
        sprinter.links.read(problem, routes.clone());
        sprinter.ruin.note_places(routes);

        self.anneal_links(&mut sprinter, iterations, temperature);
        self.take_routes_from(&sprinter.links);
        self.sprinter = Some(sprinter);
    }

    fn anneal_links(&mut self, sprinter: &mut Sprinter, iterations: u64, temperature: f64) {
        let problem = self.problem;
        let Sprinter { links, near_ends, ruin, sorter } = sprinter;
        let heat = temperature / self.settings.cold;

        // New bests come in runs, so one is copied only when the search is about to leave it for a worse state.
        let mut is_best_unsaved = false;
        for _ in 0..iterations {
            let ceiling = self.penalties.price(links.now.totals()) + self.threshold(temperature);
            let random = &mut self.random;

            let seed = TaskId(random.below(problem.task_count()) as u32);
            ruin.remove_strings(problem, links, self.neighbours.of(problem, seed), random);
            sorter.sort(&mut ruin.removed, Order::pick(random), random);

            let recreate = Recreate { problem, near_ends, penalties: &self.penalties };
            if recreate.reinsert(links, &ruin.removed, ceiling, random) {
                if links.now.overload == 0 && links.now.cost <= self.best_cost {
                    is_best_unsaved |= links.now.cost < self.best_cost;
                    self.best_cost = links.now.cost;
                } else if std::mem::take(&mut is_best_unsaved) {
                    links.copy_kept_to(&mut self.best);
                }
                links.keep();
            } else {
                links.undo(&ruin.removed);
            }
            self.penalties.observe(links.now.totals(), heat);
        }

        if is_best_unsaved {
            links.copy_kept_to(&mut self.best);
        }
    }

    fn take_routes_from(&mut self, links: &Links) {
        let problem = self.problem;
        for (index, &is_altered) in links.is_altered.iter().enumerate() {
            if is_altered {
                self.routes
                    .replace(index, links.kept_visits(index).map(|mode| (mode, problem.demand(mode.task()))));
            }
        }

        self.routes.keep();
        debug_assert_eq!(self.routes.totals, links.now.totals());
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;
    use crate::network::{Cost, Solution};
    use crate::solver::anneal::evaluate::{Penalties, Plain};
    use crate::solver::anneal::settings::Settings;
    use crate::solver::random::Random;
    use crate::solver::test_search::{modes, two_roads};
    use crate::testing::{instance, mixed_graph, problem, seeded, try_instance};

    fn chain<'a>(problem: &'a Problem, start: &Solution) -> Chain<'a, Plain> {
        let settings =
            Settings { hot: 1.0, cold: 1.0, scale: 9.0, removed: 4, string_length: 5, group_size: 20 };
        Chain::new(problem, settings, start, Penalties::new(problem, 9.0), Random::new(1))
    }

    fn served(solution: &Solution) -> Vec<TaskId> {
        solution.routes.iter().flat_map(|route| &route.modes).map(|mode| mode.task()).sorted().collect()
    }

    #[test]
    fn a_sprint_alone_gives_each_road_its_own_route() {
        let problem = problem(instance(two_roads(4)));
        let mut chain = chain(&problem, &Solution::from_routes([modes(&[0, 5, 2, 7]), modes(&[4, 1, 6, 3])]));
        assert_eq!(chain.best_cost, 40);

        chain.sprint(200, 0.1);
        assert_eq!(chain.best_cost, 16);
        assert_eq!(chain.best.score(&problem).cost, 16);
    }

    proptest! {
        #![proptest_config(seeded(60))]

        /// So hot that the best state is seldom the last.
        #[test]
        fn a_sprint_loses_no_task_and_its_best_is_what_it_says(document in mixed_graph(7, 4..=12)) {
            let Ok(instance) = try_instance(&document) else { return Ok(()) };
            let problem = problem(instance);
            prop_assume!(Sprinter::suits(&problem));

            let mut chain = chain(&problem, &Solution::from_routes(problem.tasks().map(|task| vec![task.modes()[0]])));
            for _ in 0..5 {
                chain.sprint(40, 30.0);

                prop_assert_eq!(served(&chain.routes.solution()), problem.tasks().collect_vec());
                prop_assert_eq!(served(&chain.best), problem.tasks().collect_vec());
                let cost: Cost = chain.best.routes.iter().map(|route| problem.route_cost(&route.modes)).sum();
                prop_assert_eq!(cost, chain.best_cost);
                prop_assert!(chain.best.is_feasible(&problem, 0));
            }
        }
    }
}
