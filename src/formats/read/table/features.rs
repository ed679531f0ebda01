//! A table as a layer: with a column of geometries, or with a column for each coordinate.

use super::rows::{HEADER_WITHIN, Row, Table, check_width};
use crate::formats::read::cell::{Cell, plain_number};
use crate::formats::read::columns::label;
use crate::formats::read::geometry::{self, Geometry, Shape, wkb, wkt};
use crate::formats::read::layers::Collector;
use crate::model::Fault;

/// Pairs of headings, the likeliest first.
const COORDINATES: [[&str; 2]; 10] = [
    ["LONGITUDE", "LATITUDE"],
    ["LON", "LAT"],
    ["LNG", "LAT"],
    ["LONG", "LAT"],
    ["X", "Y"],
    ["POINTX", "POINTY"],
    ["XCOORD", "YCOORD"],
    ["XCOORDINATE", "YCOORDINATE"],
    ["EASTING", "NORTHING"],
    ["RECHTSWERT", "HOCHWERT"],
];

/// The index of the header's row, and where the shapes are.
#[derive(Clone, Copy)]
pub struct Header {
    pub row: usize,
    pub shapes: Shapes,
}

#[derive(Clone, Copy)]
pub enum Shapes {
    Column(usize),
    Coordinates([usize; 2]),
}

impl Header {
    /// Goes by the content, since a column of geometries has a dozen usual names.
    pub fn of_geometries(table: &Table) -> Option<Self> {
        for (first, row) in table.iter().enumerate().take(HEADER_WITHIN).skip(1) {
            let shapes =
                row.cells.iter().enumerate().filter_map(|(index, cell)| Some((index, geometry_in(cell)?)));

            // A table of lines may also give their middles.
            if let Some((column, _)) = shapes.min_by_key(|(_, geometry)| !geometry.has(Shape::Line)) {
                let row = table[..first].iter().rposition(|row| !is_missing(Cell::at(&row.cells, column)))?;
                return Some(Self { row, shapes: Shapes::Column(column) });
            }
        }
        None
    }

    /// `named` are the headings that the settings give.
    pub fn of_points(table: &Table, named: Option<[&str; 2]>) -> Option<Self> {
        let pairs = match named {
            Some(headings) => vec![headings.map(label)],
            None => COORDINATES.iter().map(|pair| pair.map(String::from)).collect(),
        };

        for (row, headings) in table.iter().enumerate().take(HEADER_WITHIN) {
            let column =
                |wanted: &String| headings.cells.iter().position(|cell| label(&cell.text()) == *wanted);
            if let Some(columns) = pairs.iter().find_map(|[x, y]| column(x).zip(column(y))) {
                return Some(Self { row, shapes: Shapes::Coordinates(columns.into()) });
            }
        }
        None
    }

    pub fn geometry(&self, row: &Row) -> Geometry {
        match self.shapes {
            Shapes::Column(index) => match Cell::at(&row.cells, index) {
                cell if is_missing(cell) => Geometry::default(),
                cell => geometry_in(cell).unwrap_or_else(Geometry::damaged),
            },
            Shapes::Coordinates(columns) => {
                let mut geometry = Geometry::default();
                if let [Some(x), Some(y)] =
                    columns.map(|index| plain_number(&Cell::at(&row.cells, index).text()))
                {
                    geometry.add(Shape::Point, vec![[x, y]]);
                }
                geometry
            }
        }
    }

    pub fn collect(self, table: Table, layers: &mut Collector<'_>) -> Result<(), Fault> {
        let mut rows = table.into_iter().skip(self.row);
        let Some(header) = rows.next() else { return Ok(()) };
        let headings = header.texts();
        if !layers.begin("table", None, None)? {
            return Ok(());
        }

        for row in rows.filter(|row| row.cells != header.cells) {
            check_width(&row, headings.len())?;
            let geometry = self.geometry(&row);

            let is_property = |index| !matches!(self.shapes, Shapes::Column(column) if column == index);
            let cells = row.cells.into_iter().chain(std::iter::repeat(Cell::Blank));
            let named = headings.iter().map(String::as_str).zip(cells).enumerate();
            let properties = named.filter(|&(index, _)| is_property(index)).map(|(_, property)| property);
            layers.push(Cell::Blank, geometry, properties, Some(row.line))?;
        }
        Ok(())
    }
}

fn is_missing(cell: &Cell) -> bool {
    matches!(cell.text().as_ref(), "" | "NULL" | "None" | "NA" | "\\N")
}

/// Well-known text, well-known binary in hexadecimal, or GeoJSON.
fn geometry_in(cell: &Cell) -> Option<Geometry> {
    let Cell::Text(text) = cell else { return None };
    if !text.starts_with('{') {
        return wkt::read(text).or_else(|| wkb::read_hex(text));
    }

    let geometry = geometry::json::read(&serde_json::from_str(text).ok()?);
    (geometry != Geometry::default()).then_some(geometry)
}
