//! JSON text, for instances, settings, plans and job specs alike.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::census::Census;
use crate::model::{Fault, SizeLimits, checkpoint};

/// Parses a JSON file in any encoding.
pub fn parse(bytes: &[u8]) -> Result<Value, Fault> {
    serde_json::from_str(&super::text::decode(bytes)?).map_err(invalid)
}

/// The same, but it first refuses a file that holds more than the limits allow.
pub fn parse_within(bytes: &[u8], limits: SizeLimits) -> Result<Value, Fault> {
    let text = super::text::decode(bytes)?;
    check(&text, limits)?;
    serde_json::from_str(&text).map_err(invalid)
}

/// Checks a text's syntax and its size, and builds nothing.
///
/// A whole `Value` takes many times its text's memory. So a reader takes a checked text apart with
/// [`Members`] and [`items`], and builds a [`value`] of one feature at a time.
pub fn check(text: &str, limits: SizeLimits) -> Result<(), Fault> {
    Census::of(text).map_err(invalid)?.check(limits)
}

/// Builds a part of a checked text.
pub fn value(part: &str) -> Value {
    serde_json::from_str(part).unwrap_or_default()
}

/// The items of a list, each still as text. `None` for any other value.
pub fn items(part: &str) -> Option<Vec<&str>> {
    let items: Vec<&RawValue> = serde_json::from_str(part).ok()?;
    Some(items.into_iter().map(RawValue::get).collect())
}

/// The members of an object in their order, each still as text.
#[derive(Default)]
pub struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Members<'a> {
    /// Any other value has none.
    pub fn of(part: &'a str) -> Self {
        serde_json::Deserializer::from_str(part).deserialize_map(Self::default()).unwrap_or_default()
    }

    /// The text `null` for a key that is not there. Of a key that is repeated, the last value counts.
    pub fn get(&self, key: &str) -> &'a str {
        self.0.iter().rfind(|(known, _)| known == key).map_or("null", |&(_, value)| value.get())
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(key, _)| key.as_str())
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some(member) = object.next_entry()? {
            checkpoint();
            self.0.push(member);
        }
        Ok(self)
    }
}

fn invalid(error: serde_json::Error) -> Fault {
    let remedy = if error.is_eof() { "send the whole document" } else { "correct the JSON there" };
    Fault::new("invalid_json", format!("this is not valid JSON: {error}"), remedy)
        .on_line(error.line().max(1))
}
