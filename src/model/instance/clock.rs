//! Times of day, in seconds from midnight.

use std::fmt;

use serde::{Serialize, Serializer};
use utoipa::openapi::RefOr;
use utoipa::openapi::schema::{ArrayBuilder, ObjectBuilder, OneOfBuilder, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

use crate::model::field::brief;
use crate::model::{Amount, Field, MOST_WINDOWS, record};

/// The latest clock time: 1,000 hours. A larger number is likelier to be a timestamp than a time of day.
const LATEST_S: f64 = 3_600_000.0;

/// From one clock time to another, both included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Window {
    pub opens: Amount,
    pub closes: Amount,
}

record! {
    /// One break between two steps of a route. A route that is back before the window closes needs none.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, ToSchema)]
    pub struct Break {
        /// Its length in seconds.
        pub time_s: Amount = Field::amount => "give the break's length in seconds",
        /// When it may start.
        pub window: Window = Window::read => "give the first and the last time at which the break may start",
    }
}

impl Window {
    /// When work can start for a vehicle that arrives `now`; `None` after the last window.
    pub fn earliest_start(windows: &[Self], now: Amount) -> Option<Amount> {
        if windows.is_empty() {
            return Some(now);
        }
        windows.iter().find(|window| now <= window.closes).map(|window| now.max(window.opens))
    }

    /// The last moment up to `limit` at which work can start; `None` before the first window.
    pub fn latest_start(windows: &[Self], limit: Amount) -> Option<Amount> {
        if windows.is_empty() {
            return Some(limit);
        }
        windows.iter().rfind(|window| window.opens <= limit).map(|window| limit.min(window.closes))
    }

    pub(super) fn read(field: &Field<'_>) -> Option<Self> {
        let is_pair = field.value().as_array().is_some_and(|items| items.len() == 2);
        if !is_pair {
            let cause = format!("{} is not a pair of times", brief(&field.value().to_string()));
            field.fault("wrong_type", cause, "give a start and an end, such as [\"06:00\", \"13:30\"]");
            return None;
        }

        let times = field.list(clock_time)?;
        let window = Self { opens: times[0], closes: times[1] };
        if window.closes < window.opens {
            let cause = format!("the window {window} closes before it opens");
            let remedy =
                "swap the two times, or for night work count on past 24:00, as in [\"22:00\", \"29:30\"]";
            field.fault("window_reversed", cause, remedy);
            return None;
        }
        Some(window)
    }

    /// Reads a list of windows, and sorts them and merges those that overlap.
    pub(super) fn read_list(field: &Field<'_>) -> Option<Vec<Self>> {
        if field.value()[0].is_string() || field.value()[0].is_number() {
            let remedy = "put each window in a list of its own, such as [[\"09:00\", \"13:00\"]]";
            field.fault("wrong_type", "windows is a list of times, not of windows", remedy);
            return None;
        }
        let mut windows = field.short_list(MOST_WINDOWS, Self::read)?;
        windows.sort_unstable_by_key(|window| window.opens);

        let mut merged: Vec<Self> = Vec::new();
        for window in windows {
            match merged.last_mut() {
                Some(last) if window.opens <= last.closes => last.closes = last.closes.max(window.closes),
                _ => merged.push(window),
            }
        }
        Some(merged)
    }
}

/// `"HH:MM"`, `"HH:MM:SS"` or a number of seconds.
fn clock_time(field: &Field<'_>) -> Option<Amount> {
    let Some(text) = field.value().as_str() else {
        return field.number(0.0..=LATEST_S).map(Amount::from_f64);
    };

    let seconds = seconds_in(text.trim());
    if seconds.is_none() {
        let cause = format!("\"{}\" is not a clock time", brief(text));
        field.fault(
            "invalid_time",
            cause,
            "give \"HH:MM\", \"HH:MM:SS\" or a number of seconds from midnight",
        );
    }
    seconds.map(|seconds| Amount::ONE.times(seconds))
}

fn seconds_in(text: &str) -> Option<usize> {
    let number = |part: &str, digits: std::ops::RangeInclusive<usize>| {
        let is_plain = digits.contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
        if is_plain { part.parse::<usize>().ok() } else { None }
    };

    let mut parts = text.splitn(3, ':');
    let hours = number(parts.next()?, 1..=3)?;
    let minutes = number(parts.next()?, 2..=2)?;
    let seconds = number(parts.next().unwrap_or("00"), 2..=2)?;
    (minutes < 60 && seconds < 60).then_some(hours * 3600 + minutes * 60 + seconds)
}

/// Shows seconds from midnight as `HH:MM`, or as `HH:MM:SS` if they are not a whole minute.
pub struct ClockTime(pub Amount);

impl fmt::Display for ClockTime {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Rounded up, so that a vehicle that is just too late does not seem to be on time.
        let seconds = self.0.to_f64().ceil() as u64;
        write!(out, "{:02}:{:02}", seconds / 3600, seconds / 60 % 60)?;
        if !seconds.is_multiple_of(60) {
            write!(out, ":{:02}", seconds % 60)?;
        }
        Ok(())
    }
}

impl fmt::Display for Window {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "from {} to {}", ClockTime(self.opens), ClockTime(self.closes))
    }
}

impl Serialize for Window {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        [self.opens, self.closes].serialize(out)
    }
}

impl PartialSchema for Window {
    fn schema() -> RefOr<Schema> {
        let time = OneOfBuilder::new()
            .item(ObjectBuilder::new().schema_type(Type::String))
            .item(ObjectBuilder::new().schema_type(Type::Number));
        let description = "A start and an end. Each is `HH:MM`, `HH:MM:SS` or seconds from midnight, and may \
                           pass `24:00`.";
        ArrayBuilder::new()
            .items(time)
            .min_items(Some(2))
            .max_items(Some(2))
            .description(Some(description))
            .into()
    }
}

impl ToSchema for Window {}
