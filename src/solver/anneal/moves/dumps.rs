//! Where a route dumps. Each iteration settles that before it is judged, so the order of tasks and the
//! dump visits are searched together.

use std::collections::VecDeque;

use crate::network::{Cargo, Compartments, Cost, Load, Mode, Problem, Time, VehicleType, Window};
use crate::solver::anneal::evaluate::{Evaluator, Penalties, PricedRoute, by_dump};
use crate::solver::anneal::routes::Routes;
use crate::solver::random::Random;
use crate::solver::route::forwards;

/// How often a route that is late with its cheapest dumps is offered others, chosen with some noise.
const SHAKING_SHARE: f64 = 0.15;

/// Keeps its memory from one route to the next.
#[derive(Default)]
pub struct DumpPlacer {
    tasks: Vec<Task>,
    /// With compartments, by task and one more: all that was collected before it.
    cargoes: Vec<Cargo>,
    /// One for each task: the cheapest way to start a load there.
    starts: Vec<Start>,
    /// Starts that can still win, in rising order of position and of cost.
    window: VecDeque<usize>,
    /// The route, last visit first.
    placed: Vec<(Mode, Load)>,
}

#[derive(Clone, Copy)]
struct Task {
    mode: Mode,
    load: Load,
    /// About when the vehicle is done with it.
    departure: Time,
}

struct Start {
    /// What all dumps so far add.
    cost: Cost,
    /// All that was collected before it.
    collected: Load,
    /// The dump before it, and where the load that is dumped there started.
    dump: Option<(Mode, usize)>,
}

impl DumpPlacer {
    /// Gives a route the cheapest dumps for its order of tasks. Under a timetable they may make it late, and
    /// it then keeps the better of those and its own.
    pub fn place<E: Evaluator>(
        &mut self,
        routes: &mut Routes<'_, E>,
        index: usize,
        penalties: &Penalties,
        random: &mut Random,
    ) {
        let problem = routes.problem;
        let vehicle = &problem.vehicle_types[routes.all[index].vehicle];
        self.list_tasks(problem, &routes.all[index]);

        let Some(timetable) = &problem.timetable else {
            self.plan(problem, vehicle, |_, _| 0);
            if self.differs_from(&routes.all[index]) {
                routes.replace(index, self.placed.iter().rev().copied());
            }
            return;
        };

        // A dump that would be closed by then costs its lateness.
        let closed = |task: &Task, dump: Mode| {
            let drive = vehicle.travel.time(problem.service(task.mode).exit, problem.service(dump).entry);
            let lateness = (task.departure + drive - timetable.span(dump).closes).max(0);
            (penalties.of_lateness(lateness) / vehicle.cost_factor as f64).min(1e12) as Cost
        };
        if problem.dumps.iter().any(|&dump| timetable.span(dump) != Window::ALWAYS) {
            self.plan(problem, vehicle, closed);
        } else {
            self.plan(problem, vehicle, |_, _| 0);
        }
        self.offer(routes, index, penalties);

        let totals = E::totals(problem, &routes.all[index]);
        let has_deadlines = timetable.has_windows() || vehicle.hours.rest.is_some();
        if (totals.lateness > 0 && has_deadlines || totals.overload > 0) && random.chance(SHAKING_SHARE) {
            let route = &routes.all[index];
            let noise = (route.cost as f64 / (route.len() as f64).sqrt()).max(2.0);
            self.plan(problem, vehicle, |task, dump| {
                closed(task, dump) + ((random.unit() - 0.2) * noise) as Cost
            });
            self.offer(routes, index, penalties);
        }
    }

    fn list_tasks<E: Evaluator>(&mut self, problem: &Problem, route: &PricedRoute<E>) {
        self.tasks.clear();
        for (position, leg) in route.visits().iter().enumerate() {
            if !problem.is_dump(leg.mode) {
                self.tasks.push(Task {
                    mode: leg.mode,
                    load: leg.load,
                    departure: E::departure(route, position + 1),
                });
            }
        }

        if problem.compartments.is_some() {
            let mut collected = Cargo::EMPTY;
            self.cargoes.clear();
            self.cargoes.push(collected);
            for task in &self.tasks {
                collected += problem.cargo(task.mode.task(), task.load);
                self.cargoes.push(collected);
            }
        }
    }

