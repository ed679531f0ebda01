//! Reads the cells of a row by their columns' roles.

use serde_json::{Map, Value, json};

use super::direction::{Dialect, Flow};
use super::roles::{Column, Columns};
use crate::formats::read::cell::{self, A_BARE_FORMULA, Cell};
use crate::formats::read::role::{Content, Role};
use crate::formats::read::settings::ColumnSettings;
use crate::formats::read::traffic::Traffic;
use crate::model::{Fault, StreetDraft};

/// A list in a cell is cut off here. That is past every limit, so the street is still refused.
const MOST_ITEMS: usize = 1000;

pub struct RowReader<'a> {
    columns: &'a Columns,
    /// `None` while nothing has shown which it is.
    decimal: Option<char>,
    dialect: Dialect,
    /// The roles whose numbers are in a strange unit, so that only their signs are read.
    only_signs: &'static [Role],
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
        settings: ColumnSettings<'_>,
        rows: &[&[Cell]],
        warnings: &mut Vec<String>,
    ) -> Self {
        let mut reader =
            Self { columns, decimal: settings.decimal, dialect: Dialect::default(), only_signs: &[] };
        if reader.decimal.is_none() {
            reader.decimal =
                rows.iter().find_map(|row| reader.typed_numbers(row).find_map(cell::decimal_mark));
        }
        if reader.decimal.is_none()
            && let Some(text) =
                rows.iter().flat_map(|row| reader.typed_numbers(row)).find(|text| text.contains('.'))
        {
            warnings.push(format!(
                "the dot in {text:?} is read as a decimal mark; if it marks thousands, set \"decimal\" to \",\""
            ));
        }

        if let Some(index) = columns.index(Role::Direction) {
            let is_pgrouting =
                ["SOURCE", "TARGET", "REVERSECOST"].iter().all(|label| columns.labelled(label).is_some());
            reader.dialect = Dialect::of(rows.iter().map(|row| Cell::at(row, index)), is_pgrouting);

            if let Some((reading, other)) = reader.dialect.doubt() {
                let heading = &columns.headings[index];
                let setting = json!({"values": {heading: {"N": other}}});
                warnings.push(format!("N in the column {heading:?} is read as {reading}; if it means {other}, give the settings {setting}"));
            }
        }

        // A reverse cost is in the unit of the column "cost", and not in that of one that was named in its place.
        let usual_cost = columns.labelled("COST");
        if usual_cost.is_some()
            && usual_cost != columns.index(Role::Cost)
            && !settings.decides(Role::ReverseCost)
        {
            reader.read_only_signs_of(&[Role::ReverseCost], warnings);
        }
        reader
    }

    pub fn read_only_signs_of(&mut self, roles: &'static [Role], warnings: &mut Vec<String>) {
        self.only_signs = roles;
        for role in roles.iter().filter(|&&role| self.columns.has(role)) {
            let name = role.name();
            warnings.push(format!(
                "the column for {name} seems to be in another unit, so it only closes the directions where it is \
                 negative; name it under columns.{name} to use its numbers"
            ));
        }
    }

    /// The number that a row has for a role.
    pub fn number(&self, row: &[Cell], role: Role) -> Option<f64> {
        let column = self.columns.used.iter().find(|column| column.role == role)?;
        Entry { column, cell: Cell::at(row, column.index) }.number(self.decimal).ok()?.as_f64()
    }

    /// The fields of a street that a row gives, apart from its direction.
    pub fn fields(&self, row: &[Cell]) -> Result<Map<String, Value>, Fault> {
        let mut fields = Map::new();
        let mut named_demand = Map::new();

        for entry in self.entries(row) {
            let value = match entry.column.role.content() {
                _ if entry.cell.text() == A_BARE_FORMULA => {
                    let remedy =
                        "open the workbook in a spreadsheet program and save it, which stores the values";
                    return Err(entry.refusal("missing_value", remedy));
                }
                Content::Id => entry.id()?.into(),
                Content::Text => entry.cell.text().into(),
                Content::Number => entry.number(self.decimal)?,
                Content::YesOrNo => entry.flag()?.into(),
                Content::Windows => entry.windows()?,
                Content::IdList => entry.id_list(),
                Content::Traffic => continue,
            };

            if let Some(compartment) = &entry.column.compartment {
                named_demand.insert(compartment.clone(), value);
            } else {
                fields.insert(entry.column.role.name().into(), value);
            }
        }

        if !named_demand.is_empty() {
            fields.insert("demand".into(), named_demand.into());
        }
        Ok(fields)
    }

    pub fn street(&self, row: &[Cell]) -> Result<RowStreet, Fault> {
        let mut fields = self.fields(row)?;
        let flow = self.flow(row, &mut fields)?;
        for role in self.only_signs {
            fields.shift_remove(role.name());
        }

        let mut draft = StreetDraft::default();
        for (key, value) in fields {
            draft.set(&key, value);
        }
        draft.street.closed |= flow == Flow::Closed;
        draft.street.one_way = matches!(flow, Flow::Open(Traffic::Forward | Traffic::Backward));

        let is_reversed = flow == Flow::Open(Traffic::Backward);
        if is_reversed {
            turn_round(&mut draft);
        }
        Ok(RowStreet { draft, is_reversed })
    }

    /// Where there is a cost for each direction, a negative one closes its direction, and is taken out.
    fn flow(&self, row: &[Cell], fields: &mut Map<String, Value>) -> Result<Flow, Fault> {
        let marked = match self.entries(row).find(|entry| entry.column.role == Role::Direction) {
            Some(entry) => entry.flow(&self.dialect)?,
            None => Flow::Open(Traffic::TwoWay),
        };
        let mut goes_forward = matches!(marked, Flow::Open(Traffic::TwoWay | Traffic::Forward));
        let mut goes_backward = matches!(marked, Flow::Open(Traffic::TwoWay | Traffic::Backward));

        if let Some(reverse_cost) = fields.get("reverse_cost").and_then(Value::as_f64) {
            if fields.get("cost").and_then(Value::as_f64).is_some_and(|cost| cost < 0.0) {
                goes_forward = false;
                fields.insert("cost".into(), reverse_cost.abs().into());
            }
            if reverse_cost < 0.0 {
                goes_backward = false;
                fields.shift_remove("reverse_cost");
            }
        }

        Ok(match (goes_forward, goes_backward) {
            (true, true) => Flow::Open(Traffic::TwoWay),
            (true, false) => Flow::Open(Traffic::Forward),
            (false, true) => Flow::Open(Traffic::Backward),
            (false, false) => Flow::Closed,
        })
    }

    fn entries<'r>(&'r self, row: &'r [Cell]) -> impl Iterator<Item = Entry<'r>> {
        let entries =
            self.columns.used.iter().map(|column| Entry { column, cell: Cell::at(row, column.index) });
        entries.filter(|entry| !entry.cell.is_blank())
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

        let id = self.cell.id();
        if matches!(self.column.role, Role::From | Role::To) && is_rounded(&id) {
            let remedy = "the spreadsheet has rounded the id; export the table again with the column as text";
            return Err(self.refusal("invalid_id", remedy));
        }
        Ok(id)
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

    fn flow(&self, dialect: &Dialect) -> Result<Flow, Fault> {
        let remedy = "write 1 for forward only, -1 for backward only, or 0 for both, or map the value to forward, \
                      backward, both or closed with the setting values";
        dialect.flow(&self.cell.text()).ok_or_else(|| self.refusal("unknown_value", remedy))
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

/// Whether a long number has become one such as 1.23457E+11, which many others become too.
fn is_rounded(id: &str) -> bool {
    id.split_once("E+").is_some_and(|(digits, power)| {
        cell::plain_number(digits).is_some_and(|digits| digits.abs() < 10.0) && power.parse::<u8>().is_ok()
    })
}

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split([';', ',', '|', '\n']).map(str::trim).filter(|item| !item.is_empty()).take(MOST_ITEMS)
}
