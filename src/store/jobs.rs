//! What tenants do with jobs: submitting, reading, cancelling, ending.

use serde_json::Value;
use sqlx::AnyConnection;

use super::events::{append, append_status};
use super::job_record::JobRow;
use super::{Job, NewInstance, Result, Status, Store, Topic, new_id, to_json};
use crate::solver::StopReason;

pub struct NewJob {
    pub instance_id: String,
    /// The instance, if it came inside the job.
    pub instance: Option<NewInstance>,
    pub spec: Value,
    /// A plan to improve, as JSON.
    pub start_from: Option<String>,
    pub priority: i64,
    pub threads: usize,
    pub memory_mb: u64,
    /// The key, and a hash of the request that carried it.
    pub idempotency: Option<(String, String)>,
}

#[derive(Debug)]
pub enum Submitted {
    /// A new job, or the one that this key and request made before.
    Accepted(Box<Job>),
    KeyReused,
    QueueFull,
    InstanceGone,
}

#[derive(Default)]
pub struct JobFilter {
    pub status: Option<Status>,
    pub instance_id: Option<String>,
}

/// How a job ends.
#[derive(Clone, Debug)]
pub enum Ending {
    Stopped(StopReason),
    Failed { code: &'static str, message: String },
}

impl Store {
    /// Stores the job, with its instance if it has one, or nothing at all.
    pub async fn submit(&self, tenant: &str, job: NewJob, most_queued: usize) -> Result<Submitted> {
        let instance_bytes = job.instance.as_ref().map_or(0, NewInstance::bytes);
        let bytes = instance_bytes + job.start_from.as_ref().map_or(0, String::len);

        self.transfer(bytes, async {
            let mut transaction = self.begin_sending(bytes).await?;
            let submitted = enqueue(&mut transaction, tenant, job, most_queued).await?;

            match submitted {
                Enqueued::New(job) => {
                    self.commit(transaction, &[Topic::Queue]).await?;
                    Ok(Submitted::Accepted(job))
                }
                Enqueued::Not(outcome) => Ok(outcome),
            }
        })
        .await
    }

    /// What came of an earlier request with this key, if there was one.
    pub async fn submitted_before(&self, tenant: &str, key: &str, hash: &str) -> Result<Option<Submitted>> {
        self.call(async { by_key(&mut *self.connection().await?, tenant, key, hash).await }).await
    }

    pub async fn job(&self, tenant: &str, id: &str) -> Result<Option<Job>> {
        let query = sqlx::query_as("SELECT * FROM jobs WHERE id = $1 AND tenant = $2").bind(id).bind(tenant);
        let row = self.call(async { query.fetch_optional(&mut *self.connection().await?).await }).await?;
        row.map(JobRow::into_job).transpose()
    }

    /// The newest first, from those older than the id `before`.
    pub async fn jobs(
        &self,
        tenant: &str,
        filter: JobFilter,
        before: &str,
        limit: usize,
    ) -> Result<Vec<Job>> {
        let query = "SELECT * FROM jobs WHERE tenant = $1 AND id < $2 AND ($3 = '' OR status = $3) AND ($4 = '' OR instance_id = $4)
                     ORDER BY id DESC LIMIT $5";
        let query =
            sqlx::query_as(query).bind(tenant).bind(before).bind(filter.status.map_or("", Status::name));
        let query = query.bind(filter.instance_id.unwrap_or_default()).bind(limit as i64);
        let rows = self.call(async { query.fetch_all(&mut *self.connection().await?).await }).await?;
        rows.into_iter().map(JobRow::into_job).collect()
    }

    /// Ends a queued job at once, and asks the worker of a running one to stop.
    pub async fn cancel(&self, tenant: &str, id: &str) -> Result<()> {
        self.call(self.request_cancel(tenant, id)).await
    }

    async fn request_cancel(&self, tenant: &str, id: &str) -> Result<()> {
        let mut transaction = self.begin().await?;
        let query = "UPDATE jobs SET cancel_requested = 1
                     WHERE id = $1 AND tenant = $2 AND finished_at IS NULL RETURNING status";
        let status: Option<String> =
            sqlx::query_scalar(query).bind(id).bind(tenant).fetch_optional(&mut *transaction).await?;

        if status.as_deref() == Some(Status::Queued.name()) {
            end(&mut transaction, id, &Ending::Stopped(StopReason::Cancelled)).await?;
        }
        self.commit(transaction, &[Topic::Events, Topic::Queue]).await
    }

    /// Deletes some of the jobs that ended more than `age` ago, and tells whether there may be more.
    pub async fn purge_jobs(&self, age: std::time::Duration) -> Result<bool> {
        // Read first, since the planner cannot use the index against a clock that moves.
        let query = sqlx::query_scalar("SELECT now FROM clock");
        let now: i64 = self.call(async { query.fetch_one(&mut *self.connection().await?).await }).await?;

        let query = "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE finished_at < $1 LIMIT 200)";
        Ok(self.execute(sqlx::query(query).bind(now - age.as_millis() as i64)).await? > 0)
    }

