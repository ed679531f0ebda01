//! Measures a workbook while it is first inflated, which is many times quicker than parsing it.

use std::io::{self, Cursor, Read, Write};

use super::rows::HEADER_WITHIN;
use crate::model::checkpoint;

pub struct Survey {
    /// What really comes out, since an archive can misstate its sizes.
    pub bytes: u64,
    /// By part of the archive: its rows that hold a value.
    rows: Vec<usize>,
}

impl Survey {
    /// Stops just past `most_bytes`.
    pub fn of(workbook: &[u8], most_bytes: u64) -> io::Result<Self> {
        let mut archive = zip::ZipArchive::new(Cursor::new(workbook))?;

        let mut survey = Self { bytes: 0, rows: Vec::new() };
        for index in 0..archive.len() {
            let mut counter = RowCounter::default();
            let mut part = archive.by_index(index)?.take(most_bytes + 1 - survey.bytes);
            survey.bytes += io::copy(&mut part, &mut counter)?;
            survey.rows.push(counter.rows);
        }
        Ok(survey)
    }

    /// Any sheet that goes on past its header has at least this many rows.
    pub fn shortest_long_sheet(&self) -> usize {
        self.rows.iter().copied().filter(|&rows| rows > HEADER_WITHIN).min().unwrap_or(0)
    }
}

/// Counts the rows in the XML that is written to it. A row that only has a style does not count.
#[derive(Default)]
struct RowCounter {
    rows: usize,
    last_bytes: u32,
    awaits_value: bool,
}

impl Write for RowCounter {
    fn write(&mut self, xml: &[u8]) -> io::Result<usize> {
        checkpoint();
        for &byte in xml {
            self.last_bytes = self.last_bytes << 8 | u32::from(byte);
            match self.last_bytes.to_be_bytes() {
                [b'<', b'r', b'o', b'w'] => self.awaits_value = true,
                [b'<', b'v' | b't', b'>', first] if self.awaits_value && first != b'<' => {
                    self.rows += 1;
                    self.awaits_value = false;
                }
                _ => {}
            }
        }
        Ok(xml.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
