//! What is wrong with an input: where, why, and what to do about it.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Faults past this many are counted but not listed, which bounds the size of an error.
const MOST_LISTED: usize = 1000;

/// One thing wrong with an input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Fault {
    /// A stable name for the kind of fault, such as `duplicate_id`.
    pub code: String,
    /// The line of a text file, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// The place in a JSON document (RFC 6901).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pointer: Option<String>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

impl Fault {
    pub(crate) fn new(code: &str, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let cause = printable(&cause.into());
        Self { code: code.into(), line: None, pointer: None, cause, remedy: remedy.into() }
    }

    pub(crate) fn missing(key: &str, remedy: &str) -> Self {
        Self::new("missing_field", format!("\"{key}\" is missing"), remedy)
    }

    pub(crate) fn at(self, pointer: impl Into<String>) -> Self {
        Self { pointer: Some(pointer.into()), ..self }
    }

    /// Whether it is about the value at this pointer, or about a part of it.
    pub(crate) fn is_under(&self, pointer: &str) -> bool {
        let rest = self.pointer.as_deref().and_then(|own| own.strip_prefix(pointer));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.line, self.pointer.as_deref()) {
            (Some(line), _) => write!(out, "line {line}: ")?,
            (None, Some(pointer)) if !pointer.is_empty() => write!(out, "{}: ", printable(pointer))?,
            _ => {}
        }
        write!(out, "{}; {}", self.cause, self.remedy)
    }
}

/// Every fault found in an input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Faults {
    listed: Vec<Fault>,
    unlisted: usize,
}

impl Faults {
    /// The faults, up to the first thousand.
    pub fn as_slice(&self) -> &[Fault] {
        &self.listed
    }

    pub(crate) fn count(&self) -> usize {
        self.listed.len() + self.unlisted
    }

    pub(crate) fn push(&mut self, fault: Fault) {
        if self.listed.len() < MOST_LISTED { self.listed.push(fault) } else { self.unlisted += 1 }
    }

    /// Adds a fault that takes some work to put in words, which is saved if it would not be listed.
    pub(crate) fn push_with(&mut self, fault: impl FnOnce() -> Fault) {
        if self.listed.len() < MOST_LISTED { self.listed.push(fault()) } else { self.unlisted += 1 }
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.unlisted += other.unlisted;
        other.listed.into_iter().for_each(|fault| self.push(fault));
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(&Fault) -> bool) {
        self.listed.retain(keep);
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Fault> {
        self.listed.iter_mut()
    }

    /// Makes the pointers relative to a document that holds this one at `prefix`.
    pub(crate) fn under(mut self, prefix: &str) -> Self {
        for fault in self.iter_mut() {
            fault.pointer = Some(format!("{prefix}{}", fault.pointer.as_deref().unwrap_or_default()));
        }
        self
    }

    pub(crate) fn or<T>(self, value: T) -> Result<T, Self> {
        if self.listed.is_empty() { Ok(value) } else { Err(self) }
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self { listed: vec![fault], unlisted: 0 }
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.listed.iter().map(Fault::to_string).collect();
        out.write_str(&lines.join("\n"))?;
        if self.unlisted > 0 {
            write!(out, "\nand {} more", self.unlisted)?;
        }
        Ok(())
    }
}

impl std::error::Error for Faults {}

/// Users' text made safe for one line of a terminal or a log.
pub fn printable(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() { line.extend(letter.escape_default()) } else { line.push(letter) }
    }
    line
}
