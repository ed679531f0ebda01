//! From a row of a table, or a feature's properties, to a street's fields.

use serde_json::{Map, Value};

use super::benchmark::header::keyword;
use super::hints::Hints;
use crate::model::{Fault, Faults};

/// What a workbook's date cell reads as.
pub const A_DATE: &str = "a date";
/// What spreadsheets put in place of a value. As node ids they would join streets that never meet.
const SPOILT: [&str; 8] = [A_DATE, "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"];

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Id,
    Name,
    From,
    To,
    Cost,
    ReverseCost,
    ServiceCost,
    Demand,
    Frequency,
    Required,
    Direction,
    Serve,
}

impl Role {
    /// As in `settings.columns` and, but for `direction`, in a street.
    pub const NAMES: &[(&str, Self)] = &[
        ("id", Self::Id),
        ("name", Self::Name),
        ("from", Self::From),
        ("to", Self::To),
        ("cost", Self::Cost),
        ("reverse_cost", Self::ReverseCost),
        ("service_cost", Self::ServiceCost),
        ("demand", Self::Demand),
        ("frequency", Self::Frequency),
        ("required", Self::Required),
        ("direction", Self::Direction),
        ("serve", Self::Serve),
    ];

    fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// The columns that take this role unasked, the likeliest first, as `label` writes them.
    fn usual(self) -> &'static str {
        match self {
            Self::Id => "ID EDGEID SEGMENTID LINKID",
            Self::Name => "NAME STREET STREETNAME ROADNAME ROAD FULLNAME LABEL TRAIL",
            Self::From => "FROM SOURCE NODE1 FROMNODE FROMID STARTNODE START ORIGIN TAIL U",
            Self::To => "TO TARGET NODE2 TONODE TOID ENDNODE END DESTINATION HEAD V",
            Self::Cost => {
                "COST LENGTH DISTANCE DIST LEN LENGTHM DISTANCEM LENGTHKM DISTANCEKM METRES METERS TIME TRAVELTIME WEIGHT"
            }
            Self::ReverseCost => "REVERSECOST",
            Self::ServiceCost => "SERVICECOST SERVCOST",
            Self::Demand => "DEMAND LOAD QUANTITY QTY",
            Self::Frequency => "FREQUENCY FREQ",
            Self::Required => "REQUIRED",
            // What the values of a column named "direction" mean differs from town to town.
            Self::Direction => "ONEWAY",
            Self::Serve => "SERVE",
        }
    }

    fn is_number(self) -> bool {
        matches!(self, Self::Cost | Self::ReverseCost | Self::ServiceCost | Self::Demand | Self::Frequency)
    }
}

/// A heading without its case, punctuation, or unit in brackets.
pub fn label(heading: &str) -> String {
    keyword(heading.split(['(', '[']).next().unwrap_or_default())
}

/// Which column has which role.
pub struct Columns {
    headings: Vec<String>,
    roles: Vec<(Role, usize)>,
    /// `None` when nothing shows which it is.
    decimal: Option<char>,
}

impl Columns {
    /// `guesses` says whether a role may go to a column by that usual name.
    pub fn find(headings: Vec<String>, hints: &Hints, guesses: impl Fn(Role, &str) -> bool) -> Self {
        let labels: Vec<String> = headings.iter().map(|heading| label(heading)).collect();
        let column = |role: Role| match hints.columns.iter().find(|(named, _)| *named == role) {
            Some((_, name)) => {
                let name = name.as_ref()?.trim();
                let exact =
                    headings.iter().position(|heading| heading.trim().to_lowercase() == name.to_lowercase());
                exact.or_else(|| labels.iter().position(|other| !other.is_empty() && *other == label(name)))
            }
            None => role
                .usual()
                .split(' ')
                .filter(|name| guesses(role, name))
                .find_map(|name| labels.iter().position(|other| other == name)),
        };
        let roles = Role::NAMES.iter().filter_map(|&(_, role)| Some((role, column(role)?))).collect();
        Self { headings, roles, decimal: hints.decimal }
    }

