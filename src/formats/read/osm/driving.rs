//! What a way's tags mean for a vehicle, or for someone on foot.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::access::{self, permission};
use super::signs;
use super::tags::Tags;
use crate::formats::read::road_class::{ROAD_CLASSES, RoadClass, Travel};
use crate::formats::read::traffic::{Signs, Traffic};

// Why a road is left out, to follow a count.
const NOT_BUILT: &str = "planned, being built or disused";
const OTHER_CLASS: &str = "of a class that is not for this travel, such as footways for a lorry";
const AREA: &str = "areas";
const REVERSIBLE: &str = "one-way by the time of day";
const NO_ACCESS: &str = "closed by a tag such as access or hgv";
const EMERGENCY: &str = "emergency accesses, which are closed";

pub struct Driving {
    pub class: &'static RoadClass,
    pub traffic: Traffic,
    pub name: Option<String>,
    /// Most ways have none, so they are kept apart.
    pub signs: Option<Box<Signs>>,
    /// It stays as a closed street, so that the roads it meets are split and numbered as without the tag.
    pub is_for_emergencies: bool,
}

/// The number of roads that are left out, by reason.
#[derive(Default)]
pub struct Omissions(BTreeMap<&'static str, usize>);

impl Omissions {
    pub fn count(&mut self, reason: &'static str) {
        *self.0.entry(reason).or_default() += 1;
    }

    /// Reads a road, or counts why it cannot be used.
    pub fn sift(&mut self, tags: Tags<'_>, travel: Travel) -> Option<Driving> {
        let driving = Driving::of(tags, travel).map_err(|reason| self.count(reason)).ok()?;
        if driving.is_for_emergencies {
            self.count(EMERGENCY);
        }
        Some(driving)
    }

    pub fn warning(&self, travel: Travel) -> Option<String> {
        let total: usize = self.0.values().sum();
        let reasons = self.0.iter().map(|(reason, count)| format!("{count} are {reason}")).join("; ");
        let travel: &str = travel.into();
        (total > 0).then(|| format!("with travel set to {travel}, {total} roads are left out: {reasons}"))
    }
}

impl Driving {
    /// Fails with the reason why the way cannot be used.
    fn of(tags: Tags<'_>, travel: Travel) -> Result<Self, &'static str> {
        let class = class_of(tags, travel)?;
        if tags.lowercase("area").as_deref() == Some("yes") {
            return Err(AREA);
        }

        let keys = access::keys(travel);
        let signed = signed_traffic(tags, class, travel).ok_or(REVERSIBLE)?;
        let goes_forward = signed != Traffic::Backward && permission(tags, keys, "forward") != Some(false);
        let goes_backward = signed != Traffic::Forward && permission(tags, keys, "backward") != Some(false);
        let traffic = match (goes_forward, goes_backward) {
            (true, true) => Traffic::TwoWay,
            (true, false) => Traffic::Forward,
            (false, true) => Traffic::Backward,
            (false, false) => return Err(NO_ACCESS),
        };

        let signs = match travel {
            Travel::Lorry => signs::read(tags),
            Travel::Car => signs::read(Tags(
                &tags.0.iter().copied().filter(|(key, _)| !key.contains("hgv")).collect_vec(),
            )),
            Travel::Bicycle | Travel::Foot => Signs::default(),
        };
        let is_for_emergencies = travel.has_motor()
            && tags.get("service") == Some("emergency_access")
            && permission(tags, keys, "forward").is_none();

        let name = tags.first(&["name", "ref"]).map(String::from);
        let signs = (signs != Signs::default()).then(|| Box::new(signs));
        Ok(Self { class, traffic, name, signs, is_for_emergencies })
    }
}

fn class_of(tags: Tags<'_>, travel: Travel) -> Result<&'static RoadClass, &'static str> {
    let highway = tags.lowercase("highway").unwrap_or_default();
    if matches!(highway.as_str(), "proposed" | "planned" | "construction" | "abandoned" | "disused" | "razed")
    {
        return Err(NOT_BUILT);
    }
    let class = ROAD_CLASSES.iter().find(|class| class.name == highway).ok_or(OTHER_CLASS)?;

    // A sign may open a footway to bicycles.
    let is_invited =
        !travel.has_motor() && permission(tags, &access::keys(travel)[..1], "forward") == Some(true);
    if class.users.contains(&travel) || is_invited { Ok(class) } else { Err(OTHER_CLASS) }
}

/// `None` where the direction changes with the time of day, so that neither can be counted on.
fn signed_traffic(tags: Tags<'_>, class: &RoadClass, travel: Travel) -> Option<Traffic> {
    let keys: &[&str] = match travel {
        Travel::Lorry => &["oneway:hgv", "oneway:motor_vehicle", "oneway:vehicle", "oneway"],
        Travel::Car => &["oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"],
        Travel::Bicycle => &["oneway:bicycle", "oneway:vehicle", "oneway"],
        Travel::Foot => &["oneway:foot"],
    };
    let is_roundabout = matches!(tags.lowercase("junction").as_deref(), Some("roundabout" | "circular"));
    let has_contraflow = tags.get("cycleway").is_some_and(|lane| lane.starts_with("opposite"));

    match tags.first(keys).map(str::to_lowercase).as_deref() {
        _ if travel == Travel::Bicycle && has_contraflow => Some(Traffic::TwoWay),
        Some("yes" | "true" | "1") => Some(Traffic::Forward),
        Some("-1" | "reverse") => Some(Traffic::Backward),
        Some("no" | "false" | "0" | "alternating") => Some(Traffic::TwoWay),
        Some("reversible") => None,
        _ if travel != Travel::Foot && (is_roundabout || class.name == "motorway") => Some(Traffic::Forward),
        _ => Some(Traffic::TwoWay),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn access_may_close_one_direction() {
        let traffic = |key, oneway| {
            let tags = [("highway", "residential"), (key, "no"), ("oneway", oneway)];
            Driving::of(Tags(&tags), Travel::Lorry).ok().map(|way| way.traffic)
        };

        assert_eq!(traffic("vehicle:backward", "no"), Some(Traffic::Forward));
        assert_eq!(traffic("hgv:forward", "no"), Some(Traffic::Backward));
        assert_eq!(traffic("hgv:forward", "yes"), None);
    }
}
