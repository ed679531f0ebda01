//! One feature for each step, in driving order, then one for each street that is left unserved.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Drive, Export};
use crate::model::{Direction, Position, Shapes, checkpoint};

pub(super) fn write(export: &Export<'_>, drives: &[Drive<'_>]) -> String {
    let steps = drives.iter().flat_map(|drive| {
        drive.legs.iter().map(|leg| {
            let [action, street, from, to] = leg.words();
            let properties = json!({
                "route": drive.number, "day": drive.route.day, "step": leg.number, "action": action,
                "street": (!street.is_empty()).then_some(street), "name": leg.name, "from": from, "to": to,
                "cost": leg.cost, "load": leg.tally.load,
            });
            feature(&leg.line, properties)
        })
    });
    let shapes = Shapes::new(export.instance);
    let unserved = export.instance.streets.iter().filter(|_| export.route.is_none()).filter_map(|street| {
        let properties = json!({"action": "unserved", "street": street.id, "name": street.name, "reason": street.unserved.as_ref()?});
        Some(feature(&shapes.street(street, Direction::Forward)?, properties))
    });
    // Each feature is written as it is made, since all of them as values would take many times the text.
    format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, steps.chain(unserved).format(","))
}

fn feature(line: &[Position], properties: Value) -> Value {
    checkpoint();
    let geometry = match line {
        [point] => json!({"type": "Point", "coordinates": point}),
        _ => json!({"type": "LineString", "coordinates": line}),
    };
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}
