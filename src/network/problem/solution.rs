//! What solvers produce: the order of visits, without the drives between them.

use super::definition::{Pattern, Prize, Problem};
use super::head::{Assessment, RouteHead};
use super::shaping::Label;
use crate::network::units::{Cost, Load, Mode, TaskId};

/// One route's tasks and the dumps between them.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct BareRoute {
    /// The working day, from 0.
    pub day: usize,
    /// An index into the vehicle types.
    pub vehicle: usize,
    /// Only where routes are to keep their numbers.
    pub label: Option<Label>,
    pub modes: Vec<Mode>,
}

/// Routes, none of them empty. A task that is on none is unassigned.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    pub routes: Vec<BareRoute>,
}

/// A solution's figures, in the problem's unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Score {
    /// Of the routes, and of the work that is skipped at the user's price.
    pub cost: Cost,
    pub vehicles: usize,
    pub makespan: Cost,
    /// The weight of the work that does not fit. It counts before all else.
    pub shortfall: Cost,
    /// As `Shaping::unmet` gives it. It counts next.
    pub unmet: i64,
    /// The price of the routes' shape, which counts together with the cost.
    pub preference: Cost,
}

/// What the unassigned tasks of a solution add up to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Omissions {
    pub cost: Cost,
    pub shortfall: Cost,
    /// The streets and stops among them that may not be left out.
    pub missing: i64,
}

impl Score {
    /// Whether it is better than `other` if only cost is minimised.
    pub fn beats(self, other: Self) -> bool {
        (self.shortfall, self.unmet, self.cost + self.preference)
            < (other.shortfall, other.unmet, other.cost + other.preference)
    }
}

impl Omissions {
    /// Counts a street or a stop with this prize once more, or with a `sign` of -1 once less.
    pub fn add(&mut self, prize: Option<Prize>, sign: i64) {
        match prize {
            Some(Prize { cost, is_shortfall: false }) => self.cost += sign * cost,
            Some(Prize { cost, is_shortfall: true }) => self.shortfall += sign * cost,
            None => self.missing += sign,
        }
    }
}

impl BareRoute {
    /// `loads` is as `Solution::loads` gives it.
    pub fn with_loads(&self, problem: &Problem, loads: &[Load]) -> impl Iterator<Item = (Mode, Load)> {
        let tasks = problem.task_count();
        let today = &loads[self.day * tasks..][..tasks];

        // A dump has no entry.
        self.modes.iter().map(|&mode| (mode, today.get(mode.task().index()).copied().unwrap_or(0)))
    }

    pub fn assess(&self, problem: &Problem, loads: &[Load]) -> Assessment {
        let mut head = RouteHead::new(problem, self.vehicle);
        for (mode, load) in self.with_loads(problem, loads) {
            head.visit(problem, mode, load);
        }
        head.finish(problem)
    }

    pub fn tasks(&self) -> impl Iterator<Item = TaskId> {
        self.modes.iter().map(|mode| mode.task())
    }

    /// Whether it has no task that is pinned elsewhere, and none that a lock keeps out.
    pub fn honours_pins(&self, problem: &Problem) -> bool {
        problem
            .shaping
            .as_ref()
            .is_none_or(|shaping| self.tasks().all(|task| shaping.admits(task, self.day, self.label)))
    }

    pub fn cost(&self, problem: &Problem) -> Cost {
        let vehicle = &problem.vehicle_types[self.vehicle];
        if problem.timetable.is_none() || problem.dumps.is_empty() {
            return vehicle.cost_of(problem.driving_cost(vehicle, &self.modes));
        }

        // The clock decides by which dump the route ends.
        let mut head = RouteHead::new(problem, self.vehicle);
        for &mode in &self.modes {
            head.visit(problem, mode, 0);
        }
        head.finish(problem).cost
    }
}

impl Solution {
    /// A solution for a single day of a plain problem.
    pub fn from_routes(routes: impl IntoIterator<Item = Vec<Mode>>) -> Self {
        let used = routes.into_iter().filter(|modes| !modes.is_empty());
        Self { routes: used.map(|modes| BareRoute { modes, ..BareRoute::default() }).collect() }
    }

    pub fn score(&self, problem: &Problem) -> Score {
        let omissions =
            if problem.prizes.is_empty() { Omissions::default() } else { self.omissions(problem) };

        let mut cost = omissions.cost;
        let mut makespan = 0;
        for route in &self.routes {
            let route_cost = route.cost(problem);
            cost += route_cost;
            makespan = makespan.max(route_cost);
        }

        let vehicles = self.vehicles(problem);
        let mut score =
            Score { cost, makespan, vehicles, shortfall: omissions.shortfall, unmet: 0, preference: 0 };
        if let Some(shaping) = &problem.shaping {
            let loads = self.loads(problem);
            let efforts = self.routes.iter().map(|route| route.assess(problem, &loads).effort);
            score.unmet = shaping.unmet(efforts, &self.routes_by_day(problem));
            score.preference = self
                .routes
                .iter()
                .map(|route| shaping.preference(route.tasks(), route.day, route.label))
                .sum();
        }
        score
    }

