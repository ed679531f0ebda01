//! Each job's numbered events. Streams are fed from these, so any process can serve any job.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use sqlx::{AnyConnection, FromRow};
use utoipa::ToSchema;

use super::job_record::JobRow;
use super::{Job, Result, Store, from_json, to_json};
use crate::solver::TracePoint;

/// Jobs asked about in one query; far below either database's limit on parameters.
const BATCH: usize = 512;
/// The id of an event that waits for its number. No other transaction ever sees it.
const STAGED: i64 = -1;

#[derive(Debug, FromRow)]
pub struct Event {
    pub id: i64,
    pub kind: String,
    /// JSON on one line.
    pub data: String,
}

impl Event {
    /// Whether storing this event removed that earlier one.
    pub fn supersedes(&self, earlier: &Self) -> bool {
        self.kind == earlier.kind && matches!(self.kind.as_str(), "solution" | "front")
    }
}

/// How the best plan improved.
#[derive(Default, Serialize, Deserialize, ToSchema)]
pub struct Trace {
    pub points: Vec<TracePoint>,
}

impl Store {
    pub async fn events_after(&self, job: &str, after: i64) -> Result<Vec<Event>> {
        let size = "SELECT COALESCE(sum(octet_length(data)), 0) FROM events WHERE job_id = $1 AND id > $2";
        let bytes = self.size(sqlx::query_scalar(size).bind(job).bind(after)).await?;

        let query = "SELECT id, kind, data FROM events WHERE job_id = $1 AND id > $2 ORDER BY id";
        let query = sqlx::query_as(query).bind(job).bind(after);
        self.transfer(bytes, async { query.fetch_all(&mut *self.connection().await?).await }).await
    }

    /// The latest event of each of these jobs that still exists.
    pub async fn last_events(&self, jobs: &[String]) -> Result<HashMap<String, i64>> {
        let mut found = HashMap::new();
        for batch in jobs.chunks(BATCH) {
            // Padding to a power of two keeps the number of prepared statements small.
            let size = batch.len().next_power_of_two();
            let places: Vec<_> = (1..=size).map(|place| format!("${place}")).collect();
            let text = format!("SELECT id, last_event FROM jobs WHERE id IN ({})", places.join(", "));

            let mut query = sqlx::query_as::<_, (String, i64)>(sqlx::AssertSqlSafe(text));
            for id in batch.iter().cycle().take(size) {
                query = query.bind(id);
            }
            found.extend(self.call(async { query.fetch_all(&mut *self.connection().await?).await }).await?);
        }
        Ok(found)
    }

    pub async fn trace(&self, job: &str) -> Result<Trace> {
        let query = sqlx::query_scalar::<_, String>(
            "SELECT data FROM events WHERE job_id = $1 AND kind = 'trace' ORDER BY id",
        );
        let query = query.bind(job);
        let parts = self.call(async { query.fetch_all(&mut *self.connection().await?).await }).await?;

        let mut trace = Trace::default();
        for data in parts {
            trace.points.extend(from_json::<Trace>(&data)?.points);
        }
        Ok(trace)
    }
}

pub(super) async fn append(
    connection: &mut AnyConnection,
    job: &str,
    kind: &str,
    data: String,
) -> Result<()> {
    let id = next_id(connection, job).await?;
    insert(connection, job, id, kind, &data).await
}

/// Appends an event that makes the earlier ones of its kind needless.
pub(super) async fn supersede(
    connection: &mut AnyConnection,
    job: &str,
    kind: &str,
    data: &str,
) -> Result<()> {
    stage(connection, job, kind, data).await?;
    publish(connection, job).await
}

/// The first half of `supersede`: sends the data, which may be large, without locking the job's row.
pub(super) async fn stage(connection: &mut AnyConnection, job: &str, kind: &str, data: &str) -> Result<()> {
    let query = sqlx::query("DELETE FROM events WHERE job_id = $1 AND kind = $2");
    query.bind(job).bind(kind).execute(&mut *connection).await?;

    insert(connection, job, STAGED, kind, data).await
}

/// The second half: gives the staged event its number.
pub(super) async fn publish(connection: &mut AnyConnection, job: &str) -> Result<()> {
    let id = next_id(connection, job).await?;

    let query = sqlx::query("UPDATE events SET id = $3 WHERE job_id = $1 AND id = $2");
    query.bind(job).bind(STAGED).bind(id).execute(connection).await.map(drop)
}

/// Taking the number locks the job's row, so events become visible in the order of their ids.
async fn next_id(connection: &mut AnyConnection, job: &str) -> Result<i64> {
    let query = "UPDATE jobs SET last_event = last_event + 1 WHERE id = $1 RETURNING last_event";
    sqlx::query_scalar(query).bind(job).fetch_one(connection).await
}

async fn insert(connection: &mut AnyConnection, job: &str, id: i64, kind: &str, data: &str) -> Result<()> {
    let query = sqlx::query("INSERT INTO events (job_id, id, kind, data) VALUES ($1, $2, $3, $4)");
    query.bind(job).bind(id).bind(kind).bind(data).execute(connection).await.map(drop)
}

pub(super) async fn append_status(connection: &mut AnyConnection, id: &str) -> Result<Job> {
    let query = sqlx::query_as::<_, JobRow>("SELECT * FROM jobs WHERE id = $1").bind(id);
    let job = query.fetch_one(&mut *connection).await?.into_job()?;

    append(connection, id, "status", to_json(&job)?).await?;
    Ok(Job { last_event: job.last_event + 1, ..job })
}
