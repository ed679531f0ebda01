//! Excel workbooks.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, DataType, Reader, Xlsx};
use serde_json::Value;

use super::{HEADER_WITHIN, Table, node_header, too_many_rows};
use crate::formats::read::{guarded, too_large};
use crate::model::{Fault, SizeLimits, checkpoint};

/// A row is kept from its first column, so a stray cell far to the right would cost a great deal.
const MOST_COLUMNS: usize = 256;

/// A table for each sheet, starting with the one called `first`.
/// A sheet that holds neither the streets nor nodes is cut short, since nothing reads it.
pub fn parse(
    bytes: &[u8],
    first: Option<&str>,
    limits: SizeLimits,
    holds_streets: impl Fn(&Table) -> bool,
) -> Result<Vec<Table>, Fault> {
    let most_bytes = limits.bytes;
    let broken = |error: &dyn std::fmt::Display| {
        Fault::new(
            "invalid_workbook",
            format!("this is not an XLSX workbook: {error}"),
            "save it again as .xlsx or CSV",
        )
        .at("")
    };
    if unpacked_size(bytes, most_bytes).map_err(|error| broken(&error))? > most_bytes {
        return Err(too_large(most_bytes));
    }
    let read = || {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| broken(&error))?;
        let mut names = workbook.sheet_names();
        if let Some(wanted) = first {
            let unknown = || {
                Fault::new(
                    "unknown_sheet",
                    format!("there is no sheet \"{wanted}\""),
                    format!("use one of: {names:?}"),
                )
                .at("/sheet")
            };
            let index = names
                .iter()
                .position(|name| name.to_lowercase() == wanted.to_lowercase())
                .ok_or_else(unknown)?;
            names.swap(0, index);
        }
        let (mut tables, mut cells_left) = (Vec::new(), most_bytes / size_of::<Value>() as u64);
        for name in names {
            // A sheet that holds only a chart has no cells to read.
            let Ok(mut cells) = workbook.worksheet_cells_reader(&name) else { continue };
            let mut table = Table::new();
            let mut most_rows = usize::MAX;
            while let Some(cell) = cells.next_cell().map_err(|error| broken(&error))? {
                checkpoint();
                let (line, column, value) = (
                    cell.get_position().0 as usize + 1,
                    cell.get_position().1 as usize,
                    value(cell.get_value()),
                );
                if column >= MOST_COLUMNS || crate::formats::read::columns::is_blank(&value) {
                    continue;
                }

                if table.last().is_none_or(|row| row.0 != line) {
                    // By now the header has shown what the sheet holds.
                    if table.len() == HEADER_WITHIN {
                        if holds_streets(&table) && !tables.iter().any(&holds_streets) {
                            most_rows = limits.streets;
                        } else if node_header(&table).is_some() {
                            most_rows = limits.nodes();
                        } else {
                            break;
                        }
                    }
                    if table.len() >= most_rows.saturating_add(HEADER_WITHIN) {
                        return Err(too_many_rows(most_rows, line));
                    }
                    if let Some((_, finished)) = table.last_mut() {
                        finished.shrink_to_fit();
                    }
                    table.push((line, Vec::new()));
                }

                if let Some((_, row)) = table.last_mut().filter(|row| row.1.len() <= column) {
                    cells_left = cells_left
                        .checked_sub((column + 1 - row.len()) as u64)
                        .ok_or_else(|| too_large(most_bytes))?;
                    row.resize(column, Value::Null);
                    row.push(value);
                }
            }
            // Cells keep to their columns here, so a note beside the table is no fault.
            let width = table.iter().map(|row| row.1.len()).max().unwrap_or(0);
            table.iter_mut().take(HEADER_WITHIN).for_each(|row| row.1.resize(width, Value::Null));
            tables.push(table);
        }
        Ok(tables)
    };
    guarded(read).unwrap_or_else(|| Err(broken(&"it is damaged")))
}

fn value(cell: &DataRef<'_>) -> Value {
    match cell {
        DataRef::Int(number) => (*number).into(),
        DataRef::Float(number) => (*number).into(),
        DataRef::Bool(flag) => (*flag).into(),
        DataRef::Empty => Value::Null,
        DataRef::Error(error) => error.to_string().into(),
        // Excel turns 1.5 into a date in some countries; reading its serial number would be silently wrong.
        DataRef::DateTime(_) => crate::formats::read::columns::A_DATE.into(),
        text => text.as_string().into(),
    }
}

/// Counts what really comes out, up to just past `most`, since an archive can misstate its sizes.
fn unpacked_size(bytes: &[u8], most: u64) -> io::Result<u64> {
    let (mut archive, mut size) = (zip::ZipArchive::new(Cursor::new(bytes))?, 0);
    for index in 0..archive.len() {
        checkpoint();
        size += io::copy(&mut archive.by_index(index)?.take(most + 1 - size), &mut io::sink())?;
    }
    Ok(size)
}
