//! The values of a job's fields on the shape of its plan.

use std::ops::RangeInclusive;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use crate::model::{Field, Id};

/// Past any fleet.
pub const MOST_ROUTES: u32 = 1_000_000;

/// `true` for the usual value, or a number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
pub enum FlagOrNumber {
    Flag(bool),
    Number(f64),
}

/// Holds a street on a route of `start_from`.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Pin {
    /// A street's id, or else a stop's.
    pub street: Id,
    /// The route's number, from 1.
    #[schema(minimum = 1)]
    pub route: usize,
}

impl FlagOrNumber {
    /// `false` counts as not given.
    pub fn read(field: &Field<'_>, range: RangeInclusive<f64>) -> Option<Self> {
        match field.value() {
            Value::Bool(false) => None,
            Value::Bool(true) => Some(Self::Flag(true)),
            Value::Number(_) => field.number(range).map(Self::Number),
            _ => {
                field.fault(
                    "wrong_type",
                    "this is neither a flag nor a number",
                    "give true, false or a number",
                );
                None
            }
        }
    }
}

impl Pin {
    pub fn read(field: &Field<'_>) -> Option<Self> {
        field.object(&["street", "route"])?;
        let street = field.require("street", "give the street's id").and_then(|street| street.id());
        let route =
            field.require("route", "give the route's number").and_then(|route| route.count(MOST_ROUTES));
        Some(Self { street: street?, route: route? })
    }
}
