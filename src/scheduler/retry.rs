//! Outlasts a database that is away, silent or full.

use std::time::Duration;

use crate::store;

/// Short, since a hand-back at shutdown has only a few seconds for its tries.
const PAUSE: Duration = Duration::from_millis(300);

/// Tries until the store answers. It gives up only where trying again cannot help.
pub async fn persist<T, F: Future<Output = store::Result<T>>>(operation: impl Fn() -> F) -> store::Result<T> {
    loop {
        match operation().await {
            Err(error) if store::is_disk_full(&error) => {
                tracing::error!(%error, "the database's disk is full; trying again")
            }
            Err(error) if store::is_transient(&error) => {
                tracing::warn!(%error, "the database is away; trying again")
            }
            result => return result,
        }

        tokio::time::sleep(PAUSE).await;
    }
}
