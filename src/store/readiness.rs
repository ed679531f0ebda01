//! Whether the database can be used. A read alone does not show a full disk, or one query that hangs, so
//! failed calls are remembered too.

use std::io;
use std::sync::{MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::connection::within;
use super::{Error, Result, Store, new_id};

/// Below the three seconds that the Kubernetes probes wait.
const PING_TIME: Duration = Duration::from_millis(2500);
/// The time between trial writes to a disk that was full.
const TRIAL_PAUSE: Duration = Duration::from_secs(5);
/// A trial write is as large as the write that failed, within these bounds. A smaller one could fit into
/// free pages of a full disk, and a larger one would be a burden.
const SMALLEST_TRIAL: usize = 256 << 10;
const LARGEST_TRIAL: usize = 16 << 20;

/// Why the database cannot be used.
#[derive(Debug)]
pub enum Unready {
    DiskFull,
    /// It answers, but has lately left a query of this process's worker unanswered.
    WorkerStalled,
    Failed(Error),
}

/// What failed calls have shown.
#[derive(Default)]
pub(super) struct Troubles {
    worker_stalled_at: Option<Instant>,
    full_disk: Option<FailedWrite>,
}

#[derive(Clone, Copy)]
struct FailedWrite {
    at: Instant,
    bytes: usize,
}

impl Store {
    /// The same store, for a worker: its timeouts make the process unready. Those of requests do not,
    /// or one tenant's slow request could take the API from all.
    pub fn for_worker(&self) -> Self {
        Self { is_for_worker: true, ..self.clone() }
    }

    pub async fn ping(&self) -> Result<()> {
        let query = sqlx::query("SELECT id FROM jobs LIMIT 1");
        within(PING_TIME, async { query.execute(&mut *self.connection().await?).await }).await.map(drop)
    }

    pub async fn readiness(&self) -> std::result::Result<(), Unready> {
        if self.troubles().full_disk.is_some() {
            return Err(Unready::DiskFull);
        }

        // Long enough to last until the retry has timed out too.
        let memory = self.timeout * 2;
        if self.troubles().worker_stalled_at.is_some_and(|at| at.elapsed() < memory) {
            return Err(Unready::WorkerStalled);
        }

        self.ping().await.map_err(Unready::Failed)
    }

    /// If the disk was full a while ago, finds out whether it still is. A process that is not ready gets
    /// no requests, so none of those could show it.
    pub async fn recheck_disk(&self) -> Result<()> {
        let failed = self.troubles().full_disk;
        let Some(failed) = failed.filter(|failed| failed.at.elapsed() >= TRIAL_PAUSE) else { return Ok(()) };

        // The row is a deleted instance, which nobody sees and the next purge removes.
        let query = "INSERT INTO instances (id, tenant, summary, body, deleted, transient, created_at)
                     VALUES ($1, '', '', $2, 1, 1, 0)";
        let bytes = failed.bytes.clamp(SMALLEST_TRIAL, LARGEST_TRIAL);
        let filler = super::off_thread(move || Ok(incompressible(bytes))).await?;
        let query = sqlx::query(query).bind(new_id()).bind(filler);
        self.transfer(bytes, async { query.execute(&mut *self.connection().await?).await }).await?;

        self.troubles().full_disk = None;
        tracing::info!("the database's disk has room again");
        Ok(())
    }

    pub(super) fn note_failure(&self, error: &Error, bytes: usize) {
        if is_disk_full(error) {
            self.troubles().full_disk = Some(FailedWrite { at: Instant::now(), bytes });
        }

        if is_timeout(error) {
            metrics::counter!("arcroute_database_timeouts_total").increment(1);
            if self.is_for_worker {
                self.troubles().worker_stalled_at = Some(Instant::now());
            }
        }
    }

    fn troubles(&self) -> MutexGuard<'_, Troubles> {
        self.troubles.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn is_disk_full(error: &Error) -> bool {
    const POSTGRES_DISK_FULL: &str = "53100";
    const SQLITE_FULL: &str = "13";
    /// The index of the write-ahead log cannot grow.
    const SQLITE_IOERR_SHMSIZE: &str = "4874";

    has_code(error, &[POSTGRES_DISK_FULL, SQLITE_FULL, SQLITE_IOERR_SHMSIZE])
}

pub(super) fn is_timeout(error: &Error) -> bool {
    const POSTGRES_LOCK_TIMEOUT: &str = "55P03";

    match error {
        Error::Io(error) => error.kind() == io::ErrorKind::TimedOut,
        _ => has_code(error, &[POSTGRES_LOCK_TIMEOUT]),
    }
}

fn has_code(error: &Error, codes: &[&str]) -> bool {
    let code = error.as_database_error().and_then(|error| error.code());
    code.is_some_and(|code| codes.contains(&code.as_ref()))
}

/// Text that Postgres cannot store in less than about `bytes`.
fn incompressible(bytes: usize) -> String {
    let mut text = String::with_capacity(bytes);
    while text.len() < bytes {
        text += &uuid::Uuid::new_v4().simple().to_string();
    }
    text
}
