//! Drafts of JSON instances.

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::RawValue;

use super::{Draft, Source};
use crate::model::{Fault, Faults, Field, Instance, SizeLimits};

impl Draft {
    /// Fails only if the document is no object.
    pub fn from_value(document: &Value, limits: SizeLimits) -> Result<Self, Faults> {
        let (_, faults) = Field::walk(document, |root| root.entries().is_some());
        let mut draft = faults.or(Self::without_streets(limits))?;

        for (key, value) in document.as_object().into_iter().flatten() {
            draft.set(key, value);
        }
        Ok(draft)
    }

    /// The same for text, of which it parses one street or node at a time. The text must have been found
    /// to be JSON before, since a syntax error is not given its line.
    pub fn from_text(text: &str, limits: SizeLimits) -> Result<Self, Faults> {
        if !text.trim_start().starts_with('{') {
            return Self::from_value(&parse(text)?, limits);
        }

        let mut draft = Self::without_streets(limits);
        for (key, raw) in parse::<BTreeMap<String, &RawValue>>(text)? {
            let is_long_list = matches!(key.as_str(), "streets" | "nodes") && raw.get().starts_with('[');
            if !is_long_list {
                draft.set(&key, &parse(raw.get())?);
                continue;
            }

            draft.set(&key, &Value::Array(Vec::new()));
            for item in parse::<Vec<&RawValue>>(raw.get())? {
                let item = parse(item.get())?;
                if key == "streets" { draft.read_street(&item, Source::List) } else { draft.read_node(&item) }
            }
        }
        Ok(draft)
    }

    /// A draft whose streets count as missing until they are set.
    fn without_streets(limits: SizeLimits) -> Self {
        let mut draft = Self::new(limits);
        draft.set("streets", &Value::Null);
        draft
    }
}

impl Instance {
    /// Reads and validates a document, reporting every fault.
    #[cfg(test)]
    pub(crate) fn from_document(document: &Value, limits: SizeLimits) -> Result<Self, Faults> {
        Draft::from_value(document, limits)?.finish()
    }

    /// Reads what was validated before it was stored. Checks added since must not lock it out.
    pub(crate) fn from_stored(text: &str) -> Result<Self, Faults> {
        Draft::from_text(text, SizeLimits::NONE)?.finish_stored()
    }
}

fn parse<'a, T: serde::Deserialize<'a>>(text: &'a str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| {
        Fault::new("invalid_json", format!("this is not valid JSON: {error}"), "correct the JSON").at("")
    })
}
