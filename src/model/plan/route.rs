//! One vehicle's work on one day.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::step::Step;
use crate::model::{Amount, Day, Id};

/// One vehicle's work on one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Route {
    /// In a periodic plan, the day from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day: Option<u16>,
    /// The id of its vehicle's type, if the fleet has types.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vehicle_type: Option<Id>,
    /// Serving and driving together, with the vehicle's fixed cost and cost factor.
    pub cost: Amount,
    /// The part of the cost spent serving.
    pub service_cost: Amount,
    /// All that the route collects, over all its loads.
    pub load: Amount,
    /// Each load apart, if the instance has dumps or compartments.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub loads: Vec<Load>,
    /// When it leaves, in seconds from midnight, if the streets have times.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start_s: Option<Amount>,
    /// When it is back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end_s: Option<Amount>,
    /// The seconds that it waits for windows to open, if the instance has a shift, a break or windows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub waiting_s: Option<Amount>,
    /// Its break, if it takes one.
    #[serde(default, rename = "break", skip_serializing_if = "Option::is_none")]
    pub rest: Option<Rest>,
    /// Its length in metres, if the streets have lengths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length_m: Option<Amount>,
    /// How often it goes straight back along a street although there is another way on. Plans that version 0.1
    /// stored lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub u_turns: Option<usize>,
    /// How often it turns back because there is no other way on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dead_end_u_turns: Option<usize>,
    /// The drive, street by street.
    pub steps: Vec<Step>,
}

/// What a route collects before a dump, or before its end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Load {
    /// Over all compartments.
    pub amount: Amount,
    /// By compartment, if they have names.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(value_type = BTreeMap<String, Amount>)]
    pub amounts: BTreeMap<Id, Amount>,
    /// The node of the dump that takes it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dumped_at: Option<Id>,
}

/// The break that a route takes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Rest {
    /// When it starts, in seconds from midnight.
    pub start_s: Amount,
    /// When it ends.
    pub end_s: Amount,
}

/// A route that nobody has checked yet: what the evaluator takes.
#[derive(Clone, Debug, PartialEq)]
pub struct UncheckedRoute {
    pub day: Option<Day>,
    pub vehicle_type: Option<Id>,
    pub steps: Vec<Step>,
}

impl From<&Route> for UncheckedRoute {
    fn from(route: &Route) -> Self {
        Self { day: route.day, vehicle_type: route.vehicle_type.clone(), steps: route.steps.clone() }
    }
}
