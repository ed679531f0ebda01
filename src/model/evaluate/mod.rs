//! Walks a plan step by step and counts its cost. It shares no code with the solvers.

mod complete;

pub use complete::complete;
use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use utoipa::ToSchema;

use super::{
    Amount, Day, DaySummary, Direction, Id, Instance, Junctions, Pass, Plan, Route, Step, UncheckedRoute,
    checkpoint,
};

/// The verdict on a plan. Its figures are counted from the steps.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Evaluation {
    /// Whether the plan breaks no rule.
    pub feasible: bool,
    /// The cost of all routes.
    pub cost: Amount,
    /// The most routes on one day.
    pub vehicles: usize,
    /// The cost of the dearest route.
    pub makespan: Amount,
    /// For a periodic instance, a summary of each working day.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub days: Vec<DaySummary>,
    /// Every rule that is broken.
    pub violations: Vec<Violation>,
}

/// A rule that a plan breaks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Violation {
    /// A stable name for the rule, such as `over_capacity`.
    pub code: &'static str,
    /// The place in the plan (RFC 6901).
    pub pointer: String,
    /// What is wrong.
    pub message: String,
}

/// Where a route stands after a step.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// So far.
    pub cost: Amount,
    /// On board.
    pub load: Amount,
    /// The step's own, unless it is a dump.
    pub pass: Option<Pass>,
}

/// Judges routes against an instance.
pub fn evaluate(instance: &Instance, routes: Vec<UncheckedRoute>) -> Evaluation {
    let (Plan { cost, vehicles, makespan, days, .. }, violations) = Walk::new(instance).plan(routes);
    Evaluation { feasible: violations.is_empty(), cost, vehicles, makespan, days, violations }
}

impl Plan {
    /// The only way to make a plan: from routes that break no rule.
    pub(crate) fn verified(instance: &Instance, routes: Vec<UncheckedRoute>) -> Result<Self, Vec<Violation>> {
        let (plan, violations) = Walk::new(instance).plan(routes);
        if violations.is_empty() { Ok(plan) } else { Err(violations) }
    }

    /// A tally for each step of each route.
    pub(crate) fn tallies(&self, instance: &Instance) -> Vec<Vec<Tally>> {
        let routes: Vec<_> = self
            .routes
            .iter()
            .map(|route| UncheckedRoute { day: route.day, steps: route.steps.clone() })
            .collect();
        let mut walk = Walk::new(instance);
        walk.check_services(&routes);
        routes.into_iter().enumerate().map(|(index, route)| walk.route(index, route).1).collect()
    }
}

struct Walk<'a> {
    instance: &'a Instance,
    streets: HashMap<&'a Id, usize>,
    junctions: Junctions<'a>,
    /// By street: what its service collects on each day that it is served.
    collected: Vec<Vec<(Day, Amount)>>,
    violations: Vec<Violation>,
}

impl<'a> Walk<'a> {
    fn new(instance: &'a Instance) -> Self {
        let (streets, junctions) = (instance.street_numbers(), Junctions::new(instance));
        Self { instance, streets, junctions, collected: Vec::new(), violations: Vec::new() }
    }

    fn plan(mut self, routes: Vec<UncheckedRoute>) -> (Plan, Vec<Violation>) {
        self.check_services(&routes);
        let routes: Vec<Route> =
            routes.into_iter().enumerate().map(|(index, route)| self.route(index, route).0).collect();
        let days = self.days(&routes);
        let cost = routes.iter().map(|route| route.cost).sum();
        let service_cost = routes.iter().map(|route| route.service_cost).sum();
        let plan = Plan {
            cost,
            service_cost,
            deadhead_cost: cost - service_cost,
            vehicles: days.iter().map(|day| day.vehicles).max().unwrap_or(0),
            makespan: routes.iter().map(|route| route.cost).max().unwrap_or_default(),
            days: if self.instance.horizon.is_some() { days } else { Vec::new() },
            routes,
            unserved: self.instance.unserved(),
        };
        (plan, self.violations)
    }

