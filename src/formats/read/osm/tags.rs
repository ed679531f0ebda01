//! What a way's tags mean for a lorry.

pub type Tags<'a> = [(&'a str, &'a str)];

/// A value of `highway` that can be driven.
pub struct Class {
    pub name: &'static str,
    /// In km/h, stops and junctions included.
    pub speed: f64,
    /// Unless the settings say otherwise.
    pub is_served: bool,
}

const fn class(name: &'static str, speed: f64, is_served: bool) -> Class {
    Class { name, speed, is_served }
}

pub const CLASSES: &[Class] = &[
    class("motorway", 80.0, false),
    class("motorway_link", 45.0, false),
    class("trunk", 65.0, false),
    class("trunk_link", 40.0, false),
    class("primary", 45.0, true),
    class("primary_link", 30.0, false),
    class("secondary", 40.0, true),
    class("secondary_link", 30.0, false),
    class("tertiary", 35.0, true),
    class("tertiary_link", 25.0, false),
    class("unclassified", 30.0, true),
    class("residential", 25.0, true),
    class("living_street", 10.0, true),
    class("service", 15.0, false),
    class("road", 25.0, false),
];

/// The access keys that concern a lorry, the most specific first.
const ACCESS: [&str; 5] = ["hgv", "motorcar", "motor_vehicle", "vehicle", "access"];
const CLOSED: [&str; 8] =
    ["no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military"];

pub struct Driving {
    pub class: &'static Class,
    /// 1 along the way only, -1 against it only, 0 both.
    pub direction: i8,
    pub name: Option<String>,
}

pub fn tag<'a>(tags: &Tags<'a>, key: &str) -> Option<&'a str> {
    tags.iter().find(|(known, _)| *known == key).map(|(_, value)| value.trim())
}

impl Driving {
    /// `None` for a way that a lorry cannot use.
    pub fn of(tags: &Tags<'_>) -> Option<Self> {
        let lower = |key: &str| tag(tags, key).map(str::to_lowercase);
        let class = lower("highway").and_then(|name| CLASSES.iter().find(|class| class.name == name))?;
        let [no_forward, no_backward] = ["forward", "backward"].map(|side| {
            let access =
                ACCESS.into_iter().find_map(|key| lower(&format!("{key}:{side}")).or_else(|| lower(key)));
            access.is_some_and(|access| access.split(';').all(|value| CLOSED.contains(&value.trim())))
        });
        if lower("area").is_some_and(|area| area == "yes") {
            return None;
        }
        let is_circle =
            lower("junction").is_some_and(|junction| junction == "roundabout" || junction == "circular");
        let direction = match ["oneway:hgv", "oneway:motor_vehicle", "oneway:vehicle", "oneway"]
            .into_iter()
            .find_map(lower)
            .as_deref()
        {
            Some("yes" | "true" | "1") => 1,
            Some("-1" | "reverse") => -1,
            Some("no" | "false" | "0" | "alternating") => 0,
            // It changes with the time of day, so neither direction can be counted on.
            Some("reversible") => return None,
            _ => i8::from(is_circle || class.name == "motorway"),
        };
        let direction = match (direction >= 0 && !no_forward, direction <= 0 && !no_backward) {
            (false, false) => return None,
            (forward, backward) => i8::from(forward) - i8::from(backward),
        };
        Some(Self { class, direction, name: tag(tags, "name").or(tag(tags, "ref")).map(String::from) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn access_may_close_one_direction() {
        let direction = |key, oneway| {
            Driving::of(&[("highway", "residential"), (key, "no"), ("oneway", oneway)])
                .map(|way| way.direction)
        };
        assert_eq!(direction("vehicle:backward", "no"), Some(1));
        assert_eq!(direction("hgv:forward", "no"), Some(-1));
        assert_eq!(direction("hgv:forward", "yes"), None);
    }
}
