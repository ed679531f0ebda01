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

use crate::store::{Room, Store, Topic};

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
        let (mut free, mut running) = (self.room, JoinSet::new());
        metrics::gauge!("arcroute_threads").set(self.room.threads as f64);
        while !self.shutdown.is_cancelled() {
            metrics::gauge!("arcroute_busy_threads").set((self.room.threads - free.threads) as f64);
            metrics::gauge!("arcroute_running_jobs").set(running.len() as f64);
            if free.threads > 0 {
                match self.store.claim(free, self.room, self.lease).await {
                    Ok(Some(claim)) => {
                        let taken = claim.room;
                        free = Room {
                            threads: free.threads - taken.threads,
                            memory_mb: free.memory_mb - taken.memory_mb,
                        };
                        let span = tracing::info_span!(
                            "job",
                            job_id = claim.lease.job,
                            attempt = claim.lease.attempt
                        );
                        let attempt = tokio::spawn(attempt::run(self.clone(), claim).instrument(span));
                        // The room comes back even if the attempt's own task panics.
                        running.spawn(async move { (attempt.await, taken).1 });
                        continue;
                    }
                    Ok(None) => {}
                    Err(error) => tracing::warn!(%error, "cannot claim jobs"),
                }
            }
            tokio::select! {
                Some(Ok(taken)) = running.join_next() => {
                    free = Room { threads: free.threads + taken.threads, memory_mb: free.memory_mb + taken.memory_mb };
                }
                () = self.store.changed(Topic::Queue, POLL) => {}
                () = self.shutdown.cancelled() => {}
            }
        }
        running.join_all().await;
    }
}

#[cfg(test)]
mod tests;