    /// Checks how often and when each street is served, and works out what each service collects.
    fn check_services(&mut self, routes: &[UncheckedRoute]) {
        let (instance, calendar) = (self.instance, self.instance.calendar());
        let mut served = vec![Vec::new(); instance.streets.len()];
        for route in routes {
            for step in &route.steps {
                if let Step::Serve { street, from, to } = step
                    && let Some(&index) = self.streets.get(street)
                {
                    served[index].push((route.day.unwrap_or(1), self.direction(index, from, to)));
                }
            }
        }
        for (street, mut passes) in instance.streets.iter().zip(served) {
            checkpoint();
            passes
                .sort_unstable_by_key(|&(day, direction)| (day, direction.map(|direction| direction as u8)));
            let (id, sides) = (&street.id, street.sides().count());
            let wanted = if street.is_task() { street.services() * sides } else { 0 };
            let mut days: Vec<Day> = passes.iter().step_by(sides).map(|pass| pass.0).collect();
            let is_on_its_side = |(side, &(_, direction)): (&[Direction], &(Day, Option<Direction>))| {
                direction.is_none_or(|direction| side.contains(&direction))
            };
            if passes.len() != wanted {
                let code = if passes.len() < wanted { "not_served" } else { "served_too_often" };
                self.report(
                    code,
                    "/routes".into(),
                    format!("street {id} is served {} times, not {wanted}", passes.len()),
                );
            } else if passes.chunks(sides).any(|service| service[0].0 != service[sides - 1].0) {
                self.report(
                    "wrong_days",
                    "/routes".into(),
                    format!("the two sides of street {id} are served on different days"),
                );
            } else if !street.sides().cycle().zip(&passes).all(is_on_its_side) {
                self.report(
                    "wrong_side",
                    "/routes".into(),
                    format!("street {id} is not served in the directions that it asks for"),
                );
            } else if wanted > 0 && instance.horizon.is_some() && !calendar.allows(street.duty(), &days) {
                self.report(
                    "wrong_days",
                    "/routes".into(),
                    format!("street {id} may not be served on days {days:?}"),
                );
            }
            days.dedup();
            days.retain(|&day| day <= calendar.days);
            self.collected.push(days.iter().copied().zip(calendar.loads(street.duty(), &days)).collect());
        }
    }

    /// `None` if the street cannot be driven so.
    fn direction(&self, street: usize, from: &Id, to: &Id) -> Option<Direction> {
        let street = &self.instance.streets[street];
        street.directions().iter().copied().find(|&direction| street.ends(direction) == (from, to))
    }

    /// Adds a step to the tally, and returns what it served: the cost and the load.
    fn step(
        &mut self,
        step: &Step,
        day: Day,
        tally: &mut Tally,
        place: &dyn Fn() -> String,
    ) -> Option<(Amount, Amount)> {
        let (instance, previous) = (self.instance, tally.pass.take());
        let (id, from, to) = match step {
            Step::Serve { street, from, to } | Step::Drive { street, from, to } => (street, from, to),
            Step::Dump { at } => {
                match instance.dumps.iter().filter(|dump| dump.at == *at).map(|dump| dump.cost).min() {
                    Some(cost) => (tally.cost, tally.load) = (tally.cost + cost, Amount::ZERO),
                    None => self.report("no_such_dump", place(), format!("there is no dump at node {at}")),
                }
                return None;
            }
        };
        let Some(&number) = self.streets.get(id) else {
            self.report("unknown_street", place(), format!("there is no street {id}"));
            return None;
        };
        tally.pass = self.direction(number, from, to).map(|direction| (number, direction));
        if tally.pass.is_none() {
            self.report(
                "illegal_direction",
                place(),
                format!("street {id} cannot be driven from {from} to {to}"),
            );
        }
        if let Some((previous, pass)) =
            previous.zip(tally.pass).filter(|&(previous, _)| instance.ends(previous).1 == from)
        {
            match self.junctions.cost(previous, pass) {
                Some(cost) => tally.cost += cost,
                None => self.report(
                    "illegal_turn",
                    place(),
                    format!("the turn into street {id} at node {from} is not allowed"),
                ),
            }
        }
        let (street, direction) =
            (&instance.streets[number], tally.pass.map_or(Direction::Forward, |pass| pass.1));
        if matches!(step, Step::Drive { .. }) {
            tally.cost += street.driving_cost(direction);
            return None;
        }
        let collected = &self.collected[number];
        let service = collected.binary_search_by_key(&day, |&(served, _)| served);
        let load = service.map_or(Amount::ZERO, |service| collected[service].1);
        (tally.cost, tally.load) = (tally.cost + street.serving_cost(direction), tally.load + load);
        Some((street.serving_cost(direction), load))
    }

