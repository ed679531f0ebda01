//! From an earlier plan to as much of a solution as still applies, whatever instance it was made for.

use std::collections::HashMap;

use itertools::Itertools;

use super::compile::{Network, Task};
use super::problem::{BareRoute, Label, Shaping, Solution};
use super::units::{Mode, TaskId};
use crate::model::{Id, PartialRoute, Waypoint};

/// Finds the task for each service of a plan.
struct Matcher<'a> {
    network: &'a Network,
    streets: HashMap<&'a Id, Vec<TaskId>>,
    stops: HashMap<&'a Id, Vec<TaskId>>,
    /// By day and task.
    is_served: Vec<Vec<bool>>,
}

impl Network {
    /// Each service that a task of this instance matches, once a day at most, and no dumps. A route whose
    /// vehicle type is unknown gets the one that can serve most of it. The routes may break any rule.
    pub fn partial_solution(&self, routes: &[PartialRoute]) -> Solution {
        let mut matcher = Matcher::new(self);

        let mut solution = Solution::default();
        for (index, route) in routes.iter().enumerate() {
            let Some(day) = self.working_day(route) else { continue };
            let modes: Vec<Mode> = route.steps.iter().filter_map(|step| matcher.claim(step, day)).collect();

            let named = self.instance.vehicles().iter().position(|vehicle| vehicle.id == route.vehicle_type);
            let vehicle = named.unwrap_or_else(|| self.best_vehicle_for(&modes));
            let label = self.wishes.keeps_numbers().then_some(index as Label);
            solution.routes.push(BareRoute { day, vehicle, label, modes });
        }

        if let Some(shaping) = &self.problem.shaping {
            self.apply_pins(shaping, &mut solution);
        }
        solution.routes.retain(|route| !route.modes.is_empty());
        solution
    }

    /// A route's day among the working days; `None` if it is none of them.
    pub(super) fn working_day(&self, route: &PartialRoute) -> Option<usize> {
        let working = self.instance.calendar().working_days();
        if working.len() == 1 { Some(0) } else { working.binary_search(&route.day?).ok() }
    }

    /// Moves each pinned task to its route, after the visit that is nearest to it.
    fn apply_pins(&self, shaping: &Shaping, solution: &mut Solution) {
        let problem = &self.problem;
        for route in &mut solution.routes {
            route.modes.retain(|mode| shaping.admits(mode.task(), route.day, route.label));
        }

        for (task, shape) in problem.tasks().zip(&shaping.tasks) {
            for &(_, label) in &shape.pins {
                let Some(route) = solution.routes.iter_mut().find(|route| route.label == Some(label)) else {
                    continue;
                };
                if route.tasks().any(|other| other == task) {
                    continue;
                }

                let mode = task.modes()[0];
                let drive =
                    |before: &Mode| problem.drive(problem.service(*before).exit, problem.service(mode).entry);
                let nearest = route.modes.iter().map(drive).position_min();
                route.modes.insert(nearest.map_or(0, |position| position + 1), mode);
            }
        }
    }

    fn best_vehicle_for(&self, modes: &[Mode]) -> usize {
        let problem = &self.problem;
        let unfitness = |&vehicle: &usize| {
            let refused = modes.iter().filter(|mode| !problem.can_serve(vehicle, mode.task())).count();
            (refused, -problem.vehicle_types[vehicle].capacity)
        };
        (0..problem.vehicle_types.len()).min_by_key(unfitness).unwrap_or(0)
    }
}

impl<'a> Matcher<'a> {
    fn new(network: &'a Network) -> Self {
        let instance = &network.instance;
        let problem = &network.problem;

        let mut streets: HashMap<_, Vec<TaskId>> = HashMap::new();
        let mut stops: HashMap<_, Vec<TaskId>> = HashMap::new();
        for (id, task) in problem.tasks().zip(&network.tasks) {
            let by_id = if matches!(task, Task::Stop(_)) { &mut stops } else { &mut streets };
            by_id.entry(instance.duty(task.work()).id).or_default().push(id);
        }
        Self { network, streets, stops, is_served: vec![vec![false; problem.task_count()]; problem.days] }
    }

    /// A mode of a task that is still free on that day, in the waypoint's direction if possible.
    fn claim(&mut self, waypoint: &Waypoint, day: usize) -> Option<Mode> {
        let (tasks, from) = match waypoint {
            Waypoint::Street { serves: None, street, from, .. } => {
                (self.streets.get(street).or(self.stops.get(street))?, from.as_ref())
            }
            Waypoint::Street { serves: Some(true), street, from, .. } => {
                (self.streets.get(street)?, from.as_ref())
            }
            Waypoint::Stop { stop } => (self.stops.get(stop)?, None),
            _ => return None,
        };

        let free = tasks.iter().filter(|task| !self.is_served[day][task.index()]);
        let mode = free.flat_map(|task| task.modes()).min_by_key(|&mode| from != self.start_of(mode))?;
        self.is_served[day][mode.task().index()] = true;
        Some(mode)
    }

    fn start_of(&self, mode: Mode) -> Option<&Id> {
        match self.network.tasks[mode.task().index()] {
            Task::Street(passes) => Some(self.network.instance.ends(passes[mode.index() % 2]).0),
            Task::Stop(_) => None,
        }
    }
}
