//! Many short coolings in place of one long one. The first ones give the members of a population, and each
//! later one starts from a child of two members. This pays where the budget is large for the problem.

use std::ops::Range;

use rayon::prelude::*;

use super::cooling::Cooling;
use super::crossover::exchange_routes;
use super::team::Team;
use crate::network::{BareRoute, Cost, Load, Problem, Solution};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::Evaluator;
use crate::solver::anneal::pool::{Pool, Recombiner};

/// With fewer iterations for each task, one long cooling does better.
const LEAST_EFFORT: f64 = 3000.0;
/// With more tasks, annealing in groups does better.
const MOST_TASKS: usize = 800;
/// The same for routes of these lengths, in tasks. Which route serves which district then decides the cost,
/// and one cooling settles that by chance. Longer routes are too slow to search whole.
const MOST_TASKS_ON_LONG_ROUTES: usize = 1200;
const LONG_ROUTES: Range<f64> = 40.0..100.0;
/// Routes with more tasks keep their districts at ordinary heat, so founders would all be alike. The heat of
/// founding grows with the square of the length, up to `MOST_FOUNDING_HEAT` times.
const MELTING_LENGTH: f64 = 20.0;
const MOST_FOUNDING_HEAT: f64 = 10.0;
/// Up to this many tasks, a cooling mends whatever heat melts. Founders, and the hottest children, then start this
/// many times hotter, which finds tight packings of the routes more often.
const FEW_TASKS: usize = 120;
const FEW_TASKS_HEAT: f64 = 3.0;
/// The members number the square root of the effort over this, so that more time gives both more coolings
/// and longer ones.
const SIZE_DIVISOR: f64 = 8.0;
const MOST_MEMBERS: f64 = 64.0;
/// The share of the budget for the first members, the founders.
const FOUNDING_SHARE: f64 = 0.25;
/// Founders try to do with one route fewer until that has failed this often. Annealing alone seldom empties
/// a long route, and a route's drive from the depot can be most of what is left to save.
const SQUEEZE_FAILURES: usize = 2;
/// Children for each member.
const GENERATIONS: usize = 14;
/// A child's cooling starts between these shares of full heat: cool ones mend it, hot ones vary it.
const REHEAT: [f64; 2] = [0.1, 0.6];
/// Until this share of the work is done, a child competes with its mother, which keeps the members apart.
/// After that it competes with the worst member, which draws them together.
const EXPLORING_SHARE: f64 = 0.6;
/// The share of children that are made from the pool of routes, and the share of full heat that polishes them.
const POOL_SHARE: f64 = 0.06;
const POOL_REHEAT: f64 = 0.1;
/// Longer routes, in tasks, seldom fit together with those of another solution.
const LONGEST_POOLED: f64 = 30.0;

/// Under fixed costs, the share of coolings that begin by trying another fleet.
const FLEET_TRIAL_SHARE: f64 = 0.5;

struct Population<'a, E: Evaluator> {
    team: Team<'a, E>,
    members: Vec<Member>,
    /// The share of the budget at which the work ends.
    end: f64,
}

struct Member {
    cost: Cost,
    solution: Solution,
}

impl<E: Evaluator> Annealing<'_, E> {
    pub(super) fn can_evolve(&self, problem: &Problem, best: &Solution, end: f64) -> bool {
        let is_long = LONG_ROUTES.contains(&route_length(problem, best));
        let most_tasks = if is_long { MOST_TASKS_ON_LONG_ROUTES } else { MOST_TASKS };

        problem.travel.is_tabulated()
            && !problem.is_periodic()
            && problem.shaping.is_none()
            && problem.task_count() <= most_tasks
            && self.effort(problem, end) > LEAST_EFFORT
    }

    /// Works until the share `end` of the budget is spent. Returns the best feasible solution.
    pub(super) fn evolve(&mut self, problem: &Problem, start: Solution, end: f64) -> Solution {
        let effort = self.effort(problem, end);
        let size = (effort.sqrt() / SIZE_DIVISOR).clamp(2.0, MOST_MEMBERS) as usize;
        let length = |share: f64, coolings: usize| {
            (effort * problem.task_count() as f64 * share / coolings as f64) as u64
        };
        let explored = self.after(EXPLORING_SHARE, end);

        let mut team = Team::<E>::new(self.search, problem, self.settings, &start, &mut self.random);
        let has_short_routes = route_length(problem, &start) < LONGEST_POOLED;
        team.pool = (has_short_routes && Pool::suits(problem)).then(Pool::default);
        let mut population = Population { team, members: Vec::new(), end };
        self.add_founders(&mut population, &start, size, length(FOUNDING_SHARE, size));

        let iterations = length(1.0 - FOUNDING_SHARE, GENERATIONS * size);
        while self.has_time_before(end) {
            let explores = self.search.progress.spent() < explored;
            if population.team.pool.is_some() && self.random.chance(POOL_SHARE) {
                population.breed_from_pool(iterations, explores);
                continue;
            }

            let coolest = REHEAT[0];
            let hottest = REHEAT[1] * extra_heat(problem);
            let reheat = coolest * (hottest / coolest).powf(self.random.unit());
            population.breed(self.settings.hot * reheat, iterations, explores);
        }
        population.team.best().cloned().unwrap_or(start)
    }

    /// Each founder is cooled from the best solution so far.
    fn add_founders(
        &self,
        population: &mut Population<'_, E>,
        start: &Solution,
        size: usize,
        iterations: u64,
    ) {
        let problem = population.team.chains[0].problem;
        let hot = self.settings.hot;
        let by_length = (route_length(problem, start) / MELTING_LENGTH).powi(2);
        let melting = by_length.clamp(extra_heat(problem), MOST_FOUNDING_HEAT);

        let mut failures = 0;
        while population.members.len() < size && self.has_time_before(population.end) {
            let mut parent = population.team.best().unwrap_or(start).clone();
            let routes = parent.routes.len();

            if failures < SQUEEZE_FAILURES
                && population.members.len() > 1
                && routes > problem.fewest_vehicles()
            {
                drop_lightest_route(problem, &mut parent);
                population.add_founder(&parent, Some(routes - 1), hot, iterations);
                if population.team.best().is_none_or(|best| best.routes.len() >= routes) {
                    failures += 1;
                }
            } else {
                population.add_founder(&parent, None, hot * melting, iterations);
            }
        }
    }
}