    pub fn index(&self, role: Role) -> Option<usize> {
        self.roles.iter().find(|(known, _)| *known == role).map(|&(_, index)| index)
    }

    /// Refuses settings that name a column which is not there, and warns of a direction that is ignored.
    pub fn check(&self, hints: &Hints, warnings: &mut Vec<String>) -> Result<(), Faults> {
        let mut faults = Faults::default();
        for (role, name) in hints.columns.iter().filter(|(role, _)| self.index(*role).is_none()) {
            if let Some(name) = name {
                let remedy = format!("use one of: {}", self.listing());
                faults.push(
                    Fault::new("unknown_column", format!("there is no column \"{name}\""), remedy)
                        .at(format!("/columns/{}", role.name())),
                );
            }
        }
        let is_decided = self.index(Role::Direction).is_some()
            || hints.columns.iter().any(|(role, _)| *role == Role::Direction);
        let is_direction = |heading: &&String| {
            ["DIRECTION", "ONEWAY"].iter().any(|part| label(heading).contains(part))
                || ["DIR", "TRAFDIR"].contains(&label(heading).as_str())
        };
        if let Some(heading) = self.headings.iter().find(is_direction).filter(|_| !is_decided) {
            let setting = serde_json::json!({"columns": {"direction": heading}});
            warnings.push(format!("the column {heading:?} is not used, so every street is two-way; to use it, give the settings {setting}"));
        }
        faults.or(())
    }

    pub fn listing(&self) -> String {
        self.headings
            .iter()
            .take(60)
            .map(|heading| format!("{:?}", heading.chars().take(40).collect::<String>()))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Learns the decimal mark from the first number that can be read only one way.
    pub fn study<'a>(&mut self, rows: impl Iterator<Item = &'a [Value]>) {
        let numbers = |row: &'a [Value]| {
            self.roles
                .iter()
                .filter(|(role, _)| role.is_number())
                .filter_map(move |&(_, index)| row.get(index)?.as_str())
        };
        self.decimal = self.decimal.or_else(|| rows.flat_map(numbers).find_map(decimal_mark));
    }

    /// Warns if nothing has shown whether the dot in a number such as 1.250 marks decimals.
    pub fn doubt<'a>(&self, mut rows: impl Iterator<Item = &'a [Value]>) -> Option<String> {
        let numbers = || self.roles.iter().filter(|(role, _)| role.is_number());
        let dotted = |row: &'a [Value]| {
            numbers().find_map(|&(_, index)| row.get(index)?.as_str().filter(|text| text.contains('.')))
        };
        let text = if self.decimal.is_none() { rows.find_map(dotted)? } else { return None };
        Some(format!(
            "the dot in {text:?} is read as a decimal mark; if it marks thousands, set \"decimal\" to \",\""
        ))
    }

    /// A street's fields, and whether it is one-way against the order of its ends.
    pub fn street(&self, row: &[Value]) -> Result<(Map<String, Value>, bool), Fault> {
        let (mut street, mut is_reversed) = (Map::new(), false);
        for &(role, index) in &self.roles {
            let Some(cell) = row.get(index).filter(|cell| !is_blank(cell)) else { continue };
            let (text, heading) = (cell_text(cell), &self.headings[index]);
            let shown: String = text.chars().take(40).collect();
            let refuse = |code, remedy: &str| {
                Fault::new(code, format!("\"{shown}\" in the column \"{heading}\" cannot be read"), remedy)
            };
            let value = match role {
                Role::Id | Role::From | Role::To if SPOILT.contains(&text.as_str()) => {
                    return Err(refuse(
                        "invalid_id",
                        "the spreadsheet has replaced the id; format the column as text and enter it again",
                    ));
                }
                Role::Id | Role::From | Role::To => node_id(cell).into(),
                Role::Name | Role::Serve => text.into(),
                Role::Required => {
                    flag(&text).ok_or_else(|| refuse("unknown_value", "write yes or no"))?.into()
                }
                Role::Direction => {
                    let direction = direction(&text).ok_or_else(|| {
                        refuse(
                            "unknown_value",
                            "write 1 for forward only, -1 for backward only, or 0 for both",
                        )
                    })?;
                    is_reversed = direction < 0;
                    street.insert("one_way".into(), (direction != 0).into());
                    continue;
                }
                _ if cell.is_number() => cell.clone(),
                _ if self.decimal.is_none() && text.contains(',') && number(&text, ',').is_some() => {
                    return Err(refuse(
                        "ambiguous_number",
                        "its comma may mark thousands or decimals; set \"decimal\" to \".\" or \",\"",
                    ));
                }
                _ => number(&text, self.decimal.unwrap_or('.'))
                    .ok_or_else(|| {
                        refuse("invalid_number", "write a number, with the same decimal mark as the others")
                    })?
                    .into(),
            };
            street.insert(role.name().into(), value);
        }
        Ok((street, is_reversed))
    }
}

