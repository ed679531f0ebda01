//! Edge lists in CSV or XLSX, with an optional table of nodes.

pub mod csv;
pub mod xlsx;

use serde_json::{Value, json};

use super::Document;
use super::columns::{self, Columns, Role, cell_text, is_blank, label};
use super::hints::Hints;
use crate::model::{Fault, Faults, SizeLimits, checkpoint};

/// Titles and notes may take this many rows above the header.
const HEADER_WITHIN: usize = 50;

/// The rows that are not blank, each with its line.
pub type Table = Vec<(usize, Vec<Value>)>;

/// For a table that is still going on at `line`.
fn too_many_rows(most_rows: usize, line: usize) -> Fault {
    let cause = format!("the table has more than the limit of {most_rows} rows");
    Fault::new("too_many_rows", cause, "send a smaller area, or raise ARCROUTE_MAX_STREETS").on_line(line)
}

/// The index of the row that names both ends of a street, and its columns.
pub fn header(table: &Table, hints: &Hints) -> Option<(usize, Columns)> {
    let columns = table
        .iter()
        .take(HEADER_WITHIN)
        .map(|(_, row)| Columns::find(row.iter().map(cell_text).collect(), hints, |_, _| true));
    columns
        .enumerate()
        .find(|(_, columns)| columns.index(Role::From).is_some() && columns.index(Role::To).is_some())
}

/// The first of `tables` with such a header holds the streets. Another may hold the nodes.
pub fn read(tables: &[Table], hints: &Hints, limits: SizeLimits) -> Result<Document, Faults> {
    let (table, (start, mut columns)) = tables.iter().find_map(|table| Some((table, header(table, hints)?))).ok_or_else(|| {
        let remedy = "head them from and to, or name them in the settings, as in {\"columns\": {\"from\": \"A\", \"to\": \"B\"}}";
        Fault::new("missing_column", "no row names the columns of the streets' two ends", remedy).on_line(1)
    })?;
    let (mut document, (line, headings)) =
        (Document { chooses_depot: true, ..Document::default() }, &table[start]);
    columns.check(hints, &mut document.warnings)?;
    if columns.index(Role::Cost).is_none() {
        let cause = format!("none of these columns is a cost: {}", columns.listing());
        return Err(Fault::new(
            "missing_column",
            cause,
            "head one cost, length or distance, or name it under columns.cost in the settings",
        )
        .on_line(*line)
        .into());
    }
    let rows = || table[start + 1..].iter().filter(|(_, row)| row != headings);
    limits.admit(rows().count())?;
    columns.study(rows().map(|(_, row)| row.as_slice()));
    document.warnings.extend(columns.doubt(rows().map(|(_, row)| row.as_slice())));
    let serves_all = columns.index(Role::Demand).or(columns.index(Role::Required)).is_none();
    let mut streets = Vec::new();
    for (line, row) in rows() {
        checkpoint();
        // An unquoted decimal comma in a comma-separated file would shift every later cell.
        let surplus = row.iter().skip(headings.len()).any(|cell| !is_blank(cell));
        let too_long = || {
            Fault::new(
                "too_many_cells",
                "this row has more cells than the header",
                "quote any value that holds the separator",
            )
        };
        match if surplus { Err(too_long()) } else { columns.street(row) } {
            Ok((mut street, is_reversed)) => {
                street.extend(serves_all.then(|| ("required".into(), true.into())));
                if is_reversed {
                    columns::turn_round(&mut street);
                }
                streets.push(street);
                document.street_lines.push(*line);
            }
            Err(fault) => document.faults.push(fault.on_line(*line)),
        }
    }
    if streets.is_empty() && document.faults.count() == 0 {
        return Err(Fault::new(
            "no_streets",
            "there are no rows under the header",
            "add a row for each street",
        )
        .on_line(*line)
        .into());
    }
    let nodes = tables
        .iter()
        .filter(|other| !std::ptr::eq(*other, table))
        .find_map(|other| nodes(other, &mut document));
    document.value = json!({"streets": streets, "nodes": nodes});
    if document.faults.count() > 0 { Err(document.faults) } else { Ok(document) }
}

/// The index of a node table's header, and of its id, longitude and latitude.
pub fn node_header(table: &Table) -> Option<(usize, [usize; 3])> {
    table.iter().take(HEADER_WITHIN).enumerate().find_map(|(start, (_, row))| {
        let find = |names: &str| {
            names.split(' ').find_map(|name| row.iter().position(|cell| label(&cell_text(cell)) == name))
        };
        Some((
            start,
            [find("ID NODE NODEID NAME")?, find("LON LONGITUDE LNG LONG X")?, find("LAT LATITUDE Y")?],
        ))
    })
}

fn nodes(table: &Table, document: &mut Document) -> Option<Vec<Value>> {
    let (start, [id, lon, lat]) = node_header(table)?;
    let mut nodes = Vec::new();
    for (line, row) in &table[start + 1..] {
        checkpoint();
        let degrees = |index: usize| {
            row.get(index).and_then(|cell| columns::number(&cell_text(cell).replace(',', "."), '.'))
        };
        match (row.get(id).filter(|id| !is_blank(id)), degrees(lon).zip(degrees(lat))) {
            (Some(id), Some((lon, lat))) if super::places::is_in_degrees([lon, lat]) => {
                nodes.push(json!({"id": columns::node_id(id), "lon": lon, "lat": lat}))
            }
            (Some(_), Some(_)) => {
                document.warnings.push(format!("the node table is not used: line {line} is in projected coordinates, not longitude and latitude"));
                return None;
            }
            _ => document.faults.push(
                Fault::new(
                    "invalid_node",
                    "this row of the node table cannot be read",
                    "give an id, a longitude and a latitude",
                )
                .on_line(*line),
            ),
        }
    }
    Some(nodes)
}
