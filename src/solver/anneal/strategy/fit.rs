//! Anneals from a solution that is outside a problem's limits, at ever higher penalties, until it is within them.

use itertools::Itertools;

use super::team::{ROUND, Team};
use crate::network::{Cargo, Problem, Solution, VehicleType};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::decompose::{DetailedLeg, DetailedRoute, Fold};
use crate::solver::anneal::evaluate::{Evaluator, Penalties, Totals};
use crate::solver::anneal::settings::LARGEST_WHOLE;

/// Fitting runs at this share of the first temperature: warm enough to rearrange whole routes.
const FITTING_HEAT: f64 = 0.5;
/// The rounds in which penalties first rise to their highest. Each later rise takes half as long again.
const FIRST_PATIENCE: u32 = 40;
/// Without a table, this many routes are fitted at a time: those outside the limits, and then the lightest.
const MOST_ROUTES: usize = 1000;
/// At this multiple of their first value, penalties outweigh any cost.
const PENALTY_RISE: f64 = 1e3;

impl<E: Evaluator> Annealing<'_, E> {
    /// `None` if the share `end` of the budget is spent first. The result is offered to the search.
    pub fn fit(&mut self, problem: &Problem, solution: &Solution, end: f64) -> Option<Solution> {
        let search = self.search;
        if problem.travel.is_tabulated() {
            return self.fit_whole(problem, solution, end, |found| search.offer(found));
        }

        let mut solution = solution.clone();
        if problem.serves_what_fits {
            shed_work(problem, &mut solution);
        }

        let mut by_day: Vec<Vec<DetailedRoute>> = (0..problem.days).map(|_| Vec::new()).collect();
        for route in DetailedRoute::all_of(problem, &solution) {
            by_day[route.day].push(route);
        }

        let mut fitted = Solution::default();
        for routes in by_day {
            fitted.routes.extend(self.fit_day(problem, routes, end)?.iter().map(DetailedRoute::bare));
        }
        search.offer(&fitted);
        Some(fitted)
    }

    fn fit_day(
        &mut self,
        problem: &Problem,
        mut routes: Vec<DetailedRoute>,
        end: f64,
    ) -> Option<Vec<DetailedRoute>> {
        loop {
            let used = routes.iter().counts_by(|route| route.vehicle);
            let is_within = |route: &DetailedRoute| {
                route.is_feasible
                    && problem.vehicle_types[route.vehicle]
                        .count
                        .is_none_or(|count| used[&route.vehicle] <= count)
            };
            if routes.iter().all(is_within) && problem.vehicles.is_none_or(|fleet| routes.len() <= fleet) {
                return Some(routes);
            }
            if !self.has_time_before(end) {
                return None;
            }

            routes.sort_by_cached_key(|route| (is_within(route), route.load()));
            let others = routes.split_off(MOST_ROUTES.min(routes.len()));
            routes = self.fit_folded(problem, &routes, &others, end)?;
            routes.extend(others);
        }
    }

    /// Fits some of one day's routes. Short stretches move as one, which leaves few enough tasks for a table.
    fn fit_folded(
        &mut self,
        problem: &Problem,
        routes: &[DetailedRoute],
        others: &[DetailedRoute],
        end: f64,
    ) -> Option<Vec<DetailedRoute>> {
        // Each profile has tables of its own, and times make them twice as large.
        let profiles = 1 + problem.vehicle_types.iter().map(|vehicle| vehicle.profile).max().unwrap_or(0);
        let tables = profiles * if problem.timetable.is_some() { 2 } else { 1 };
        let most_tasks = (LARGEST_WHOLE as f64 / (tables as f64).sqrt()) as usize;
        let length = routes.iter().map(|route| route.legs.len()).sum::<usize>().div_ceil(most_tasks);

        let longest = |route: &DetailedRoute, legs: &[DetailedLeg]| {
            legs_that_fit(problem, route, &legs[..length.min(legs.len())])
        };
        let progress = self.search.progress;
        let mut fold =
            Fold::new(problem, &routes.iter().collect_vec(), longest, &[], &|| progress.interrupted())?;

        // While other routes have yet to give their share, these give up only a part of what they could.
        let share = |limit: usize, own: usize, others: usize, modest: usize| {
            if others == 0 { limit } else { limit.saturating_sub(others).max(modest).max(own * 19 / 20) }
        };
        let halfway = (routes.len() - 1).midpoint(fold.problem.fewest_vehicles());
        fold.problem.vehicles =
            problem.vehicles.map(|fleet| share(fleet, routes.len(), others.len(), halfway));
        for (index, vehicle) in fold.problem.vehicle_types.iter_mut().enumerate() {
            let count_in =
                |routes: &[DetailedRoute]| routes.iter().filter(|route| route.vehicle == index).count();
            vehicle.count = vehicle.count.map(|count| share(count, count_in(routes), count_in(others), 0));
        }

        let fitted = self.fit_whole(&fold.problem, &fold.start, end, |_| ())?;
        Some(fold.unfold(&fitted))
    }

    fn fit_whole(
        &mut self,
        problem: &Problem,
        solution: &Solution,
        end: f64,
        report: impl Fn(&Solution),
    ) -> Option<Solution> {
        let start = self.without_extra_routes(problem, solution);
        let mut team = Team::<E>::new(self.search, problem, self.settings, &start, &mut self.random);

        let lowest = self.lowest_penalties(problem);
        if self.search.network.keeps_numbers() {
            for chain in &mut team.chains {
                chain.penalties = lowest;
            }
        }

        let mut rounds = 0;
        let mut patience = FIRST_PATIENCE;
        while team.best().is_none() && self.has_time_before(end) {
            team.round(self.settings.hot * FITTING_HEAT, ROUND);
            team.report(&report);
            rounds += 1;

            for chain in &mut team.chains {
                self.search.progress.note_shortage(vehicles_short(problem, chain.routes.totals));

                // At a high penalty the search can get stuck, so it starts again from a low one, more slowly.
                if rounds == patience {
                    chain.penalties = lowest;
                } else {
                    chain.penalties.press(chain.routes.totals, PENALTY_RISE.powf(1.0 / f64::from(patience)));
                }
            }
            if rounds == patience {
                rounds = 0;
                patience += patience / 2;
            }
        }

        team.report(report);
        team.best().cloned()
    }

    /// Under `keep`, a task's worth of excess must outweigh the price of moving a task, or none would move.
    fn lowest_penalties(&self, problem: &Problem) -> Penalties {
        let scale = self.settings.scale;
        let mut penalties = Penalties::new(problem, scale);

        if let Some(shaping) = &problem.shaping
            && self.search.network.keeps_numbers()
        {
            let away: f64 = shaping.tasks.iter().map(|task| task.away_price as f64).sum();
            let mean_away = away / shaping.tasks.len().max(1) as f64;
            penalties.press_all(1.0 + mean_away / scale);
        }
        penalties
    }

    /// Breaks up each day's lightest routes without pins until the fleet suffices, whatever that overloads.
    fn without_extra_routes(&mut self, problem: &Problem, solution: &Solution) -> Solution {
        let penalties = Penalties::new(problem, self.settings.scale);
        let mut chain = Chain::<E>::new(problem, self.settings, solution, penalties, self.random.fork());

        for day in 0..problem.days {
            let mut heaviest_first = std::mem::take(&mut chain.routes.on_day[day]);
            heaviest_first.sort_by_key(|&index| (!chain.has_pins(index), -chain.routes.all[index].load));

            let mut used = vec![0; problem.vehicle_types.len()];
            for index in heaviest_first {
                let vehicle = chain.routes.all[index].vehicle;
                let has_vehicle = chain.routes.on_day[day].len() < problem.vehicles_on(day)
                    && used[vehicle] < problem.vehicle_types[vehicle].count_on(day);

                if has_vehicle {
                    used[vehicle] += 1;
                    chain.routes.on_day[day].push(index);
                } else {
                    chain.dissolve(index);
                }
            }
        }

        chain.reinsert(true, f64::INFINITY);
        chain.routes.solution()
    }
}

