//! What OpenStreetMap and GeoJSON share: from lines on the globe to costs and demands.

use serde_json::{Map, Value, json};

use super::Document;
use super::hints::Hints;
use crate::model::{Position, checkpoint, metres};

/// In km/h, for a road whose class is unknown: a lorry in a town.
const USUAL_SPEED: f64 = 25.0;

/// A street of a map.
pub struct Road {
    /// What the file says of it. Costs and demand that are missing come from its length.
    pub fields: Map<String, Value>,
    pub geometry: Vec<Position>,
    pub class: Option<(&'static str, f64)>,
    pub needs_service: bool,
}

/// Makes the document, and reports the settings that it went by.
pub fn document(roads: Vec<Road>, hints: &Hints, mut warnings: Vec<String>) -> Document {
    let (mut measured, mut loaded) = (false, false);
    let per_metre = hints.demand_per_metre.unwrap_or(1.0);
    let street = |Road { mut fields, geometry, class, needs_service }: Road| {
        checkpoint();
        let length = length(&geometry);
        let chosen = class.and_then(|(name, _)| hints.speeds.get(name)).or(hints.speeds.get("default"));
        let speed = chosen.copied().or(class.map(|(_, speed)| speed)).unwrap_or(USUAL_SPEED);
        let seconds = |speed: f64| rounded(length * 3.6 / speed, 10.0).max(0.1);
        if !fields.contains_key("cost") {
            measured = true;
            fields.insert("cost".into(), (if hints.cost_is_time { seconds(speed) } else { length }).into());
        }
        if needs_service && hints.boundary.as_ref().is_none_or(|rings| is_inside(middle(&geometry), rings)) {
            if !fields.contains_key("demand") {
                loaded = true;
                fields.insert("demand".into(), rounded(length * per_metre, 1e6).into());
                fields.entry("required").or_insert(true.into());
            }
            if let Some(speed) = hints.service_speed.filter(|_| hints.cost_is_time) {
                fields.entry("service_cost").or_insert(seconds(speed).into());
            }
        } else {
            fields.insert("required".into(), false.into());
        }
        fields.insert("geometry".into(), json!(geometry));
        fields
    };
    let streets: Vec<_> = roads.into_iter().map(street).collect();
    if measured {
        warnings.push(
            if hints.cost_is_time {
                "costs are seconds"
            } else {
                "costs are metres; for seconds, set cost to \"time\""
            }
            .into(),
        );
    }
    if loaded {
        warnings.push(format!("demand is {per_metre} for each metre served; demand_per_metre changes it"));
    }
    if !hints.cost_is_time && (hints.service_speed.is_some() || !hints.speeds.is_empty()) {
        warnings.push("speeds have no effect unless cost is \"time\"".into());
    }
    Document {
        value: json!({"skip_unreachable": true, "streets": streets}),
        warnings,
        chooses_depot: true,
        ..Document::default()
    }
}

/// In metres, to a tenth.
pub fn length(line: &[Position]) -> f64 {
    rounded(line.windows(2).map(|pair| metres(pair[0], pair[1])).sum(), 10.0).max(0.1)
}

fn rounded(value: f64, steps: f64) -> f64 {
    (value * steps).round() / steps
}

/// A point in the middle part of a line, which decides on which side of a boundary it lies.
fn middle(line: &[Position]) -> Position {
    let (one, other) = (line[(line.len() - 1) / 2], line[line.len() / 2]);
    [one[0].midpoint(other[0]), one[1].midpoint(other[1])]
}

/// Outer rings run anticlockwise and holes clockwise, so polygons may overlap.
fn is_inside([lon, lat]: Position, rings: &[Vec<Position>]) -> bool {
    let sides = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let crosses = |(from, to): &(&Position, &Position)| {
        (from[1] > lat) != (to[1] > lat)
            && lon < from[0] + (lat - from[1]) / (to[1] - from[1]) * (to[0] - from[0])
    };
    sides.filter(crosses).map(|(from, to)| if to[1] > from[1] { 1 } else { -1 }).sum::<i32>() > 0
}
