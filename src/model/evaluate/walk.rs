//! One route, step by step: where the vehicle is, what it has cost, what it carries and what time it is.

use std::fmt::Display;

use super::cargo::Cargo;
use super::directory::Directory;
use super::services::Collected;
use super::tally::Tally;
use super::u_turns::UTurns;
use super::violations::Violation;
use crate::model::{
    Amount, ClockTime, Day, Direction, Effort, Id, Instance, Pass, Rest, Route, Step, UncheckedRoute,
    Vehicle, Window, Work, checkpoint,
};

pub(super) struct Walk<'a> {
    instance: &'a Instance,
    directory: &'a Directory<'a>,
    collected: &'a Collected,
    violations: &'a mut Vec<Violation>,

    /// The route's position in the plan, and the step's in the route.
    route: usize,
    position: Option<usize>,
    day: Day,
    vehicle_number: usize,
    vehicle: &'a Vehicle,

    here: Id,
    /// The pass from which the next would be a turn.
    last_pass: Option<Pass>,
    /// The least urgent work so far.
    least_urgent: Option<Work>,
    cargo: Cargo<'a>,
    /// These two are without the fixed cost and the factor.
    cost: Amount,
    service_cost: Amount,
    length: Amount,

    now: Amount,
    step_start: Amount,
    waiting: Amount,
    rest: Option<Rest>,
    /// Whether the time of the next turn was spent before the break.
    has_turned: bool,
}

impl<'a> Walk<'a> {
    /// Starts on the route at this position of a plan. One without a known type is walked as the first type.
    pub fn new(
        directory: &'a Directory<'a>,
        collected: &'a Collected,
        violations: &'a mut Vec<Violation>,
        index: usize,
        route: &UncheckedRoute,
    ) -> Self {
        let instance = directory.instance;
        let vehicle_number = directory.vehicle(route.vehicle_type.as_ref()).unwrap_or(0);
        let vehicle = &instance.vehicles()[vehicle_number];

        Self {
            instance,
            directory,
            collected,
            violations,
            route: index,
            position: None,
            day: route.day.unwrap_or(1),
            vehicle_number,
            vehicle,
            here: vehicle.depot.clone(),
            last_pass: None,
            least_urgent: None,
            cargo: Cargo::new(instance.compartments()),
            cost: Amount::ZERO,
            service_cost: Amount::ZERO,
            length: Amount::ZERO,
            now: vehicle.departure(),
            step_start: vehicle.departure(),
            waiting: Amount::ZERO,
            rest: None,
            has_turned: false,
        }
    }

    /// Walks the route, and adds a tally for each step if there is a list for them.
    pub fn run(mut self, mut route: UncheckedRoute, mut tallies: Option<&mut Vec<Tally>>) -> Route {
        self.check_type(&route);

        for position in 0..route.steps.len() {
            checkpoint();
            self.position = Some(position);
            let waited = self.waiting;

            self.step(&route.steps[position], route.steps.get(position + 1));
            let step = &mut route.steps[position];
            step.set_start(self.shown(self.step_start));
            if let Step::Stop { at, .. } = step {
                *at = self.here.clone();
            }

            if let Some(tallies) = &mut tallies {
                tallies.push(self.tally(step, self.waiting - waited));
            }
        }

        self.position = None;
        if !route.steps.is_empty() {
            self.check_whole();
            self.check_clock();
        }
        self.check_day(route.day);
        self.into_route(route)
    }

    fn step(&mut self, step: &Step, next: Option<&Step>) {
        self.step_start = self.now;
        match step {
            Step::Serve { street, from, to, .. } => self.go_along(street, from, to, true),
            Step::Drive { street, from, to, .. } => self.go_along(street, from, to, false),
            Step::Stop { stop, .. } => self.serve_stop(stop),
            Step::Dump { at, .. } => self.dump(at),
            Step::Break { .. } => self.take_break(next),
        }
    }

    fn go_along(&mut self, id: &Id, from: &Id, to: &Id, serves: bool) {
        let previous = self.arrive_at(from);
        self.here = to.clone();
        let Some(index) = self.directory.street(id) else {
            return self.report("unknown_street", format!("there is no street {id}"));
        };
        let street = &self.instance.streets[index];

        self.last_pass = self.directory.pass_along(index, from, to);
        if self.last_pass.is_none() {
            self.report("illegal_direction", format!("street {id} cannot be driven from {from} to {to}"));
        }
        if !street.open_to.contains(self.vehicle_number) {
            let whom = if street.closed { String::new() } else { format!(" to {}", self.vehicle) };
            self.report("closed_street", format!("street {id} is closed{whom}"));
        }
        if let (Some(arriving), Some(leaving)) = (previous, self.last_pass) {
            self.turn(arriving, leaving);
        }

        let direction = self.last_pass.map_or(Direction::Forward, |(_, direction)| direction);
        self.length += street.length_m.unwrap_or_default();
        if serves {
            let effort =
                Effort { cost: street.serving_cost(direction), time: street.serving_time(direction) };
            self.serve(Work::Street(index), effort);
        } else {
            self.spend(Effort { cost: street.driving_cost(direction), time: street.driving_time(direction) });
        }
    }

