//! From a solver's order of visits to a plan's whole drive.

use itertools::Itertools;

use super::compile::{Network, Task};
use super::problem::{BareRoute, Score, Solution, Timeline, VehicleType, Visit};
use super::units::{Mode, Port};
use crate::model::{Day, Plan, Smoother, Step, UncheckedRoute};

impl Network {
    /// Fills in the drives and has the evaluator walk the result. An error is a fault of the solver.
    pub fn plan(&self, solution: &Solution, score: Score) -> Result<Plan, String> {
        let mut routes = if self.wishes.keeps_numbers() {
            self.numbered_as_before(solution)
        } else {
            solution.routes.iter().sorted_by_key(|route| route.day).map(|route| self.expand(route)).collect()
        };
        self.smooth(&mut routes);
        let plan = Plan::verified(&self.instance, routes).map_err(|broken| broken[0].message.clone())?;

        let claimed = self.figures(score).cost;
        // A locked route keeps its own drives, which need not be the cheapest.
        if self.is_exact() && self.wishes.locked.is_empty() && plan.cost != claimed {
            return Err(format!("the plan costs {}, not {claimed}", plan.cost));
        }
        Ok(plan)
    }

    /// Makes the routes easy to drive, except those that are locked.
    fn smooth(&self, routes: &mut [UncheckedRoute]) {
        let Some(smoother) = Smoother::new(&self.instance) else { return };
        for (index, route) in routes.iter_mut().enumerate() {
            if self.wishes.locked.iter().all(|&(locked, _)| locked != index) {
                smoother.smooth(route);
            }
        }
    }

    /// Each route of the earlier plan in its old place, and then the new ones. One that is left without work
    /// stays as an empty route, unless no other follows it.
    fn numbered_as_before(&self, solution: &Solution) -> Vec<UncheckedRoute> {
        let mut routes = Vec::new();
        for route in
            solution.routes.iter().sorted_by_key(|route| (route.label.is_none(), route.label, route.day))
        {
            let place = route.label.map_or(0, |label| label as usize).min(self.wishes.earlier.len());
            for earlier in self.wishes.earlier.iter().take(place).skip(routes.len()) {
                let day = if self.working_day(earlier).is_some() { earlier.day } else { self.day_of(route) };
                let vehicle_type = self.instance.vehicles()[route.vehicle].id.clone();
                routes.push(UncheckedRoute { day, vehicle_type, steps: Vec::new() });
            }

            let locked = self.wishes.locked.iter().find(|(index, _)| route.label == Some(*index as u32));
            routes.push(locked.map_or_else(|| self.expand(route), |(_, whole)| whole.clone()));
        }
        routes
    }

    fn day_of(&self, route: &BareRoute) -> Option<Day> {
        self.instance.horizon.as_ref().map(|horizon| horizon.working_days()[route.day])
    }

    /// A route with its drives, its last dump and its break filled in.
    pub(super) fn expand(&self, route: &BareRoute) -> UncheckedRoute {
        let problem = &self.problem;
        let vehicle = &problem.vehicle_types[route.vehicle];
        let timeline = self.timeline(route);

        let mut steps = Vec::new();
        let mut here = vehicle.start;
        let mut rests_on_arrival = false;
        for visit in timeline.visits(problem) {
            let mode = match visit {
                Visit::Task(mode) | Visit::Dump(mode) => mode,
                Visit::Break if timeline.drives_before_break() => {
                    rests_on_arrival = true;
                    continue;
                }
                Visit::Break => {
                    steps.push(Step::rest());
                    continue;
                }
            };

            self.drive(vehicle, here, problem.service(mode).entry, &mut steps);
            if std::mem::take(&mut rests_on_arrival) {
                steps.push(Step::rest());
            }
            steps.push(self.step(mode));
            here = problem.service(mode).exit;
        }

        if let Some(home) = vehicle.home {
            self.drive(vehicle, here, home, &mut steps);
        }
        steps.shrink_to_fit();

        UncheckedRoute {
            day: self.day_of(route),
            vehicle_type: self.instance.vehicles()[route.vehicle].id.clone(),
            steps,
        }
    }

    fn timeline(&self, route: &BareRoute) -> Timeline {
        let problem = &self.problem;
        let vehicle = &problem.vehicle_types[route.vehicle];

        let mut here = vehicle.start;
        let legs = route.modes.iter().map(|&mode| {
            let service = problem.service(mode);
            let time = if problem.timetable.is_some() { vehicle.travel.time(here, service.entry) } else { 0 };
            here = service.exit;
            (mode, time)
        });
        Timeline::new(problem, vehicle, legs)
    }

    fn step(&self, mode: Mode) -> Step {
        let instance = &self.instance;
        match self.tasks.get(mode.task().index()) {
            Some(Task::Street(passes)) => instance.step(passes[mode.index() % 2], true),
            Some(&Task::Stop(stop)) => {
                Step::stop(instance.stops[stop].id.clone(), instance.stops[stop].at.clone())
            }
            None => Step::dump(instance.dumps[mode.task().index() - self.tasks.len()].at.clone()),
        }
    }

    fn drive(&self, vehicle: &VehicleType, from: Port, to: Port, steps: &mut Vec<Step>) {
        for edge in self.oracles[vehicle.profile].path(from, to) {
            if let Some(pass) = self.passes[vehicle.profile][edge] {
                steps.push(self.instance.step(pass, false));
            }
        }
    }
}
