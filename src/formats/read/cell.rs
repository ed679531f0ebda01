//! One value of a table or of a feature's properties, and the ways in which people write such values.

use std::borrow::Cow;

use serde_json::{Number, Value};

use crate::formats::text::keyword;

/// What a workbook's date cell reads as.
pub const A_DATE: &str = "a date";
/// What a formula reads as if the program that wrote the workbook did not work it out.
pub const A_BARE_FORMULA: &str = "a formula without a stored value";
/// What spreadsheets put in place of a value. As node ids they would join streets that never meet.
const SPOILT: [&str; 9] =
    [A_DATE, A_BARE_FORMULA, "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"];

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    #[default]
    Blank,
    /// Trimmed, and not empty.
    Text(Box<str>),
    /// A number that the file stores as one, so that it has no decimal mark to misread.
    Number(Number),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        match text.trim() {
            "" => Self::Blank,
            text => Self::Text(text.into()),
        }
    }
}

impl From<&Value> for Cell {
    fn from(value: &Value) -> Self {
        match value {
            Value::Null => Self::Blank,
            Value::String(text) => text.as_str().into(),
            Value::Number(number) => Self::Number(number.clone()),
            other => other.to_string().as_str().into(),
        }
    }
}

impl Cell {
    /// A row may end before its blanks.
    pub fn at(row: &[Self], index: usize) -> &Self {
        static BLANK: Cell = Cell::Blank;
        row.get(index).unwrap_or(&BLANK)
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + if let Self::Text(text) = self { text.len() } else { 0 }
    }

    /// As it is compared with a value in the settings.
    pub fn plain(&self) -> String {
        self.id().to_lowercase()
    }

    pub fn is_blank(&self) -> bool {
        *self == Self::Blank
    }

    /// Whether a spreadsheet has replaced what was typed with a date or an error.
    pub fn is_spoilt(&self) -> bool {
        SPOILT.contains(&self.text().as_ref())
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Blank => "".into(),
            Self::Text(text) => text.as_ref().into(),
            Self::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string().into(),
            Self::Number(number) => number.to_string().into(),
        }
    }

    /// As an id. A data frame writes node 7 as 7.0, or in some countries as 7,0.
    pub fn id(&self) -> String {
        let text = self.text();
        match text.strip_suffix(".0").or(text.strip_suffix(",0")) {
            Some(whole) if whole.parse::<i64>().is_ok() => whole.into(),
            _ => text.into(),
        }
    }
}

/// Yes or no, in the languages that spreadsheets write them.
pub fn flag(text: &str) -> Option<bool> {
    match plain_number(text) {
        Some(0.0) => return Some(false),
        Some(1.0) => return Some(true),
        Some(_) => return None,
        None => {}
    }

    match keyword(text).as_str() {
        "TRUE" | "T" | "YES" | "Y" | "X" | "JA" | "WAHR" | "OUI" | "VRAI" | "SI" | "SIM" => Some(true),
        "FALSE" | "F" | "NO" | "N" | "NEIN" | "FALSCH" | "NON" | "FAUX" | "NAO" => Some(false),
        _ => None,
    }
}

/// The decimal mark, if a number shows it beyond doubt.
pub fn decimal_mark(text: &str) -> Option<char> {
    match (number(text, '.'), number(text, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// Reads a number with this decimal mark. The other mark, a space or an apostrophe may part thousands.
pub fn number(text: &str, decimal: char) -> Option<f64> {
    let text = text.trim().replace('−', "-");
    let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));

    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    if groups.len() > 1 && !are_thousands(&groups) {
        return None;
    }

    let mut plain = groups.concat();
    if !fraction.is_empty() {
        plain = format!("{plain}.{fraction}");
    }
    plain.parse().ok().filter(|number: &f64| number.is_finite())
}

fn are_thousands(groups: &[&str]) -> bool {
    let first = groups[0].trim_start_matches(['-', '+']);
    let starts_well = (1..=3).contains(&first.len()) && !first.starts_with('0');
    starts_well && groups[1..].iter().all(|group| group.len() == 3)
}

/// A number without thousands, under either decimal mark.
pub fn plain_number(text: &str) -> Option<f64> {
    text.replace(',', ".").replace('−', "-").parse().ok()
}
