//! Holds this version to the promises of release 0.1.0: its data, its HTTP API, its command and its library.
//!
//! `record/main.py` wrote the fixtures with the released binary. A failure here means that a user's upgrade
//! would break, so mend the code and leave the fixtures as they are.

#[allow(dead_code, reason = "the service tests use the rest")]
#[path = "../service/app.rs"]
mod app;
#[allow(dead_code, reason = "the service tests use the rest")]
#[path = "../service/database.rs"]
mod database;

mod command;
mod compare;
mod http;
mod library;
mod openapi;
mod stored;

/// The text of a file that was recorded from the release.
fn fixture(name: &str) -> String {
    let path = format!("{}/tests/release/fixtures/0.1.0/{name}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}
