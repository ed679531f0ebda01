//! A member of the population: each day's routes, and each task's pattern.

use super::context::Context;
use crate::network::{BareRoute, Cost, Load, Pattern, Problem, Solution, TaskId};
use crate::solver::papers::moves::{Placement, cheapest_placement};
use crate::solver::route::WorkingRoute;

#[derive(Clone)]
pub struct Schedule {
    pub days: Vec<Vec<WorkingRoute>>,
    /// By task: an index into its patterns.
    pub patterns: Vec<usize>,
    // As of the last `sum_up`: the paper's nv, tc and tol.
    pub vehicles: usize,
    pub cost: Cost,
    pub overload: Load,
}

impl Schedule {
    pub fn new(days: Vec<Vec<WorkingRoute>>, patterns: Vec<usize>) -> Self {
        Self { days, patterns, vehicles: 0, cost: 0, overload: 0 }
    }

    /// Drops the empty routes and counts the figures.
    pub fn sum_up(&mut self, problem: &Problem) {
        self.days.iter_mut().for_each(|routes| routes.retain(|route| route.len() > 0));
        self.vehicles = self.days.iter().map(Vec::len).max().unwrap_or(0);
        self.cost = self.days.iter().flatten().map(|route| route.cost).sum();
        self.overload = self.days.iter().flatten().map(|route| route.overload(problem)).sum();
    }

    /// The fitness, as vehicles and then cost, and the overload. Vehicles that have a weight are in the cost.
    pub fn rank(&self, context: &Context<'_>) -> ((usize, Cost), Load) {
        let paid = self.vehicles.saturating_sub(context.free_vehicles);
        let fitness = match context.vehicle_weight {
            Some(weight) => (0, self.cost.saturating_add(weight.saturating_mul(paid as Cost))),
            None => (paid, self.cost),
        };
        (fitness, self.overload)
    }

    pub fn solution(&self) -> Solution {
        Solution {
            routes: self
                .days
                .iter()
                .flatten()
                .map(|route| BareRoute { day: route.day, vehicle: 0, label: None, modes: route.modes() })
                .collect(),
        }
    }

    /// The route and position of a task's service on that day.
    pub fn find(&self, task: TaskId, day: usize) -> Option<(usize, usize)> {
        let on = |(index, route): (usize, &WorkingRoute)| {
            Some((index, route.visits().iter().position(|leg| leg.mode.task() == task)?))
        };
        self.days[day].iter().enumerate().find_map(on)
    }

    /// Gives a task a pattern. Services on days that it keeps stay in place, with their new loads.
    pub fn switch(&mut self, context: &Context<'_>, task: TaskId, pattern: usize) {
        self.patterns[task.index()] = pattern;
        for day in 0..self.days.len() {
            match (self.find(task, day), load_on(&context.patterns[task.index()][pattern], day)) {
                (Some((route, position)), Some(load)) => self.days[day][route].set_load(position, load),
                (Some((route, position)), None) => {
                    self.days[day][route].remove(context.problem, position..position + 1, |_| ());
                    self.days[day].retain(|route| route.len() > 0);
                }
                (None, Some(load)) => self.insert(context.problem, task, day, load),
                (None, None) => {}
            }
        }
    }

    /// Best insertion: at the cheapest gap of the routes that have room, or else in a new route.
    pub fn insert(&mut self, problem: &Problem, task: TaskId, day: usize, load: Load) {
        let routes = &mut self.days[day];
        let open = routes
            .iter()
            .enumerate()
            .filter(|(_, route)| route.len() > 0 && route.load + load <= problem.only_vehicle().capacity);
        let best = open
            .map(|(index, route)| (index, cheapest_placement(problem, route, task)))
            .min_by_key(|(_, placement)| placement.rise);
        let (index, Placement { position, mode, .. }) = best.unwrap_or_else(|| {
            routes.push(WorkingRoute::empty(problem, day));
            (routes.len() - 1, cheapest_placement(problem, &routes[routes.len() - 1], task))
        });
        routes[index].insert(problem, position, mode, load);
    }
}

pub fn load_on(pattern: &Pattern, day: usize) -> Option<Load> {
    pattern.iter().find(|visit| visit.0 == day).map(|visit| visit.1)
}
