//! Well-known binary, in its ISO form and in PostGIS's.

use super::shapes::{DEEPEST, Geometry, Line, Shape, continue_with, flatten_arcs};
use crate::formats::read::binary::Binary;

// The geometry types.
const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const CIRCULAR_STRING: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const COLLECTIONS: [u32; 6] = [4, 5, 6, 7, 11, 12];

// PostGIS's flags on a type.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

/// `None` unless the bytes are exactly one geometry.
pub fn read(bytes: &[u8]) -> Option<Geometry> {
    let mut parser = Parser { input: Binary::little_endian(bytes), geometry: Geometry::default(), extra: 0 };
    parser.any(0)?;
    parser.input.rest.is_empty().then_some(parser.geometry)
}

/// The same as hexadecimal text, as databases write it.
pub fn read_hex(text: &str) -> Option<Geometry> {
    let text = text.strip_prefix("\\x").or(text.strip_prefix("0x")).unwrap_or(text);
    let (pairs, []) = text.as_bytes().as_chunks::<2>() else { return None };

    let digit = |letter: u8| char::from(letter).to_digit(16);
    let bytes: Option<Vec<u8>> =
        pairs.iter().map(|&[high, low]| Some((digit(high)? * 16 + digit(low)?) as u8)).collect();
    read(&bytes?)
}

struct Parser<'a> {
    input: Binary<'a>,
    geometry: Geometry,
    /// The numbers after x and y in each position of the current part.
    extra: usize,
}

impl Parser<'_> {
    fn any(&mut self, depth: usize) -> Option<()> {
        match self.header()? {
            POINT => {
                let point = self.positions(1)?;
                self.geometry.add(Shape::Point, point);
            }
            kind @ (POLYGON | CURVE_POLYGON) => {
                for _ in 0..self.input.size(4)? {
                    let ring_kind = if kind == POLYGON { LINE_STRING } else { self.header()? };
                    let ring = self.curve(ring_kind)?;
                    self.geometry.add(Shape::Polygon, ring);
                }
            }
            kind if COLLECTIONS.contains(&kind) && depth < DEEPEST => {
                for _ in 0..self.input.size(4)? {
                    self.any(depth + 1)?;
                }
            }
            kind => {
                let line = self.curve(kind)?;
                self.geometry.add(Shape::Line, line);
            }
        }
        Some(())
    }

    /// Reads a part's byte order and dimensions, and gives its type.
    fn header(&mut self) -> Option<u32> {
        self.input.is_big_endian = match self.input.size(1)? {
            0 => true,
            1 => false,
            _ => return None,
        };

        let code = self.input.unsigned(4)? as u32;
        if code & HAS_SRID != 0 {
            self.geometry.epsg = Some(self.input.unsigned(4)? as u32);
        }

        let iso_code = code & !(HAS_Z | HAS_M | HAS_SRID);
        let iso_extra = [0, 1, 1, 2].get(iso_code as usize / 1000)?;
        self.extra = iso_extra + (code & (HAS_Z | HAS_M)).count_ones() as usize;
        Some(iso_code % 1000)
    }

    fn curve(&mut self, kind: u32) -> Option<Line> {
        let count = self.input.size(4)?;
        match kind {
            LINE_STRING => self.positions(count),
            CIRCULAR_STRING => flatten_arcs(&self.positions(count)?),
            COMPOUND_CURVE => {
                let mut line = Line::new();
                for _ in 0..count {
                    let kind = self.header().filter(|&kind| kind != COMPOUND_CURVE)?;
                    continue_with(&mut line, &self.curve(kind)?);
                }
                Some(line)
            }
            _ => None,
        }
    }

    fn positions(&mut self, count: usize) -> Option<Line> {
        let mut line = Vec::with_capacity(count.min(self.input.rest.len() / 16));
        for _ in 0..count {
            line.push(self.input.pair()?);
            self.input.take(8 * self.extra)?;
        }
        Some(line)
    }
}
