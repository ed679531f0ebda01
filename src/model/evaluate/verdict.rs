//! The figures of a whole plan, and whether it keeps every rule.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::directory::Directory;
use super::services::Services;
use super::tally::Tally;
use super::violations::Violation;
use super::walk::Walk;
use crate::model::{Amount, Day, DaySummary, Instance, Plan, Route, Shape, UncheckedRoute, Unserved};

/// The verdict on a plan. Its figures are counted from the steps.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Evaluation {
    /// Whether the plan breaks no rule.
    pub feasible: bool,
    /// The cost of all routes, and of the work that is skipped.
    pub cost: Amount,
    /// The part of the cost paid for skipped work, if any work has a `skip_cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skipped_cost: Option<Amount>,
    /// The most routes on one day.
    pub vehicles: usize,
    /// The cost of the dearest route.
    pub makespan: Amount,
    /// How tidy the routes are.
    #[schema(required = false)]
    pub shape: Shape,
    /// For a periodic instance, a summary of each working day.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub days: Vec<DaySummary>,
    /// The required streets and stops that the plan leaves out, and may.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unserved: Vec<Unserved>,
    /// Every rule that is broken.
    pub violations: Vec<Violation>,
}

/// Judges routes against an instance.
pub fn evaluate(instance: &Instance, routes: Vec<UncheckedRoute>) -> Evaluation {
    let (plan, violations) = judge(instance, routes);
    let Plan { cost, skipped_cost, vehicles, makespan, shape, days, unserved, .. } = plan;
    let shape = shape.unwrap_or_default();
    let feasible = violations.is_empty();
    Evaluation { feasible, cost, skipped_cost, vehicles, makespan, shape, days, unserved, violations }
}

impl Plan {
    /// The only way to make a plan: from routes that break no rule.
    pub(crate) fn verified(instance: &Instance, routes: Vec<UncheckedRoute>) -> Result<Self, Vec<Violation>> {
        let (plan, violations) = judge(instance, routes);
        if violations.is_empty() { Ok(plan) } else { Err(violations) }
    }

    /// A tally for each step of each route.
    pub(crate) fn tallies(&self, instance: &Instance) -> Vec<Vec<Tally>> {
        let routes: Vec<UncheckedRoute> = self.routes.iter().map(UncheckedRoute::from).collect();
        let directory = Directory::new(instance);
        let Services { collected, mut violations, .. } = Services::of(&directory, &routes);

        let mut all = Vec::with_capacity(routes.len());
        for (index, route) in routes.into_iter().enumerate() {
            let mut tallies = Vec::with_capacity(route.steps.len());
            Walk::new(&directory, &collected, &mut violations, index, &route).run(route, Some(&mut tallies));
            all.push(tallies);
        }
        all
    }
}

fn judge(instance: &Instance, unchecked: Vec<UncheckedRoute>) -> (Plan, Vec<Violation>) {
    let directory = Directory::new(instance);
    let Services { collected, unserved, skipped_cost, mut violations } = Services::of(&directory, &unchecked);
    let excess = excess_routes(&directory, &unchecked);

    let mut routes = Vec::with_capacity(unchecked.len());
    for (index, route) in unchecked.into_iter().enumerate() {
        routes.push(Walk::new(&directory, &collected, &mut violations, index, &route).run(route, None));
    }
    violations.extend(excess);

    let (shape, day_shapes) = Shape::of(&routes);
    let mut days = day_summaries(instance, &routes);
    for summary in &mut days {
        summary.shape = day_shapes.get(&summary.day).copied();
    }

    let routes_cost: Amount = routes.iter().map(|route| route.cost).sum();
    let service_cost = routes.iter().map(|route| route.service_cost).sum();
    let length = routes.iter().filter_map(|route| route.length_m).sum();

    let plan = Plan {
        cost: routes_cost + skipped_cost.unwrap_or_default(),
        service_cost,
        deadhead_cost: routes_cost - service_cost,
        skipped_cost,
        length_m: instance.has_lengths().then_some(length),
        lower_bound: None,
        gap: None,
        relaxed: Vec::new(),
        vehicles: days.iter().map(|day| day.vehicles).max().unwrap_or(0),
        makespan: routes.iter().map(|route| route.cost).max().unwrap_or_default(),
        shape: Some(shape),
        warnings: Vec::new(),
        days: if instance.horizon.is_some() { days } else { Vec::new() },
        routes,
        unserved,
        credit: instance.credit.clone(),
    };
    (plan, violations)
}

fn day_summaries(instance: &Instance, routes: &[Route]) -> Vec<DaySummary> {
    let blank = |day| DaySummary {
        day,
        vehicles: 0,
        cost: Amount::ZERO,
        load: Amount::ZERO,
        services: 0,
        shape: None,
    };
    let working_days = instance.calendar().working_days();
    let mut days: BTreeMap<Day, DaySummary> = working_days.into_iter().map(|day| (day, blank(day))).collect();

    for route in routes.iter().filter(|route| !route.steps.is_empty()) {
        let day = route.day.unwrap_or(1);
        let summary = days.entry(day).or_insert_with(|| blank(day));
        summary.vehicles += 1;
        summary.cost += route.cost;
        summary.load += route.load;
        summary.services += route.steps.iter().filter(|step| step.is_service()).count();
    }
    days.into_values().collect()
}

/// The days on which there are more routes than the fleet has vehicles, in all or of one type.
pub(super) fn excess_routes(directory: &Directory<'_>, routes: &[UncheckedRoute]) -> Vec<Violation> {
    let instance = directory.instance;

    // By day, for the whole fleet and then for each type.
    let mut counts: BTreeMap<(Day, Option<usize>), usize> = BTreeMap::new();
    for route in routes.iter().filter(|route| !route.steps.is_empty()) {
        let day = route.day.unwrap_or(1);
        *counts.entry((day, None)).or_default() += 1;
        if let Some(vehicle) = directory.vehicle(route.vehicle_type.as_ref()) {
            *counts.entry((day, Some(vehicle))).or_default() += 1;
        }
    }

    let mut violations = Vec::new();
    for ((day, vehicle), count) in counts {
        let vehicle = vehicle.map(|number| &instance.vehicles()[number]);
        let limit = vehicle.map_or(instance.fleet.vehicles, |vehicle| vehicle.count);
        if let Some(limit) = limit
            && count > limit
        {
            let when = if instance.horizon.is_some() { format!(" on day {day}") } else { String::new() };
            let message = match vehicle {
                Some(vehicle) => format!("{count} routes{when} exceed the {limit} of {vehicle}"),
                None => format!("{count} routes{when} exceed the fleet of {limit}"),
            };
            violations.push(Violation::of_plan("too_many_vehicles", message));
        }
    }
    violations
}
