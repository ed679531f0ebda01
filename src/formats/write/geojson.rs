//! One feature for each step, in driving order. The work that is left unserved and a fleet's depots follow.
//! Districts come first, so that a map draws them underneath.

use itertools::Itertools;
use serde_json::{Value, json};

use super::details::Detail;
use super::district;
use super::legs::{Journey, Journeys, LeftOut, Leg};
use crate::model::{Direction, Id, Position, Shapes, checkpoint};

pub fn write(journeys: &Journeys<'_>, has_districts: bool) -> String {
    let outlined = if has_districts { journeys.all.as_slice() } else { &[] };
    let districts = outlined.iter().filter_map(district);

    let details = &Detail::all_of(journeys.instance);
    let steps = journeys
        .all
        .iter()
        .flat_map(|journey| journey.legs.iter().map(move |leg| step(journey, leg, details)));

    let left_out = if journeys.is_whole_plan { journeys.left_out() } else { Vec::new() };
    let left_out = left_out.iter().filter_map(|work| unserved(work, &journeys.shapes));

    // Without types there is one depot, at the start of every route.
    let depots = if journeys.instance.fleet.types.is_empty() { Vec::new() } else { journeys.depots() };
    let depots = depots.into_iter().filter_map(|node| depot(node, &journeys.shapes));

    // Each feature is written as it is made, since all of them as values would take many times the text.
    let features = districts.chain(steps).chain(left_out).chain(depots);
    let credit =
        journeys.instance.credit.as_ref().map(|credit| format!(r#""attribution":{},"#, json!(credit)));
    format!(
        r#"{{"type":"FeatureCollection",{}"features":[{}]}}"#,
        credit.unwrap_or_default(),
        features.format(",")
    )
}

fn step(journey: &Journey<'_>, leg: &Leg<'_>, details: &[Detail<'_>]) -> Value {
    let mut properties = json!({
        "route": journey.number,
        "day": journey.route.day,
        "step": leg.number,
        "action": leg.action(),
        "street": leg.street_id(),
        "name": leg.street_name(),
        "from": leg.from,
        "to": leg.to,
        "cost": leg.cost,
        "load": leg.tally.load,
    });

    for detail in details {
        properties[detail.heading()] = detail.value(journey, leg);
    }
    feature(&leg.line, properties)
}

fn district(journey: &Journey<'_>) -> Option<Value> {
    let geometry = json!({"type": "Polygon", "coordinates": [district::on_the_globe(journey)?]});
    let route = journey.route;
    let properties = json!({
        "route": journey.number,
        "day": route.day,
        "action": "district",
        "cost": route.cost,
        "load": route.load,
    });
    Some(json!({"type": "Feature", "properties": properties, "geometry": geometry}))
}

fn unserved(work: &LeftOut<'_>, shapes: &Shapes<'_>) -> Option<Value> {
    match work {
        LeftOut::Street { street, reason } => {
            let mut properties =
                json!({"action": "unserved", "street": street.id, "name": street.name, "reason": reason});
            if let Some(key) = &street.source_id {
                properties["source_id"] = json!(key);
            }
            Some(feature(&shapes.street(street, Direction::Forward)?, properties))
        }
        LeftOut::Stop { stop, reason } => {
            let properties = json!({"action": "unserved", "stop": stop.id, "reason": reason});
            Some(feature(&[shapes.node(&stop.at)?], properties))
        }
    }
}

fn depot(node: &Id, shapes: &Shapes<'_>) -> Option<Value> {
    Some(feature(&[shapes.node(node)?], json!({"action": "depot", "from": node, "to": node})))
}

fn feature(line: &[Position], properties: Value) -> Value {
    checkpoint();
    let geometry = match line {
        [point] => json!({"type": "Point", "coordinates": point}),
        _ => json!({"type": "LineString", "coordinates": line}),
    };
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}
