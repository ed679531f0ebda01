//! Gets a solution down to the fleet's size, or to the fewest vehicles, before cost is worked on.

use super::chain::{Chain, Removed};
use super::fold::{Fold, Leg, Line};
use super::prices::Prices;
use super::team::{ROUND, Team};
use super::{Annealing, LARGEST_WHOLE};
use crate::network::{Problem, Solution};
use crate::solver::Objective;

/// The share of the remaining budget for saving one vehicle, since the bound may be out of reach.
const ATTEMPT_SHARE: f64 = 0.4;
/// The share of the budget after which the limit on a route's cost gets the benefit of the doubt.
const STRICT_SHARE: f64 = 0.3;
/// Fitting runs at this share of the first temperature: warm enough to rearrange whole routes.
const FITTING_HEAT: f64 = 0.5;
/// The rounds in which prices first rise to their highest. Each later rise takes half as long again.
const FIRST_PATIENCE: u32 = 40;
/// Without a table, this many routes are fitted at a time: those outside the limits, and then the lightest.
const MOST_LINES: usize = 1000;
/// At this multiple of their first value, prices outweigh any cost.
const PRICE_RISE: f64 = 1e3;

impl Annealing<'_> {
    /// The problem with the fleet to work within, and a feasible solution of it; `None` if none was found.
    /// The solution must be within the instance's own fleet by the share `end` of the budget.
    pub(super) fn settle_fleet(&mut self, mut solution: Solution, end: f64) -> Option<(Problem, Solution)> {
        let mut problem = self.search.problem.clone();
        let progress = self.search.progress;
        let vehicles = |solution: &Solution| solution.vehicles(self.search.problem);

        if problem.vehicles.is_some_and(|fleet| vehicles(&solution) > fleet) {
            solution = self.fit_own_fleet(&mut problem, &solution, end)?;
        }

        let fewest = problem.fewest_vehicles();
        if self.search.objective == Objective::VehiclesThenCost {
            while vehicles(&solution) > fewest {
                problem.vehicles = Some(vehicles(&solution) - 1);
                let end = progress.spent() + (1.0 - progress.spent()) * ATTEMPT_SHARE;
                let Some(smaller) = self.fit(&problem, &solution, end) else { break };
                solution = smaller;
            }
            problem.vehicles = Some(vehicles(&solution));
        }
        Some((problem, solution))
    }

    /// Where costs were rounded up, routes that only just fit seem too dear. So if no solution is found
    /// soon, the problem is given the lenient limit.
    fn fit_own_fleet(&mut self, problem: &mut Problem, solution: &Solution, end: f64) -> Option<Solution> {
        let network = self.search.network;
        let could_fit =
            |problem: &Problem| problem.vehicles.is_none_or(|fleet| problem.fewest_vehicles() <= fleet);

        if network.doubt > 0 {
            let soon = self.after(STRICT_SHARE, end.min(1.0));
            if could_fit(problem)
                && let Some(fitted) = self.fit(problem, solution, soon)
            {
                return Some(fitted);
            }
            problem.max_route_cost = network.lenient_limit();
        }

        if could_fit(problem) { self.fit(problem, solution, end) } else { None }
    }

    /// Anneals from a solution that is outside the problem's limits, at ever higher prices, until it is
    /// within them or the share `end` of the budget is spent.
    pub(super) fn fit(&mut self, problem: &Problem, solution: &Solution, end: f64) -> Option<Solution> {
        let search = self.search;
        if problem.travel.is_tabulated() {
            return self.fit_whole(problem, solution, end, |found| search.offer(found));
        }

        let mut by_day: Vec<Vec<Line>> = (0..problem.days).map(|_| Vec::new()).collect();
        for line in Line::all_of(problem, solution) {
            by_day[line.day].push(line);
        }

        let is_within = |line: &Line| line.cost <= problem.max_route_cost && line.load() <= problem.capacity;
        let mut fitted = Solution::default();
        for mut lines in by_day {
            while !lines.iter().all(is_within) || problem.vehicles.is_some_and(|fleet| lines.len() > fleet) {
                lines.sort_by_cached_key(|line| (is_within(line), line.load()));
                let others = lines.split_off(MOST_LINES.min(lines.len()));
                lines = self.fit_folded(problem, &lines, others.len(), end)?;
                lines.extend(others);
            }
            fitted.tours.extend(lines.iter().map(Line::tour));
        }

        search.offer(&fitted);
        Some(fitted)
    }

    /// Fits some of one day's lines. Short stretches move as one, which leaves few enough tasks for a table.
    fn fit_folded(
        &mut self,
        problem: &Problem,
        lines: &[Line],
        others: usize,
        end: f64,
    ) -> Option<Vec<Line>> {
        let progress = self.search.progress;
        let length = lines.iter().map(|line| line.legs.len()).sum::<usize>().div_ceil(LARGEST_WHOLE);
        let stretch = |legs: &[Leg]| {
            let loads = legs.iter().take(length).scan(0, |load, leg| {
                *load = if problem.is_dump(leg.way) { 0 } else { *load + leg.load };
                Some(*load)
            });
            loads.take_while(|&load| load <= problem.load_limit()).count()
        };
        let mut fold = Fold::new(problem, lines.iter(), stretch, &[], &|| progress.interrupted())?;
        if fold.problem.fewest_vehicles() > problem.vehicles.unwrap_or(usize::MAX) {
            return None;
        }
        // While other lines have yet to give their share, these give up only a part of what they could.
        let modest = (lines.len() - 1).midpoint(fold.problem.fewest_vehicles()).max(lines.len() * 19 / 20);
        fold.problem.vehicles = problem
            .vehicles
            .map(|fleet| if others == 0 { fleet } else { fleet.saturating_sub(others).max(modest) });
        Some(fold.unfold(&self.fit_whole(&fold.problem, &fold.start, end, |_| ())?))
    }

    fn fit_whole(
        &mut self,
        problem: &Problem,
        solution: &Solution,
        end: f64,
        report: impl Fn(&Solution),
    ) -> Option<Solution> {
        let start = self.without_extra_routes(problem, solution);
        let mut team = Team::new(self.search, problem, self.settings, &start, &mut self.random);
        let (progress, mut rounds, mut patience) = (self.search.progress, 0, FIRST_PATIENCE);
        while team.best().is_none() && progress.spent() < end && !progress.finished() {
            team.round(self.settings.hot * FITTING_HEAT, ROUND);
            team.report(&report);
            rounds += 1;
            for chain in &mut team.chains {
                // At a high price the search can get stuck, so it starts again from a low one, more slowly.
                match rounds == patience {
                    true => chain.prices = Prices::new(problem, self.settings.scale),
                    false => {
                        chain.prices.press(chain.routes.totals, PRICE_RISE.powf(1.0 / f64::from(patience)))
                    }
                }
            }
            if rounds == patience {
                (rounds, patience) = (0, patience + patience / 2);
            }
        }
        team.report(report);
        team.best().cloned()
    }

    /// Breaks up each day's lightest routes until the fleet suffices, whatever that overloads.
    fn without_extra_routes(&mut self, problem: &Problem, solution: &Solution) -> Solution {
        let mut chain = Chain::new(
            problem,
            self.settings,
            solution,
            Prices::new(problem, self.settings.scale),
            self.random.fork(),
        );
        for day in 0..problem.days {
            let mut routes = chain.routes.on_day[day].clone();
            routes.sort_by_key(|&index| -chain.routes.all[index].load);
            for index in routes.split_off(routes.len().min(problem.vehicles.unwrap_or(usize::MAX))) {
                let tasks =
                    chain.routes.all[index].services().iter().filter(|stop| !problem.is_dump(stop.way));
                chain.removed.extend(
                    tasks.map(|stop| Removed { task: stop.way.task(), visit: Some((day, stop.load)) }),
                );
                chain.routes.replace(index, std::iter::empty());
            }
            chain.routes.on_day[day] = routes;
        }
        chain.reinsert(true, f64::INFINITY);
        let mut smaller = Solution::default();
        chain.routes.copy_to(&mut smaller);
        smaller
    }
}
