//! Tables in CSV or XLSX: edge lists with an optional table of nodes, and layers with their shapes in a column.

// Each module imports only from those above it.
mod rows;

mod cross_streets;
mod features;
mod nodes;
mod survey;

mod csv;
mod streets;
mod xlsx;

pub use features::Header;
pub use rows::{HEADER_WITHIN, Row, Table, check_width};

use super::document::Document;
use super::packed::is_zip;
use super::report::Report;
use super::settings::ReadingSettings;
use crate::formats::text::decode;
use crate::model::{Fault, Faults, SizeLimits};

/// Whether a text is a table that has a header of the wanted kind.
pub fn recognises(text: &str, is_wanted: impl Fn(&Table) -> bool) -> bool {
    csv::separator(text, is_wanted).is_some()
}

/// Whether a table names both ends of a street, or has a column of geometries.
pub fn holds_streets(table: &Table, settings: &ReadingSettings) -> bool {
    streets::has_header(table, settings) || Header::of_geometries(table).is_some()
}

pub fn has_edge_list(tables: &[Table], settings: &ReadingSettings) -> bool {
    tables.iter().any(|table| streets::stands_alone(table, settings))
}

/// The sheets of a workbook, or the one table of a text if it is of the wanted kind.
pub fn parse(
    bytes: &[u8],
    is_workbook: bool,
    sheet: Option<&str>,
    limits: SizeLimits,
    is_wanted: impl Fn(&Table) -> bool,
) -> Result<Vec<Table>, Fault> {
    if is_workbook {
        return xlsx::parse(bytes, sheet, limits, is_wanted);
    }
    Ok(Vec::from_iter(csv::parse(&decode(bytes)?, limits.streets, is_wanted)?))
}

/// The first table with a header for streets holds them. Another may hold the nodes.
pub fn read_edge_list(
    mut tables: Vec<Table>,
    node_file: Option<&[u8]>,
    settings: &ReadingSettings,
    limits: SizeLimits,
    report: &mut Report,
) -> Result<Document, Faults> {
    if let Some(bytes) = node_file {
        tables.insert(0, node_table(bytes, limits)?);
    }

    let found = tables.iter().position(|table| streets::has_header(table, settings));
    let street_table = found.map(|index| tables.remove(index)).unwrap_or_default();

    let mut faults = Faults::default();
    let mut document = streets::read(street_table, settings, limits, &mut faults, report)?;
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
