//! Reads the cells of a row by their columns' roles.

use serde_json::{Map, Value, json};

use super::roles::{Column, Columns};
use crate::formats::read::cell::{self, Cell};
use crate::formats::read::role::Content;
use crate::formats::read::traffic::Traffic;
use crate::model::{Fault, StreetDraft};

/// A list in a cell is cut off here. That is past every limit, so the street is still refused.
const MOST_ITEMS: usize = 1000;

pub struct RowReader<'a> {
    columns: &'a Columns,
    /// `None` while nothing has shown which it is.
    decimal: Option<char>,
}

/// What a row says of a street.
pub struct RowStreet {
    pub draft: StreetDraft,
    /// Whether it is one-way against the row's order of ends. The draft is already turned round.
    pub is_reversed: bool,
}

impl<'a> RowReader<'a> {
    /// Unless the settings give the decimal mark, it is that of the first number that can be read only one way.
    pub fn new(
        columns: &'a Columns,
        decimal: Option<char>,
        mut rows: impl Iterator<Item = impl AsRef<[Cell]>>,
    ) -> Self {
        let mut reader = Self { columns, decimal };

        let has_numbers = columns.used.iter().any(|column| column.role.content() == Content::Number);
        if decimal.is_none() && has_numbers {
            reader.decimal =
                rows.find_map(|row| reader.typed_numbers(row.as_ref()).find_map(cell::decimal_mark));
        }
        reader
    }

    /// A warning, if nothing has shown whether the dot in a number such as 1.250 marks decimals.
    pub fn doubt<'r>(&self, rows: impl Iterator<Item = &'r [Cell]>) -> Option<String> {
        if self.decimal.is_some() {
            return None;
        }

        let text = rows.flat_map(|row| self.typed_numbers(row)).find(|text| text.contains('.'))?;
        Some(format!(
            "the dot in {text:?} is read as a decimal mark; if it marks thousands, set \"decimal\" to \",\""
        ))
    }

    pub fn street(&self, row: &[Cell]) -> Result<RowStreet, Fault> {
        let mut draft = StreetDraft::default();
        let mut traffic = Traffic::TwoWay;
        let mut named_demand = Map::new();

        for column in &self.columns.used {
            let Some(cell) = row.get(column.index).filter(|cell| !cell.is_blank()) else { continue };
            let entry = Entry { column, cell };

            let value = match column.role.content() {
                Content::Id => entry.id()?.into(),
                Content::Text => cell.text().into(),
                Content::Number => entry.number(self.decimal)?,
                Content::YesOrNo => entry.flag()?.into(),
                Content::Windows => entry.windows()?,
                Content::IdList => entry.id_list(),
                Content::Traffic => {
                    traffic = entry.traffic()?;
                    continue;
                }
            };

            if let Some(compartment) = &column.compartment {
                named_demand.insert(compartment.clone(), value);
            } else {
                draft.set(column.role.name(), value);
            }
        }

        if !named_demand.is_empty() {
            draft.set("demand", named_demand);
        }
        draft.street.one_way = traffic != Traffic::TwoWay;

        let is_reversed = traffic == Traffic::Backward;
        if is_reversed {
            turn_round(&mut draft);
        }
        Ok(RowStreet { draft, is_reversed })
    }

    /// The numbers of a row that are stored as text, and so have a decimal mark.
    fn typed_numbers<'r>(&self, row: &'r [Cell]) -> impl Iterator<Item = &'r str> {
        let columns = self.columns.used.iter().filter(|column| column.role.content() == Content::Number);
        columns.filter_map(|column| match row.get(column.index)? {
            Cell::Text(text) => Some(text.as_ref()),
            _ => None,
        })
    }
}

/// Swaps a street's ends, and makes its cost and time those of the direction that is now forward.
fn turn_round(draft: &mut StreetDraft) {
    std::mem::swap(&mut draft.street.from, &mut draft.street.to);

    // Setting a field also drops the fault of a placeholder, such as -1, in the direction that is closed.
    if let Some(cost) = draft.street.reverse_cost.take() {
        draft.set("cost", json!(cost));
    }
    if let Some(time) = draft.street.reverse_time_s.take() {
        draft.set("time_s", json!(time));
    }
}

/// A cell that is not blank, under its heading.
struct Entry<'a> {
    column: &'a Column,
    cell: &'a Cell,
}

impl Entry<'_> {
    fn id(&self) -> Result<String, Fault> {
        if self.cell.is_spoilt() {
            let remedy = "the spreadsheet has replaced the id; format the column as text and enter it again";
            return Err(self.refusal("invalid_id", remedy));
        }
        Ok(self.cell.id())
    }

    fn number(&self, decimal: Option<char>) -> Result<Value, Fault> {
        if let Cell::Number(number) = self.cell {
            return Ok(number.clone().into());
        }

        let text = self.cell.text();
        if decimal.is_none() && text.contains(',') && cell::number(&text, ',').is_some() {
            let remedy = "its comma may mark thousands or decimals; set \"decimal\" to \".\" or \",\"";
            return Err(self.refusal("ambiguous_number", remedy));
        }

        match cell::number(&text, decimal.unwrap_or('.')) {
            Some(number) => Ok(number.into()),
            None => {
                Err(self
                    .refusal("invalid_number", "write a number, with the same decimal mark as the others"))
            }
        }
    }

    fn flag(&self) -> Result<bool, Fault> {
        cell::flag(&self.cell.text()).ok_or_else(|| self.refusal("unknown_value", "write yes or no"))
    }

    fn traffic(&self) -> Result<Traffic, Fault> {
        let remedy = "write 1 for forward only, -1 for backward only, or 0 for both";
        cell::traffic(&self.cell.text()).ok_or_else(|| self.refusal("unknown_value", remedy))
    }

    /// From `06:00-07:30; 09:00-13:00`. The model checks the times.
    fn windows(&self) -> Result<Value, Fault> {
        if let Some(list) = self.json_list() {
            return Ok(list);
        }

        let mut windows = Vec::new();
        for window in items(&self.cell.text()) {
            let Some((opens, closes)) = window.split_once(['-', '–']) else {
                return Err(self.refusal("invalid_time", "write windows as 06:00-07:30; 09:00-13:00"));
            };
            windows.push(json!([opens.trim(), closes.trim()]));
        }
        Ok(windows.into())
    }

    /// From `large; narrow`.
    fn id_list(&self) -> Value {
        self.json_list().unwrap_or_else(|| items(&self.cell.text()).collect())
    }

    /// A layer's property may be a list as in a JSON instance.
    fn json_list(&self) -> Option<Value> {
        const LONGEST_TEXT: usize = 20_000;

        let text = self.cell.text();
        if !text.starts_with('[') || text.len() > LONGEST_TEXT {
            return None;
        }
        serde_json::from_str(&text).ok()
    }

    fn refusal(&self, code: &str, remedy: &str) -> Fault {
        let cause =
            format!("\"{:.40}\" in the column \"{}\" cannot be read", self.cell.text(), self.column.heading);
        Fault::new(code, cause, remedy)
    }
}

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split([';', ',', '|', '\n']).map(str::trim).filter(|item| !item.is_empty()).take(MOST_ITEMS)
}
