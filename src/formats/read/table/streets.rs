//! A table with a row for each street.

use super::rows::{HEADER_WITHIN, Row, Table};
use crate::formats::read::columns::{Columns, RowReader};
use crate::formats::read::document::{Document, Kind};
use crate::formats::read::role::Role;
use crate::formats::read::settings::ReadingSettings;
use crate::model::{Draft, Fault, Faults, SizeLimits, Source, StreetDraft, checkpoint};

pub fn has_header(table: &Table, settings: &ReadingSettings) -> bool {
    header(table, settings).is_some()
}

/// Fails if the table as a whole cannot be read. The faults of single rows go to `faults`.
pub fn read(
    mut table: Table,
    settings: &ReadingSettings,
    limits: SizeLimits,
    faults: &mut Faults,
) -> Result<Document, Faults> {
    let (start, columns) = header(&table, settings).ok_or_else(no_header)?;
    let headings = table.remove(start);

    // A printed report has titles above its header, and repeats the header on each page.
    table.drain(..start);
    table.retain(|row| row.cells != headings.cells);

    let mut warnings = Vec::new();
    columns.check(settings, &mut warnings)?;
    if !columns.has(Role::Cost) {
        let cause = format!("none of these columns is a cost: {}", columns.listing());
        let remedy = "head one cost, length or distance, or name it under columns.cost in the settings";
        return Err(Fault::new("missing_column", cause, remedy).on_line(headings.line).into());
    }
    if table.is_empty() {
        let fault =
            Fault::new("no_streets", "there are no rows under the header", "add a row for each street");
        return Err(fault.on_line(headings.line).into());
    }
    limits.admit(table.len())?;

    let reader = RowReader::new(&columns, settings.decimal, table.iter().map(|row| &row.cells));
    if let Some(doubt) = reader.doubt(table.iter().map(|row| row.cells.as_slice())) {
        warnings.push(doubt);
    }

    let serves_all = !columns.has(Role::Demand) && !columns.has(Role::Required);
    let mut draft = Draft::new(limits);
    for row in table {
        checkpoint();
        match street(&row, headings.cells.len(), &reader) {
            Ok(mut street) => {
                if serves_all {
                    street.set("required", true);
                }
                draft.push_street(street, Source::Line(row.line));
            }
            Err(fault) => faults.push(fault.on_line(row.line)),
        }
    }
    Ok(Document { draft, warnings, kind: Kind::Table })
}

/// The index of the first row that names both ends of a street, and its columns.
fn header(table: &Table, settings: &ReadingSettings) -> Option<(usize, Columns)> {
    for (index, row) in table.iter().take(HEADER_WITHIN).enumerate() {
        let columns = Columns::find(row.texts(), settings, |_, _| true);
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

fn street(row: &Row, width: usize, reader: &RowReader<'_>) -> Result<StreetDraft, Fault> {
    // An unquoted decimal comma in a comma-separated file would shift every later cell.
    if row.cells.iter().skip(width).any(|cell| !cell.is_blank()) {
        let remedy = "quote any value that holds the separator";
        return Err(Fault::new("too_many_cells", "this row has more cells than the header", remedy));
    }
    Ok(reader.street(&row.cells)?.draft)
}
