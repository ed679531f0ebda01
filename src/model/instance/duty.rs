//! What a street and a stop have in common.

use std::fmt;

use super::{Demand, Window};
use crate::model::{Amount, Field, Id, LAST_PRIORITY, MOST_VEHICLE_TYPES, SizeLimits};

/// A day of the horizon, from 1.
pub type Day = u16;

/// A street or a stop, by its position in the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Work {
    Street(usize),
    Stop(usize),
}

impl Work {
    /// Its place in the instance's JSON.
    pub fn pointer(self) -> String {
        match self {
            Self::Street(index) => format!("/streets/{index}"),
            Self::Stop(index) => format!("/stops/{index}"),
        }
    }
}

/// The rules for serving a street or a stop. It is shown as "street elm" or "stop bank-4".
#[derive(Clone, Copy, Debug)]
pub struct Duty<'a> {
    /// `street` or `stop`.
    pub kind: &'static str,
    pub id: &'a Id,
    pub demand: &'a Demand,
    pub windows: &'a [Window],
    pub priority: Option<u32>,
    pub skip_cost: Option<Amount>,
    pub frequency: Option<u16>,
    pub days: Option<&'a [Vec<Day>]>,
    /// Empty if any type may serve it.
    pub served_by: &'a [Id],
    /// The steps that one service takes: a street's sides times its passes, and 1 for a stop.
    pub visits: usize,
    /// Why no plan serves it, although it is required.
    pub unserved: Option<&'a str>,
}

impl Duty<'_> {
    /// How many times it is served in the horizon.
    pub fn services(&self) -> usize {
        match (self.frequency, self.days) {
            (Some(frequency), _) => frequency.into(),
            (None, Some([pattern, ..])) => pattern.len(),
            _ => 1,
        }
    }

    /// Its priority as a number to sort by. Work without one comes last.
    pub fn rank(&self) -> u32 {
        self.priority.unwrap_or(u32::MAX)
    }
}

impl fmt::Display for Duty<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.kind, self.id)
    }
}

pub(super) fn read_frequency(field: &Field<'_>) -> Option<u16> {
    field.count(10_000)
}

pub(super) fn read_priority(field: &Field<'_>) -> Option<u32> {
    field.count(LAST_PRIORITY)
}

pub(super) fn read_patterns(field: &Field<'_>) -> Option<Box<[Vec<Day>]>> {
    let patterns = field.list(|pattern| {
        let mut days = pattern.list(|day| day.count::<Day>(SizeLimits::NONE.horizon.into()))?;
        days.sort_unstable();
        Some(days)
    });
    patterns.map(Box::from)
}

pub(super) fn read_type_ids(field: &Field<'_>) -> Option<Vec<Id>> {
    let length = field.items()?.len();
    if length > MOST_VEHICLE_TYPES {
        let cause = format!("the list has {length} vehicle types, above the limit of {MOST_VEHICLE_TYPES}");
        field.fault("out_of_range", cause, "name each type once");
        return None;
    }
    field.list(Field::id)
}

pub(super) fn read_servers(field: &Field<'_>) -> Option<Vec<Id>> {
    let types = read_type_ids(field)?;
    if types.is_empty() {
        field.fault(
            "out_of_range",
            "served_by names no vehicle type",
            "name at least one, or remove served_by",
        );
        return None;
    }
    Some(types)
}
