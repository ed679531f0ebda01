//! What the readers of compressed files share.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::model::{Fault, checkpoint};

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