/// How many of these legs in a row overload the route's vehicle at no point.
fn legs_that_fit(problem: &Problem, route: &DetailedRoute, legs: &[DetailedLeg]) -> usize {
    let room = &problem.vehicle_types[route.vehicle].room;
    let mut cargo = Cargo::EMPTY;

    let still_fits = |leg: &&DetailedLeg| {
        if problem.is_dump(leg.mode) {
            cargo = Cargo::EMPTY;
        }
        cargo += problem.cargo(leg.mode.task(), leg.load);
        cargo.excess(room, problem.compartment_count()) == 0
    };
    legs.iter().take_while(still_fits).count()
}

/// Drops the routes that break a limit, and the lightest of those that have no vehicle. Folded stretches cannot
/// be left out, and groups take the work up again where it fits.
fn shed_work(problem: &Problem, solution: &mut Solution) {
    let mut routes = DetailedRoute::all_of(problem, solution);
    routes.retain(|route| route.is_feasible);
    routes.sort_by_cached_key(|route| -route.load());

    let mut used = vec![vec![0; problem.vehicle_types.len()]; problem.days];
    solution.routes.clear();
    for route in routes {
        let today = &mut used[route.day];
        if today.iter().sum::<usize>() < problem.vehicles_on(route.day)
            && today[route.vehicle] < problem.vehicle_types[route.vehicle].count_on(route.day)
        {
            today[route.vehicle] += 1;
            solution.routes.push(route.bare());
        }
    }
    solution.drop_partial_work(problem);
}

/// About how many of the largest vehicles it would take on each day to absorb the excess.
fn vehicles_short(problem: &Problem, totals: Totals) -> usize {
    let in_vehicles = |excess: i64, size: fn(&VehicleType) -> i64| {
        excess as f64 / problem.vehicle_types.iter().map(size).max().unwrap_or(1).max(1) as f64
    };

    // A further route spends some of its shift and of its limit on getting to the work and back.
    let by_load = in_vehicles(totals.overload, |vehicle| vehicle.capacity);
    let by_cost = in_vehicles(totals.overrun, |vehicle| vehicle.max_route_cost) * 1.2;
    let by_time =
        in_vehicles(totals.lateness, |vehicle| vehicle.hours.shift.closes - vehicle.hours.shift.opens) * 1.2;
    (by_load.max(by_cost).max(by_time) / problem.days as f64).ceil().max(1.0) as usize
}
