//! Wake-ups that save waiting for the next poll. One that is lost costs only time.

use std::time::Duration;

use sqlx::postgres::PgListener;
use tokio::sync::Notify;

use super::connection::{Connection, within};
use super::{Result, Store};

/// What has changed. Each has one listener in a process.
#[derive(Clone, Copy)]
pub enum Topic {
    Queue,
    Events,
}

const CHANNELS: [&str; 2] = ["arcroute_queue", "arcroute_events"];
const NOTIFY: [&str; 2] = ["NOTIFY arcroute_queue", "NOTIFY arcroute_events"];

/// After this long without a wake-up, the listener checks that its connection still answers.
const QUIET: Duration = Duration::from_secs(30);

pub type Wakers = [Notify; 2];

impl Store {
    /// Returns when the topic may have changed since the last call, or after `poll` at the latest.
    pub async fn changed(&self, topic: Topic, poll: Duration) {
        let _ = tokio::time::timeout(poll, self.wakers[topic as usize].notified()).await;
    }

    pub(super) async fn commit(&self, mut transaction: Connection, topics: &[Topic]) -> Result<()> {
        for &topic in topics.iter().filter(|_| self.is_postgres) {
            sqlx::query(NOTIFY[topic as usize]).execute(&mut *transaction).await?;
        }
        transaction.commit().await?;
        topics.iter().for_each(|&topic| self.wakers[topic as usize].notify_one());
        Ok(())
    }

    /// Passes on the wake-ups of other processes.
    pub(super) async fn listen(self, url: String) {
        let relay = async || -> Result<()> {
            let mut listener = within(self.timeout, PgListener::connect(&url)).await?;
            within(self.timeout, listener.listen_all(CHANNELS)).await?;

            loop {
                let Ok(notification) = tokio::time::timeout(QUIET, listener.recv()).await else {
                    within(self.timeout, sqlx::query("SELECT 1").execute(&mut listener)).await?;
                    continue;
                };

                let notification = notification?;
                let topic = if notification.channel() == CHANNELS[0] { Topic::Queue } else { Topic::Events };
                self.wakers[topic as usize].notify_one();
            }
        };
        while !self.pool.is_closed() {
            if let Err(error) = relay().await {
                tracing::debug!(%error, "not listening for wake-ups");
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    }
}