pub fn is_blank(cell: &Value) -> bool {
    cell.is_null() || cell.as_str().is_some_and(|text| text.trim().is_empty())
}

pub fn cell_text(cell: &Value) -> String {
    match cell {
        Value::String(text) => text.trim().into(),
        Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string(),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

/// A data frame writes node 7 as 7.0, or in some countries as 7,0.
pub fn node_id(cell: &Value) -> String {
    let text = cell_text(cell);
    text.strip_suffix(".0")
        .or(text.strip_suffix(",0"))
        .filter(|whole| whole.parse::<i64>().is_ok())
        .unwrap_or(&text)
        .into()
}

/// A number without thousands, under either decimal mark.
fn plain_number(text: &str) -> Option<f64> {
    text.replace(',', ".").replace('−', "-").parse().ok()
}

/// One-way against the order of its ends: swaps them, and makes the cost that of the legal direction.
pub fn turn_round(street: &mut Map<String, Value>) {
    let [from, to] = ["from", "to"].map(|end| street.remove(end));
    street.extend(to.map(|node| ("from".into(), node)));
    street.extend(from.map(|node| ("to".into(), node)));
    if let Some(cost) = street.remove("reverse_cost") {
        street.insert("cost".into(), cost);
    }
}

fn flag(text: &str) -> Option<bool> {
    if let Some(value) = plain_number(text) {
        return [0.0, 1.0].contains(&value).then_some(value == 1.0);
    }
    match keyword(text).as_str() {
        "TRUE" | "T" | "YES" | "Y" | "X" | "JA" | "WAHR" | "OUI" | "VRAI" | "SI" | "SIM" => Some(true),
        "FALSE" | "F" | "NO" | "N" | "NEIN" | "FALSCH" | "NON" | "FAUX" | "NAO" => Some(false),
        _ => None,
    }
}

/// 1 along the street, -1 against it, 0 both. A bare F or T is refused: it may mean false and true, or from and to.
fn direction(text: &str) -> Option<i8> {
    match text.to_lowercase().as_str() {
        "ft" | "forward" => Some(1),
        _ if plain_number(text) == Some(-1.0) => Some(-1),
        "tf" | "backward" | "reverse" => Some(-1),
        "b" | "both" | "twoway" | "two-way" | "two way" => Some(0),
        "f" | "t" => None,
        _ => flag(text).map(i8::from),
    }
}

/// The decimal mark, if a number shows it beyond doubt.
fn decimal_mark(text: &str) -> Option<char> {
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
    let first = groups[0].trim_start_matches(['-', '+']);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let plain = if fraction.is_empty() { groups.concat() } else { format!("{}.{fraction}", groups.concat()) };
    plain.parse().ok().filter(|number: &f64| number.is_finite() && (groups.len() == 1 || is_grouped))
}
