//! Walks a plan step by step and counts its cost. It shares no code with the solvers.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use utoipa::ToSchema;

use super::{Amount, Day, DaySummary, Id, Instance, Itinerary, Plan, Route, Step, Street};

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

/// Judges routes against an instance.
pub fn evaluate(instance: &Instance, routes: Vec<Itinerary>) -> Evaluation {
    let (Plan { cost, vehicles, makespan, days, .. }, violations) = Walk::new(instance).plan(routes);
    Evaluation { feasible: violations.is_empty(), cost, vehicles, makespan, days, violations }
}

impl Plan {
    /// The only way to make a plan: from routes that break no rule.
    pub(crate) fn verified(instance: &Instance, routes: Vec<Itinerary>) -> Result<Self, Vec<Violation>> {
        let (plan, violations) = Walk::new(instance).plan(routes);
        if violations.is_empty() { Ok(plan) } else { Err(violations) }
    }
}

struct Walk<'a> {
    instance: &'a Instance,
    streets: HashMap<&'a Id, usize>,
    /// By street: what its service collects on each day that it is served.
    collected: Vec<Vec<(Day, Amount)>>,
    violations: Vec<Violation>,
}

impl<'a> Walk<'a> {
    fn new(instance: &'a Instance) -> Self {
        let streets =
            instance.streets.iter().enumerate().map(|(index, street)| (&street.id, index)).collect();
        Self { instance, streets, collected: Vec::new(), violations: Vec::new() }
    }

    fn plan(mut self, routes: Vec<Itinerary>) -> (Plan, Vec<Violation>) {
        self.check_services(&routes);
        let routes: Vec<Route> =
            routes.into_iter().enumerate().map(|(index, route)| self.route(index, route)).collect();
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
            unserved: Vec::new(),
        };
        (plan, self.violations)
    }

    /// Checks how often and when each street is served, and works out what each service collects.
    fn check_services(&mut self, routes: &[Itinerary]) {
        let (instance, calendar) = (self.instance, self.instance.calendar());
        let mut served = vec![Vec::new(); instance.streets.len()];
        for route in routes {
            for step in &route.steps {
                if let Step::Serve { street, .. } = step
                    && let Some(&index) = self.streets.get(street)
                {
                    served[index].push(route.day.unwrap_or(1));
                }
            }
        }
        for (street, mut days) in instance.streets.iter().zip(served) {
            days.sort_unstable();
            let (id, wanted) = (&street.id, if street.required { street.services() } else { 0 });
            if days.len() != wanted {
                let code = if days.len() < wanted { "not_served" } else { "served_too_often" };
                self.report(
                    code,
                    "/routes".into(),
                    format!("street {id} is served {} times, not {wanted}", days.len()),
                );
            } else if wanted > 0 && instance.horizon.is_some() && !calendar.allows(street, &days) {
                self.report(
                    "wrong_days",
                    "/routes".into(),
                    format!("street {id} may not be served on days {days:?}"),
                );
            }
            days.dedup();
            days.retain(|&day| day <= calendar.days);
            self.collected.push(days.iter().copied().zip(calendar.loads(street, &days)).collect());
        }
    }

    fn route(&mut self, index: usize, Itinerary { day, steps }: Itinerary) -> Route {
        let instance = self.instance;
        let (mut here, mut cost, mut load) = (&instance.depot, Amount::ZERO, Amount::ZERO);
        let mut service_cost = Amount::ZERO;
        for (position, step) in steps.iter().enumerate() {
            let (Step::Serve { street: id, from, to } | Step::Drive { street: id, from, to }) = step;
            let place = || format!("/routes/{index}/steps/{position}");
            if from != here {
                self.report("jump", place(), format!("the route jumps from node {here} to node {from}"));
            }
            here = to;
            let Some(&number) = self.streets.get(id) else {
                self.report("unknown_street", place(), format!("there is no street {id}"));
                continue;
            };
            let (street, serves) = (&instance.streets[number], matches!(step, Step::Serve { .. }));
            let price = pass_cost(street, from, to, serves).unwrap_or_else(|| {
                self.report(
                    "illegal_direction",
                    place(),
                    format!("street {id} cannot be driven from {from} to {to}"),
                );
                street.cost
            });
            cost += price;
            if serves {
                service_cost += price;
                let today = self.collected[number].iter().find(|(served, _)| *served == day.unwrap_or(1));
                load += today.map_or(Amount::ZERO, |&(_, amount)| amount);
            }
        }
        let mut report = |code, message| self.report(code, format!("/routes/{index}"), message);
        if *here != instance.depot {
            report("not_at_depot", format!("the route ends at node {here}, not at the depot"));
        }
        if let Some(capacity) = instance.fleet.capacity.filter(|&capacity| load > capacity) {
            report("over_capacity", format!("the route carries {load}, over the capacity of {capacity}"));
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
        Route { day, cost, service_cost, load, steps }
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

/// The cost of a legal pass. A step cannot say which way round a loop it goes, so the cheaper counts.
fn pass_cost(street: &Street, from: &Id, to: &Id, serves: bool) -> Option<Amount> {
    let legal = street.directions().iter().filter(|&&direction| street.ends(direction) == (from, to));
    legal
        .map(
            |&direction| if serves { street.serving_cost(direction) } else { street.driving_cost(direction) },
        )
        .min()
}