    /// A worker that is running the job finds it gone, and stops.
    pub async fn delete_job(&self, tenant: &str, id: &str) -> Result<bool> {
        let query = sqlx::query("DELETE FROM jobs WHERE id = $1 AND tenant = $2").bind(id).bind(tenant);
        Ok(self.execute(query).await? > 0)
    }
}

/// Whether a submission wrote a job that is to be committed.
enum Enqueued {
    New(Box<Job>),
    Not(Submitted),
}

/// What may be large is sent first, since the tenant's jobs cannot be claimed once its row is locked.
async fn enqueue(
    connection: &mut AnyConnection,
    tenant: &str,
    job: NewJob,
    most_queued: usize,
) -> Result<Enqueued> {
    if let Some(instance) = job.instance {
        instance.insert(connection, tenant, true).await?;
    }

    let id = new_id();
    let (key, hash) = job.idempotency.unzip();
    let query =
        "INSERT INTO jobs (id, tenant, instance_id, spec, priority, threads, memory_mb, idempotency_key,
                                   request_hash, status, created_at)
                 VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, 'queued', (SELECT now FROM clock))
                 ON CONFLICT DO NOTHING";
    let query = sqlx::query(query).bind(&id).bind(tenant).bind(job.instance_id).bind(to_json(&job.spec)?);
    let query = query.bind(job.priority).bind(job.threads as i64).bind(job.memory_mb as i64);
    let inserted = match query.bind(key.clone()).bind(hash.clone()).execute(&mut *connection).await {
        Err(super::Error::Database(error)) if error.is_foreign_key_violation() => {
            return Ok(Enqueued::Not(Submitted::InstanceGone));
        }
        result => result?.rows_affected(),
    };

    // Only the idempotency key can conflict.
    if inserted == 0 {
        let earlier = by_key(connection, tenant, &key.unwrap_or_default(), &hash.unwrap_or_default()).await?;
        return earlier.map(Enqueued::Not).ok_or(super::Error::RowNotFound);
    }

    if let Some(plan) = job.start_from {
        let query = sqlx::query("INSERT INTO starts (job_id, plan) VALUES ($1, $2)");
        query.bind(&id).bind(plan).execute(&mut *connection).await?;
    }

    // Locks the tenant's row, so that its submissions count each other.
    let lock = "INSERT INTO tenants (name) VALUES ($1) ON CONFLICT (name) DO UPDATE SET name = $1";
    sqlx::query(lock).bind(tenant).execute(&mut *connection).await?;

    let query = sqlx::query_scalar("SELECT count(*) FROM jobs WHERE tenant = $1 AND status = 'queued'");
    let queued: i64 = query.bind(tenant).fetch_one(&mut *connection).await?;
    if queued as usize > most_queued {
        return Ok(Enqueued::Not(Submitted::QueueFull));
    }

    Ok(Enqueued::New(append_status(connection, &id).await?.into()))
}

/// The caller holds the job's row, and has seen that it is not yet final.
pub(super) async fn end(connection: &mut AnyConnection, id: &str, ending: &Ending) -> Result<()> {
    let (status, reason, failure) = match ending {
        Ending::Stopped(reason @ StopReason::Cancelled) => (Status::Cancelled, Some(reason), None),
        Ending::Stopped(reason) => (Status::Succeeded, Some(reason), None),
        Ending::Failed { code, message } => (Status::Failed, None, Some((*code, message.as_str()))),
    };
    let (code, message) = failure.unzip();

    let query =
        "UPDATE jobs SET status = $2, stop_reason = $3, error_code = $4, error = $5, lease_until = NULL,
                                 finished_at = (SELECT now FROM clock)
                 WHERE id = $1 RETURNING *";
    let query = sqlx::query_as(query).bind(id).bind(status.name()).bind(reason.map(to_json).transpose()?);
    let row: JobRow = query.bind(code).bind(message).fetch_one(&mut *connection).await?;
    let job = row.into_job()?;

    super::outbox::add(connection, &job).await?;
    append(connection, id, "done", to_json(&job)?).await
}

async fn by_key(
    connection: &mut AnyConnection,
    tenant: &str,
    key: &str,
    hash: &str,
) -> Result<Option<Submitted>> {
    let query = sqlx::query_as::<_, JobRow>("SELECT * FROM jobs WHERE tenant = $1 AND idempotency_key = $2");
    let Some(row) = query.bind(tenant).bind(key).fetch_optional(connection).await? else { return Ok(None) };

    if row.request_hash.as_deref() != Some(hash) {
        return Ok(Some(Submitted::KeyReused));
    }
    Ok(Some(Submitted::Accepted(row.into_job()?.into())))
}