    fn turn(&mut self, arriving: Pass, leaving: Pass) {
        if !self.directory.meet(arriving, leaving) {
            return;
        }
        let turn = self.directory.junctions.turn(arriving, leaving);
        let streets = &self.instance.streets;

        // A closed street is reported by itself.
        let entrants = streets[arriving.0].open_to & streets[leaving.0].open_to;
        if entrants.without(turn.open_to).contains(self.vehicle_number) {
            let id = &streets[leaving.0].id;
            let (node, _) = self.instance.ends(leaving);
            self.report("illegal_turn", format!("the turn into street {id} at node {node} is not allowed"));
        }

        self.cost += turn.effort.cost;
        if !std::mem::take(&mut self.has_turned) {
            self.now += turn.effort.time;
        }
    }

    fn serve_stop(&mut self, id: &Id) {
        let Some(index) = self.directory.stop(id) else {
            return self.report("unknown_stop", format!("there is no stop {id}"));
        };
        let stop = &self.instance.stops[index];

        self.arrive_at(&stop.at);
        self.serve(Work::Stop(index), Effort { cost: stop.service_cost, time: stop.service_time_s });
    }

    fn serve(&mut self, work: Work, effort: Effort) {
        let instance = self.instance;
        let duty = instance.duty(work);

        let is_named = self.vehicle.id.as_ref().is_some_and(|id| duty.served_by.contains(id));
        if !duty.served_by.is_empty() && !is_named {
            self.report("wrong_vehicle", format!("{duty} may not be served by {}", self.vehicle));
        }

        match self.least_urgent.map(|earlier| instance.duty(earlier)) {
            Some(earlier) if earlier.rank() > duty.rank() => {
                self.report("wrong_order", format!("{duty} is served after {earlier}, which is less urgent"));
            }
            _ => self.least_urgent = Some(work),
        }

        self.wait_for(duty.windows, "missed_window", &duty);
        self.spend(effort);
        self.service_cost += effort.cost;
        self.cargo.collect(&self.collected.on(instance, work, self.day));
    }

    fn dump(&mut self, at: &Id) {
        self.arrive_at(at);
        let Some(dump) = self.instance.dump_at(at) else {
            // The route did try to dump, so its missing last dump is not reported as well.
            self.cargo.awaits_dump = false;
            return self.report("no_such_dump", format!("there is no dump at node {at}"));
        };

        self.wait_for(&dump.windows, "missed_window", &format_args!("the dump at node {at}"));
        self.spend(Effort { cost: dump.cost, time: dump.time_s });
        self.cargo.unload(Some(at));
    }

    fn take_break(&mut self, next: Option<&Step>) {
        let Some(rule) = self.vehicle.rest else {
            return self.report("extra_break", format!("{} has no break", self.vehicle));
        };
        if self.rest.is_some() {
            return self.report("extra_break", "the route has had its break".into());
        }

        // At a corner the vehicle turns first, which may shorten its wait, unless it would then be too late.
        let next_pass = next.and_then(|next| self.directory.pass(next));
        let turn = self.directory.turn_between(self.last_pass, next_pass);
        if !turn.time.is_zero() && self.now + turn.time <= rule.window.closes {
            self.now += turn.time;
            self.has_turned = true;
        }

        self.wait_for(&[rule.window], "late_break", &"the break");
        self.spend(Effort { cost: Amount::ZERO, time: rule.time_s });
        self.rest = Some(Rest { start_s: self.step_start, end_s: self.now });
    }

    /// Checks that the vehicle is where a step starts, and gives the pass by which it came.
    fn arrive_at(&mut self, node: &Id) -> Option<Pass> {
        if self.here != *node {
            self.report("jump", format!("the route jumps from node {} to node {node}", self.here));
            self.here = node.clone();
        }
        self.last_pass.take()
    }

    fn wait_for(&mut self, windows: &[Window], code: &'static str, what: &dyn Display) {
        if let Some(start) = Window::earliest_start(windows, self.now) {
            self.waiting += start - self.now;
            self.now = start;
        } else if let Some(last) = windows.last() {
            let message = format!(
                "{what} starts at {}, but must start by {}",
                ClockTime(self.now),
                ClockTime(last.closes)
            );
            self.report(code, message);
        }
    }

