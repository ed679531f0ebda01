//! The settings that speak of a column's values: `serve_where`, `drop_where` and `values`.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::cell::Cell;
use crate::model::Field;

/// Each costs a look at every row.
const MOST_COLUMNS: usize = 100;

/// That a column has one of some values.
pub struct Condition {
    pub heading: String,
    /// As `Cell::plain` writes them.
    pub values: HashSet<String>,
}

/// What to read in place of some values of a column.
pub struct ValueMap {
    pub heading: String,
    replacements: HashMap<String, Cell>,
}

impl Condition {
    pub fn read_all(field: &Field<'_>) -> Option<Vec<Self>> {
        by_heading(field, |heading, given| {
            let values = if given.value().is_array() { given.list(scalar)? } else { vec![scalar(given)?] };
            Some(Self { heading, values: values.iter().map(Cell::plain).collect() })
        })
    }

    pub fn holds_for(&self, cell: &Cell) -> bool {
        self.values.contains(&cell.plain())
    }
}

impl ValueMap {
    pub fn read_all(field: &Field<'_>) -> Option<Vec<Self>> {
        by_heading(field, |heading, given| {
            let mut replacements = HashMap::new();
            for (old, new) in given.entries()? {
                let cell = Cell::from(new.value());
                if cell.bytes() > 1000 {
                    new.fault("out_of_range", "this value is too long", "use at most 900 bytes");
                }
                replacements.insert(Cell::from(old).plain(), cell);
            }
            Some(Self { heading, replacements })
        })
    }

    /// `*` stands for every value that is not listed, except a blank.
    pub fn replacement(&self, cell: &Cell) -> Option<&Cell> {
        match self.replacements.get(&cell.plain()) {
            None if !cell.is_blank() => self.replacements.get("*"),
            listed => listed,
        }
    }
}

fn by_heading<T>(field: &Field<'_>, read: impl Fn(String, &Field<'_>) -> Option<T>) -> Option<Vec<T>> {
    if field.entries()?.count() > MOST_COLUMNS {
        field.fault("out_of_range", "too many columns are named", format!("name at most {MOST_COLUMNS}"));
        return None;
    }
    field.entries()?.map(|(heading, given)| read(heading.into(), &given)).collect()
}

fn scalar(field: &Field<'_>) -> Option<Cell> {
    if let Value::Array(_) | Value::Object(_) = field.value() {
        field.fault("wrong_type", "this is not a single value", "give a text, a number, or null for a blank");
        return None;
    }
    Some(field.value().into())
}
