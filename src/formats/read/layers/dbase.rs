//! The `.dbf` file of a Shapefile, which holds the features' properties.

use encoding_rs::{Encoding, UTF_8};
use serde_json::Number;

use crate::formats::read::binary::Binary;
use crate::formats::read::cell::Cell;
use crate::formats::text::guess_code_page;

/// The size of the header's fixed part, and of each field's description.
const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;

pub struct Table<'a> {
    fields: Vec<Field>,
    records: &'a [u8],
    width: usize,
    encoding: &'static Encoding,
}

struct Field {
    name: String,
    kind: u8,
    start: usize,
    width: usize,
}

impl<'a> Table<'a> {
    /// `code_page` is the content of the `.cpg` file. `None` if the table is damaged.
    pub fn read(bytes: &'a [u8], code_page: Option<&[u8]>) -> Option<Self> {
        let mut header = Binary::little_endian(bytes.get(4..BLOCK)?);
        let count = header.size(4)?;
        let start = header.size(2)?;
        let width = header.size(2).filter(|&width| width > 0)?;
        let records = bytes.get(start..)?.get(..count.checked_mul(width)?)?;

        let stated = code_page.and_then(|label| encoding_named(&String::from_utf8_lossy(label)));
        let encoding = match stated {
            Some(encoding) => encoding,
            None if is_utf_8(records) => UTF_8,
            None => encoding_of_language(bytes[29]).unwrap_or_else(|| guess_code_page(records)),
        };

        let mut fields = Vec::new();
        // Each record starts with a mark that says whether it is deleted.
        let mut offset = 1;
        for block in
            bytes.get(BLOCK..start)?.chunks_exact(BLOCK).take_while(|block| block[0] != END_OF_FIELDS)
        {
            let name = block[..11].split(|&byte| byte == 0).next()?;
            let name = encoding.decode_without_bom_handling(name).0.trim().into();
            fields.push(Field { name, kind: block[11], start: offset, width: block[16].into() });
            offset += usize::from(block[16]);
        }
        fields.retain(|field| field.width > 0);
        (offset <= width).then_some(Self { fields, records, width, encoding })
    }

    pub fn count(&self) -> usize {
        self.records.len() / self.width
    }

    /// `None` for a record that is marked as deleted.
    pub fn record(&self, index: usize) -> Option<impl Iterator<Item = (&str, Cell)>> {
        let record = self.records.chunks_exact(self.width).nth(index).filter(|record| record[0] != b'*')?;
        Some(
            self.fields.iter().map(|field| {
                (field.name.as_str(), self.cell(field.kind, &record[field.start..][..field.width]))
            }),
        )
    }

    fn cell(&self, kind: u8, bytes: &[u8]) -> Cell {
        let (text, _) = self.encoding.decode_without_bom_handling(bytes);
        let text = text.trim_matches([' ', '\0']);

        match (kind, text) {
            (b'N' | b'F', _) if text.starts_with('*') => Cell::Blank,
            (b'N' | b'F', _) => {
                let whole = text.parse::<i64>().ok().map(Number::from);
                whole
                    .or_else(|| Number::from_f64(text.parse().ok()?))
                    .map_or_else(|| text.into(), Cell::Number)
            }
            (b'L', "T" | "t" | "Y" | "y") => "true".into(),
            (b'L', "F" | "f" | "N" | "n") => "false".into(),
            (b'L', _) => Cell::Blank,
            _ => text.into(),
        }
    }
}

/// A field's width may have cut a letter in two, so a little damage does not count.
fn is_utf_8(records: &[u8]) -> bool {
    let mut letters = 0;
    let mut damaged = 0;
    for chunk in records.utf8_chunks() {
        letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        damaged += usize::from(!chunk.invalid().is_empty());
    }
    letters >= 4 * damaged
}

/// From `UTF-8`, `1252`, `ANSI 1251` or `88592`.
fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let digits: String = label.chars().take(40).filter(char::is_ascii_digit).collect();
    let usual = match digits.as_str() {
        "65001" | "8" => "utf-8".into(),
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "866" => "ibm866".into(),
        _ => match digits.strip_prefix("8859") {
            Some(part) => format!("iso-8859-{part}"),
            None => format!("windows-{digits}"),
        },
    };
    Encoding::for_label(label.as_bytes()).or(Encoding::for_label(usual.as_bytes()))
}

/// By the header's language driver.
fn encoding_of_language(driver: u8) -> Option<&'static Encoding> {
    encoding_named(match driver {
        0x03 | 0x57..=0x59 => "1252",
        0x13 => "932",
        0x26 | 0x65 => "866",
        0x4d => "936",
        0x4e => "949",
        0x4f => "950",
        0xc8 => "1250",
        0xc9 => "1251",
        0xca => "1254",
        0xcb => "1253",
        _ => return None,
    })
}
