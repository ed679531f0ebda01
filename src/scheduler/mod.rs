//! Claims jobs on tokio, runs them on rayon, and records their progress.

mod attempt;
mod heartbeat;
mod retry;
mod search;
mod upkeep;
mod webhooks;

use std::time::Duration;

use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

pub use upkeep::upkeep;
pub use webhooks::{Secrets, Webhooks};

use crate::store::{Claim, Room, Store, Topic};

/// How soon a job is noticed when no wake-up tells of it.
const POLL: Duration = Duration::from_millis(500);

/// One process's solver threads.
#[derive(Clone)]
pub struct Worker {
    pub store: Store,
    /// What all running jobs together may take.
    pub room: Room,
    pub lease: Duration,
    /// Stops a job that its own limits have not stopped by then.
    pub longest_job: Duration,
    pub shutdown: CancellationToken,
}

impl Worker {
    /// Runs jobs until shutdown, then hands back those that are unfinished.
    pub async fn run(self) {
        let mut free = self.room;
        let mut running = JoinSet::new();
        metrics::gauge!("arcroute_threads").set(self.room.threads as f64);

        while !self.shutdown.is_cancelled() {
            metrics::gauge!("arcroute_busy_threads").set((self.room.threads - free.threads) as f64);
            metrics::gauge!("arcroute_running_jobs").set(running.len() as f64);

            if let Some(claim) = self.claim(free).await {
                free.threads -= claim.room.threads;
                free.memory_mb -= claim.room.memory_mb;
                running.spawn(self.clone().attempt(claim));
                continue;
            }

            tokio::select! {
                Some(Ok(freed)) = running.join_next() => {
                    free.threads += freed.threads;
                    free.memory_mb += freed.memory_mb;
                }
                () = self.store.changed(Topic::Queue, POLL) => {}
                () = self.shutdown.cancelled() => {}
            }
        }
        running.join_all().await;
    }

    /// The next job, if there is one that fits into `free`.
    async fn claim(&self, free: Room) -> Option<Claim> {
        if free.threads == 0 {
            return None;
        }

        self.store.claim(free, self.room, self.lease).await.unwrap_or_else(|error| {
            tracing::warn!(%error, "cannot claim jobs");
            None
        })
    }

    /// Runs a job, and returns the room that it took.
    async fn attempt(self, claim: Claim) -> Room {
        let room = claim.room;
        let span = tracing::info_span!("job", job_id = claim.lease.job, attempt = claim.lease.attempt);

        // It has a task of its own, so that the room comes back even after a panic.
        let _ = tokio::spawn(attempt::run(self, claim).instrument(span)).await;
        room
    }
}

#[cfg(test)]
mod tests;