impl<E: Evaluator> Population<'_, E> {
    /// Adds a member for each chain that ends within the limits.
    fn add_founder(&mut self, start: &Solution, fleet: Option<usize>, hot: f64, iterations: u64) {
        for chain in &mut self.team.chains {
            chain.restart(start, fleet);
        }
        self.cool(hot, iterations);

        for chain in self.team.chains.iter().filter(|chain| chain.best_cost < Cost::MAX) {
            self.members.push(Member { cost: chain.best_cost, solution: chain.best.clone() });
        }
    }

    /// Each chain makes and cools one child.
    fn breed(&mut self, hot: f64, iterations: u64, explores: bool) {
        let mut mothers = Vec::new();
        for chain in &mut self.team.chains {
            let parents = chain.random.two_below(self.members.len());
            let solutions = parents.map(|parent| &self.members[parent].solution);
            let child = exchange_routes(chain.problem, solutions, &mut chain.random);
            chain.restart(&child, None);
            mothers.push(parents[0]);
        }
        self.cool(hot, iterations);
        self.admit_children(mothers, explores);
    }

    /// Each chain improves a member with routes from the pool, and polishes the result.
    fn breed_from_pool(&mut self, iterations: u64, explores: bool) {
        let Team { pool: Some(pool), chains, .. } = &mut self.team else { return };
        let settings = chains[0].settings;
        let recombiner = Recombiner::new(chains[0].problem, pool, settings.scale);

        let recombine = |chain: &mut Chain<'_, E>| {
            let mother = chain.random.below(self.members.len());
            let child = recombiner.improve(&self.members[mother].solution, &mut chain.random);
            chain.restart(&child, None);
            mother
        };
        let mothers = chains.par_iter_mut().map(recombine).collect();

        self.cool(settings.hot * POOL_REHEAT, iterations.div_ceil(4));
        self.admit_children(mothers, explores);
    }

    /// Each chain's best solution takes the place of its rival, unless it is dearer.
    fn admit_children(&mut self, mothers: Vec<usize>, explores: bool) {
        for (chain, mother) in self.team.chains.iter().zip(mothers) {
            // A member of the same cost is most likely the same solution.
            let twin = self.members.iter().position(|member| member.cost == chain.best_cost);
            let worst = (0..self.members.len()).max_by_key(|&member| self.members[member].cost);
            let rival = match (twin, worst) {
                (Some(twin), _) => twin,
                (None, Some(worst)) if !explores => worst,
                _ => mother,
            };

            if chain.best_cost <= self.members[rival].cost {
                self.members[rival] = Member { cost: chain.best_cost, solution: chain.best.clone() };
            }
        }
    }

    fn cool(&mut self, hot: f64, iterations: u64) {
        for chain in &mut self.team.chains {
            if chain.has_fleet_choice() && chain.random.chance(FLEET_TRIAL_SHARE) {
                chain.begin_fleet_trial(iterations / 2);
            }
        }

        let cold = self.team.chains[0].settings.cold;
        let in_all = iterations.saturating_mul(self.team.chains.len() as u64);
        self.team.cool(Cooling::new(self.team.search.progress, hot, cold, self.end, in_all));
    }
}

fn extra_heat(problem: &Problem) -> f64 {
    if problem.task_count() <= FEW_TASKS { FEW_TASKS_HEAT } else { 1.0 }
}

fn route_length(problem: &Problem, solution: &Solution) -> f64 {
    problem.task_count() as f64 / solution.routes.len().max(1) as f64
}

fn drop_lightest_route(problem: &Problem, solution: &mut Solution) {
    let load = |route: &BareRoute| -> Load {
        route.with_loads(problem, &problem.demands).map(|(_, load)| load).sum()
    };
    solution.routes.sort_by_key(|route| -load(route));
    solution.routes.pop();

    if !problem.is_plain {
        solution.drop_partial_work(problem);
    }
}