    fn route(&mut self, index: usize, UncheckedRoute { day, steps }: UncheckedRoute) -> (Route, Vec<Tally>) {
        let instance = self.instance;
        let (mut here, mut tally, mut tallies) = (&instance.depot, Tally::default(), Vec::new());
        let (mut service_cost, mut load, mut owes_a_dump) = (Amount::ZERO, Amount::ZERO, false);
        for (position, step) in steps.iter().enumerate() {
            checkpoint();
            let (Step::Serve { from, to, .. } | Step::Drive { from, to, .. } | Step::Dump { at: from @ to }) =
                step;
            let place = || format!("/routes/{index}/steps/{position}");
            if from != here {
                self.report("jump", place(), format!("the route jumps from node {here} to node {from}"));
            }
            here = to;
            owes_a_dump &= !matches!(step, Step::Dump { .. });
            if let Some((cost, collected)) = self.step(step, day.unwrap_or(1), &mut tally, &place) {
                (service_cost, load, owes_a_dump) = (service_cost + cost, load + collected, true);
            }
            tallies.push(tally);
        }
        let (cost, fullest) = (tally.cost, tallies.iter().map(|tally| tally.load).max().unwrap_or_default());
        let mut report = |code, message| self.report(code, format!("/routes/{index}"), message);
        if let Some(end) = instance.end().filter(|&end| end != here && !steps.is_empty()) {
            report("wrong_end", format!("the route ends at node {here}, not at node {end}"));
        }
        if owes_a_dump && !instance.dumps.is_empty() {
            report("no_last_dump", "the route does not dump after its last service".into());
        }
        if let Some(capacity) = instance.plain_capacity().filter(|&capacity| fullest > capacity) {
            report("over_capacity", format!("the route carries {fullest}, over the capacity of {capacity}"));
        }
        if let Some(limit) = instance.fleet.max_route_cost.filter(|&limit| cost > limit) {
            report("over_route_limit", format!("the route costs {cost}, over the limit of {limit}"));
        }
        match day {
            None if instance.horizon.is_some() => report("wrong_days", "the route has no day".into()),
            Some(day) if !instance.calendar().works_on(day) => {
                report("wrong_days", format!("day {day} is not worked"))
            }
            _ => {}
        }
        (Route { day, cost, service_cost, load, steps }, tallies)
    }

    fn days(&mut self, routes: &[Route]) -> Vec<DaySummary> {
        let blank =
            |day| DaySummary { day, vehicles: 0, cost: Amount::ZERO, load: Amount::ZERO, services: 0 };
        let mut days: BTreeMap<_, _> =
            self.instance.calendar().working_days().into_iter().map(|day| (day, blank(day))).collect();
        for route in routes.iter().filter(|route| !route.steps.is_empty()) {
            let day = route.day.unwrap_or(1);
            let summary = days.entry(day).or_insert_with(|| blank(day));
            summary.vehicles += 1;
            summary.cost += route.cost;
            summary.load += route.load;
            summary.services += route.steps.iter().filter(|step| matches!(step, Step::Serve { .. })).count();
        }
        for DaySummary { day, vehicles, .. } in days.values() {
            if let Some(fleet) = self.instance.fleet.vehicles.filter(|fleet| vehicles > fleet) {
                let when =
                    self.instance.horizon.as_ref().map(|_| format!(" on day {day}")).unwrap_or_default();
                self.report(
                    "too_many_vehicles",
                    "/routes".into(),
                    format!("{vehicles} routes{when} exceed the fleet of {fleet}"),
                );
            }
        }
        days.into_values().collect()
    }

    fn report(&mut self, code: &'static str, pointer: String, message: String) {
        self.violations.push(Violation { code, pointer, message });
    }
}
