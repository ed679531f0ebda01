//! What the readers of compressed files share.

use std::fmt::Display;
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use crate::model::{Fault, checkpoint};

/// No export has near this many files, and each costs a search among the others.
const MOST_FILES: usize = 10_000;

/// A zip archive, all of whose files together may unpack to a limited size.
pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// Without folders, and without what a Mac adds.
    pub names: Vec<String>,
    most_bytes: u64,
    unpacked: u64,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], most_bytes: u64) -> Result<Self, Fault> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
        if zip.len() > MOST_FILES {
            return Err(broken(format!("it holds more than {MOST_FILES} files")));
        }

        let mut names = Vec::new();
        for name in zip.file_names() {
            let name = name.map_err(broken)?;
            let is_hidden =
                name.rsplit('/').next().is_none_or(|last| last.is_empty() || last.starts_with('.'));
            if !is_hidden && !name.starts_with("__MACOSX") {
                names.push(name.to_string());
            }
        }
        Ok(Self { zip, names, most_bytes, unpacked: 0 })
    }

    /// The names that have this ending, in any letter case.
    pub fn ending_in(&self, ending: &str) -> Vec<String> {
        self.names.iter().filter(|name| name.to_ascii_lowercase().ends_with(ending)).cloned().collect()
    }

    /// The file with this name, in any letter case.
    pub fn file(&mut self, wanted: &str) -> Result<Option<Vec<u8>>, Fault> {
        let Some(name) = self.names.iter().find(|name| name.eq_ignore_ascii_case(wanted)) else {
            return Ok(None);
        };

        // Counting first means that a bomb is refused without being kept.
        let room = self.most_bytes - self.unpacked;
        let size = measure(self.zip.by_name(name).map_err(broken)?, room)?;
        if size > room {
            return Err(too_large(self.most_bytes));
        }
        self.unpacked += size;
        keep(self.zip.by_name(name).map_err(broken)?, size).map(Some)
    }
}

pub fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

pub fn gunzip(bytes: &[u8], most_bytes: u64) -> Result<Vec<u8>, Fault> {
    let size = measure(MultiGzDecoder::new(bytes), most_bytes)?;
    if size > most_bytes {
        return Err(too_large(most_bytes));
    }
    keep(MultiGzDecoder::new(bytes), size)
}

/// Counts what comes out, up to just past `most`.
fn measure(mut content: impl Read, most: u64) -> Result<u64, Fault> {
    let mut buffer = vec![0; 1 << 16];
    let mut size = 0;
    while size <= most {
        checkpoint();
        match content.read(&mut buffer).map_err(broken)? {
            0 => break,
            count => size += count as u64,
        }
    }
    Ok(size)
}

fn keep(mut content: impl Read, size: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = vec![0; size as usize];
    for chunk in bytes.chunks_mut(1 << 20) {
        checkpoint();
        content.read_exact(chunk).map_err(broken)?;
    }
    Ok(bytes)
}

fn broken(error: impl Display) -> Fault {
    let cause = format!("the archive cannot be unpacked: {error}");
    Fault::new("invalid_archive", cause, "pack it again as a plain zip or gzip file, without a password")
        .at("")
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Runs another crate's parser, which may panic on a damaged file. `None` if it did.
pub fn guarded<T>(parse: impl FnOnce() -> T) -> Option<T> {
    let result = catch_unwind(AssertUnwindSafe(parse)).ok();

    // An order to stop unwinds too, and is no damage.
    checkpoint();
    result
}

pub fn too_large(most_bytes: u64) -> Fault {
    let cause = format!("the file unpacks to more than the limit of {} MB", most_bytes >> 20);
    Fault::new("upload_too_large", cause, "send a smaller area, or raise ARCROUTE_MAX_UPLOAD_MB").at("")
}