    /// The most routes on one day.
    pub fn vehicles(&self, problem: &Problem) -> usize {
        self.routes_by_day(problem).into_iter().max().unwrap_or(0)
    }

    pub fn routes_by_day(&self, problem: &Problem) -> Vec<usize> {
        let mut routes = vec![0; problem.days];
        for route in &self.routes {
            routes[route.day] += 1;
        }
        routes
    }

    /// How many more vehicles than the fleet has it needs on its busiest day.
    pub fn extra_vehicles(&self, problem: &Problem) -> usize {
        let mut used = vec![vec![0usize; problem.vehicle_types.len()]; problem.days];
        for route in &self.routes {
            used[route.day][route.vehicle] += 1;
        }

        let on_day = |(day, used): (usize, &Vec<usize>)| {
            let types = used.iter().zip(&problem.vehicle_types);
            let by_type: usize =
                types.map(|(used, vehicle)| used.saturating_sub(vehicle.count_on(day))).sum();
            by_type.max(used.iter().sum::<usize>().saturating_sub(problem.vehicles_on(day)))
        };
        used.iter().enumerate().map(on_day).max().unwrap_or(0)
    }

    /// Whether it keeps every rule, when routes may cost `allowance` more than their limits.
    pub fn is_feasible(&self, problem: &Problem, allowance: Cost) -> bool {
        let loads = self.loads(problem);
        let is_feasible = |route: &BareRoute| {
            let assessment = route.assess(problem, &loads);
            assessment.is_legal
                && route.honours_pins(problem)
                && assessment.cost - allowance <= problem.vehicle_types[route.vehicle].max_route_cost
        };

        self.extra_vehicles(problem) == 0
            && self.omissions(problem).missing == 0
            && self.routes.iter().all(is_feasible)
    }

    /// The tasks that are on no route.
    pub fn unassigned(&self, problem: &Problem) -> Vec<TaskId> {
        let mut is_served = vec![false; problem.task_count()];
        for mode in self.routes.iter().flat_map(|route| &route.modes) {
            if !problem.is_dump(*mode) {
                is_served[mode.task().index()] = true;
            }
        }
        problem.tasks().filter(|task| !is_served[task.index()]).collect()
    }

    pub fn omissions(&self, problem: &Problem) -> Omissions {
        let mut omissions = Omissions::default();
        for task in self.unassigned(problem) {
            if problem.first_sibling(task) == task {
                omissions.add(problem.prize(task), 1);
            }
        }
        omissions
    }

    /// Unassigns the tasks that are served on none of their patterns, or not as their siblings are.
    pub fn drop_partial_work(&mut self, problem: &Problem) {
        let mut patterns = self.patterns(problem);
        if !problem.is_periodic() {
            patterns = vec![Some(0); problem.task_count()];
            for task in self.unassigned(problem) {
                patterns[task.index()] = None;
            }
        }

        let is_whole = |task: TaskId| {
            let own = patterns[task.index()];
            own.is_some() && problem.with_siblings(task).all(|sibling| patterns[sibling.index()] == own)
        };
        self.retain(problem, is_whole);
    }

    /// Unassigns the other tasks, and drops the routes that are left without one.
    pub fn retain(&mut self, problem: &Problem, keeps: impl Fn(TaskId) -> bool) {
        for route in &mut self.routes {
            route.modes.retain(|&mode| problem.is_dump(mode) || keeps(mode.task()));
            while route.modes.last().is_some_and(|&last| problem.is_dump(last)) {
                route.modes.pop();
            }
        }
        self.routes.retain(|route| !route.modes.is_empty());
    }

    /// What each task puts in the vehicle on each day, at `day * tasks + task`; nothing where its days
    /// are none of its patterns.
    pub fn loads(&self, problem: &Problem) -> Vec<Load> {
        if !problem.is_periodic() {
            return problem.demands.clone();
        }

        let tasks = problem.task_count();
        let mut loads = vec![0; problem.days * tasks];
        for (task, pattern) in self.patterns(problem).into_iter().enumerate() {
            let Some(pattern) = pattern else { continue };
            for &(day, load) in &problem.patterns[task][pattern] {
                loads[day * tasks + task] = load;
            }
        }
        loads
    }

    /// For each task of a periodic problem, which of its patterns it is served on.
    pub fn patterns(&self, problem: &Problem) -> Vec<Option<usize>> {
        let mut served = vec![Vec::new(); problem.task_count()];
        for route in &self.routes {
            for &mode in &route.modes {
                if !problem.is_dump(mode) {
                    served[mode.task().index()].push(route.day);
                }
            }
        }

        let find = |(mut days, patterns): (Vec<usize>, &Vec<Pattern>)| {
            days.sort_unstable();
            patterns.iter().position(|pattern| pattern.iter().map(|visit| visit.0).eq(days.iter().copied()))
        };
        served.into_iter().zip(&problem.patterns).map(find).collect()
    }
}
