//! Sheets for drivers: pages to print or to keep on a phone, with maps and numbered directions.

// Each module imports only from those above it.
mod corners;
mod maps;
mod measures;

mod roundabouts;

mod directions;

mod words;

mod document;

pub use document::{SHEET_SCRIPT, SHEET_STYLE, write};

#[cfg(test)]
mod tests;
