//! The content security policies of the page and of drivers' sheets.

use base64::Engine;
use sha2::{Digest, Sha256};

use crate::formats::{SHEET_SCRIPT, SHEET_STYLE};

const NOTHING_ELSE: &str =
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

/// A sheet that the page opens from memory inherits this policy, so it admits the sheet's style and script too.
pub fn for_page(tile_origin: &str) -> String {
    format!(
        "default-src 'none'; script-src 'self' {}; style-src 'self' {}; connect-src 'self'; img-src 'self' {tile_origin}; {NOTHING_ELSE}",
        hash(SHEET_SCRIPT),
        hash(SHEET_STYLE),
    )
}

pub fn for_sheet() -> String {
    format!(
        "default-src 'none'; script-src {}; style-src {}; {NOTHING_ELSE}",
        hash(SHEET_SCRIPT),
        hash(SHEET_STYLE)
    )
}

/// Browsers hash an element's text after making every line end a line feed.
fn hash(text: &str) -> String {
    let digest = Sha256::digest(text.replace("\r\n", "\n"));
    format!("'sha256-{}'", base64::prelude::BASE64_STANDARD.encode(digest))
}
