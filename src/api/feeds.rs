//! Fans stored events out to streams. One task watches all followed jobs with one query, and each new
//! event is read once however many streams follow its job.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};
use tokio::sync::watch;

use crate::store::{self, Event, Job, Store, Topic};

/// How soon an event is noticed when no wake-up tells of it.
const POLL: Duration = Duration::from_millis(250);
/// The least time between two looks, however busy the workers are.
const REST: Duration = Duration::from_millis(20);

/// All of a job's events that come after `after`, up to `last`.
#[derive(Clone)]
struct Batch {
    after: i64,
    last: i64,
    events: Vec<Arc<Event>>,
}

#[derive(Clone)]
pub struct Feeds {
    store: Store,
    followed: Arc<Mutex<HashMap<String, watch::Sender<Batch>>>>,
}

impl Feeds {
    pub fn start(store: Store) -> Self {
        let feeds = Self { store, followed: Arc::default() };
        let pump = feeds.clone();
        tokio::spawn(async move {
            loop {
                pump.store.changed(Topic::Events, POLL).await;
                if let Err(error) = pump.publish().await {
                    tracing::warn!(%error, "cannot read events; streams wait");
                }
                tokio::time::sleep(REST).await;
            }
        });
        feeds
    }

    /// The job's events after `after`. It ends with `done`, or when the job is deleted.
    pub fn follow(&self, job: &Job, after: i64) -> impl Stream<Item = Arc<Event>> + use<> {
        let first =
            || watch::Sender::new(Batch { after: job.last_event, last: job.last_event, events: Vec::new() });
        let feed = self.followed().entry(job.id.clone()).or_insert_with(first).subscribe();
        let follower = Follower { store: self.store.clone(), job: job.id.clone(), feed, seen: after };
        let next = async |follower: Option<Follower>| {
            let mut follower = follower?;
            let events = follower.next().await?;
            let is_over = events.last().is_some_and(|event| event.kind == "done");
            Some((stream::iter(events), (!is_over).then_some(follower)))
        };
        stream::unfold(Some(follower), next).flatten()
    }

    async fn publish(&self) -> store::Result<()> {
        let feeds = {
            let mut followed = self.followed();
            followed.retain(|_, feed| feed.receiver_count() > 0);
            followed.clone()
        };
        let latest = self.store.last_events(&feeds.keys().cloned().collect::<Vec<_>>()).await?;
        for (job, feed) in feeds {
            let after = feed.borrow().last;
            match latest.get(&job) {
                None => drop(self.followed().remove(&job)),
                Some(&last) if last > after => {
                    let events: Vec<_> =
                        self.store.events_after(&job, after).await?.into_iter().map(Arc::new).collect();
                    feed.send_replace(Batch {
                        after,
                        last: events.last().map_or(last, |event| event.id),
                        events,
                    });
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn followed(&self) -> MutexGuard<'_, HashMap<String, watch::Sender<Batch>>> {
        self.followed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Follower {
    store: Store,
    job: String,
    feed: watch::Receiver<Batch>,
    seen: i64,
}

impl Follower {
    /// One or more events; `None` if the job is gone.
    async fn next(&mut self) -> Option<Vec<Arc<Event>>> {
        let Batch { after, mut events, .. } =
            self.feed.wait_for(|batch| batch.last > self.seen).await.ok()?.clone();
        // One that is new or slow has missed batches, and catches up from the store.
        if self.seen < after {
            events = loop {
                match self.store.events_after(&self.job, self.seen).await {
                    Ok(stored) => break stored.into_iter().map(Arc::new).collect(),
                    Err(_) => tokio::time::sleep(POLL).await,
                }
            };
        }
        events.retain(|event| event.id > self.seen);
        self.seen = events.last()?.id;
        Some(events)
    }
}
