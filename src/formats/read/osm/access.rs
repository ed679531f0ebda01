//! Who may pass, by the access tags of a way or a node.

use super::tags::Tags;
use crate::formats::read::road_class::Travel;

/// The values of an access key that keep a vehicle out.
const NO_ACCESS: [&str; 9] =
    ["no", "private", "agricultural", "forestry", "emergency", "psv", "bus", "military", "use_sidepath"];
/// Nobody passes these.
const WALLS: &str = "wall fence hedge retaining_wall ditch";
/// Only people on foot pass these.
const STILES: &str = "stile turnstile full-height_turnstile kissing_gate";
/// Only those without a motor pass these.
const POSTS: &str = "bollard block jersey_barrier cycle_barrier motorcycle_barrier bus_trap sump_buster chain planter log \
                     debris guard_rail rope tank_trap";

/// The access keys that concern a way of travelling, the most specific first.
pub fn keys(travel: Travel) -> &'static [&'static str] {
    match travel {
        Travel::Lorry => &["hgv", "motorcar", "motor_vehicle", "vehicle", "access"],
        Travel::Car => &["motorcar", "motor_vehicle", "vehicle", "access"],
        Travel::Bicycle => &["bicycle", "vehicle", "access"],
        Travel::Foot => &["foot", "access"],
    }
}

/// What the most specific tag says, if there is one. `direction` is "forward" or "backward".
pub fn permission(tags: Tags<'_>, keys: &[&str], direction: &str) -> Option<bool> {
    let values = keys.iter().find_map(|key| tags.first(&[&format!("{key}:{direction}"), key]))?;
    Some(values.to_lowercase().split(';').any(|value| !NO_ACCESS.contains(&value.trim())))
}

/// Whether a node stops the traffic on its road. A gate is open unless its tags say otherwise.
pub fn is_barrier(tags: Tags<'_>, travel: Travel) -> bool {
    let Some(kind) = tags.lowercase("barrier") else { return false };
    let is_among = |kinds: &str| kinds.split_whitespace().any(|known| known == kind);
    let is_in_the_way = is_among(WALLS)
        || (travel != Travel::Foot && is_among(STILES))
        || (travel.has_motor() && is_among(POSTS))
        || tags.get("locked") == Some("yes");

    permission(tags, keys(travel), "forward").map_or(is_in_the_way, |is_allowed| !is_allowed)
}
