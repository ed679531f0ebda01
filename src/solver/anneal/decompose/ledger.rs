//! A large solution in a form in which a few routes are quick to replace.

use std::sync::Arc;

use super::detailed::DetailedRoute;
use crate::network::{Cost, Omissions, Problem, Score, Solution, TaskId};

const NOWHERE: u32 = u32::MAX;

pub struct Ledger<'a> {
    pub problem: &'a Problem,
    pub now: Snapshot,
    /// Indices of empty routes.
    unused: Vec<usize>,
    /// At `day * tasks + task`.
    route_of: Vec<u32>,
    /// By day and vehicle type: the routes in use.
    pub used: Vec<Vec<usize>>,
}

/// The routes at one moment. A copy shares them.
#[derive(Clone, Default)]
pub struct Snapshot {
    /// Some may be empty.
    pub routes: Vec<Arc<DetailedRoute>>,
    /// Of the routes.
    cost: Cost,
    omissions: Omissions,
}

impl<'a> Ledger<'a> {
    pub fn new(problem: &'a Problem, solution: &Solution) -> Self {
        let mut ledger = Self {
            problem,
            now: Snapshot { omissions: solution.omissions(problem), ..Snapshot::default() },
            unused: Vec::new(),
            route_of: vec![NOWHERE; problem.days * problem.task_count()],
            used: vec![vec![0; problem.vehicle_types.len()]; problem.days],
        };
        ledger.replace(&[], DetailedRoute::all_of(problem, solution), &[]);
        ledger
    }

    pub fn route_of(&self, task: TaskId, day: usize) -> Option<usize> {
        let route = self.route_of[day * self.problem.task_count() + task.index()];
        (route != NOWHERE).then_some(route as usize)
    }

    /// Only the tasks in `movers` may be taken up or left out by this.
    pub fn replace(&mut self, old: &[usize], new: Vec<DetailedRoute>, movers: &[TaskId]) {
        self.count_omissions(movers, -1);

        for &index in old {
            let route = std::mem::take(&mut self.now.routes[index]);
            self.mark(&route, NOWHERE);
            self.now.cost -= route.cost;
            self.used[route.day][route.vehicle] -= 1;
            self.unused.push(index);
        }

        for route in new {
            let index = self.unused.pop().unwrap_or(self.now.routes.len());
            if index == self.now.routes.len() {
                self.now.routes.push(Arc::default());
            }
            self.mark(&route, index as u32);
            self.now.cost += route.cost;
            self.used[route.day][route.vehicle] += 1;
            self.now.routes[index] = Arc::new(route);
        }

        self.count_omissions(movers, 1);
    }

    fn count_omissions(&mut self, tasks: &[TaskId], sign: i64) {
        let problem = self.problem;
        for &task in tasks {
            if problem.first_sibling(task) == task
                && (0..problem.days).all(|day| self.route_of(task, day).is_none())
            {
                self.now.omissions.add(problem.prize(task), sign);
            }
        }
    }

    fn mark(&mut self, route: &DetailedRoute, index: u32) {
        let today = route.day * self.problem.task_count();
        for leg in route.legs.iter().filter(|leg| !self.problem.is_dump(leg.mode)) {
            self.route_of[today + leg.mode.task().index()] = index;
        }
    }
}

impl Snapshot {
    pub fn score(&self, problem: &Problem) -> Score {
        let mut by_day = vec![0; problem.days];
        for route in self.used_routes() {
            by_day[route.day] += 1;
        }

        Score {
            cost: self.cost + self.omissions.cost,
            vehicles: by_day.iter().copied().max().unwrap_or(0),
            makespan: self.routes.iter().map(|route| route.cost).max().unwrap_or(0),
            shortfall: self.omissions.shortfall,
            unmet: problem.shaping.as_ref().map_or(0, |shaping| shaping.unmet(self.efforts(), &by_day)),
            preference: self.routes.iter().map(|route| route.preference).sum(),
        }
    }

    pub fn efforts(&self) -> impl Iterator<Item = i64> {
        self.used_routes().map(|route| route.effort)
    }

    pub fn is_feasible(&self) -> bool {
        self.used_routes().all(|route| route.is_feasible)
    }

    pub fn solution(&self) -> Solution {
        Solution { routes: self.used_routes().map(DetailedRoute::bare).collect() }
    }

    fn used_routes(&self) -> impl Iterator<Item = &DetailedRoute> {
        self.routes.iter().map(Arc::as_ref).filter(|route| !route.legs.is_empty())
    }
}
