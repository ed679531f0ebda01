//! Routes as users give them: whole, as services only, or as nothing more than streets in order.

use serde_json::Value;
use utoipa::ToSchema;

use super::route::{Route, UncheckedRoute};
use super::step::Step;
use crate::model::{Day, Faults, Field, Id};

/// A route that may leave things out. It may also be given as a bare list of steps.
#[derive(Clone, Debug, ToSchema)]
#[schema(as = Sketch)]
pub struct PartialRoute {
    #[schema(value_type = Option<u16>)]
    pub day: Option<Day>,
    /// The id of its vehicle's type. A fleet of several types needs it.
    pub vehicle_type: Option<Id>,
    /// Or `streets`. A step may be a bare id: a street's, or else a stop's.
    #[schema(value_type = Vec<serde_json::Value>)]
    pub steps: Vec<Waypoint>,
}

#[derive(Clone, Debug)]
pub enum Waypoint {
    /// Without an action it is served, and the route's dumps are left to us.
    Street {
        serves: Option<bool>,
        street: Id,
        from: Option<Id>,
        to: Option<Id>,
    },
    Dump {
        at: Id,
    },
    Stop {
        stop: Id,
    },
    Break,
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Serve,
    Drive,
    Dump,
    Stop,
    Break,
}

const ACTIONS: &[(&str, Action)] = &[
    ("serve", Action::Serve),
    ("drive", Action::Drive),
    ("dump", Action::Dump),
    ("stop", Action::Stop),
    ("break", Action::Break),
];

impl PartialRoute {
    /// Reads the routes of a plan. Its stated figures, and any fields of the user's own, are ignored.
    pub fn from_plan(document: &Value) -> Result<Vec<Self>, Faults> {
        let (routes, faults) = Field::walk(document, Self::read_plan);
        faults.or(routes.unwrap_or_default())
    }

    pub fn read_plan(plan: &Field<'_>) -> Option<Vec<Self>> {
        plan.entries().map(drop)?;
        plan.require("routes", "give one plan, with its routes")?.list(Self::read)
    }

    /// The routes as they stand, if the plan drives anywhere and says how each street is passed.
    pub fn as_whole(routes: &[Self]) -> Option<Vec<UncheckedRoute>> {
        let mut waypoints = routes.iter().flat_map(|route| &route.steps);
        if !waypoints.any(|waypoint| matches!(waypoint, Waypoint::Street { serves: Some(false), .. })) {
            return None;
        }

        let as_it_stands = |route: &Self| {
            let steps = route.steps.iter().map(Waypoint::as_step).collect::<Option<_>>()?;
            Some(UncheckedRoute { day: route.day, vehicle_type: route.vehicle_type.clone(), steps })
        };
        routes.iter().map(as_it_stands).collect()
    }

    fn read(route: &Field<'_>) -> Option<Self> {
        if route.value().is_array() {
            return Some(Self { day: None, vehicle_type: None, steps: route.list(Waypoint::read)? });
        }
        route.entries().map(drop)?;

        let day = route.get("day").and_then(|day| day.count(Day::MAX.into()));
        let vehicle_type = route.get("vehicle_type").and_then(|id| id.id());
        let steps = match route.get("streets") {
            Some(streets) => streets,
            None => route.require("steps", "list the route's steps, or its streets in order")?,
        };
        Some(Self { day, vehicle_type, steps: steps.list(Waypoint::read)? })
    }
}

impl Waypoint {
    fn read(step: &Field<'_>) -> Option<Self> {
        if !step.value().is_object() {
            return Some(Self::Street { serves: None, street: step.id()?, from: None, to: None });
        }

        let action = match step.get("action") {
            Some(action) => Some(action.choice(ACTIONS)?),
            None if step.get("street").is_none() && step.get("stop").is_some() => Some(Action::Stop),
            None => None,
        };
        Some(match action {
            Some(Action::Dump) => Self::Dump { at: step.require("at", "name the dump's node")?.id()? },
            Some(Action::Stop) => Self::Stop { stop: step.require("stop", "give the stop's id")?.id()? },
            Some(Action::Break) => Self::Break,
            _ => Self::Street {
                serves: action.map(|action| action == Action::Serve),
                street: step.require("street", "give the street's id")?.id()?,
                from: step.get("from").and_then(|node| node.id()),
                to: step.get("to").and_then(|node| node.id()),
            },
        })
    }

    /// `None` if it leaves something open.
    pub(in crate::model) fn as_step(&self) -> Option<Step> {
        Some(match self.clone() {
            Self::Street { serves, street, from, to } => Step::along(street, from?, to?, serves?),
            Self::Dump { at } => Step::dump(at),
            // The evaluator takes a stop's node from the instance.
            Self::Stop { stop } => Step::stop(stop, Id::default()),
            Self::Break => Step::rest(),
        })
    }
}

impl From<&Step> for Waypoint {
    fn from(step: &Step) -> Self {
        match step.clone() {
            Step::Serve { street, from, to, .. } | Step::Drive { street, from, to, .. } => {
                Self::Street { serves: Some(step.is_service()), street, from: Some(from), to: Some(to) }
            }
            Step::Dump { at, .. } => Self::Dump { at },
            Step::Stop { stop, .. } => Self::Stop { stop },
            Step::Break { .. } => Self::Break,
        }
    }
}

impl From<&Route> for PartialRoute {
    fn from(route: &Route) -> Self {
        let steps = route.steps.iter().map(Waypoint::from).collect();
        Self { day: route.day, vehicle_type: route.vehicle_type.clone(), steps }
    }
}
