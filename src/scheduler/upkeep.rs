//! Chores that every process shares: taking back the jobs of dead workers, and removing what is not needed.

use std::time::{Duration, Instant};

use crate::store::{Result, Store};

const PERIOD: Duration = Duration::from_millis(500);
/// Old data is looked for once in this many periods.
const PURGE_PERIODS: u32 = 20;
/// After the database was away, workers get this long to renew leases that ran out meanwhile.
const GRACE: Duration = Duration::from_secs(4);

/// Never returns. With a `retention`, jobs are deleted that long after they end.
pub async fn upkeep(store: Store, retention: Option<Duration>) {
    let mut reap_from = Instant::now();
    let mut turn = 0;
    loop {
        let started = Instant::now();
        // A slow answer means that the database has only just come back.
        if store.ping().await.is_err() || started.elapsed() > PERIOD {
            reap_from = Instant::now() + GRACE;
        } else if let Err(error) = chores(&store, Instant::now() >= reap_from, turn == 0, retention).await {
            tracing::warn!(%error, "upkeep failed");
        }
        turn = (turn + 1) % PURGE_PERIODS;
        tokio::time::sleep(PERIOD).await;
    }
}

async fn chores(store: &Store, reaps: bool, purges: bool, retention: Option<Duration>) -> Result<()> {
    if reaps {
        for job_id in store.reap().await? {
            tracing::warn!(job_id, "a worker's lease ran out");
            metrics::counter!("arcroute_leases_expired_total").increment(1);
        }
    }
    let started = Instant::now();
    if let Some(age) = retention {
        while started.elapsed() < PERIOD && store.purge_jobs(age).await? {}
    }
    if purges {
        store.purge_instances().await?;
    }
    store.recheck_disk().await
}