    /// Does the step itself, after any turn and any waiting.
    fn spend(&mut self, effort: Effort) {
        self.step_start = self.now;
        self.now += effort.time;
        self.cost += effort.cost;
    }

    fn check_type(&mut self, route: &UncheckedRoute) {
        if self.directory.vehicle(route.vehicle_type.as_ref()).is_some() {
            return;
        }
        match &route.vehicle_type {
            Some(id) => self.report("unknown_vehicle_type", format!("there is no vehicle type {id}")),
            None if route.steps.is_empty() => {}
            None => self.report("no_vehicle_type", "the route has no vehicle_type".into()),
        }
    }

    fn check_whole(&mut self) {
        let vehicle = self.vehicle;
        if let Some(end) = &vehicle.end
            && *end != self.here
        {
            self.report("wrong_end", format!("the route ends at node {}, not at node {end}", self.here));
        }
        if self.cargo.awaits_dump && !self.instance.dumps.is_empty() {
            self.report("no_last_dump", "the route does not dump after its last service".into());
        }

        for (part, &capacity) in vehicle.capacity.iter().flatten().enumerate() {
            let fullest = self.cargo.fullest[part];
            if fullest > capacity {
                let what = self.instance.of_compartment(part);
                let message = format!("the route carries {fullest}{what}, over the capacity of {capacity}");
                self.report("over_capacity", message);
            }
        }

        let cost = vehicle.route_cost(self.cost);
        if let Some(limit) = vehicle.max_route_cost
            && cost > limit
        {
            self.report("over_route_limit", format!("the route costs {cost}, over the limit of {limit}"));
        }
    }

    fn check_clock(&mut self) {
        let end = ClockTime(self.now);
        if let Some(shift) = self.vehicle.shift
            && self.now > shift.closes
        {
            self.report("over_shift", format!("the route ends at {end}, after its shift {shift}"));
        }
        if let Some(rule) = self.vehicle.rest
            && self.now > rule.window.closes
            && self.rest.is_none()
        {
            self.report(
                "no_break",
                format!("the route ends at {end} without its break, due {}", rule.window),
            );
        }
    }

    fn check_day(&mut self, day: Option<Day>) {
        match day {
            None if self.instance.horizon.is_some() => {
                self.report("wrong_days", "the route has no day".into())
            }
            Some(day) if !self.instance.calendar().works_on(day) => {
                self.report("wrong_days", format!("day {day} is not worked"));
            }
            _ => {}
        }
    }

    fn report(&mut self, code: &'static str, message: String) {
        let pointer = match self.position {
            Some(position) => format!("/routes/{}/steps/{position}", self.route),
            None => format!("/routes/{}", self.route),
        };
        self.violations.push(Violation { code, pointer, message });
    }

    /// A clock time, if plans show any.
    fn shown(&self, time: Amount) -> Option<Amount> {
        self.instance.has_times().then_some(time)
    }

    fn tally(&self, step: &Step, waiting_s: Amount) -> Tally {
        let has_names = !self.instance.compartments().is_empty();
        Tally {
            cost: self.vehicle.route_cost(self.cost),
            load: self.cargo.total(),
            cargo: if has_names { self.cargo.on_board.clone() } else { Vec::new() },
            pass: if matches!(step, Step::Serve { .. } | Step::Drive { .. }) { self.last_pass } else { None },
            start_s: self.shown(self.step_start),
            end_s: self.shown(self.now),
            waiting_s,
            length_m: self.instance.has_lengths().then_some(self.length),
        }
    }

    fn into_route(mut self, route: UncheckedRoute) -> Route {
        let instance = self.instance;
        self.cargo.unload(None);
        let loads = std::mem::take(&mut self.cargo.loads);
        let lists_loads = !instance.dumps.is_empty() || !instance.compartments().is_empty();
        let u_turns = UTurns::of(self.directory, self.vehicle_number, &route.steps);

        Route {
            day: route.day,
            vehicle_type: self.vehicle.id.clone(),
            // A vehicle that stays at home costs nothing.
            cost: if route.steps.is_empty() { Amount::ZERO } else { self.vehicle.route_cost(self.cost) },
            service_cost: self.service_cost.scaled_by(self.vehicle.cost_factor),
            load: self.cargo.collected,
            loads: if lists_loads { loads } else { Vec::new() },
            start_s: self.shown(self.vehicle.departure()),
            end_s: self.shown(self.now),
            waiting_s: instance.has_clock().then_some(self.waiting),
            rest: self.rest,
            length_m: instance.has_lengths().then_some(self.length),
            u_turns: Some(u_turns.chosen),
            dead_end_u_turns: Some(u_turns.at_dead_ends),
            steps: route.steps,
        }
    }
}
