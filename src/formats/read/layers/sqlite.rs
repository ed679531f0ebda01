//! Reads the rows of an SQLite file by walking its pages.
//!
//! A file from a stranger can hold views and triggers that run for ever or misuse the engine. So no SQL is run
//! here, and no page is visited twice.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde_json::Number;

use super::schema::{self, Column};
use crate::formats::read::binary::Binary;
use crate::formats::read::cell::Cell;
use crate::model::{Fault, checkpoint};

const FILE_HEADER: usize = 100;
const INTERIOR_PAGE: usize = 5;
const LEAF_PAGE: usize = 13;
/// SQLite's own limit.
const MOST_COLUMNS: usize = 2000;
const MOST_TABLES: usize = 20_000;

pub struct Database<'a> {
    bytes: &'a [u8],
    page_size: usize,
    /// The part of each page that holds data.
    usable: usize,
    encoding: &'static Encoding,
    visited: Vec<bool>,
    /// The rows of a sound file do not overlap, so together they are no longer than it is.
    unread_bytes: usize,
    tables: Vec<Entry>,
}

/// A table in the file's own list.
struct Entry {
    name: String,
    root: usize,
    statement: String,
}

pub struct Table {
    root: usize,
    pub columns: Vec<Column>,
}

pub enum Stored<'a> {
    Cell(Cell),
    Blob(&'a [u8]),
}

impl Stored<'_> {
    /// A blob counts as blank.
    pub fn into_cell(self) -> Cell {
        match self {
            Self::Cell(cell) => cell,
            Self::Blob(_) => Cell::Blank,
        }
    }
}

