//! The cells of a CSV file or of one sheet, before anything is known of their meaning.

use crate::formats::read::cell::Cell;
use crate::model::Fault;

/// Titles and notes may take this many rows above the header.
pub const HEADER_WITHIN: usize = 50;

/// The rows that are not blank.
pub type Table = Vec<Row>;

pub struct Row {
    /// From 1.
    pub line: usize,
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn texts(&self) -> Vec<String> {
        self.cells.iter().map(|cell| cell.text().into()).collect()
    }
}

/// An unquoted decimal comma in a comma-separated file would shift every later cell.
pub fn check_width(row: &Row, width: usize) -> Result<(), Fault> {
    if row.cells.iter().skip(width).all(Cell::is_blank) {
        return Ok(());
    }
    let remedy = "quote any value that holds the separator";
    Err(Fault::new("too_many_cells", "this row has more cells than the header", remedy).on_line(row.line))
}

/// For a table that is still going on at `line`.
pub fn too_many_rows(most_rows: usize, line: usize) -> Fault {
    let cause = format!("the table has more than the limit of {most_rows} rows");
    Fault::new("too_many_rows", cause, "send a smaller area, or raise ARCROUTE_MAX_STREETS").on_line(line)
}
