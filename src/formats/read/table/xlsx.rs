//! Excel workbooks.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{DataRef, DataType, Reader, SheetVisible, Xlsx};
use serde_json::Number;

use super::nodes;
use super::rows::{HEADER_WITHIN, Row, Table, too_many_rows};
use super::survey::Survey;
use crate::formats::read::cell::{A_BARE_FORMULA, A_DATE, Cell};
use crate::formats::read::packed::{guarded, too_large};
use crate::model::{Fault, SizeLimits, checkpoint};

/// A row is kept from its first column, so a stray cell far to the right would cost a great deal.
const MOST_COLUMNS: usize = 256;
/// What a cell with a short text takes in memory, which counts against the limit on unpacked bytes.
const CELL_BYTES: u64 = 72;

/// A table for each sheet, starting with the one called `first`.
/// A sheet that holds neither the streets nor nodes is cut short, since nothing reads it.
pub fn parse(
    bytes: &[u8],
    first: Option<&str>,
    limits: SizeLimits,
    holds_streets: impl Fn(&Table) -> bool,
) -> Result<Vec<Table>, Fault> {
    let survey = Survey::of(bytes, limits.bytes).map_err(broken)?;
    if survey.bytes > limits.bytes {
        return Err(too_large(limits.bytes));
    }

    let read = || {
        let file = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;

        // A hidden sheet is often an old version or a helper's list, so it comes last.
        let mut sheets = file.sheets_metadata().to_vec();
        sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
        let names = sheets_in_order(sheets.into_iter().map(|sheet| sheet.name).collect(), first)?;
        let mut workbook = Workbook { file, limits, survey, cells_left: limits.bytes / CELL_BYTES };

        let mut tables = Vec::new();
        for name in names {
            let wants_streets = !tables.iter().any(&holds_streets);
            tables.push(workbook.sheet(&name, |top| wants_streets && holds_streets(top))?);
        }
        Ok(tables)
    };
    guarded(read).unwrap_or_else(|| Err(broken("it is damaged")))
}

struct Workbook<'a> {
    file: Xlsx<Cursor<&'a [u8]>>,
    limits: SizeLimits,
    survey: Survey,
    cells_left: u64,
}

impl Workbook<'_> {
    fn sheet(&mut self, name: &str, holds_streets: impl Fn(&Table) -> bool) -> Result<Table, Fault> {
        let mut table = Table::new();
        // A sheet that holds only a chart has no cells to read.
        let Ok(mut cells) = self.file.worksheet_cells_reader(name) else { return Ok(table) };

        let mut most_rows = usize::MAX;
        while let Some(found) = cells.next_cell_with_formula().map_err(broken)? {
            checkpoint();
            let (row_index, column) = found.pos;
            let line = row_index as usize + 1;
            let column = column as usize;
            let is_bare_formula = found.formula.is_some() && found.value == DataRef::Empty;
            let cell = if is_bare_formula { A_BARE_FORMULA.into() } else { cell(&found.value) };
            if column >= MOST_COLUMNS || cell.is_blank() {
                continue;
            }

            if table.last().is_none_or(|row| row.line != line) {
                // By now the header has shown what the sheet holds.
                if table.len() == HEADER_WITHIN {
                    if holds_streets(&table) {
                        most_rows = self.limits.streets;
                    } else if nodes::has_header(&table) {
                        most_rows = self.limits.nodes();
                    } else {
                        break;
                    }

                    let most_lines = most_rows.saturating_add(HEADER_WITHIN);
                    if self.survey.shortest_long_sheet() > most_lines {
                        return Err(too_many_rows(most_rows, most_lines + 1));
                    }
                }
                if table.len() >= most_rows.saturating_add(HEADER_WITHIN) {
                    return Err(too_many_rows(most_rows, line));
                }
                start_row(&mut table, line);
            }

            if let Some(row) = table.last_mut()
                && row.cells.len() <= column
            {
                let added = (column + 1 - row.cells.len()) as u64;
                let left = self.cells_left.checked_sub(added);
                self.cells_left = left.ok_or_else(|| too_large(self.limits.bytes))?;
                row.cells.resize(column, Cell::Blank);
                row.cells.push(cell);
            }
        }

        widen_header(&mut table);
        Ok(table)
    }
}

fn sheets_in_order(mut names: Vec<String>, first: Option<&str>) -> Result<Vec<String>, Fault> {
    let Some(wanted) = first else { return Ok(names) };
    let Some(index) = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()) else {
        let cause = format!("there is no sheet \"{wanted}\"");
        return Err(Fault::new("unknown_sheet", cause, format!("use one of: {names:?}")).at("/sheet"));
    };

    names.swap(0, index);
    Ok(names)
}

fn start_row(table: &mut Table, line: usize) {
    if let Some(finished) = table.last_mut() {
        finished.cells.shrink_to_fit();
    }
    table.push(Row { line, cells: Vec::new() });
}

/// Cells keep to their columns in a workbook, so a note beside the table must not count as a surplus cell.
fn widen_header(table: &mut Table) {
    let width = table.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    for row in table.iter_mut().take(HEADER_WITHIN) {
        row.cells.resize(width, Cell::Blank);
    }
}

fn cell(data: &DataRef<'_>) -> Cell {
    match data {
        DataRef::Int(number) => Cell::Number((*number).into()),
        DataRef::Float(number) => Number::from_f64(*number).map_or(Cell::Blank, Cell::Number),
        DataRef::Bool(flag) => flag.to_string().as_str().into(),
        DataRef::Empty => Cell::Blank,
        DataRef::Error(error) => error.to_string().as_str().into(),
        // Excel turns 1.5 into a date in some countries; reading its serial number would be silently wrong.
        DataRef::DateTime(_) => A_DATE.into(),
        text => text.as_string().unwrap_or_default().as_str().into(),
    }
}

fn broken(error: impl Display) -> Fault {
    let cause = format!("this is not an XLSX workbook: {error}");
    Fault::new("invalid_workbook", cause, "save it again as .xlsx or CSV").at("")
}
