//! Hands jobs to workers under leases, and takes them back.

use std::time::Duration;

use sqlx::{AnyConnection, FromRow};

use super::events::append_status;
use super::{Ending, Job, Result, Store, Topic, jobs};
use crate::solver::StopReason;

/// A job whose worker vanishes this often is taken to be the cause.
const MOST_CRASHES: i64 = 3;

/// The right to write to a job, until another attempt takes its place.
#[derive(Clone, Debug)]
pub struct Lease {
    pub job: String,
    pub attempt: i64,
    pub length: Duration,
}

/// Threads and memory of a worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Room {
    pub threads: usize,
    pub memory_mb: u64,
}

pub struct Claim {
    pub lease: Lease,
    pub job: Job,
    /// What the job takes of its worker.
    pub room: Room,
    /// From submission to this claim.
    pub waited: Duration,
}

/// What became of a job that its worker let go.
pub enum Released {
    Ended(Ending),
    Queued,
    /// The lease was gone already, so nothing was written.
    Lost,
}

/// The job at the head of a tenant's queue.
#[derive(FromRow)]
struct QueuedRow {
    id: String,
    threads: i64,
    memory_mb: i64,
    crashes: i64,
}

impl QueuedRow {
    /// What the job takes of a worker that has `whole`.
    fn room(&self, whole: Room) -> Room {
        // Its last try is made alone, so that it neither takes others down nor is blamed for them.
        if self.crashes + 1 >= MOST_CRASHES {
            return whole;
        }
        Room {
            threads: whole.threads.min(self.threads as usize),
            memory_mb: whole.memory_mb.min(self.memory_mb as u64),
        }
    }
}

/// A running job whose lease has run out.
#[derive(FromRow)]
struct ExpiredRow {
    id: String,
    crashes: i64,
    cancel_requested: i64,
}

impl Store {
    /// Takes the next job if it fits into `free`. If it does not, no smaller one is taken in its place,
    /// so a wide job cannot starve. Tenants take turns, and within a tenant priority decides.
    pub async fn claim(&self, free: Room, whole: Room, length: Duration) -> Result<Option<Claim>> {
        self.call(self.claim_next(free, whole, length)).await
    }

    async fn claim_next(&self, free: Room, whole: Room, length: Duration) -> Result<Option<Claim>> {
        let query = "SELECT name FROM tenants WHERE EXISTS (SELECT 1 FROM jobs WHERE tenant = name AND status = 'queued')
                     ORDER BY served_at, name";
        let tenants: Vec<String> =
            sqlx::query_scalar(query).fetch_all(&mut *self.connection().await?).await?;

        for tenant in tenants {
            let mut transaction = self.begin().await?;
            if self.is_postgres {
                // One worker at a time, or the job that one is weighing would be skipped by the next.
                let query = "SELECT name FROM tenants WHERE name = $1 FOR NO KEY UPDATE";
                sqlx::query(query).bind(&tenant).execute(&mut *transaction).await?;
            }

            let query = self.exclusively(
                "SELECT id, threads, memory_mb, crashes FROM jobs WHERE tenant = $1 AND status = 'queued'
                 ORDER BY priority DESC, id LIMIT 1",
            );
            let query = sqlx::query_as::<_, QueuedRow>(query).bind(&tenant);
            let Some(next) = query.fetch_optional(&mut *transaction).await? else { continue };

            let room = next.room(whole);
            if room.threads > free.threads || room.memory_mb > free.memory_mb {
                return Ok(None);
            }
            let claim = start(&mut transaction, next.id, room, length).await?;

            // The tenant goes to the back of the line.
            let query =
                "UPDATE tenants SET served_at = (SELECT max(served_at) + 1 FROM tenants) WHERE name = $1";
            sqlx::query(query).bind(&tenant).execute(&mut *transaction).await?;

            self.commit(transaction, &[Topic::Events, Topic::Queue]).await?;
            return Ok(Some(claim));
        }
        Ok(None)
    }

    pub async fn queue_depth(&self) -> Result<i64> {
        let query = sqlx::query_scalar("SELECT count(*) FROM jobs WHERE status = 'queued'");
        self.call(async { query.fetch_one(&mut *self.connection().await?).await }).await
    }