    /// A shortest path over the starts of loads, in linear time, as in the split of Vidal (2016). A dump after
    /// a task costs its `surcharge` more.
    #[inline]
    fn plan(
        &mut self,
        problem: &Problem,
        vehicle: &VehicleType,
        mut surcharge: impl FnMut(&Task, Mode) -> Cost,
    ) {
        let Self { tasks, cargoes, starts, window, placed } = self;
        starts.clear();
        starts.push(Start { cost: 0, collected: 0, dump: None });
        window.clear();

        let mut best = 0;
        for (position, task) in tasks.iter().enumerate() {
            while window.back().is_some_and(|&earlier| starts[earlier].cost > starts[position].cost) {
                window.pop_back();
            }
            window.push_back(position);

            let collected = starts[position].collected + task.load;
            let overfills = |start: usize| match problem.compartments {
                None => collected - starts[start].collected > vehicle.capacity,
                Some(Compartments { count, .. }) => (0..count).any(|part| {
                    cargoes[position + 1].0[part] - cargoes[start].0[part] > vehicle.room.0[part]
                }),
            };
            while window[0] < position && overfills(window[0]) {
                window.pop_front();
            }
            best = window[0];

            if let Some(next) = tasks.get(position + 1) {
                let from = problem.service(task.mode).exit;
                let to = problem.service(next.mode).entry;
                let (cost, dump) = by_dump(problem, &vehicle.travel, from, to, |dump| surcharge(task, dump));
                let detour = cost - Cost::from(vehicle.travel.between(from, to));
                starts.push(Start { cost: starts[best].cost + detour, collected, dump: Some((dump, best)) });
            }
        }

        placed.clear();
        let mut end = tasks.len();
        loop {
            placed.extend(tasks[best..end].iter().rev().map(|task| (task.mode, task.load)));
            let Some((dump, earlier)) = starts[best].dump else { break };
            placed.push((dump, 0));
            end = best;
            best = earlier;
        }
    }

    fn differs_from<E: Evaluator>(&self, route: &PricedRoute<E>) -> bool {
        !forwards(route.visits()).eq(self.placed.iter().rev().copied())
    }

    /// A route's own dumps compete only if each of them lies between two tasks.
    fn offer<E: Evaluator>(&self, routes: &mut Routes<'_, E>, index: usize, penalties: &Penalties) {
        let route = &routes.all[index];
        if !self.differs_from(route) {
            return;
        }

        let problem = routes.problem;
        let has_idle_dump = route.visits().split(|leg| problem.is_dump(leg.mode)).any(|load| load.is_empty());
        let visits = self.placed.iter().rev().copied();
        if has_idle_dump {
            routes.replace(index, visits);
        } else {
            routes.improve(index, visits, penalties);
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::network::{Network, Solution, TaskId, Wishes};
    use crate::solver::anneal::evaluate::Fleet;
    use crate::testing::instance;

    /// The route passes the tip between its two streets, so a stop there would add time and no cost.
    #[test]
    fn balance_keeps_no_needless_dump() {
        let streets = [(0, 1), (1, 2)]
            .map(|(from, to)| json!({"from": from, "to": to, "cost": 1000, "demand": 1, "time_s": 10}));
        let instance = instance(json!({
            "depot": 0,
            "fleet": {"capacity": 2, "shift": [0, 9000]},
            "dumps": [{"at": 1, "cost": 0, "time_s": 900}],
            "streets": streets,
        }));
        let wishes = Wishes { balance: Some(0.1), ..Wishes::default() };
        let mut network = Network::compile(instance.into(), wishes, &|| false).unwrap();
        network.shape(1000.0, &|| false).unwrap();
        let mut problem = network.tabulated(&|| false).unwrap().problem;
        problem.shaping.as_mut().unwrap().balance.as_mut().unwrap().aim_at(&[100_000_000], 1.0);

        let [first, second] = [0, 1].map(|task| TaskId(task).modes()[0]);
        let padded = Solution::from_routes([vec![first, problem.dumps[0], second]]);
        let mut routes = Routes::<Fleet>::new(&problem, &padded);
        DumpPlacer::default().place(&mut routes, 0, &Penalties::new(&problem, 1.0), &mut Random::new(1));

        assert_eq!(routes.all[0].modes(), [first, second]);
    }
}
