//! Anneals a large problem a few neighbouring routes at a time. A group's small table stays in cache, its
//! routes can all be feasible at once, and groups that share no route run side by side.

use rayon::prelude::*;

use super::Settings;
use super::chain::Chain;
use super::neighbours::separation_from;
use super::prices::Prices;
use super::team::share_out;
use crate::network::{Cost, Distance, Problem, Solution, TaskId, Way};
use crate::solver::Search;
use crate::solver::random::Random;
use crate::solver::subproblem::Subproblem;

/// Enough to repay building a group. Many short visits do better than few long ones.
const ITERATIONS_A_TASK: u64 = 10;
/// Long routes fill a group with two or three, and leave it nothing to trade; so it takes this many.
const FEWEST_ROUTES: usize = 20;
/// The rise in prices with each iteration of getting back within the limits.
const PRESSURE: f64 = 1.01;

pub struct Groups<'a> {
    search: &'a Search<'a>,
    problem: &'a Problem,
    settings: Settings,
    /// Always feasible.
    current: Solution,
    best: (Cost, Solution),
    /// One for each thread, carried from group to group.
    lanes: Vec<(Prices, Random)>,
    random: Random,
}

/// Routes taken out of the solution, to be annealed together.
struct Group {
    routes: Vec<Vec<Way>>,
    centre: TaskId,
    vehicles: Option<usize>,
}

impl<'a> Groups<'a> {
    pub fn suit(problem: &Problem, settings: &Settings) -> bool {
        !problem.is_periodic() && problem.dumping.is_none() && problem.task_count() > 2 * settings.group_size
    }

    pub fn new(
        search: &'a Search<'a>,
        problem: &'a Problem,
        settings: Settings,
        start: Solution,
        mut random: Random,
    ) -> Self {
        let lanes =
            (0..search.threads).map(|_| (Prices::new(problem, settings.scale), random.fork())).collect();
        Self {
            search,
            problem,
            settings,
            best: (start.score(problem).cost, start.clone()),
            current: start,
            lanes,
            random,
        }
    }

    pub fn round(&mut self, temperature: f64) {
        let mut spare = self.problem.vehicles.map(|fleet| fleet.saturating_sub(self.current.tours.len()));
        let groups: Vec<Group> =
            (0..self.lanes.len()).rev().map_while(|others| self.take_group(others, &mut spare)).collect();
        let (problem, settings, progress) = (self.problem, self.settings, self.search.progress);
        let shares = share_out(progress, ITERATIONS_A_TASK * settings.group_size as u64, groups.len());
        let anneal = |((group, (prices, random)), iterations): ((Group, &mut (Prices, Random)), u64)| {
            let (part, start) = group.subproblem(problem, settings.group_size);
            let mut chain = Chain::new(&part.problem, settings, &start, *prices, random.fork());
            // The last stretch is kept for getting back within the limits.
            let mut done = chain.run(iterations - iterations / 8, temperature, progress);
            *prices = chain.prices;
            while done < iterations && !chain.routes.totals.is_feasible() && !progress.interrupted() {
                chain.prices.press(chain.routes.totals, PRESSURE);
                chain.iterate(temperature);
                done += 1;
            }
            progress.count(done);
            let found = if chain.best_cost < Cost::MAX { &chain.best } else { &start };
            found.tours.iter().map(|tour| part.lift(&tour.ways)).collect::<Vec<_>>()
        };
        let routes: Vec<_> =
            groups.into_par_iter().zip(&mut self.lanes).zip(shares).flat_map_iter(anneal).collect();
        self.current.tours.extend(Solution::from_routes(routes).tours);
        let cost = self.current.score(problem).cost;
        if cost < self.best.0 {
            self.best = (cost, self.current.clone());
        }
        self.search.offer(&self.current);
    }

    pub fn into_best(self) -> Solution {
        self.best.1
    }

    /// Takes the routes nearest to a random task, and leaves a share for each of the `others` to come.
    fn take_group(&mut self, others: usize, spare: &mut Option<usize>) -> Option<Group> {
        let tours = &mut self.current.tours;
        let tasks: usize = tours.iter().map(|tour| tour.ways.len()).sum();
        let centre = tours.iter().flat_map(|tour| &tour.ways).nth(self.random.below(tasks))?.task();
        let separation = separation_from(self.problem, centre);
        tours.sort_by_cached_key(|tour| {
            std::cmp::Reverse(tour.ways.iter().map(|way| separation(way.task())).min())
        });
        let most_routes = tours.len().div_ceil(others + 1);
        let (mut routes, mut held) = (Vec::new(), 0);
        while routes.len() < most_routes && (held < self.settings.group_size || routes.len() < FEWEST_ROUTES)
        {
            let ways = tours.pop()?.ways;
            held += ways.len();
            routes.push(ways);
        }
        let vehicles = spare.as_mut().map(|spare| {
            let share = spare.div_ceil(others + 1);
            *spare -= share;
            routes.len() + share
        });
        Some(Group { routes, centre, vehicles })
    }
}

impl Group {
    /// The `size` tasks nearest to the centre move freely. Each stretch of a route beyond them becomes a
    /// single task, so a long route costs no more to search than a short one.
    fn subproblem(&self, problem: &Problem, size: usize) -> (Subproblem, Solution) {
        let separation = separation_from(problem, self.centre);
        let mut separations: Vec<Distance> =
            self.routes.iter().flatten().map(|way| separation(way.task())).collect();
        let radius =
            if separations.len() > size { *separations.select_nth_unstable(size).1 } else { Distance::MAX };
        let is_fixed = |way: &Way| separation(way.task()) > radius;
        let (mut strings, mut routes) = (Vec::new(), Vec::new());
        for route in &self.routes {
            let first = strings.len();
            strings.extend(route.chunk_by(|one, next| is_fixed(one) && is_fixed(next)).map(<[Way]>::to_vec));
            routes.push((first..strings.len()).map(|task| TaskId(task as u32).ways()[0]).collect());
        }
        (Subproblem::new(problem, strings, self.vehicles), Solution::from_routes(routes))
    }
}
