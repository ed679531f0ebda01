//! A plan's routes with all that the formats say of each step.

use std::collections::HashMap;

use itertools::Itertools;

use super::choices::ExportChoices;
use super::colours::colour;
use crate::model::{
    Amount, Id, Instance, Plan, Position, Route, Shapes, Step, Stop, Street, Tally, checkpoint,
};

/// The routes to write.
pub struct Journeys<'a> {
    pub instance: &'a Instance,
    pub plan: &'a Plan,
    pub shapes: Shapes<'a>,
    pub all: Vec<Journey<'a>>,
    /// Whether they are the whole plan, and not some routes of it.
    pub is_whole_plan: bool,
}

/// A route with its steps worked out.
pub struct Journey<'a> {
    /// From 1.
    pub number: usize,
    pub route: &'a Route,
    pub colour: &'static str,
    pub legs: Vec<Leg<'a>>,
}

pub struct Leg<'a> {
    /// From 1.
    pub number: usize,
    pub step: &'a Step,
    pub street: Option<&'a Street>,
    /// A dump, a stop and a break have the same node twice.
    pub from: &'a Id,
    pub to: &'a Id,
    /// The turn into it included.
    pub cost: Amount,
    /// Which of the route's loads is on board, from 1. A dump belongs to the load that it takes.
    pub trip: usize,
    pub tally: Tally,
    /// In driving order. It is a single point for a step at one node, and empty without coordinates.
    pub line: Vec<Position>,
}

/// Required work that the plan does not do, and why.
pub enum LeftOut<'a> {
    Street { street: &'a Street, reason: &'a str },
    Stop { stop: &'a Stop, reason: &'a str },
}

impl<'a> Journeys<'a> {
    pub fn new(instance: &'a Instance, plan: &'a Plan, choices: ExportChoices) -> Self {
        let shapes = Shapes::new(instance);

        let mut all = Vec::new();
        let mut routes_by_day = HashMap::new();
        for (index, (route, tallies)) in plan.routes.iter().zip(plan.tallies(instance)).enumerate() {
            let number = index + 1;
            let earlier = routes_by_day.entry(route.day).or_insert(0);
            let colour = colour(*earlier);
            *earlier += 1;
            if !choices.takes(number, route) {
                continue;
            }

            let mut legs = legs(instance, &shapes, route, tallies);
            if choices.services_only {
                legs.retain(|leg| !matches!(leg.step, Step::Drive { .. }));
            }
            all.push(Journey { number, route, colour, legs });
        }
        Self { instance, plan, shapes, all, is_whole_plan: choices.is_whole_plan() }
    }

    /// The node of each depot, once.
    pub fn depots(&self) -> Vec<&'a Id> {
        self.instance.vehicles().iter().map(|vehicle| &vehicle.depot).unique().collect()
    }

    pub fn left_out(&self) -> Vec<LeftOut<'a>> {
        let instance = self.instance;
        let streets: HashMap<_, _> = instance.streets.iter().map(|street| (&street.id, street)).collect();
        let stops: HashMap<_, _> = instance.stops.iter().map(|stop| (&stop.id, stop)).collect();

        let entries = self.plan.unserved.iter().filter_map(|entry| match &entry.stop {
            Some(id) => Some(LeftOut::Stop { stop: stops.get(id)?, reason: &entry.reason }),
            None => Some(LeftOut::Street { street: streets.get(&entry.street)?, reason: &entry.reason }),
        });
        entries.collect()
    }
}

impl Journey<'_> {
    pub fn name(&self) -> String {
        match self.route.day {
            Some(day) => format!("Route {}, day {day}", self.number),
            None => format!("Route {}", self.number),
        }
    }
}

fn legs<'a>(
    instance: &'a Instance,
    shapes: &Shapes<'_>,
    route: &'a Route,
    tallies: Vec<Tally>,
) -> Vec<Leg<'a>> {
    let vehicle = route.vehicle_type.as_ref().and_then(|id| instance.vehicle_number(id)).unwrap_or(0);
    let last_trip = route.steps.iter().filter(|step| matches!(step, Step::Dump { .. })).count().max(1);

    let mut legs = Vec::with_capacity(route.steps.len());
    let mut here = &instance.vehicles()[vehicle].depot;
    let mut cost_so_far = Amount::ZERO;
    let mut trip = 1;
    for (step, tally) in route.steps.iter().zip(tallies) {
        checkpoint();
        let (from, to) = match step {
            Step::Serve { from, to, .. } | Step::Drive { from, to, .. } => (from, to),
            Step::Dump { at, .. } | Step::Stop { at, .. } => (at, at),
            Step::Break { .. } => (here, here),
        };
        let line = match tally.pass {
            Some((street, direction)) => shapes.street(&instance.streets[street], direction),
            None => shapes.node(from).map(|point| vec![point]),
        };

        let cost = tally.cost - cost_so_far;
        cost_so_far = tally.cost;
        here = to;

        let street = tally.pass.map(|(street, _)| &instance.streets[street]);
        let line = line.unwrap_or_default();
        legs.push(Leg { number: legs.len() + 1, step, street, from, to, cost, trip, tally, line });

        // The drive home counts to the last load.
        if matches!(step, Step::Dump { .. }) && trip < last_trip {
            trip += 1;
        }
    }
    legs
}

impl Leg<'_> {
    pub fn action(&self) -> &'static str {
        match self.step {
            Step::Serve { .. } => "serve",
            Step::Drive { .. } => "drive",
            Step::Dump { .. } => "dump",
            Step::Stop { .. } => "stop",
            Step::Break { .. } => "break",
        }
    }

    pub fn street_id(&self) -> Option<&str> {
        self.street.map(|street| street.id.as_str())
    }

    pub fn street_name(&self) -> Option<&str> {
        self.street?.name.as_deref()
    }

    pub fn stop_id(&self) -> Option<&str> {
        match self.step {
            Step::Stop { stop, .. } => Some(stop.as_str()),
            _ => None,
        }
    }
}
