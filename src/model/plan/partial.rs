//! Routes as users give them: whole, as services only, or as nothing more than streets in order.

use serde_json::Value;
use utoipa::ToSchema;

use crate::model::{Day, Faults, Field, Id, Route, Step, UncheckedRoute};

/// A route that may leave things out. It may also be given as a bare list of steps.
#[derive(Clone, Debug, ToSchema)]
#[schema(as = Sketch)]
pub struct PartialRoute {
    #[schema(value_type = Option<u16>)]
    pub day: Option<Day>,
    /// Or `streets`. A step may be a bare street id.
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
}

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
        let step = |waypoint: &Waypoint| match waypoint.clone() {
            Waypoint::Street { serves, street, from, to } => Some(Step::along(street, from?, to?, serves?)),
            Waypoint::Dump { at } => Some(Step::Dump { at }),
        };
        routes
            .iter()
            .flat_map(|route| &route.steps)
            .find(|step| matches!(step, Waypoint::Street { serves: Some(false), .. }))?;
        routes
            .iter()
            .map(|route| {
                Some(UncheckedRoute {
                    day: route.day,
                    steps: route.steps.iter().map(step).collect::<Option<_>>()?,
                })
            })
            .collect()
    }

    fn read(route: &Field<'_>) -> Option<Self> {
        if route.value().is_array() {
            return Some(Self { day: None, steps: route.list(waypoint)? });
        }
        route.entries().map(drop)?;
        let day = route.get("day").and_then(|day| day.integer(1..=Day::MAX.into())).map(|day| day as Day);
        let steps = route
            .get("streets")
            .or_else(|| route.require("steps", "list the route's steps, or its streets in order"))?;
        Some(Self { day, steps: steps.list(waypoint)? })
    }
}

fn waypoint(step: &Field<'_>) -> Option<Waypoint> {
    if !step.value().is_object() {
        return Some(Waypoint::Street { serves: None, street: step.id()?, from: None, to: None });
    }
    let id = |key| step.get(key)?.id();
    let serves = match step
        .get("action")
        .map(|action| action.choice(&[("serve", Some(true)), ("drive", Some(false)), ("dump", None)]))
    {
        Some(None) => return None,
        Some(Some(None)) => {
            return Some(Waypoint::Dump { at: step.require("at", "name the dump's node")?.id()? });
        }
        given => given.flatten().flatten(),
    };
    Some(Waypoint::Street {
        serves,
        street: step.require("street", "give the street's id")?.id()?,
        from: id("from"),
        to: id("to"),
    })
}

impl From<&Route> for PartialRoute {
    fn from(route: &Route) -> Self {
        let waypoint = |step: &Step| match step.clone() {
            Step::Serve { street, from, to } => {
                Waypoint::Street { serves: Some(true), street, from: Some(from), to: Some(to) }
            }
            Step::Drive { street, from, to } => {
                Waypoint::Street { serves: Some(false), street, from: Some(from), to: Some(to) }
            }
            Step::Dump { at } => Waypoint::Dump { at },
        };
        Self { day: route.day, steps: route.steps.iter().map(waypoint).collect() }
    }
}
