//! JSON text, for instances, settings, plans and job specs alike.

use serde_json::Value;

use crate::model::Fault;

/// Parses a JSON file in any encoding.
pub fn parse(bytes: &[u8]) -> Result<Value, Fault> {
    parse_text(&super::text::decode(bytes)?)
}

pub(super) fn parse_text(text: &str) -> Result<Value, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let remedy = if error.is_eof() { "send the whole document" } else { "correct the JSON there" };
        Fault::new("invalid_json", format!("this is not valid JSON: {error}"), remedy)
            .on_line(error.line().max(1))
    })
}
