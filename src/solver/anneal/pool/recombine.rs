//! Replaces a few routes of a solution at a time with cheaper ones from the pool.

use super::cover::{Candidate, Wanted, cheaper_cover};
use super::prices::task_prices;
use super::routes::Pool;
use crate::network::{Cost, Mode, Problem, Solution};
use crate::solver::random::Random;

/// The routes that are covered afresh together, and how often that is tried for one solution.
const FREED: usize = 8;
const TRIES: usize = 10;
/// The pooled routes that are drawn, at most, to find those routes.
const DRAWS: usize = 2000;

pub struct Recombiner<'a> {
    problem: &'a Problem,
    /// By rising regret.
    candidates: Vec<Candidate<'a>>,
    /// By task.
    prices: Vec<f64>,
}

impl<'a> Recombiner<'a> {
    /// `scale` is the size of a typical change in cost.
    pub fn new(problem: &'a Problem, pool: &'a Pool, scale: f64) -> Self {
        let routes = pool.routes();
        let prices = task_prices(&routes, problem.task_count(), scale);

        let mut candidates = Vec::new();
        for route in routes {
            let worth: f64 = route.tasks().map(|task| prices[task]).sum();
            candidates.push(Candidate { route, regret: route.cost as f64 - worth });
        }
        candidates.sort_by(|one, other| one.regret.total_cmp(&other.regret));
        Self { problem, candidates, prices }
    }

    /// A solution that costs no more. The given one must serve all tasks, within the fleet.
    pub fn improve(&self, solution: &Solution, random: &mut Random) -> Solution {
        let mut routes: Vec<Vec<Mode>> = solution.routes.iter().map(|route| route.modes.clone()).collect();
        if !self.candidates.is_empty() {
            for _ in 0..TRIES {
                routes = self.cover_some_afresh(routes, random);
            }
        }
        Solution::from_routes(routes)
    }

    fn cover_some_afresh(&self, routes: Vec<Vec<Mode>>, random: &mut Random) -> Vec<Vec<Mode>> {
        let problem = self.problem;
        let is_open = self.choose_tasks(&routes, random);
        let (freed, mut kept): (Vec<_>, Vec<_>) =
            routes.into_iter().partition(|route| is_open[route[0].task().index()]);

        let tasks: Vec<usize> = freed.iter().flatten().map(|mode| mode.task().index()).collect();
        let cost: Cost = freed.iter().map(|route| problem.route_cost(route)).sum();
        let worth: f64 = tasks.iter().map(|&task| self.prices[task]).sum();
        let most_routes = problem.vehicles.map_or(usize::MAX, |fleet| fleet.saturating_sub(kept.len()));
        let wanted = Wanted { tasks: &tasks, regret: cost as f64 - worth, most_routes };

        let mut candidates = self.candidates.clone();
        candidates.retain(|candidate| candidate.route.tasks().all(|task| is_open[task]));

        match cheaper_cover(&candidates, &wanted) {
            Some(cover) => kept.extend(cover.into_iter().map(|route| route.modes.clone())),
            None => kept.extend(freed),
        }
        kept
    }

    /// By task: whether it is on one of a few routes that promising pooled routes link with each other.
    fn choose_tasks(&self, routes: &[Vec<Mode>], random: &mut Random) -> Vec<bool> {
        let mut route_of = vec![0; self.problem.task_count()];
        for (index, route) in routes.iter().enumerate() {
            for mode in route {
                route_of[mode.task().index()] = index;
            }
        }

        let mut freed = vec![random.below(routes.len())];
        for _ in 0..DRAWS {
            let rank = random.unit().powi(2) * self.candidates.len() as f64;
            let link = self.candidates[rank as usize].route;
            if link.tasks().any(|task| freed.contains(&route_of[task])) {
                freed.extend(link.tasks().map(|task| route_of[task]));
                freed.sort_unstable();
                freed.dedup();
            }
            if freed.len() >= FREED {
                break;
            }
        }
        route_of.iter().map(|route| freed.contains(route)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::TaskId;
    use crate::testing::{grid, instance, problem};

    /// Every split of the twelve tasks into routes of three is compared with what the pool of all such routes gives.
    #[test]
    fn it_finds_the_cheapest_partition_among_the_pooled_routes() {
        use itertools::Itertools;

        fn cheapest(problem: &Problem, left: &[Mode]) -> Cost {
            let Some((&first, others)) = left.split_first() else { return 0 };
            let with = |pair: Vec<Mode>| {
                let rest = others.iter().copied().filter(|mode| !pair.contains(mode)).collect_vec();
                problem.route_cost(&[first, pair[0], pair[1]]) + cheapest(problem, &rest)
            };
            others.iter().copied().combinations(2).map(with).min().unwrap()
        }

        let problem = problem(instance(grid(3, 99)));
        let modes = (0..12).map(|task| TaskId(task).modes()[0]).collect_vec();
        let mut pool = Pool::default();
        for route in modes.iter().copied().combinations(3) {
            let cost = problem.route_cost(&route);
            pool.add(route, cost, 0.0);
        }

        let start =
            Solution::from_routes((0..4).map(|first| vec![modes[first], modes[first + 4], modes[first + 8]]));
        let improved = Recombiner::new(&problem, &pool, 1.0).improve(&start, &mut Random::new(1));

        let served = improved.routes.iter().flat_map(|route| &route.modes).map(|mode| mode.task().0);
        assert_eq!(served.sorted().collect_vec(), (0..12).collect_vec());
        assert!(start.score(&problem).cost > cheapest(&problem, &modes));
        assert_eq!(improved.score(&problem).cost, cheapest(&problem, &modes));
    }
}
