//! Keeps a job's lease, and watches for a request to cancel, whatever the search is busy with.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::watch;

use super::search::Search;
use crate::store::{Lease, Standing, Store};

/// How often to look for a request to cancel.
const TICK: Duration = Duration::from_millis(100);
/// The longest time between renewals, and so the most solving time that a crash can repeat.
const RENEWAL: Duration = Duration::from_secs(1);

/// Runs until it is dropped, and keeps `standing` up to date. While the store is away the job counts as held.
pub async fn beat(store: Store, lease: Lease, search: Arc<Search>, standing: watch::Sender<Standing>) {
    let period = RENEWAL.min(lease.length / 4);
    let mut renewed_at = Instant::now();

    loop {
        tokio::time::sleep(TICK).await;
        search.stop_if_overdue();

        let is_due = renewed_at.elapsed() >= period;
        let answer =
            if is_due { store.renew(&lease, search.effort()).await } else { store.standing(&lease).await };

        match answer {
            Ok(now) => {
                standing.send_replace(now);
                if is_due {
                    renewed_at = Instant::now();
                }
            }
            Err(error) => tracing::warn!(%error, "cannot renew the lease; the search goes on"),
        }
    }
}