    /// Ends the job, or with `None` hands it back to the queue unless it was cancelled.
    pub async fn release(&self, lease: &Lease, ending: Option<&Ending>) -> Result<Released> {
        self.call(self.end_or_requeue(lease, ending)).await
    }

    async fn end_or_requeue(&self, lease: &Lease, ending: Option<&Ending>) -> Result<Released> {
        let mut transaction = self.begin().await?;
        let query = "UPDATE jobs SET lease_until = NULL WHERE id = $1 AND attempt = $2 AND status = 'running' RETURNING cancel_requested";
        let query = sqlx::query_scalar::<_, i64>(query).bind(&lease.job).bind(lease.attempt);
        let Some(cancelled) = query.fetch_optional(&mut *transaction).await? else {
            return Ok(Released::Lost);
        };

        let released = match ending {
            Some(ending) => {
                jobs::end(&mut transaction, &lease.job, ending).await?;
                Released::Ended(ending.clone())
            }
            None => requeue(&mut transaction, &lease.job, cancelled != 0).await?,
        };

        self.commit(transaction, &[Topic::Events, Topic::Queue]).await?;
        Ok(released)
    }

    /// Takes back the jobs whose leases have run out, and returns their ids.
    pub async fn reap(&self) -> Result<Vec<String>> {
        self.call(self.reap_expired()).await
    }

    async fn reap_expired(&self) -> Result<Vec<String>> {
        const EXPIRED: &str = "SELECT id, crashes, cancel_requested FROM jobs WHERE status = 'running' AND lease_until < (SELECT now FROM clock) LIMIT 100";
        if sqlx::query(EXPIRED).fetch_optional(&mut *self.connection().await?).await?.is_none() {
            return Ok(Vec::new());
        }

        let mut transaction = self.begin().await?;
        let expired: Vec<ExpiredRow> =
            sqlx::query_as(self.exclusively(EXPIRED)).fetch_all(&mut *transaction).await?;
        for job in &expired {
            take_back(&mut transaction, job).await?;
        }

        self.commit(transaction, &[Topic::Events, Topic::Queue]).await?;
        Ok(expired.into_iter().map(|job| job.id).collect())
    }
}

/// Marks a queued job as running, under a new attempt.
async fn start(connection: &mut AnyConnection, id: String, room: Room, length: Duration) -> Result<Claim> {
    let query = "UPDATE jobs SET status = 'running', attempt = attempt + 1, checkpoint = 0,
                                 lease_until = (SELECT now FROM clock) + $2,
                                 started_at = COALESCE(started_at, (SELECT now FROM clock))
                 WHERE id = $1 RETURNING started_at - created_at";
    let query = sqlx::query_scalar(query).bind(&id).bind(length.as_millis() as i64);
    let waited_ms: i64 = query.fetch_one(&mut *connection).await?;

    let job = append_status(connection, &id).await?;
    let lease = Lease { job: id, attempt: job.attempts, length };
    Ok(Claim { lease, job, room, waited: Duration::from_millis(waited_ms.max(0) as u64) })
}

/// Counts the death of a job's worker, and then queues the job again or gives it up.
async fn take_back(connection: &mut AnyConnection, job: &ExpiredRow) -> Result<()> {
    let query = sqlx::query("UPDATE jobs SET crashes = crashes + 1 WHERE id = $1").bind(&job.id);
    query.execute(&mut *connection).await?;

    let cancelled = job.cancel_requested != 0;
    if cancelled || job.crashes + 1 < MOST_CRASHES {
        return requeue(connection, &job.id, cancelled).await.map(drop);
    }

    let message = format!(
        "the job's worker died {MOST_CRASHES} times while running it; \
         see the workers' logs, and whether they ran out of memory"
    );
    jobs::end(connection, &job.id, &Ending::Failed { code: "worker_lost", message }).await
}

async fn requeue(connection: &mut AnyConnection, id: &str, cancelled: bool) -> Result<Released> {
    if cancelled {
        let ending = Ending::Stopped(StopReason::Cancelled);
        jobs::end(connection, id, &ending).await?;
        return Ok(Released::Ended(ending));
    }
    sqlx::query("UPDATE jobs SET status = 'queued', lease_until = NULL WHERE id = $1")
        .bind(id)
        .execute(&mut *connection)
        .await?;
    append_status(connection, id).await?;
    Ok(Released::Queued)
}
