//! Merge-Split (Tang, Mei and Yao, 2009, section III): pool the tasks of a few routes, order them by path
//! scanning under each of the five rules, and split each order into new routes.

use std::collections::HashMap;

use super::best::Best;
use super::pricing::Weights;
use crate::network::{Cost, Load, Problem, TaskId};
use crate::solver::papers::scanning::{Rule, Scanner};
use crate::solver::random::{Random, scramble};
use crate::solver::route::WorkingRoute;
use crate::solver::split::Splitter;

/// About 20 MB of outcomes. They are forgotten all at once when there are more.
const MOST_REMEMBERED: usize = 200_000;

/// For each rule: the new routes' total cost and dearest cost, or `Cost::MAX` where they are too many.
type Outcomes = [(Cost, Cost); 5];

/// The outcome depends only on which tasks are pooled, and the same pools come up again and again, so
/// outcomes are remembered. Each value must therefore stay with one problem.
#[derive(Default)]
pub struct MergeSplit {
    scanner: Scanner,
    splitter: Splitter,
    tasks: Vec<TaskId>,
    demands: Vec<Load>,
    /// By route: a hash of its tasks and their loads, whatever their order.
    hashes: Vec<u64>,
    remembered: HashMap<u64, Outcomes>,
}

impl MergeSplit {
    /// Applies the best of the `choices` of routes, if any improves the weighted objective. The routes
    /// must not be empty, and will number at most `vehicles`.
    pub fn improve<'a>(
        &mut self,
        problem: &Problem,
        routes: &mut Vec<WorkingRoute>,
        choices: impl Iterator<Item = &'a [usize]>,
        weights: Weights,
        vehicles: Option<usize>,
    ) -> bool {
        let hash = |route: &WorkingRoute| {
            route
                .visits()
                .iter()
                .map(|stop| scramble(scramble(stop.mode.task().0.into()) ^ stop.load as u64))
                .fold(0, u64::wrapping_add)
        };
        self.hashes.clear();
        self.hashes.extend(routes.iter().map(hash));
        let spare = vehicles.map_or(usize::MAX / 2, |vehicles| vehicles.saturating_sub(routes.len()));
        let makespan = routes.iter().map(|route| route.cost).max().unwrap_or(0);
        let mut best = (Best::<()>::NONE.change, None);

        for chosen in choices {
            let pooled = chosen.iter().map(|&index| &routes[index]);
            let (cost, overload) = pooled.fold((0, 0), |sum, route| {
                (sum.0 + route.cost, sum.1 + (route.load - problem.only_vehicle().capacity).max(0))
            });
            let others = routes
                .iter()
                .enumerate()
                .filter(|(index, _)| !chosen.contains(index))
                .map(|(_, route)| route.cost);
            let others = if weights.makespan > 0.0 { others.max().unwrap_or(0) } else { 0 };
            for (rule, (new_cost, dearest)) in
                self.outcomes(problem, routes, chosen, spare).into_iter().enumerate()
            {
                let change = weights.value(new_cost - cost, dearest.max(others) - makespan, -overload);
                if change < best.0 && new_cost < Cost::MAX {
                    best = (change, Some((chosen, rule)));
                }
            }
        }

        let Some((chosen, rule)) = best.1 else { return false };
        self.pool(problem, routes, chosen);
        self.rebuild(problem, rule, self.key(chosen, spare), chosen.len() + spare);
        let day = routes[chosen[0]].day;
        let mut index = 0..;
        routes.retain(|_| index.next().is_some_and(|index| !chosen.contains(&index)));
        let with_load = |&mode: &crate::network::Mode| (mode, self.demands[mode.task().index()]);
        routes.extend(
            self.splitter.routes().map(|route| {
                WorkingRoute::new(problem, day, self.scanner.order[route].iter().map(with_load))
            }),
        );
        true
    }

    fn key(&self, chosen: &[usize], spare: usize) -> u64 {
        chosen
            .iter()
            .map(|&index| self.hashes[index])
            .fold(scramble((chosen.len() + spare) as u64), u64::wrapping_add)
    }

    fn outcomes(
        &mut self,
        problem: &Problem,
        routes: &[WorkingRoute],
        chosen: &[usize],
        spare: usize,
    ) -> Outcomes {
        let key = self.key(chosen, spare);
        if let Some(&known) = self.remembered.get(&key) {
            return known;
        }

        self.pool(problem, routes, chosen);
        let outcomes =
            std::array::from_fn(|rule| match self.rebuild(problem, rule, key, chosen.len() + spare) {
                Some(cost) => (cost, self.splitter.dearest()),
                None => (Cost::MAX, 0),
            });
        if self.remembered.len() >= MOST_REMEMBERED {
            self.remembered.clear();
        }
        *self.remembered.entry(key).or_insert(outcomes)
    }

    fn pool(&mut self, problem: &Problem, routes: &[WorkingRoute], chosen: &[usize]) {
        self.demands.resize(problem.task_count(), 0);
        self.tasks.clear();
        for stop in chosen.iter().flat_map(|&index| routes[index].visits()) {
            self.tasks.push(stop.mode.task());
            self.demands[stop.mode.task().index()] = stop.load;
        }

        self.tasks.sort_unstable();
    }

    /// Ties are broken by `key`, so that the result is the same whether or not it was remembered.
    fn rebuild(&mut self, problem: &Problem, rule: usize, key: u64, vehicles: usize) -> Option<Cost> {
        self.scanner.scan(problem, &self.tasks, &self.demands, Rule::CLASSIC[rule], &mut Random::new(key));
        self.splitter.split_within(problem, &self.scanner.order, &self.demands, vehicles)
    }
}
