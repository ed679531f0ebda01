//! Many short coolings in place of one long one. The first ones found a population, and each later one starts
//! from a child of two members. This pays where the budget is large for the problem.

use std::ops::Range;

use super::Annealing;
use super::chain::Chain;
use super::cooling::Cooling;
use super::crossover::exchange_routes;
use super::team::Team;
use crate::network::{Cost, Load, Problem, Solution, Tour};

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
/// The members number the square root of the effort over this, so that more time gives both more coolings
/// and longer ones.
const SIZE_DIVISOR: f64 = 8.0;
const MOST_MEMBERS: f64 = 64.0;
/// The share of the budget that founds the population.
const FOUNDING_SHARE: f64 = 0.25;
/// Founders try to do with one route fewer until that has failed this often. Annealing alone seldom empties
/// a long route, and a route's drive from the depot can be most of what is left to save.
const SQUEEZE_FAILURES: usize = 2;
/// Children for each member.
const GENERATIONS: usize = 20;
/// A child's cooling starts between these shares of full heat: cool ones mend it, hot ones vary it.
const REHEAT: [f64; 2] = [0.1, 0.6];
/// Until this share of the work is done, a child competes with its mother, which keeps the members apart.
/// After that it competes with the worst member, which draws them together.
const EXPLORING_SHARE: f64 = 0.6;

struct Population<'a> {
    team: Team<'a>,
    members: Vec<(Cost, Solution)>,
    /// The share of the budget at which the work ends.
    end: f64,
}

impl Annealing<'_> {
    pub(super) fn can_evolve(&self, problem: &Problem, best: &Solution, end: f64) -> bool {
        let is_long = LONG_ROUTES.contains(&route_length(problem, best));
        problem.travel.is_tabulated()
            && !problem.is_periodic()
            && problem.task_count() <= if is_long { MOST_TASKS_ON_LONG_ROUTES } else { MOST_TASKS }
            && self.effort(problem, end) > LEAST_EFFORT
    }

    /// Works until the share `end` of the budget is spent. Returns the best feasible solution.
    pub(super) fn evolve(&mut self, problem: &Problem, start: Solution, hot: f64, end: f64) -> Solution {
        let (progress, effort) = (self.search.progress, self.effort(problem, end));
        let size = (effort.sqrt() / SIZE_DIVISOR).clamp(2.0, MOST_MEMBERS) as usize;
        let length = |share: f64, coolings: usize| {
            (effort * problem.task_count() as f64 * share / coolings as f64) as u64
        };
        let (founding, breeding) =
            (length(FOUNDING_SHARE, size), length(1.0 - FOUNDING_SHARE, GENERATIONS * size));
        let explored = self.after(EXPLORING_SHARE, end);
        let team = Team::new(self.search, problem, self.settings, &start, &mut self.random);
        let mut population = Population { team, members: Vec::new(), end };
        let goes_on = || progress.spent() < end && !progress.finished();

        let melting = (route_length(problem, &start) / MELTING_LENGTH).powi(2).clamp(1.0, MOST_FOUNDING_HEAT);
        let mut failures = 0;
        while population.members.len() < size && goes_on() {
            let mut parent = population.team.best().unwrap_or(&start).clone();
            let routes = parent.tours.len();
            if failures < SQUEEZE_FAILURES
                && population.members.len() > 1
                && routes > problem.fewest_vehicles().max(1)
            {
                drop_lightest_route(problem, &mut parent);
                population.found(&parent, Some(routes - 1), hot, founding);
                failures += usize::from(population.team.best().is_none_or(|best| best.tours.len() >= routes));
            } else {
                population.found(&parent, None, hot * melting, founding);
            }
        }
        while goes_on() {
            let reheat = REHEAT[0] * (REHEAT[1] / REHEAT[0]).powf(self.random.unit());
            population.breed(hot * reheat, breeding, progress.spent() < explored);
        }
        population.team.best().cloned().unwrap_or(start)
    }
}

impl Population<'_> {
    /// Adds a member for each chain that ends within the limits.
    fn found(&mut self, start: &Solution, fleet: Option<usize>, hot: f64, iterations: u64) {
        self.team.chains.iter_mut().for_each(|chain| chain.restart(start, fleet));
        self.cool(hot, iterations);
        let feasible = self.team.chains.iter().filter(|chain| chain.best_cost < Cost::MAX);
        self.members.extend(feasible.map(|chain| (chain.best_cost, chain.best.clone())));
    }

    /// Each chain makes and cools one child.
    fn breed(&mut self, hot: f64, iterations: u64, explores: bool) {
        let conceive = |chain: &mut Chain<'_>| {
            let parents = chain.random.two_below(self.members.len());
            let child = exchange_routes(
                chain.problem,
                parents.map(|parent| &self.members[parent].1),
                &mut chain.random,
            );
            chain.restart(&child, None);
            parents[0]
        };
        let mothers: Vec<usize> = self.team.chains.iter_mut().map(conceive).collect();
        self.cool(hot, iterations);
        for (chain, mother) in self.team.chains.iter().zip(mothers) {
            let twin = self.members.iter().position(|member| member.0 == chain.best_cost);
            let worst = (0..self.members.len()).max_by_key(|&member| self.members[member].0);
            let rival = twin.or(worst.filter(|_| !explores)).unwrap_or(mother);
            if chain.best_cost <= self.members[rival].0 {
                self.members[rival] = (chain.best_cost, chain.best.clone());
            }
        }
    }

    fn cool(&mut self, hot: f64, iterations: u64) {
        let (chains, progress) = (&self.team.chains, self.team.search.progress);
        let in_all = iterations.saturating_mul(chains.len() as u64);
        self.team.cool(Cooling::new(progress, hot, chains[0].settings.cold, self.end, in_all));
    }
}

fn route_length(problem: &Problem, solution: &Solution) -> f64 {
    problem.task_count() as f64 / solution.tours.len().max(1) as f64
}

fn drop_lightest_route(problem: &Problem, solution: &mut Solution) {
    let load = |tour: &Tour| -> Load {
        tour.ways.iter().filter(|&&way| !problem.is_dump(way)).map(|way| problem.demand(way.task())).sum()
    };
    solution.tours.sort_by_key(|tour| -load(tour));
    solution.tours.pop();
}
