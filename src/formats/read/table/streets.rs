//! A table with a row for each street.

use std::collections::HashSet;

use itertools::Itertools;
use serde_json::json;

use super::cross_streets;
use super::features::Header;
use super::rows::{HEADER_WITHIN, Row, Table, check_width};
use crate::formats::read::cell::Cell;
use crate::formats::read::columns::{Columns, RowReader, Use, select};
use crate::formats::read::document::{Document, Kind, OSM_CREDIT};
use crate::formats::read::repeats::{self, Listed};
use crate::formats::read::report::{LayerSummary, Report};
use crate::formats::read::role::Role;
use crate::formats::read::scope::Scope;
use crate::formats::read::settings::ReadingSettings;
use crate::formats::text::keyword;
use crate::model::{Draft, Fault, Faults, SizeLimits, Source, StreetDraft, checkpoint};

pub fn has_header(table: &Table, settings: &ReadingSettings) -> bool {
    header(table, settings).is_some()
}

/// Whether a table is an edge list in its own right, whatever geometries it has. Its `from` and `to` might
/// also be house numbers or cross streets, so they must name about as many nodes as its lines have ends.
pub fn stands_alone(table: &Table, settings: &ReadingSettings) -> bool {
    let Some((start, columns)) = header(table, settings) else { return false };
    let Some(shapes) = Header::of_geometries(table) else { return true };

    let mut nodes = HashSet::new();
    let mut ends = HashSet::new();
    for row in &table[start + 1..] {
        checkpoint();
        let lines = shapes.geometry(row).lines;
        if let (Some(first), Some(last)) = (lines.first(), lines.last()) {
            ends.extend([first[0], last[last.len() - 1]].map(|end| end.map(f64::to_bits)));
            nodes.extend([Role::From, Role::To].map(|role| Some(row.cells.get(columns.index(role)?)?.id())));
        }
    }
    columns.has(Role::Cost) && 5 * nodes.len().abs_diff(ends.len()) <= ends.len()
}

/// Fails if the table as a whole cannot be read. The faults of single rows go to `faults`.
pub fn read(
    mut table: Table,
    settings: &ReadingSettings,
    limits: SizeLimits,
    faults: &mut Faults,
    report: &mut Report,
) -> Result<Document, Faults> {
    let (start, mut columns) = header(&table, settings).ok_or_else(no_header)?;
    let mut warnings = Vec::new();
    if Header::of_geometries(&table).is_some() {
        let setting = json!({"columns": {"from": null, "to": null}});
        warnings.push(format!("the table is read as an edge list, without its geometries; to read it as a map, give the settings {setting}"));
    }

    // A printed report has titles above its header, repeats the header on each page, and ends in totals.
    let headings = table.remove(start);
    table.drain(..start);
    table.retain(|row| row.cells != headings.cells);
    for row in table.extract_if(.., |row| holds_totals(row, &columns)).take(100).collect_vec() {
        warnings.push(format!("line {} is a row of totals, and is passed over", row.line));
    }

    if !columns.has(Role::Cost) && !settings.for_columns().decides(Role::Cost) {
        columns.take_length_as_cost(&mut warnings);
    }
    let summary = LayerSummary { name: "table".into(), used: true, ..LayerSummary::default() };
    report.describe(Scope::Network, summary, &columns.headings, &cells(&table));
    columns.note_roles(Scope::Network, report);

    let rows = table.iter_mut().map(|row| &mut row.cells).collect();
    let uses = select(&columns, settings.for_columns(), rows, true, &mut warnings)?;
    check(&table, &columns, settings).map_err(|fault| fault.on_line(headings.line))?;
    limits.admit(table.len())?;

    let reader = RowReader::new(&columns, settings.for_columns(), &cells(&table), &mut warnings);
    let serves_all = !columns.has(Role::Demand) && !columns.has(Role::Required);
    let mut streets = Vec::new();
    for (index, (row, used)) in table.into_iter().zip(uses).enumerate() {
        checkpoint();
        if used == Use::Drop {
            continue;
        }
        let mut draft = match check_width(&row, headings.cells.len()).and_then(|()| reader.street(&row.cells))
        {
            Ok(street) => street.draft,
            Err(fault) => {
                faults.push(fault.on_line(row.line));
                continue;
            }
        };

        // A street keeps the number of its row, whichever others are left out.
        if draft.street.id.is_blank() {
            draft.street.id = (index + 1).to_string().as_str().into();
        }
        if serves_all || used == Use::Drive {
            draft.set("required", used == Use::Serve);
        }
        if settings.cross_streets == Some(true) {
            cross_streets::name_corners(&mut draft, row.line);
        }
        streets.push((draft, Source::Line(row.line)));
    }

    let is_repeat = repeats::find(
        streets.iter().map(|(draft, _)| listed(draft)),
        true,
        settings.merge_repeats,
        &mut warnings,
    );
    let mut draft = Draft::new(limits);
    if columns.has_osm_ids() {
        draft.instance.credit = Some(OSM_CREDIT.into());
    }
    for ((street, source), is_repeat) in streets.into_iter().zip(is_repeat) {
        if !is_repeat {
            draft.push_street(street, source);
        }
    }
    Ok(Document::of_kind(Kind::Table, draft, warnings))
}

