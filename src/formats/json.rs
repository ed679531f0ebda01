//! JSON text, for instances, settings, plans and job specs alike.

use serde_json::Value;

use super::census::Census;
use crate::model::{Fault, SizeLimits};

/// Parses a JSON file in any encoding.
pub fn parse(bytes: &[u8]) -> Result<Value, Fault> {
    serde_json::from_str(&super::text::decode(bytes)?).map_err(invalid)
}

/// The same, but it first refuses a file that holds more than the limits allow.
pub fn parse_within(bytes: &[u8], limits: SizeLimits) -> Result<Value, Fault> {
    let text = super::text::decode(bytes)?;
    Census::of(&text).map_err(invalid)?.check(limits)?;
    serde_json::from_str(&text).map_err(invalid)
}

fn invalid(error: serde_json::Error) -> Fault {
    let remedy = if error.is_eof() { "send the whole document" } else { "correct the JSON there" };
    Fault::new("invalid_json", format!("this is not valid JSON: {error}"), remedy)
        .on_line(error.line().max(1))
}
