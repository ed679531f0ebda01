//! Delimited text.

use serde_json::Value;

use super::{HEADER_WITHIN, Table, too_many_rows};
use crate::formats::text::records;
use crate::model::{Fault, checkpoint};

const END: &str = "\u{4}";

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
    let marked = format!("{text}\n{END}");
    let mut table: Table = rows(&marked, separator).collect();
    match table.pop() {
        Some((_, row)) if row == [END] => Ok(Some(table)),
        last => {
            Err(Fault::new("unclosed_quote", "a quote in this row is never closed", "close it, or remove it")
                .on_line(last.map_or(1, |row| row.0)))
        }
    }
}

pub fn separator(text: &str, has_header: impl Fn(&Table) -> bool) -> Option<u8> {
    b",;\t| "
        .iter()
        .copied()
        .find(|&separator| has_header(&rows(text, separator).take(HEADER_WITHIN).collect()))
}

/// The line of the row at this index among those that are not blank. It keeps none of their cells.
fn line_of_row(text: &str, separator: u8, index: usize) -> Option<usize> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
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

fn rows(text: &str, separator: u8) -> impl Iterator<Item = (usize, Vec<Value>)> {
    let row = move |record: csv::StringRecord| {
        checkpoint();
        // A record's position is that of any empty lines before it.
        let position = record.position()?;
        let line = position.line() as usize
            + text
                .as_bytes()
                .get(position.byte() as usize..)?
                .iter()
                .take_while(|&&byte| byte == b'\n')
                .count();
        let cells = record
            .iter()
            .filter(|cell| separator != b' ' || !cell.is_empty())
            .map(|cell| Value::from(unquoted(cell)));
        record.iter().any(|cell| !cell.is_empty()).then(|| (line, cells.collect()))
    };
    records(text, separator).map_while(Result::ok).filter_map(row)
}

/// Quotes that follow a space are not seen as quotes by the reader.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"')
        .and_then(|cell| cell.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .unwrap_or(cell)
}
