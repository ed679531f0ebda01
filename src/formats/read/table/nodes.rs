//! A table with the position of each node.

use serde_json::Value;

use super::rows::{HEADER_WITHIN, Row, Table};
use crate::formats::read::cell;
use crate::formats::read::columns::label;
use crate::formats::read::globe::is_in_degrees;
use crate::model::{Fault, Faults, Field, Node, checkpoint};

/// The indices of the header's row and of its three columns.
struct Header {
    row: usize,
    id: usize,
    lon: usize,
    lat: usize,
}

pub fn has_header(table: &Table) -> bool {
    Header::find(table).is_some()
}

/// `None` if this is no table of nodes, or none in degrees.
pub fn read(table: &Table, warnings: &mut Vec<String>, faults: &mut Faults) -> Option<Vec<Node>> {
    let header = Header::find(table)?;

    let mut nodes = Vec::new();
    for row in &table[header.row + 1..] {
        checkpoint();
        let Some(node) = header.node(row) else {
            let cause = "this row of the node table cannot be read";
            faults.push(
                Fault::new("invalid_node", cause, "give an id, a longitude and a latitude").on_line(row.line),
            );
            continue;
        };

        if !is_in_degrees([node.lon, node.lat]) {
            warnings.push(format!(
                "the node table is not used: line {} is in projected coordinates, not longitude and latitude",
                row.line
            ));
            return None;
        }
        nodes.push(node);
    }
    Some(nodes)
}

impl Header {
    fn find(table: &Table) -> Option<Self> {
        table.iter().take(HEADER_WITHIN).enumerate().find_map(|(index, row)| Self::of(index, row))
    }

    fn of(index: usize, row: &Row) -> Option<Self> {
        let labels: Vec<String> = row.cells.iter().map(|cell| label(&cell.text())).collect();
        let column =
            |usual: &[&str]| usual.iter().find_map(|name| labels.iter().position(|label| label == name));

        Some(Self {
            row: index,
            id: column(&["ID", "NODE", "NODEID", "NAME"])?,
            lon: column(&["LON", "LONGITUDE", "LNG", "LONG", "X"])?,
            lat: column(&["LAT", "LATITUDE", "Y"])?,
        })
    }

    fn node(&self, row: &Row) -> Option<Node> {
        // Degrees have no thousands, so a comma is a decimal mark.
        let degrees = |index: usize| cell::number(&row.cells.get(index)?.text().replace(',', "."), '.');

        let (id, _) = Field::walk(&Value::from(row.cells.get(self.id)?.id()), |id| id.id());
        Some(Node { id: id?, lon: degrees(self.lon)?, lat: degrees(self.lat)? })
    }
}
