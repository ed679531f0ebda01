//! Shares the work of reading, evaluating and exporting between tenants, and stops it when its client is gone.
//!
//! Small and large work wait in separate lanes, so the small never waits for the large. In each lane a tenant
//! may hold or wait for only its share of the places, and the rest of its requests wait behind those. So
//! tenants take turns, however many requests each has sent.

use std::collections::HashMap;
use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::ApiError;
use crate::model::Interrupt;

/// Large inputs worked on at once. It bounds their memory, and leaves cores for other requests.
const LARGE_PLACES: usize = 2;
/// Small inputs worked on at once.
const SMALL_PLACES: usize = 4;
/// Work on up to this many bytes takes a fraction of a second. They hold about 2,500 streets.
const SMALL_BYTES: usize = 256 << 10;
/// About what a street takes as JSON, to compare a stored instance with an upload.
pub const BYTES_A_STREET: usize = 100;

pub struct Lanes {
    small: Lane,
    large: Lane,
}

struct Lane {
    places: Arc<Semaphore>,
    /// By tenant.
    shares: HashMap<String, Arc<Semaphore>>,
}

/// The right to do one piece of work.
pub struct Turn {
    _share: OwnedSemaphorePermit,
    _place: OwnedSemaphorePermit,
}

/// Stops the work when the request's future is dropped, which is what a closed connection does.
struct StopOnDrop(Interrupt);

impl Lanes {
    pub fn new(tenants: &[&str]) -> Self {
        Self { small: Lane::new(SMALL_PLACES, tenants), large: Lane::new(LARGE_PLACES, tenants) }
    }

    /// Waits for a turn to work on inputs of about this size.
    pub async fn turn(&self, tenant: &str, bytes: usize) -> Result<Turn, ApiError> {
        let lane = if bytes <= SMALL_BYTES { &self.small } else { &self.large };
        let share = lane.shares.get(tenant).ok_or_else(|| ApiError::internal("a tenant has no share"))?;

        let share = share.clone().acquire_owned().await.map_err(ApiError::internal)?;
        let place = lane.places.clone().acquire_owned().await.map_err(ApiError::internal)?;
        Ok(Turn { _share: share, _place: place })
    }
}

impl Lane {
    /// A tenant's share is half of the places, or all of them if there is no other tenant.
    fn new(places: usize, tenants: &[&str]) -> Self {
        let share = if tenants.len() == 1 { places } else { places / 2 };
        let shares = tenants.iter().map(|&tenant| (tenant.to_owned(), Arc::new(Semaphore::new(share))));
        Self { places: Arc::new(Semaphore::new(places)), shares: shares.collect() }
    }
}

impl Turn {
    /// Does the work off the threads that answer requests. The turn lasts until the work has really ended.
    pub async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> Result<T, ApiError> + Send + 'static,
    ) -> Result<T, ApiError> {
        let stop = Interrupt::default();
        let _guard = StopOnDrop(stop.clone());
        let request = tracing::Span::current();

        let task = tokio::task::spawn_blocking(move || {
            tracing::debug!(parent: &request, "work started");
            let result = stop.run(work);
            if result.is_none() {
                tracing::info!(parent: &request, "work stopped, since its client is gone");
            }
            drop(self);
            result
        });
        let result = task.await.map_err(ApiError::internal)?;
        result.ok_or_else(|| ApiError::internal("work was stopped while its client waited"))?
    }
}

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.raise();
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    const LARGE: usize = SMALL_BYTES + 1;

    fn at_once(lanes: &Lanes, tenant: &str, bytes: usize) -> Option<Turn> {
        lanes.turn(tenant, bytes).now_or_never().map(Result::unwrap)
    }

    #[test]
    fn small_work_passes_a_full_lane_of_large_work() {
        let lanes = Lanes::new(&["only"]);
        let _held = [(); LARGE_PLACES].map(|()| at_once(&lanes, "only", LARGE).unwrap());

        assert!(at_once(&lanes, "only", LARGE).is_none());
        assert!(at_once(&lanes, "only", SMALL_BYTES).is_some());
    }

    #[test]
    fn a_tenant_that_has_had_no_turn_goes_before_anothers_backlog() {
        let lanes = Lanes::new(&["north", "south", "east"]);
        let north = at_once(&lanes, "north", LARGE).unwrap();
        let mut backlog = Box::pin(lanes.turn("north", LARGE));
        assert!(backlog.as_mut().now_or_never().is_none());

        let _south = at_once(&lanes, "south", LARGE).unwrap();
        let mut east = Box::pin(lanes.turn("east", LARGE));
        assert!(east.as_mut().now_or_never().is_none());

        drop(north);
        assert!(backlog.as_mut().now_or_never().is_none());
        assert!(east.now_or_never().is_some());
    }
}
