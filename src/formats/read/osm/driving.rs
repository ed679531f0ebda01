//! What a way's tags mean for a lorry.

use super::signs;
use super::tags::Tags;
use crate::formats::read::road_class::{ROAD_CLASSES, RoadClass};
use crate::formats::read::traffic::{Signs, Traffic};

/// The access keys that concern a lorry, the most specific first.
const ACCESS_KEYS: [&str; 5] = ["hgv", "motorcar", "motor_vehicle", "vehicle", "access"];
const ONE_WAY_KEYS: [&str; 4] = ["oneway:hgv", "oneway:motor_vehicle", "oneway:vehicle", "oneway"];
/// The values of an access key that keep a lorry out.
const NO_ACCESS: [&str; 8] =
    ["no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military"];

pub struct Driving {
    pub class: &'static RoadClass,
    pub traffic: Traffic,
    pub name: Option<String>,
    /// Most ways have none, so they are kept apart.
    pub signs: Option<Box<Signs>>,
}

impl Driving {
    /// `None` for a way that a lorry cannot use.
    pub fn of(tags: Tags<'_>) -> Option<Self> {
        let highway = tags.lowercase("highway")?;
        let class = ROAD_CLASSES.iter().find(|class| class.name == highway)?;
        if tags.lowercase("area").as_deref() == Some("yes") {
            return None;
        }

        let signed = signed_traffic(tags, class)?;
        let goes_forward = signed != Traffic::Backward && has_access(tags, "forward");
        let goes_backward = signed != Traffic::Forward && has_access(tags, "backward");
        let traffic = match (goes_forward, goes_backward) {
            (true, true) => Traffic::TwoWay,
            (true, false) => Traffic::Forward,
            (false, true) => Traffic::Backward,
            (false, false) => return None,
        };

        let name = tags.first(&["name", "ref"]).map(String::from);
        let signs = signs::read(tags);
        let signs = (signs != Signs::default()).then(|| Box::new(signs));
        Some(Self { class, traffic, name, signs })
    }
}

/// `None` where the direction changes with the time of day, so that neither can be counted on.
fn signed_traffic(tags: Tags<'_>, class: &RoadClass) -> Option<Traffic> {
    let is_roundabout = matches!(tags.lowercase("junction").as_deref(), Some("roundabout" | "circular"));

    match tags.first(&ONE_WAY_KEYS).map(str::to_lowercase).as_deref() {
        Some("yes" | "true" | "1") => Some(Traffic::Forward),
        Some("-1" | "reverse") => Some(Traffic::Backward),
        Some("no" | "false" | "0" | "alternating") => Some(Traffic::TwoWay),
        Some("reversible") => None,
        _ if is_roundabout || class.name == "motorway" => Some(Traffic::Forward),
        _ => Some(Traffic::TwoWay),
    }
}

/// `direction` is "forward" or "backward".
fn has_access(tags: Tags<'_>, direction: &str) -> bool {
    for key in ACCESS_KEYS {
        if let Some(values) = tags.first(&[&format!("{key}:{direction}"), key]) {
            return values.to_lowercase().split(';').any(|value| !NO_ACCESS.contains(&value.trim()));
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn access_may_close_one_direction() {
        let traffic = |key, oneway| {
            let tags = [("highway", "residential"), (key, "no"), ("oneway", oneway)];
            Driving::of(Tags(&tags)).map(|way| way.traffic)
        };

        assert_eq!(traffic("vehicle:backward", "no"), Some(Traffic::Forward));
        assert_eq!(traffic("hgv:forward", "no"), Some(Traffic::Backward));
        assert_eq!(traffic("hgv:forward", "yes"), None);
    }
}
