//! Each job's numbered events. Streams are fed from these, so any process can serve any job.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;
use utoipa::ToSchema;

use super::{Job, Result, Store, from_json, jobs, to_json};
use crate::solver::TracePoint;

/// Jobs asked about in one query; far below either database's limit on parameters.
const BATCH: usize = 512;

#[derive(Debug)]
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
        let query =
            sqlx::query_as("SELECT id, kind, data FROM events WHERE job_id = $1 AND id > $2 ORDER BY id");
        let rows = query.bind(job).bind(after).fetch_all(&self.pool).await?;
        Ok(rows.into_iter().map(|(id, kind, data)| Event { id, kind, data }).collect())
    }

    /// The latest event of each of these jobs that still exists.
    pub async fn last_events(&self, jobs: &[String]) -> Result<HashMap<String, i64>> {
        let mut found = HashMap::new();
        for batch in jobs.chunks(BATCH) {
            // Padding to a power of two keeps the number of prepared statements small.
            let size = batch.len().next_power_of_two();
            let places: Vec<_> = (1..=size).map(|place| format!("${place}")).collect();
            let query = sqlx::AssertSqlSafe(format!(
                "SELECT id, last_event FROM jobs WHERE id IN ({})",
                places.join(", ")
            ));
            let query = batch
                .iter()
                .cycle()
                .take(size)
                .fold(sqlx::query_as::<_, (String, i64)>(query), |query, id| query.bind(id));
            found.extend(query.fetch_all(&self.pool).await?);
        }
        Ok(found)
    }

    pub async fn trace(&self, job: &str) -> Result<Trace> {
        let query = sqlx::query_scalar::<_, String>(
            "SELECT data FROM events WHERE job_id = $1 AND kind = 'trace' ORDER BY id",
        );
        let mut trace = Trace::default();
        for data in query.bind(job).fetch_all(&self.pool).await? {
            trace.points.extend(from_json::<Trace>(&data)?.points);
        }
        Ok(trace)
    }
}

/// Taking the number locks the job's row, so events become visible in the order of their ids.
pub(super) async fn append(
    connection: &mut AnyConnection,
    job: &str,
    kind: &str,
    data: String,
) -> Result<()> {
    let query =
        sqlx::query_scalar("UPDATE jobs SET last_event = last_event + 1 WHERE id = $1 RETURNING last_event");
    let id: i64 = query.bind(job).fetch_one(&mut *connection).await?;
    let query = sqlx::query("INSERT INTO events (job_id, id, kind, data) VALUES ($1, $2, $3, $4)");
    query.bind(job).bind(id).bind(kind).bind(data).execute(connection).await.map(drop)
}

/// Appends an event that makes the earlier ones of its kind needless.
pub(super) async fn supersede(
    connection: &mut AnyConnection,
    job: &str,
    kind: &str,
    data: String,
) -> Result<()> {
    sqlx::query("DELETE FROM events WHERE job_id = $1 AND kind = $2")
        .bind(job)
        .bind(kind)
        .execute(&mut *connection)
        .await?;
    append(connection, job, kind, data).await
}

pub(super) async fn append_status(connection: &mut AnyConnection, id: &str) -> Result<Job> {
    let job = jobs::read(
        &sqlx::query("SELECT * FROM jobs WHERE id = $1").bind(id).fetch_one(&mut *connection).await?,
    )?;
    append(connection, id, "status", to_json(&job)?).await?;
    Ok(Job { last_event: job.last_event + 1, ..job })
}
