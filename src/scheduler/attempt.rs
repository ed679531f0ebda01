//! One worker's try at one job: samples the solver a few times a second and writes down what it found.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::{JoinError, spawn_blocking};

use super::Worker;
use crate::model::Field;
use crate::solver::{Resume, Run, SolveError, Spec, StopReason};
use crate::store::{self, Checkpoint, Claim, Ending, Job, Lease, Standing};

/// How often to look for a better plan and for a request to cancel.
const TICK: Duration = Duration::from_millis(150);
/// The longest time between heartbeats, and so the most solving time that a crash can repeat.
const HEARTBEAT: Duration = Duration::from_secs(1);
/// Plans are stored at most once in this share of the time so far, which bounds the trace of a long job.
const SAVE_SHARE: u32 = 200;
/// After verifying plans the worker rests this many times as long, so a city's plan leaves time to search.
const REST: u32 = 5;

pub struct Attempt {
    worker: Worker,
    lease: Lease,
    checkpoints: i64,
    /// A checkpoint that the store has not confirmed.
    unsaved: Option<Checkpoint>,
    saved_at: Instant,
    next_sample: Instant,
}

impl Attempt {
    pub async fn run(worker: Worker, Claim { lease, job, room, waited }: Claim) {
        let now = Instant::now();
        tracing::info!(threads = room.threads, waited_ms = waited.as_millis() as u64, "job started");
        if lease.attempt == 1 {
            metrics::histogram!("arcroute_queue_wait_seconds").record(waited);
        }
        let mut attempt =
            Self { worker, lease, checkpoints: 0, unsaved: None, saved_at: now, next_sample: now };
        let ending = match attempt.holding_the_lease(attempt.prepare(&job, now)).await {
            Ok(run) => attempt.solve(Arc::new(run), room.threads).await,
            Err(error) => Some(failure(&error)),
        };
        let Self { worker, lease, .. } = &attempt;
        match (persist(|| worker.store.release(lease, ending.as_ref())).await, &ending) {
            (Ok(true), Some(Ending::Failed { code, message })) => {
                tracing::warn!(code, error = message, "job failed")
            }
            (Ok(true), Some(Ending::Stopped(reason))) => tracing::info!(?reason, "job ended"),
            (Ok(true), None) => tracing::info!("job handed back"),
            (Ok(false), _) => tracing::info!("job was deleted or went to another worker"),
            (Err(error), _) => tracing::error!(%error, "cannot end the job"),
        }
    }

    /// For work that may outlast a lease: loading a large instance, or verifying a large front.
    async fn holding_the_lease<T>(&self, work: impl Future<Output = T>) -> T {
        let heartbeats = async {
            loop {
                tokio::time::sleep(self.heartbeat()).await;
                if let Err(error) = self.worker.store.renew(&self.lease).await {
                    tracing::warn!(%error, "cannot renew the lease");
                }
            }
        };
        tokio::select! {
            result = work => result,
            never = heartbeats => never,
        }
    }

    fn heartbeat(&self) -> Duration {
        HEARTBEAT.min(self.lease.length / 4)
    }

    /// Picks up where any earlier attempt left off.
    async fn prepare(&self, job: &Job, started: Instant) -> Result<Run, SolveError> {
        let store = &self.worker.store;
        let unreadable = |error| SolveError::Internal(format!("the stored job cannot be read: {error}"));
        let instance = persist(|| store.load_instance(&job.instance_id)).await.map_err(unreadable)?;
        let plans = persist(|| store.plans(&job.id)).await.map_err(unreadable)?;
        let start_from = persist(|| store.start_from(&job.id)).await.map_err(unreadable)?;
        let resume = Resume {
            elapsed: Duration::from_secs_f64(job.elapsed_s),
            iterations: job.iterations as u64,
            plans,
            start_from,
        };
        let (spec, faults) = Field::walk(&job.spec, Spec::read);
        Ok(Run::new(Arc::new(instance), faults.or(spec)?, started, resume)?)
    }

