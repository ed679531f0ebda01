//! What all maps share: from lines on the globe to lengths, times, costs and demands.

use serde_json::{Map, Value, json};

use super::boundary::SWAP;
use super::document::{Document, Kind, OSM_CREDIT};
use super::globe::{self, rounded};
use super::road_class::RoadClass;
use super::settings::{CostMeasure, DemandRate, ReadingSettings};
use super::traffic::Signs;
use crate::model::{Amount, Draft, Fault, SizeLimits, Source, Street, StreetDraft};

/// In km/h, for a road whose class is unknown: a lorry in a town.
const USUAL_SPEED: f64 = 25.0;

/// A street of a map.
#[derive(Clone)]
pub struct Road {
    /// What the file says of it, with a geometry of two points or more. What is missing comes from its length.
    pub draft: StreetDraft,
    pub class: Option<&'static RoadClass>,
    pub signs: Signs,
    pub needs_service: bool,
}

/// Completes roads, and collects them in a draft.
pub struct MapBuilder<'a> {
    pub draft: Draft,
    settings: &'a ReadingSettings,
    has_measured_a_cost: bool,
    has_measured_a_demand: bool,
    unread_limits: usize,
    may_serve: Vec<bool>,
    inside_boundary: usize,
}

impl<'a> MapBuilder<'a> {
    pub fn new(settings: &'a ReadingSettings, limits: SizeLimits) -> Self {
        // Every real map has a few streets that no lorry can reach.
        let mut draft = Draft::new(limits);
        draft.instance.skip_unreachable = true;

        Self {
            draft,
            settings,
            has_measured_a_cost: false,
            has_measured_a_demand: false,
            unread_limits: 0,
            may_serve: Vec::new(),
            inside_boundary: 0,
        }
    }

    pub fn credit_open_street_map(&mut self) {
        self.draft.instance.credit = Some(OSM_CREDIT.into());
    }

    pub fn add(&mut self, road: Road, source: Source) {
        let Road { mut draft, class, signs, needs_service } = road;
        debug_assert!(draft.street.geometry.len() >= 2);

        let length = match draft.street.length_m {
            Some(given) => given.to_f64(),
            None => globe::length(&draft.street.geometry),
        };
        draft.street.length_m.get_or_insert(Amount::from_f64(length));

        let speed = self.speed(class);
        let class_time = draft.street.time_s.unwrap_or_else(|| seconds(length, speed));
        add_times(&mut draft.street, length, speed, signs);
        self.add_size_limits(&mut draft.street, signs);
        if !draft.has_cost {
            self.add_cost(&mut draft, class_time);
        }

        let is_inside = self.settings.boundary.as_ref().is_none_or(|area| area.holds(&draft.street.geometry));
        self.inside_boundary += usize::from(is_inside);
        self.may_serve.push(needs_service && is_inside && (draft.street.required || !draft.has_required));
        if needs_service && is_inside {
            self.add_service(&mut draft, length);
        } else {
            draft.street.required = false;
            draft.has_required = true;
        }

        self.draft.push_street(draft, source);
    }

    /// Adds the settings that the map was read by to the reader's own warnings.
    pub fn finish(mut self, mut warnings: Vec<String>) -> Document {
        let settings = self.settings;
        if let Some(area) = &settings.boundary
            && self.inside_boundary == 0
            && self.draft.instance.streets.iter().any(|street| area.holds_if_swapped(&street.geometry))
        {
            let cause = "the boundary holds no street, but would with its coordinates swapped";
            self.draft.report(Fault::new("invalid_boundary", cause, SWAP).at("/boundary"));
        }

        let cost_is_length = settings.cost == CostMeasure::Length;

        if self.has_measured_a_cost && cost_is_length {
            warnings.push("costs are metres; for seconds, set cost to \"time\"".into());
        } else if self.has_measured_a_cost {
            warnings.push("costs are seconds".into());
        }

        if self.has_measured_a_demand
            && let Some(rate) = &settings.demand_per_metre
        {
            let rate = match rate {
                DemandRate::Plain(rate) => rate.to_string(),
                DemandRate::Named(rates) => json!(rates).to_string(),
            };
            warnings.push(format!("demand is {rate} for each metre served; demand_per_metre changes it"));
        }

        if cost_is_length && (settings.service_speed.is_some() || !settings.speeds.is_empty()) {
            warnings.push("speeds set the routes' times, and have no effect on costs that are metres".into());
        }

        let mut document =
            Document::of_kind(Kind::Map { unread_limits: self.unread_limits }, self.draft, warnings);
        document.may_serve = self.may_serve;
        document.is_demand_assumed = self.has_measured_a_demand && settings.demand_per_metre.is_none();
        document
    }