fn cells(table: &Table) -> Vec<&[Cell]> {
    table.iter().map(|row| row.cells.as_slice()).collect()
}

fn listed(draft: &StreetDraft) -> Listed<'_, [&str; 2]> {
    let street = &draft.street;
    let [from, to] = [street.from.as_str(), street.to.as_str()];
    Listed { street, place: [from.min(to), from.max(to)], is_reversed: from > to }
}

/// A row with a word such as "Total", and without a street's two ends.
fn holds_totals(row: &Row, columns: &Columns) -> bool {
    const WORDS: [&str; 8] =
        ["TOTAL", "TOTALS", "GRANDTOTAL", "SUBTOTAL", "SUM", "SUMME", "GESAMT", "TOTAAL"];

    let mut ends = [Role::From, Role::To].into_iter().filter_map(|role| columns.index(role));
    ends.any(|index| Cell::at(&row.cells, index).is_blank())
        && row.cells.iter().any(|cell| WORDS.contains(&keyword(&cell.text()).as_str()))
}

fn check(table: &Table, columns: &Columns, settings: &ReadingSettings) -> Result<(), Fault> {
    if !columns.has(Role::Cost) {
        let cause = format!("none of these columns is a cost: {}", columns.listing());
        let remedy = "head one cost, length or distance, or name it under columns.cost in the settings";
        return Err(Fault::new("missing_column", cause, remedy));
    }
    if table.is_empty() {
        return Err(Fault::new(
            "no_streets",
            "there are no rows under the header",
            "add a row for each street",
        ));
    }

    let mut ends = [Role::From, Role::To].into_iter().filter_map(|role| columns.index(role));
    if let Some(index) = ends.find(|&index| columns.is_repeated(index)) {
        let cause = format!(
            "the heading {:?} is repeated, as if a row held several streets",
            columns.headings[index]
        );
        return Err(Fault::new(
            "repeated_column",
            cause,
            "give each street a row of its own, or rename the later column",
        ));
    }

    match settings.cross_streets {
        None => cross_streets::refuse_if_likely(columns, &cells(table)),
        Some(true) if !columns.has(Role::Name) => Err(Fault::new(
            "missing_column",
            "cross streets need each street's own name",
            "name its column under columns.name",
        )),
        Some(_) => Ok(()),
    }
}

/// The index of the first row that names both ends of a street, and its columns.
fn header(table: &Table, settings: &ReadingSettings) -> Option<(usize, Columns)> {
    for (index, row) in table.iter().take(HEADER_WITHIN).enumerate() {
        let columns = Columns::find(row.texts(), settings.for_columns(), |_, _| true);
        if columns.has(Role::From) && columns.has(Role::To) {
            return Some((index, columns));
        }
    }
    None
}

fn no_header() -> Fault {
    let remedy =
        r#"head them from and to, or name them in the settings, as in {"columns": {"from": "A", "to": "B"}}"#;
    Fault::new("missing_column", "no row names the columns of the streets' two ends", remedy).on_line(1)
}
