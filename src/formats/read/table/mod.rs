//! Edge lists in CSV or XLSX, with an optional table of nodes.

// Each module imports only from those above it.
mod rows;

mod nodes;
mod survey;

mod csv;
mod streets;
mod xlsx;

use super::document::Document;
use super::packed::is_zip;
use super::settings::ReadingSettings;
use crate::formats::text::decode;
use crate::model::{Fault, Faults, SizeLimits};
use rows::Table;

/// Whether a text is a table whose header names both ends of a street.
pub fn recognises(text: &str, settings: &ReadingSettings) -> bool {
    csv::separator(text, |table| streets::has_header(table, settings)).is_some()
}

pub fn read_csv(
    text: &str,
    node_file: Option<&[u8]>,
    settings: &ReadingSettings,
    limits: SizeLimits,
) -> Result<Document, Faults> {
    let table = csv::parse(text, limits.streets, |table| streets::has_header(table, settings))?;
    read(Vec::from_iter(table), node_file, settings, limits)
}

pub fn read_workbook(
    bytes: &[u8],
    node_file: Option<&[u8]>,
    settings: &ReadingSettings,
    limits: SizeLimits,
) -> Result<Document, Faults> {
    let first = settings.sheet.as_deref();
    let sheets = xlsx::parse(bytes, first, limits, |table| streets::has_header(table, settings))?;
    read(sheets, node_file, settings, limits)
}

/// The first table with a header for streets holds them. Another may hold the nodes.
fn read(
    mut tables: Vec<Table>,
    node_file: Option<&[u8]>,
    settings: &ReadingSettings,
    limits: SizeLimits,
) -> Result<Document, Faults> {
    if let Some(bytes) = node_file {
        tables.insert(0, node_table(bytes, limits)?);
    }

    let found = tables.iter().position(|table| streets::has_header(table, settings));
    let street_table = found.map(|index| tables.remove(index)).unwrap_or_default();

    let mut faults = Faults::default();
    let mut document = streets::read(street_table, settings, limits, &mut faults)?;
    for table in &tables {
        if let Some(nodes) = nodes::read(table, &mut document.warnings, &mut faults) {
            nodes.into_iter().for_each(|node| document.draft.push_node(node));
            break;
        }
    }
    faults.or(document)
}

fn node_table(bytes: &[u8], limits: SizeLimits) -> Result<Table, Fault> {
    let table = if is_zip(bytes) {
        xlsx::parse(bytes, None, limits, |_| false)?.into_iter().find(nodes::has_header)
    } else {
        csv::parse(&decode(bytes)?, limits.nodes(), nodes::has_header)?
    };

    let remedy = "head its columns id, lon and lat";
    table.ok_or_else(|| Fault::new("missing_column", "the node table has no header", remedy).on_line(1))
}