    /// Returns only when the solver's threads are free again; `None` if the job is not over.
    async fn solve(&mut self, run: Arc<Run>, threads: usize) -> Option<Ending> {
        let (searcher, shutdown) = (run.clone(), self.worker.shutdown.clone());
        let mut search = spawn_blocking(move || searcher.execute(threads));
        let (mut standing, mut broken) = (Standing::Held, None);
        let result = loop {
            tokio::select! {
                result = &mut search => break result.unwrap_or_else(|error| Err(internal(error))),
                () = tokio::time::sleep(TICK) => {}
            }
            if run.elapsed() >= self.worker.longest_job {
                run.stop(StopReason::TimeLimit);
            }
            if standing == Standing::Held && !shutdown.is_cancelled() {
                match self.tick(&run).await {
                    Ok(now) => standing = now,
                    Err(error) => broken = Some(error),
                }
            }
            if standing != Standing::Held || shutdown.is_cancelled() || broken.is_some() {
                run.stop(StopReason::Cancelled);
            }
        };
        let saved = if standing == Standing::Lost { Ok(()) } else { self.save_last(&run).await };
        match broken.map_or(saved, Err).and(result) {
            Err(error) => Some(failure(&error)),
            Ok(StopReason::Cancelled) if standing != Standing::CancelRequested => None,
            Ok(reason) => Some(Ending::Stopped(reason)),
        }
    }

    /// While the store is away the solver keeps going, and the job counts as held.
    async fn tick(&mut self, run: &Arc<Run>) -> Result<Standing, SolveError> {
        let checkpoint = match self.unsaved.take() {
            Some(checkpoint) => checkpoint,
            None => self.checkpoint(run, Instant::now() >= self.next_sample).await?,
        };
        let standing = if checkpoint.has_news() || self.saved_at.elapsed() >= self.heartbeat() {
            self.worker.store.save(&self.lease, &checkpoint).await.inspect(|_| self.saved_at = Instant::now())
        } else {
            self.worker.store.standing(&self.lease).await
        };
        Ok(standing.unwrap_or_else(|error| {
            tracing::warn!(%error, "cannot store progress; the search goes on");
            self.unsaved = Some(checkpoint).filter(Checkpoint::has_news);
            Standing::Held
        }))
    }

    async fn save_last(&mut self, run: &Arc<Run>) -> Result<(), SolveError> {
        let last = self.checkpoint(run, true).await?;
        for checkpoint in self.unsaved.iter().chain([&last]) {
            persist(|| self.worker.store.save(&self.lease, checkpoint))
                .await
                .map_err(|error| SolveError::Internal(error.to_string()))?;
        }
        Ok(())
    }

    async fn checkpoint(&mut self, run: &Arc<Run>, with_sample: bool) -> Result<Checkpoint, SolveError> {
        self.checkpoints += 1;
        let (number, sampled, started) = (self.checkpoints, run.clone(), Instant::now());
        let prepare = move || {
            let sample = if with_sample { sampled.sample()? } else { Default::default() };
            Checkpoint::new(number, &sampled, sample).map_err(|error| SolveError::Internal(error.to_string()))
        };
        let checkpoint = self.holding_the_lease(spawn_blocking(prepare)).await.map_err(internal)?;
        if with_sample {
            self.next_sample = Instant::now() + (run.elapsed() / SAVE_SHARE).max(started.elapsed() * REST);
        }
        checkpoint
    }
}

/// Tries until the store answers. It gives up only where trying again cannot help.
async fn persist<T, F: Future<Output = store::Result<T>>>(operation: impl Fn() -> F) -> store::Result<T> {
    loop {
        match operation().await {
            Err(error) if store::is_transient(&error) => {
                tracing::warn!(%error, "the database is away; trying again")
            }
            result => return result,
        }
        tokio::time::sleep(TICK * 2).await;
    }
}

fn internal(error: JoinError) -> SolveError {
    SolveError::Internal(error.to_string())
}

fn failure(error: &SolveError) -> Ending {
    let code = if matches!(error, SolveError::NoPlanFits { .. }) { "no_plan_fits" } else { "internal" };
    Ending::Failed { code, message: error.to_string() }
}