    /// In km/h, before any speed limit.
    fn speed(&self, class: Option<&RoadClass>) -> f64 {
        let speeds = &self.settings.speeds;
        let chosen = class.and_then(|class| speeds.get(class.name)).or(speeds.get("default"));
        let usual = class.map_or(USUAL_SPEED, |class| class.speed);
        chosen.copied().unwrap_or(usual.min(self.settings.travel.top_speed()))
    }

    fn add_size_limits(&mut self, street: &mut Street, signs: Signs) {
        street.max_weight_t = street.max_weight_t.or(signs.max_weight_t.map(Amount::from_f64));
        street.max_height_m = street.max_height_m.or(signs.max_height_m.map(Amount::from_f64));
        street.max_width_m = street.max_width_m.or(signs.max_width_m.map(Amount::from_f64));
        self.unread_limits += usize::from(signs.has_unread_limit);
    }

    /// The street has its length and times by now. `class_time` is its time without speed limits.
    fn add_cost(&mut self, draft: &mut StreetDraft, class_time: Amount) {
        let street = &mut draft.street;
        match self.settings.cost {
            CostMeasure::Length => street.cost = street.length_m.unwrap_or_default(),
            CostMeasure::Time => street.cost = class_time,
            CostMeasure::LegalTime => {
                street.cost = street.time_s.unwrap_or_default();
                street.reverse_cost = street.reverse_cost.or(street.reverse_time_s);
            }
        }

        draft.has_cost = true;
        self.has_measured_a_cost = true;
    }

    fn add_service(&mut self, draft: &mut StreetDraft, length: f64) {
        if !draft.has_demand {
            // A large rate may take the demand out of range, so it is checked as a user's would be.
            draft.set("demand", self.demand(length));
            self.has_measured_a_demand = true;

            if !draft.has_required {
                draft.street.required = true;
                draft.has_required = true;
            }
        }

        let street = &mut draft.street;
        if let Some(speed) = self.settings.service_speed {
            street.service_time_s.get_or_insert(seconds(length, speed));
        }
        if self.settings.cost != CostMeasure::Length {
            street.service_cost = street.service_cost.or(street.service_time_s);
        }
    }

    fn demand(&self, length: f64) -> Value {
        let at_rate = |rate: f64| Value::from(rounded(length * rate, 6));

        match &self.settings.demand_per_metre {
            None => at_rate(1.0),
            Some(DemandRate::Plain(rate)) => at_rate(*rate),
            Some(DemandRate::Named(rates)) => {
                let amounts =
                    rates.0.iter().map(|(name, rate)| (name.as_str().into(), at_rate(rate.to_f64())));
                Map::from_iter(amounts).into()
            }
        }
    }
}

/// Times a street that the file gives no time for. A speed limit lowers the speed, and never raises it.
fn add_times(street: &mut Street, length: f64, speed: f64, signs: Signs) {
    if street.time_s.is_some() {
        return;
    }

    let forward = seconds(length, speed.min(signs.forward_speed.unwrap_or(speed)));
    let backward = seconds(length, speed.min(signs.backward_speed.unwrap_or(speed)));
    street.time_s = Some(forward);
    if backward != forward && !street.one_way {
        street.reverse_time_s = Some(backward);
    }
}

/// For metres at km/h: to a tenth, and never zero.
fn seconds(length: f64, speed: f64) -> Amount {
    Amount::from_f64(rounded(length * 3.6 / speed, 1).clamp(0.1, Amount::LARGEST_INPUT))
}
