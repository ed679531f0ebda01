//! One worker's try at one job. The search and the heartbeat are tasks of their own, so that the job can be
//! ended or handed back on time whatever the search is busy with.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::timeout;
use tokio_util::task::{AbortOnDropHandle, TaskTracker};
use tracing::Instrument;

use super::retry::persist;
use super::search::{Search, internal};
use super::{Worker, heartbeat};
use crate::solver::{SolveError, StopReason};
use crate::store::{Claim, Ending, Lease, Released, Standing};

/// How long a cancelled search has to store its last plan. The rest of the promised second goes to
/// noticing the request and recording the end.
const CANCEL_GRACE: Duration = Duration::from_millis(350);
/// The same at shutdown, which leaves most of the promised five seconds for the hand-back itself.
const SHUTDOWN_GRACE: Duration = Duration::from_millis(1500);

/// Returns when the job's threads and memory are free again, or at shutdown when the job is handed back.
pub async fn run(worker: Worker, Claim { lease, job, room, waited }: Claim) {
    tracing::info!(threads = room.threads, waited_ms = waited.as_millis() as u64, "job started");
    if lease.attempt == 1 {
        metrics::histogram!("arcroute_queue_wait_seconds").record(waited);
    }

    let tasks = TaskTracker::new();
    let search = Arc::new(Search::new(worker.clone(), lease.clone(), tasks.clone()));
    let (report, standing) = watch::channel(Standing::Held);
    let heartbeat = heartbeat::beat(worker.store.clone(), lease.clone(), search.clone(), report);
    let heartbeat = AbortOnDropHandle::new(tasks.spawn(heartbeat.in_current_span()));
    let work = search.clone().run(job, room.threads);
    let mut work = AbortOnDropHandle::new(tasks.spawn(work.in_current_span()));

    let outcome = tokio::select! {
        outcome = &mut work => outcome,
        grace = interruption(&worker, standing) => {
            search.stop();
            // A search that misses its grace leaves the job with the plan that was stored last.
            timeout(grace, &mut work).await.unwrap_or(Ok(Ok(StopReason::Cancelled)))
        }
    };
    search.stop();
    drop(work);

    let outcome = outcome.unwrap_or_else(|panic| Err(internal(panic)));
    release(&worker, &lease, outcome).await;
    drop(heartbeat);

    // Freeing a large network takes a while too.
    tasks.spawn_blocking(move || drop(search));
    tasks.close();
    worker.shutdown.run_until_cancelled(tasks.wait()).await;
}

/// Waits for a reason to stop the search early, and returns the time that it then has to store its plan.
async fn interruption(worker: &Worker, mut standing: watch::Receiver<Standing>) -> Duration {
    tokio::select! {
        _ = standing.wait_for(|&now| now != Standing::Held) => CANCEL_GRACE,
        () = worker.shutdown.cancelled() => SHUTDOWN_GRACE,
    }
}

/// Ends the job, or hands it back if the search was interrupted.
async fn release(worker: &Worker, lease: &Lease, outcome: Result<StopReason, SolveError>) {
    let ending = match outcome {
        // The store ends the job instead if its tenant has cancelled it.
        Ok(StopReason::Cancelled) => None,
        Ok(reason) => Some(Ending::Stopped(reason)),
        Err(error) => Some(failure(&error)),
    };

    match persist(|| worker.store.release(lease, ending.as_ref())).await {
        Ok(Released::Ended(Ending::Failed { code, message })) => {
            tracing::warn!(code, error = message, "job failed")
        }
        Ok(Released::Ended(Ending::Stopped(reason))) => tracing::info!(?reason, "job ended"),
        Ok(Released::Queued) => tracing::info!("job handed back"),
        Ok(Released::Lost) => tracing::info!("job was deleted or went to another worker"),
        Err(error) => tracing::error!(%error, "cannot end the job"),
    }
}

fn failure(error: &SolveError) -> Ending {
    let code = if matches!(error, SolveError::NoPlanFits { .. }) { "no_plan_fits" } else { "internal" };
    Ending::Failed { code, message: error.to_string() }
}
