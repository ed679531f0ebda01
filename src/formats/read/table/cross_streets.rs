//! Tables whose `from` and `to` name the streets that cross, as in "Ash St from Main St to Dead End".

use serde_json::json;

use crate::formats::read::cell::Cell;
use crate::formats::read::columns::Columns;
use crate::formats::read::role::Role;
use crate::formats::text::keyword;
use crate::model::{Fault, StreetDraft};

/// The last words of streets' names.
const STREET_WORDS: &str =
    "ST STREET AVE AVENUE AV RD ROAD LN LANE DR DRIVE BLVD WAY CT PL TER PKWY HWY CIR CRES";
const DEAD_ENDS: [&str; 5] = ["DEADEND", "END", "CULDESAC", "CITYLIMIT", "CITYLIMITS"];

/// As nodes, cross streets would join every street that meets Main St in one place.
pub fn refuse_if_likely(columns: &Columns, rows: &[&[Cell]]) -> Result<(), Fault> {
    let is_a_street = |cell: &Cell| {
        let text = cell.text();
        let is_a_corner = text.contains(['&', '/', '@']) || text.contains(" and ") || text.contains(" at ");
        let last_word = text.rsplit_once(' ').map(|(_, word)| keyword(word)).unwrap_or_default();
        !is_a_corner && (STREET_WORDS.split(' ').any(|word| word == last_word) || keyword(&text) == "DEADEND")
    };

    let ends = [Role::From, Role::To].into_iter().filter_map(|role| columns.index(role));
    let streets =
        ends.flat_map(|index| rows.iter().filter(move |row| is_a_street(Cell::at(row, index)))).count();
    if streets <= rows.len() || !columns.has(Role::Name) {
        return Ok(());
    }

    let setting = json!({"cross_streets": true});
    let remedy = format!(
        "if they are nodes, set cross_streets to false; to make a node of each pair of streets, give the settings {setting}"
    );
    Err(Fault::new("cross_streets", "from and to seem to name cross streets, not nodes", remedy))
}

/// Names each end for the two streets that meet there. A dead end is a node of its own.
pub fn name_corners(draft: &mut StreetDraft, line: usize) {
    let own = draft.street.name.clone().unwrap_or_default().to_uppercase();

    for (key, end) in [("from", draft.street.from.clone()), ("to", draft.street.to.clone())] {
        let cross = end.as_str().to_uppercase();
        if DEAD_ENDS.contains(&keyword(&cross).as_str()) {
            draft.set(key, format!("{own} {key} {line}"));
        } else if !cross.is_empty() {
            draft.set(key, format!("{} & {}", (&own).min(&cross), (&own).max(&cross)));
        }
    }
}
