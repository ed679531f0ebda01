//! Limits on speed, weight and size, in the units that OpenStreetMap's tags use.

use super::tags::Tags;
use crate::formats::read::globe::rounded;
use crate::formats::read::traffic::Signs;

const KM_A_MILE: f64 = 1.609_344;
const METRES_A_FOOT: f64 = 0.3048;
const METRES_AN_INCH: f64 = 0.0254;

/// Walking pace has no legal figure in most countries. This is the usual reading, in km/h.
const WALKING_PACE: f64 = 7.0;
/// No real limit is outside this range in km/h, tonnes or metres.
const PLAUSIBLE: std::ops::RangeInclusive<f64> = 0.1..=1000.0;
/// Values which say that no limit is posted.
const NO_LIMIT: [&str; 7] =
    ["none", "no", "default", "below_default", "unsigned", "no_sign", "no_indications"];

pub fn read(tags: Tags<'_>) -> Signs {
    let mut has_unread_limit = false;

    // Where several keys limit one measure, a vehicle must keep to the lowest.
    let mut lowest = |keys: &[&str], read: fn(&str) -> Option<f64>| {
        let mut limits = Vec::new();
        for value in keys.iter().filter_map(|key| tags.lowercase(key)) {
            match lowest_of(&value, read) {
                Some(limit) => limits.push(rounded(limit, 3)),
                None if NO_LIMIT.contains(&value.as_str()) => {}
                None => has_unread_limit = true,
            }
        }
        limits.into_iter().reduce(f64::min)
    };

    // A key for lorries overrules the general one, even when it lifts the limit.
    let weight_key = if tags.get("maxweight:hgv").is_some() { "maxweight:hgv" } else { "maxweight" };
    Signs {
        forward_speed: speed_limit(tags, "forward"),
        backward_speed: speed_limit(tags, "backward"),
        max_weight_t: lowest(&[weight_key, "maxweightrating", "maxweightrating:hgv"], tonnes),
        max_height_m: lowest(&["maxheight", "maxheight:physical"], metres),
        max_width_m: lowest(&["maxwidth", "maxwidth:physical"], metres),
        has_unread_limit,
    }
}

/// `direction` is "forward" or "backward".
fn speed_limit(tags: Tags<'_>, direction: &str) -> Option<f64> {
    let for_lorries = format!("maxspeed:hgv:{direction}");
    let for_all = format!("maxspeed:{direction}");

    let value = tags.first(&[&for_lorries, "maxspeed:hgv", &for_all, "maxspeed"])?;
    lowest_of(&value.to_lowercase(), km_an_hour)
}

/// A tag may hold several values, parted by semicolons.
fn lowest_of(values: &str, read: fn(&str) -> Option<f64>) -> Option<f64> {
    let limits = values.split(';').filter_map(|value| read(value.trim()));
    limits.filter(|limit| PLAUSIBLE.contains(limit)).reduce(f64::min)
}

fn km_an_hour(value: &str) -> Option<f64> {
    if value == "walk" {
        return Some(WALKING_PACE);
    }
    if let Some((country, zone)) = value.split_once(':') {
        return zone_speed(country, zone);
    }

    match quantity(value)? {
        (speed, "" | "km/h" | "kmh" | "kph") => Some(speed),
        (speed, "mph") => Some(speed * KM_A_MILE),
        _ => None,
    }
}

/// The limit that a value such as `DE:zone30` or `FR:urban` stands for. Limits outside towns differ by
/// country and are above the speeds of the road classes, so they count as none.
fn zone_speed(country: &str, zone: &str) -> Option<f64> {
    let unit = if matches!(country, "gb" | "uk" | "us") { KM_A_MILE } else { 1.0 };

    match zone {
        "urban" | "nsl_restricted" => Some(50.0),
        "bicycle_road" | "cyclestreet" => Some(30.0),
        "living_street" if matches!(country, "de" | "at") => Some(WALKING_PACE),
        "living_street" => Some(20.0),
        "walk" => Some(WALKING_PACE),
        _ => Some(zone.trim_start_matches("zone").trim_start_matches(':').parse::<f64>().ok()? * unit),
    }
}

