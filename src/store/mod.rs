//! All SQL. Each query is written once for Postgres and SQLite; only locking and wake-ups differ.

mod bounds;
mod checkpoints;
mod connect;
mod connection;
mod events;
mod instances;
mod job_record;
mod jobs;
mod outbox;
mod queue;
mod readiness;
mod uploads;
mod wake;

use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use checkpoints::{Checkpoint, Effort, Standing};
pub use connect::Settings;
pub use events::{Event, Trace};
pub use instances::{InstanceRecord, NewInstance, Summary};
pub use job_record::{Job, Status};
pub use jobs::{Ending, JobFilter, NewJob, Submitted};
pub use outbox::Delivery;
pub use queue::{Claim, Lease, Released, Room};
pub use readiness::{Unready, is_disk_full};
pub use uploads::{Files, KeptOrigin, Origin, Recipe, Upload};
pub use wake::Topic;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::AnyPool;

pub type Error = sqlx::Error;
pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone)]
pub struct Store {
    pool: AnyPool,
    is_postgres: bool,
    /// How long a call that moves little data may take.
    timeout: Duration,
    is_for_worker: bool,
    troubles: Arc<Mutex<readiness::Troubles>>,
    wakers: Arc<wake::Wakers>,
}

impl Store {
    pub async fn close(&self) {
        self.pool.close().await;
    }

    /// A query whose rows no other process gets until this transaction ends. On SQLite that is so already.
    fn exclusively(&self, query: &'static str) -> sqlx::AssertSqlSafe<String> {
        sqlx::AssertSqlSafe(format!(
            "{query}{}",
            if self.is_postgres { " FOR NO KEY UPDATE SKIP LOCKED" } else { "" }
        ))
    }
}

/// Whether the fault lies with the database or the way to it, so that trying again may help.
pub fn is_transient(error: &Error) -> bool {
    !matches!(
        error,
        Error::RowNotFound
            | Error::Decode(_)
            | Error::Encode(_)
            | Error::ColumnDecode { .. }
            | Error::ColumnNotFound(_)
    )
}

/// Runs slow work, such as parsing a large plan, where it holds up no heartbeat and no request.
async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Error::Decode(error.into()))?
}

/// An id that sorts by the time when it was made.
fn new_id() -> String {
    uuid::Uuid::now_v7().to_string()
}

fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|error| Error::Encode(error.into()))
}

fn from_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| Error::Decode(error.into()))
}

fn timestamp(milliseconds: i64) -> String {
    format!("{:.3}", jiff::Timestamp::from_millisecond(milliseconds).unwrap_or_default())
}

#[cfg(test)]
pub mod tests;
