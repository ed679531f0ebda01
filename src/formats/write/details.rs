//! What the formats say of a fleet's routes: the vehicle, kilometres, clock times and loads. Each is written
//! only for an instance that has it.

use itertools::Itertools;
use serde_json::{Value, json};

use super::legs::{Journey, Leg};
use crate::model::{Amount, Id, Instance, Load, Route};

/// A column of the route sheet, and a property of the map layer, after those that every plan has.
pub enum Detail<'a> {
    VehicleType,
    Stop,
    TotalKm,
    Start,
    End,
    Waiting,
    Trip,
    Compartment { index: usize, name: &'a Id },
    SourceId,
}

impl<'a> Detail<'a> {
    pub fn all_of(instance: &'a Instance) -> Vec<Self> {
        let mut details = Vec::new();
        if !instance.fleet.types.is_empty() {
            details.push(Self::VehicleType);
        }
        if !instance.stops.is_empty() {
            details.push(Self::Stop);
        }
        if instance.has_lengths() {
            details.push(Self::TotalKm);
        }
        if instance.has_times() {
            details.extend([Self::Start, Self::End]);
        }
        if instance.has_clock() {
            details.push(Self::Waiting);
        }
        for (index, name) in instance.compartments().iter().enumerate() {
            details.push(Self::Compartment { index, name });
        }

        // Dumps alone add no column, since programs rely on the plain sheet's width.
        if !details.is_empty() && !instance.dumps.is_empty() {
            details.push(Self::Trip);
        }
        if instance.streets.iter().any(|street| street.source_id.is_some()) {
            details.push(Self::SourceId);
        }
        details
    }

    pub fn heading(&self) -> String {
        let heading = match self {
            Self::VehicleType => "vehicle_type",
            Self::Stop => "stop",
            Self::TotalKm => "total_km",
            Self::Start => "start",
            Self::End => "end",
            Self::Waiting => "waiting_s",
            Self::Trip => "trip",
            Self::SourceId => "source_id",
            Self::Compartment { name, .. } => return format!("load_{}", name.as_str()),
        };
        heading.into()
    }

    /// A text, a number or null.
    pub fn value(&self, journey: &Journey<'_>, leg: &Leg<'_>) -> Value {
        let tally = &leg.tally;
        match self {
            Self::VehicleType => json!(journey.route.vehicle_type),
            Self::Stop => json!(leg.stop_id()),
            Self::TotalKm => json!(tally.length_m.map(kilometres)),
            Self::Start => json!(tally.start_s.map(clock)),
            Self::End => json!(tally.end_s.map(clock)),
            Self::Waiting => json!(tally.waiting_s),
            Self::Trip => json!(leg.trip),
            Self::SourceId => json!(leg.street.map(|street| &street.source_id)),
            Self::Compartment { index, .. } => json!(tally.cargo.get(*index)),
        }
    }
}

/// A route in a line, such as `large, 12.4 km, 06:00:00 to 11:42:10, loads 6900 + 2100`.
/// It is empty for an instance without any of the details.
pub fn summary(route: &Route, details: &[Detail<'_>]) -> String {
    let mut parts = Vec::new();
    if let Some(vehicle_type) = &route.vehicle_type {
        parts.push(vehicle_type.as_str().to_owned());
    }
    if let Some(length) = route.length_m {
        parts.push(format!("{} km", kilometres(length)));
    }
    if let (Some(start), Some(end)) = (route.start_s, route.end_s) {
        parts.push(format!("{} to {}", clock(start), clock(end)));
    }
    if let Some(waiting) = route.waiting_s.filter(|waiting| !waiting.is_zero()) {
        parts.push(format!("waits {}", clock(waiting)));
    }
    if let Some(rest) = route.rest {
        parts.push(format!("break {} to {}", clock(rest.start_s), clock(rest.end_s)));
    }
    if !details.is_empty() && !route.loads.is_empty() {
        parts.push(format!("loads {}", route.loads.iter().map(load).join(" + ")));
    }
    parts.join(", ")
}

fn load(load: &Load) -> String {
    if load.amounts.is_empty() {
        return load.amount.to_string();
    }
    format!(
        "({})",
        load.amounts.iter().map(|(name, amount)| format!("{} {amount}", name.as_str())).join(", ")
    )
}

/// `HH:MM:SS`, rounded up to the second. Hours count on past 24.
pub fn clock(time: Amount) -> String {
    let seconds = time.to_f64().ceil() as u64;
    format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// To the metre.
fn kilometres(metres: Amount) -> Amount {
    Amount::from_f64(metres.to_f64().round() / 1000.0)
}