fn tonnes(value: &str) -> Option<f64> {
    let (weight, unit) = quantity(value)?;
    let tonnes_a_unit = match unit {
        "" | "t" | "tonne" | "tonnes" => 1.0,
        "kg" => 0.001,
        "st" => 0.907_184_74,
        "lt" => 1.016_046_908_8,
        "lbs" | "lb" => 0.000_453_592_37,
        _ => return None,
    };
    Some(weight * tonnes_a_unit)
}

fn metres(value: &str) -> Option<f64> {
    let (size, unit) = quantity(value)?;
    match unit {
        "" | "m" => return Some(size),
        "cm" => return Some(size / 100.0),
        _ => {}
    }

    // Feet, and perhaps inches, as in 12'6".
    let rest = unit.strip_prefix(['\'', '′']).or(unit.strip_prefix("ft"))?.trim();
    let inches = match quantity(rest) {
        Some((inches, "" | "\"" | "″" | "''" | "in")) => inches,
        None if rest.is_empty() => 0.0,
        _ => return None,
    };
    Some(size * METRES_A_FOOT + inches * METRES_AN_INCH)
}

/// A number and the unit after it. A comma is a decimal mark, unless it could mark thousands.
fn quantity(value: &str) -> Option<(f64, &str)> {
    let is_in_number = |letter: char| letter.is_ascii_digit() || letter == '.' || letter == ',';
    let (number, unit) = value.split_at(value.find(|letter| !is_in_number(letter)).unwrap_or(value.len()));

    if number.split_once(',').is_some_and(|(_, rest)| rest.len() == 3) {
        return None;
    }
    Some((number.replace(',', ".").parse().ok()?, unit.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn signs(key: &str, value: &str) -> Signs {
        read(Tags(&[(key, value)]))
    }

    #[test]
    fn speeds_are_read_in_any_unit_and_by_zone() {
        let speed = |value| signs("maxspeed", value).forward_speed.map(|speed| rounded(speed, 1));

        for (value, expected) in
            [("30", 30.0), ("20 mph", 32.2), ("50;30", 30.0), ("walk", 7.0), ("RO:urban", 50.0)]
        {
            assert_eq!(speed(value), Some(expected), "{value}");
        }
        assert_eq!(speed("DE:zone:30"), Some(30.0));
        assert_eq!(speed("GB:zone20"), Some(32.2));
        for value in ["none", "signals", "DE:rural", "0", "DE:nan", ""] {
            assert_eq!(speed(value), None, "{value}");
        }
    }

    #[test]
    fn the_most_specific_speed_holds() {
        let found = read(Tags(&[("maxspeed", "50"), ("maxspeed:backward", "20")]));
        assert_eq!((found.forward_speed, found.backward_speed), (Some(50.0), Some(20.0)));

        let found = read(Tags(&[("maxspeed:forward", "70"), ("maxspeed:hgv", "40")]));
        assert_eq!(found.forward_speed, Some(40.0));
    }

    #[test]
    fn weights_and_sizes_become_tonnes_and_metres() {
        for (value, expected) in
            [("7.5", 7.5), ("3,5 t", 3.5), ("3500 kg", 3.5), ("10 st", 9.072), ("6000 lbs", 2.722)]
        {
            assert_eq!(signs("maxweight", value).max_weight_t, Some(expected), "{value}");
        }
        for (value, expected) in
            [("3.8", 3.8), ("2 m", 2.0), ("12'6\"", 3.81), ("10'", 3.048), ("6 ft 6 in", 1.981)]
        {
            assert_eq!(signs("maxheight", value).max_height_m, Some(expected), "{value}");
            assert_eq!(signs("maxwidth:physical", value).max_width_m, Some(expected), "{value}");
        }
        assert_eq!(read(Tags(&[("maxweight", "3.5"), ("maxweight:hgv", "none")])).max_weight_t, None);
    }

    #[test]
    fn a_limit_that_cannot_be_read_is_noted() {
        assert_eq!(signs("maxheight", "default"), Signs::default());
        for value in ["low", "3,500", "5 tons"] {
            assert_eq!(signs("maxweight", value), Signs { has_unread_limit: true, ..Signs::default() });
        }
    }
}
