//! Fans stored events out to streams. One task watches all followed jobs with one query, and each event is
//! read once however many streams follow its job.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};
use tokio::sync::{Notify, watch};
use tokio::time::Instant;

use crate::store::{self, Event, Job, Store, Topic};

/// How soon an event is noticed when no wake-up tells of it.
const POLL: Duration = Duration::from_millis(250);
/// The least time between two looks, however busy the workers are.
const REST: Duration = Duration::from_millis(20);
/// What all streams together may carry in large events: about a tenth of a core's work. Streams take turns
/// at it, and skip the plans that were replaced meanwhile.
const BYTES_A_SECOND: f64 = 50e6;
/// Less than this goes out without waiting for a turn.
const SMALL: usize = 4096;

/// A job's stored events, in order.
type Log = Vec<Arc<Event>>;

#[derive(Clone)]
pub struct Feeds {
    store: Store,
    followed: Arc<Mutex<HashMap<String, watch::Sender<Log>>>>,
    newly_followed: Arc<Notify>,
    next_turn: Arc<Mutex<Instant>>,
}

impl Feeds {
    pub fn start(store: Store) -> Self {
        let next_turn = Arc::new(Mutex::new(Instant::now()));
        let feeds = Self { store, followed: Arc::default(), newly_followed: Arc::default(), next_turn };
        let pump = feeds.clone();
        tokio::spawn(async move {
            loop {
                tokio::select! {
                    () = pump.store.changed(Topic::Events, POLL) => {}
                    () = pump.newly_followed.notified() => {}
                }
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
        let first = || {
            self.newly_followed.notify_one();
            watch::Sender::default()
        };
        let log = locked(&self.followed).entry(job.id.clone()).or_insert_with(first).subscribe();
        let follower = Follower { log, seen: after, next_turn: self.next_turn.clone() };
        let next = async |follower: Option<Follower>| {
            let mut follower = follower?;
            let events = follower.next().await?;
            let is_over = events.last().is_some_and(|event| event.kind == "done");
            Some((stream::iter(events), (!is_over).then_some(follower)))
        };
        stream::unfold(Some(follower), next).flatten()
    }

    async fn publish(&self) -> store::Result<()> {
        let logs = {
            let mut followed = locked(&self.followed);
            followed.retain(|_, log| log.receiver_count() > 0);
            followed.clone()
        };
        let latest = self.store.last_events(&logs.keys().cloned().collect::<Vec<_>>()).await?;
        for (job, log) in logs {
            let after = last_id(&log.borrow());
            match latest.get(&job) {
                None => drop(locked(&self.followed).remove(&job)),
                Some(&last) if last > after => {
                    let news = self.store.events_after(&job, after).await?;
                    log.send_modify(|log| {
                        log.retain(|old| !news.iter().any(|new| new.supersedes(old)));
                        log.extend(news.into_iter().map(Arc::new));
                    });
                }
                Some(_) => {}
            }
        }
        Ok(())
    }
}

struct Follower {
    log: watch::Receiver<Log>,
    seen: i64,
    next_turn: Arc<Mutex<Instant>>,
}

impl Follower {
    /// One or more events; `None` if the job is gone.
    async fn next(&mut self) -> Option<Vec<Arc<Event>>> {
        self.log.wait_for(|log| last_id(log) > self.seen).await.ok()?;
        let bytes: usize = self.unseen().iter().map(|event| event.data.len()).sum();
        if bytes >= SMALL {
            tokio::time::sleep_until(self.take_turn(bytes)).await;
        }
        let events = self.unseen();
        self.seen = last_id(&events);
        Some(events)
    }

    fn unseen(&self) -> Log {
        let log = self.log.borrow();
        log[log.partition_point(|event| event.id <= self.seen)..].to_vec()
    }

    /// When this many bytes may go out.
    fn take_turn(&self, bytes: usize) -> Instant {
        let mut next_turn = locked(&self.next_turn);
        let turn = Instant::now().max(*next_turn);
        *next_turn = turn + Duration::from_secs_f64(bytes as f64 / BYTES_A_SECOND);
        turn
    }
}

fn last_id(log: &Log) -> i64 {
    log.last().map_or(0, |event| event.id)
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
