//! What a reader hands back, and the steps from there to an instance, which are alike for all formats.

use serde_json::{Map, Value};

use super::layers::Layer;
use super::places;
use super::settings::ReadingSettings;
use super::street_rules;
use crate::model::{Amount, Draft, Faults, Instance, Serve, Stop, Street, Vehicle};

/// The credit that OpenStreetMap's licence asks for.
pub const OSM_CREDIT: &str = "© OpenStreetMap contributors";

/// An instance, with what its user should know about how it was read.
#[derive(Debug)]
pub struct Reading {
    pub instance: Instance,
    pub warnings: Vec<String>,
}

/// A file as its reader understood it.
pub struct Document {
    pub draft: Draft,
    pub warnings: Vec<String>,
    pub kind: Kind,
    /// For a map, by street: whether the settings let it be served.
    pub may_serve: Vec<bool>,
    /// Whether the demands are only the streets' lengths, for want of anything better.
    pub is_demand_assumed: bool,
    /// Points among a layer's lines that stand for bins.
    pub own_points: Option<Layer>,
    /// Made from points. They hold beside those in the settings.
    pub added_stops: Vec<Stop>,
}

pub enum Kind {
    /// A JSON instance or a benchmark, which names its own depot.
    Instance,
    Table,
    Map {
        /// The streets on which a limit on weight or size could not be read.
        unread_limits: usize,
    },
}

impl Document {
    pub fn new(draft: Draft) -> Self {
        Self::of_kind(Kind::Instance, draft, Vec::new())
    }

    pub fn of_kind(kind: Kind, draft: Draft, warnings: Vec<String>) -> Self {
        Self {
            draft,
            warnings,
            kind,
            may_serve: Vec::new(),
            is_demand_assumed: false,
            own_points: None,
            added_stops: Vec::new(),
        }
    }

    /// Lays the settings' instance fields and street rules over the file, and validates the result.
    pub fn finish(
        mut self,
        fields: &Map<String, Value>,
        settings: &ReadingSettings,
    ) -> Result<Reading, Faults> {
        if self.is_demand_assumed {
            self.warnings.push("demand is 1 for each metre served; demand_per_metre changes it".into());
        }

        self.lay_over(fields);
        self.draft.instance.stops.append(&mut self.added_stops);

        let streets = &mut self.draft.instance.streets;
        let outcome = street_rules::apply(&settings.street_rules, streets, &mut self.warnings);
        if settings.both_sides {
            serve_side_by_side(streets);
        }
        if let Err(faults) = outcome {
            self.draft.report(faults);
        }

        let Self { mut draft, mut warnings, kind, .. } = self;
        places::resolve(&mut draft, !matches!(kind, Kind::Instance), &mut warnings);
        let instance = draft.finish()?;

        warn_of_doubts(&instance, &mut warnings);
        if let Kind::Map { unread_limits } = kind {
            warn_of_map_gaps(&instance, unread_limits, &mut warnings);
        }
        Ok(Reading { instance, warnings })
    }

    fn lay_over(&mut self, fields: &Map<String, Value>) {
        // A map's own turn restrictions hold beside those in the settings.
        let adds_bans = fields.get("turns").is_some_and(|turns| turns["banned"].is_array());
        let mut own_bans = Vec::new();
        if adds_bans && matches!(self.kind, Kind::Map { .. }) {
            own_bans = std::mem::take(&mut self.draft.instance.turns.banned);
        }

        self.draft.apply(fields);
        self.draft.instance.turns.banned.append(&mut own_bans);
    }
}

/// A street's demand counts on each pass, so its two sides share what it had.
fn serve_side_by_side(streets: &mut [Street]) {
    for street in streets.iter_mut().filter(|street| street.required && street.serve == Serve::Either) {
        street.serve = Serve::Both;
        street.demand = street.demand.map(|amount| Amount::from_f64(amount.to_f64() / 2.0));
    }
}

/// Warns of what is legal but probably not meant.
fn warn_of_doubts(instance: &Instance, warnings: &mut Vec<String>) {
    let streets = &instance.streets;
    let has_work = streets.iter().any(|street| street.required) || !instance.stops.is_empty();
    let has_capacity = instance.vehicles().iter().any(|vehicle| vehicle.capacity.is_some());
    let has_demand = streets.iter().any(|street| !street.demand.is_zero())
        || instance.stops.iter().any(|stop| !stop.demand.is_zero());

    if !has_work {
        warnings.push(
            "no street is required, so the plan will be empty; give streets a demand or set required".into(),
        );
    } else if has_capacity && !has_demand {
        warnings.push(
            "no street has a demand, so the capacity has no effect; in a table, columns.demand names its column"
                .into(),
        );
    }

    let unserved = streets.iter().filter(|street| street.unserved.is_some()).count();
    if unserved > 0 {
        let required = streets.iter().filter(|street| street.required).count();
        warnings.push(format!(
            "{unserved} of {required} required streets cannot be served; plans list them under unserved"
        ));
    }

    let unserved = instance.stops.iter().filter(|stop| stop.unserved.is_some()).count();
    if unserved > 0 {
        let stops = instance.stops.len();
        warnings
            .push(format!("{unserved} of {stops} stops cannot be served; plans list them under unserved"));
    }

    let ignored = streets.iter().filter(|street| street.one_way && street.reverse_cost.is_some()).count();
    if ignored > 0 {
        warnings.push(format!("reverse_cost has no effect on {ignored} one-way streets"));
    }
}

/// Warns where a fleet's rules rest on something that the map did not give.
fn warn_of_map_gaps(instance: &Instance, unread_limits: usize, warnings: &mut Vec<String>) {
    if instance.has_clock() && instance.streets.iter().all(|street| street.service_time_s.is_none()) {
        warnings.push("serving a street takes no longer than driving it; service_speed changes that".into());
    }

    let has_size = |vehicle: &Vehicle| vehicle.weight_t.or(vehicle.height_m).or(vehicle.width_m).is_some();
    if unread_limits > 0 && instance.vehicles().iter().any(has_size) {
        warnings.push(format!(
            "{unread_limits} streets have a limit on weight or size that cannot be read, and that is not honoured"
        ));
    }
}
