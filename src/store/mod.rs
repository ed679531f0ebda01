//! All SQL. Each query is written once for Postgres and SQLite; only locking and wake-ups differ.

mod checkpoints;
mod connect;
mod events;
mod instances;
mod jobs;
mod outbox;
mod queue;
mod wake;

use std::sync::Arc;

pub use checkpoints::{Checkpoint, Standing};
pub use events::{Event, Trace};
pub use instances::{InstanceRecord, NewInstance, Summary};
pub use jobs::{Ending, Job, JobFilter, NewJob, Status, Submitted};
pub use outbox::Delivery;
pub use queue::{Claim, Lease, Room};
pub use wake::Topic;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::{Any, AnyPool};

pub type Error = sqlx::Error;
pub type Result<T> = std::result::Result<T, Error>;
type Transaction = sqlx::Transaction<'static, Any>;

#[derive(Clone)]
pub struct Store {
    pool: AnyPool,
    is_postgres: bool,
    wakers: Arc<wake::Wakers>,
}

impl Store {
    pub async fn ping(&self) -> Result<()> {
        sqlx::query("SELECT now FROM clock").execute(&self.pool).await.map(drop)
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }

    /// On SQLite it takes the write lock at once, since a reader that turns writer fails instead of waiting.
    async fn begin(&self) -> Result<Transaction> {
        if self.is_postgres { self.pool.begin().await } else { self.pool.begin_with("BEGIN IMMEDIATE").await }
    }

    /// A query whose rows no other process gets until this transaction ends. On SQLite that is so already.
    fn exclusively(&self, query: &'static str) -> sqlx::AssertSqlSafe<String> {
        sqlx::AssertSqlSafe(format!(
            "{query}{}",
            if self.is_postgres { " FOR UPDATE SKIP LOCKED" } else { "" }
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
mod tests;
