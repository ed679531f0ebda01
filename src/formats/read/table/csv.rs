//! Delimited text.

use csv::StringRecord;

use super::rows::{HEADER_WITHIN, Row, Table, too_many_rows};
use crate::formats::read::cell::Cell;
use crate::formats::text::records;
use crate::model::{Fault, checkpoint};

/// The likeliest first.
const SEPARATORS: [u8; 5] = *b",;\t| ";
/// A row that no file has.
const END_MARK: &str = "\u{4}";

/// The table under whichever separator gives it a header; `None` if none does.
pub fn parse(
    text: &str,
    most_rows: usize,
    has_header: impl Fn(&Table) -> bool,
) -> Result<Option<Table>, Fault> {
    let Some(separator) = separator(text, has_header) else { return Ok(None) };
    if let Some(line) = line_of_row(text, separator, most_rows.saturating_add(HEADER_WITHIN)) {
        return Err(too_many_rows(most_rows, line));
    }

    // A quote that never closes takes in all that follows, and so also a row that is added after the end.
    let marked = format!("{text}\n{END_MARK}");
    let mut table: Table = rows(&marked, separator).collect();
    match table.pop() {
        Some(last) if last.cells == [Cell::from(END_MARK)] => Ok(Some(table)),
        last => {
            let cause = "a quote in this row is never closed";
            let line = last.map_or(1, |row| row.line);
            Err(Fault::new("unclosed_quote", cause, "close it, or remove it").on_line(line))
        }
    }
}

pub fn separator(text: &str, has_header: impl Fn(&Table) -> bool) -> Option<u8> {
    SEPARATORS.into_iter().find(|&separator| has_header(&rows(text, separator).take(HEADER_WITHIN).collect()))
}

/// The line of the row at this index among those that are not blank. It keeps none of their cells.
fn line_of_row(text: &str, separator: u8, index: usize) -> Option<usize> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());

    let mut record = StringRecord::new();
    let mut count = 0;
    while count <= index {
        checkpoint();
        if !reader.read_record(&mut record).ok()? {
            return None;
        }
        if !record.as_slice().trim().is_empty() {
            count += 1;
        }
    }
    record.position().map(|position| position.line() as usize)
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    records(text, separator).map_while(Result::ok).filter_map(move |record| row(&record, text, separator))
}

/// `None` for a blank row.
fn row(record: &StringRecord, text: &str, separator: u8) -> Option<Row> {
    checkpoint();
    if record.iter().all(str::is_empty) {
        return None;
    }

    // A record's position is that of any empty lines before it.
    let position = record.position()?;
    let rest = text.as_bytes().get(position.byte() as usize..)?;
    let empty_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();

    let mut cells = Vec::with_capacity(record.len());
    for cell in record {
        let is_padding = separator == b' ' && cell.is_empty();
        if !is_padding {
            cells.push(unquoted(cell).into());
        }
    }
    Some(Row { line: position.line() as usize + empty_lines, cells })
}

/// Quotes that follow a space are not seen as quotes by the reader.
fn unquoted(cell: &str) -> &str {
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if !inner.contains('"') => inner,
        _ => cell,
    }
}