impl<'a> Database<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut database = Self::from_header(bytes).ok_or_else(damaged)?;

        let mut tables = Vec::new();
        database.walk(1, |_, values| {
            let cells: Vec<Cell> = values.into_iter().map(Stored::into_cell).collect();
            if let [kind, name, _, root, statement] = cells.as_slice()
                && kind.text() == "table"
                && let Ok(root @ 1..) = root.text().parse()
            {
                tables.push(Entry { name: name.text().into(), root, statement: statement.text().into() });
            }
            if tables.len() > MOST_TABLES { Err(damaged()) } else { Ok(()) }
        })?;

        database.tables = tables;
        Ok(database)
    }

    fn from_header(bytes: &'a [u8]) -> Option<Self> {
        let header = bytes.get(..FILE_HEADER)?;
        let page_size = match Binary::big_endian(&header[16..]).size(2)? {
            1 => 1 << 16,
            size if size >= 512 && size.is_power_of_two() => size,
            _ => return None,
        };
        let encoding = match header[59] {
            2 => UTF_16LE,
            3 => UTF_16BE,
            _ => UTF_8,
        };

        let usable = page_size - usize::from(header[20]);
        let visited = vec![false; bytes.len() / page_size];
        Some(Self {
            bytes,
            page_size,
            usable,
            encoding,
            visited,
            unread_bytes: bytes.len(),
            tables: Vec::new(),
        })
    }

    /// `None` for a view too.
    pub fn table(&self, name: &str) -> Option<Table> {
        let entry = self.tables.iter().find(|entry| entry.name.eq_ignore_ascii_case(name))?;
        Some(Table { root: entry.root, columns: schema::columns(&entry.statement)? })
    }

    /// Visits each row, with its id and a value for every column. A table can be read only once.
    pub fn rows(
        &mut self,
        table: &Table,
        mut visit: impl FnMut(i64, Vec<Stored<'_>>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.walk(table.root, |id, mut values| {
            values.truncate(table.columns.len());
            for (index, column) in table.columns.iter().enumerate() {
                if index == values.len() {
                    values.push(Stored::Cell(column.default.as_deref().unwrap_or_default().into()));
                }
                if column.is_row_id {
                    values[index] = Stored::Cell(Cell::Number(id.into()));
                }
            }
            visit(id, values)
        })
    }

    fn walk(
        &mut self,
        root: usize,
        mut visit: impl FnMut(i64, Vec<Stored<'_>>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut pending = vec![root];
        while let Some(number) = pending.pop() {
            for cell in self.cells(number, &mut pending).ok_or_else(damaged)? {
                checkpoint();
                let (id, payload) = self.payload(cell).ok_or_else(damaged)?;
                visit(id, self.values(&payload).ok_or_else(damaged)?)?;
            }
        }
        Ok(())
    }

    /// Pages count from 1.
    fn page(&mut self, number: usize) -> Option<&'a [u8]> {
        let index = number.checked_sub(1)?;
        if std::mem::replace(self.visited.get_mut(index)?, true) {
            return None;
        }
        self.bytes.get(index * self.page_size..)?.get(..self.usable)
    }

    /// The cells of a leaf. An interior page has none, and adds its children to `pending`, the first on top.
    fn cells(&mut self, number: usize, pending: &mut Vec<usize>) -> Option<Vec<&'a [u8]>> {
        let page = self.page(number)?;
        let mut header = Binary::big_endian(page.get(if number == 1 { FILE_HEADER } else { 0 }..)?);
        let kind = header.size(1)?;
        header.take(2)?;
        let count = header.size(2)?;
        header.take(3)?;

        if kind == INTERIOR_PAGE {
            pending.push(header.size(4)?);
        }
        let cells: Vec<&[u8]> = (0..count).map(|_| page.get(header.size(2)?..)).collect::<Option<_>>()?;

        match kind {
            LEAF_PAGE => Some(cells),
            INTERIOR_PAGE => {
                for cell in cells.into_iter().rev() {
                    pending.push(Binary::big_endian(cell).size(4)?);
                }
                Some(Vec::new())
            }
            _ => None,
        }
    }

    /// A row's id and its record. The formulas are those of "B-tree Pages" in SQLite's file format.
    fn payload(&mut self, cell: &'a [u8]) -> Option<(i64, Cow<'a, [u8]>)> {
        let mut input = Binary::big_endian(cell);
        let size = usize::try_from(varint(&mut input)?).ok()?;
        let id = varint(&mut input)? as i64;
        self.unread_bytes = self.unread_bytes.checked_sub(size)?;

        let most_local = self.usable - 35;
        if size <= most_local {
            return Some((id, input.take(size)?.into()));
        }

        let least_local = (self.usable - 12) * 32 / 255 - 23;
        let filling = least_local + (size - least_local) % (self.usable - 4);
        let mut payload = input.take(if filling <= most_local { filling } else { least_local })?.to_vec();
        let mut next = input.size(4)?;
        while payload.len() < size {
            let mut overflow = Binary::big_endian(self.page(next)?);
            next = overflow.size(4)?;
            payload.extend(overflow.rest.iter().take(size - payload.len()));
        }
        Some((id, payload.into()))
    }

    fn values<'r>(&self, record: &'r [u8]) -> Option<Vec<Stored<'r>>> {
        let header_size = usize::try_from(varint(&mut Binary::big_endian(record))?).ok()?;
        let (header, body) = record.split_at_checked(header_size)?;
        let mut header = Binary::big_endian(header);
        let mut body = Binary::big_endian(body);
        varint(&mut header)?;

        let mut values = Vec::new();
        while !header.rest.is_empty() && values.len() < MOST_COLUMNS {
            let kind = usize::try_from(varint(&mut header)?).ok()?;
            values.push(self.value(kind, &mut body)?);
        }
        Some(values)
    }

    fn value<'r>(&self, kind: usize, body: &mut Binary<'r>) -> Option<Stored<'r>> {
        let cell = match kind {
            0 => Cell::Blank,
            1..=6 => {
                let width = [1, 2, 3, 4, 6, 8][kind - 1];
                let spare_bits = 64 - 8 * width;
                Cell::Number((((body.unsigned(width)? << spare_bits) as i64) >> spare_bits).into())
            }
            7 => Number::from_f64(body.float()?).map_or(Cell::Blank, Cell::Number),
            8 | 9 => Cell::Number((kind - 8).into()),
            10 | 11 => return None,
            _ if kind.is_multiple_of(2) => return body.take((kind - 12) / 2).map(Stored::Blob),
            _ => self.encoding.decode_without_bom_handling(body.take((kind - 13) / 2)?).0.as_ref().into(),
        };
        Some(Stored::Cell(cell))
    }
}

/// Up to eight bytes of seven bits each, and then one of eight.
fn varint(input: &mut Binary<'_>) -> Option<u64> {
    let mut number = 0;
    for _ in 0..8 {
        let byte = input.unsigned(1)?;
        number = number << 7 | byte & 0x7f;
        if byte < 0x80 {
            return Some(number);
        }
    }
    Some(number << 8 | input.unsigned(1)?)
}

pub fn damaged() -> Fault {
    Fault::new(
        "invalid_geopackage",
        "the GeoPackage is damaged or cut short",
        "export it again, and send it whole",
    )
    .at("")
}
