//! Distances, times and loads as a driver says them.

use crate::model::{Amount, Instance};

pub fn distance(metres: f64) -> String {
    match (metres / 10.0).round().max(1.0) * 10.0 {
        rounded @ ..1000.0 => format!("{rounded} m"),
        _ => format!("{:.1} km", metres / 1000.0),
    }
}

/// `HH:MM`. Night work starts again at 00:00, as a watch does.
pub fn time_of_day(seconds: Amount) -> String {
    let minutes = (seconds.to_f64() / 60.0) as u64;
    format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60)
}

pub fn duration(seconds: Amount) -> String {
    match (seconds.to_f64() / 60.0).round().max(1.0) as u64 {
        minutes @ ..60 => format!("{minutes} min"),
        minutes => format!("{} h {:02} min", minutes / 60, minutes % 60),
    }
}

pub fn load(amount: Amount, instance: &Instance) -> String {
    let value = amount.to_f64();
    let rounded = if value < 100.0 { (value * 100.0).round() / 100.0 } else { value.round() };

    match instance.demand_unit.as_ref().map(|unit| unit.as_str()) {
        Some("kg") if value >= 1000.0 => format!("{:.1} t", value / 1000.0),
        Some(unit) => format!("{rounded} {unit}"),
        None => rounded.to_string(),
    }
}

pub fn ordinal(number: usize) -> String {
    let ending = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}
