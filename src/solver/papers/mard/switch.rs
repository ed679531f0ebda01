//! What giving a task another pattern would do, worked out without doing it.

use super::schedule::{Schedule, load_on};
use crate::network::{Cost, Load, Pattern, Problem, TaskId};
use crate::solver::papers::moves::cheapest_placement;

/// One task's situation on each day.
#[derive(Default)]
pub struct Survey {
    days: Vec<Day>,
    /// Room and rise in cost, for each route of the days on which the task is not served.
    openings: Vec<(Load, Cost)>,
    alone: Cost,
}

struct Day {
    routes: usize,
    served: Option<Served>,
    openings: std::ops::Range<usize>,
}

struct Served {
    load: Load,
    route_load: Load,
    saving: Cost,
    is_alone: bool,
}

pub struct Effect {
    pub cost: Cost,
    pub overload: Load,
    /// Afterwards.
    pub vehicles: usize,
}

impl Survey {
    /// `find` gives the route and position of the task's service on a day.
    pub fn take(
        &mut self,
        problem: &Problem,
        schedule: &Schedule,
        task: TaskId,
        find: impl Fn(usize) -> Option<(usize, usize)>,
    ) {
        self.days.clear();
        self.openings.clear();
        self.alone = problem.round_trip(task);
        for (day, routes) in schedule.days.iter().enumerate() {
            let first = self.openings.len();
            let used = routes.iter().filter(|route| route.len() > 0);
            let served = find(day).map(|(route, position)| {
                let (route, is_alone) = (&routes[route], routes[route].len() == 1);
                let leg = &route.legs[position];
                let next = &route.legs[position + 1];
                let bridge = if is_alone { 0 } else { problem.drive(leg.before, next.after) };
                let saving = Cost::from(leg.gap + next.gap) + problem.service(leg.mode).cost - bridge;
                Served { load: leg.load, route_load: route.load, saving, is_alone }
            });
            if served.is_none() {
                self.openings.extend(used.clone().map(|route| {
                    (
                        problem.only_vehicle().capacity - route.load,
                        cheapest_placement(problem, route, task).rise,
                    )
                }));
            }

            self.days.push(Day { routes: used.count(), served, openings: first..self.openings.len() });
        }
    }

    /// The effect that `Schedule::switch` would have.
    pub fn effect(&self, problem: &Problem, pattern: &Pattern) -> Effect {
        let mut effect = Effect { cost: 0, overload: 0, vehicles: 0 };
        let excess = |load: Load| (load - problem.only_vehicle().capacity).max(0);
        for (index, day) in self.days.iter().enumerate() {
            let mut routes = day.routes;
            let load = load_on(pattern, index);
            if let Some(served) = &day.served {
                effect.overload +=
                    excess(served.route_load - served.load + load.unwrap_or(0)) - excess(served.route_load);
                if load.is_none() {
                    effect.cost -= served.saving;
                    routes -= usize::from(served.is_alone);
                }
            } else if let Some(load) = load {
                let rise = self.openings[day.openings.clone()]
                    .iter()
                    .filter(|&&(room, _)| load <= room)
                    .map(|&(_, rise)| rise)
                    .min();
                effect.cost += rise.unwrap_or(self.alone);
                routes += usize::from(rise.is_none());
            }
            effect.vehicles = effect.vehicles.max(routes);
        }
        effect
    }
}
