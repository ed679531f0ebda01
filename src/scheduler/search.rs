//! The work of an attempt: loads the job, runs the solver, and stores the plans that it finds.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use tokio::task::JoinError;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::Worker;
use super::retry::persist;
use crate::model::Field;
use crate::solver::{Resume, Run, SolveError, Spec, StopReason};
use crate::store::{Checkpoint, Effort, Job, Lease};

/// The shortest time between two looks for a better plan.
const TICK: Duration = Duration::from_millis(150);
/// Plans are stored at most once in this share of the time so far, which bounds the trace of a long job.
const SAVE_SHARE: u32 = 200;
/// After verifying plans the worker rests this many times as long, so a city's plan leaves time to search.
const REST: u32 = 5;
/// How long a solver that was told to stop has to offer a last solution.
const LAST_OFFER: Duration = Duration::from_millis(100);

pub struct Search {
    worker: Worker,
    lease: Lease,
    /// Present once the job is loaded.
    run: OnceLock<Arc<Run>>,
    stopped: CancellationToken,
    /// Holds the work on blocking threads, which may outlive the attempt's lease.
    tasks: TaskTracker,
}

impl Search {
    pub fn new(worker: Worker, lease: Lease, tasks: TaskTracker) -> Self {
        Self { worker, lease, run: OnceLock::new(), stopped: CancellationToken::new(), tasks }
    }

    /// Returns once the last plan is stored. It may be dropped at any point before that.
    pub async fn run(self: Arc<Self>, job: Job, threads: usize) -> Result<StopReason, SolveError> {
        let Some(loaded) = self.stopped.run_until_cancelled(self.load(job)).await else {
            return Ok(StopReason::Cancelled);
        };
        let run = Arc::new(loaded?);
        self.run.get_or_init(|| run.clone());

        // A `stop` just before this point found no solver to tell.
        if self.stopped.is_cancelled() {
            return Ok(StopReason::Cancelled);
        }
        self.solve(&run, threads).await
    }

    /// Asks the search to store what it has and return.
    pub fn stop(&self) {
        self.stopped.cancel();
        if let Some(run) = self.run.get() {
            run.stop(StopReason::Cancelled);
        }
    }

    /// Enforces the operator's limit on a job's time.
    pub fn stop_if_overdue(&self) {
        if let Some(run) = self.run.get()
            && run.elapsed() >= self.worker.longest_job
        {
            run.stop(StopReason::TimeLimit);
        }
    }

    pub fn effort(&self) -> Effort {
        self.run.get().map(|run| Effort::of(run)).unwrap_or_default()
    }

    /// Picks up where any earlier attempt left off.
    async fn load(&self, job: Job) -> Result<Run, SolveError> {
        let started = Instant::now();
        let store = &self.worker.store;
        let unreadable = |error| SolveError::Internal(format!("the stored job cannot be read: {error}"));

        let instance = persist(|| store.load_instance(&job.instance_id)).await.map_err(unreadable)?;
        let resume = Resume {
            elapsed: Duration::from_secs_f64(job.elapsed_s),
            iterations: job.iterations as u64,
            plans: persist(|| store.plans(&job.id)).await.map_err(unreadable)?,
            bound: persist(|| store.bound(&job.id)).await.map_err(unreadable)?,
            start_from: persist(|| store.start_from(&job.id)).await.map_err(unreadable)?,
        };

        let prepare = move || {
            let (spec, faults) = Field::walk(&job.spec, Spec::read);
            Ok(Run::new(Arc::new(instance), faults.or(spec)?, started, resume)?)
        };
        self.tasks.spawn_blocking(prepare).await.map_err(internal)?
    }

    async fn solve(&self, run: &Arc<Run>, threads: usize) -> Result<StopReason, SolveError> {
        let searcher = run.clone();
        let mut solver = self.tasks.spawn_blocking(move || searcher.execute(threads));
        let mut checkpoints = 0;
        let mut pause = TICK;

        let outcome = loop {
            tokio::select! {
                outcome = &mut solver => break outcome,
                () = self.stopped.cancelled() => {
                    break timeout(LAST_OFFER, solver).await.unwrap_or(Ok(Ok(StopReason::Cancelled)));
                }
                () = sleep(pause) => {}
            }

            checkpoints += 1;
            let sampled_at = Instant::now();
            let checkpoint = self.sample(run, checkpoints).await?;
            pause = TICK.max(run.elapsed() / SAVE_SHARE).max(sampled_at.elapsed() * REST);

            if checkpoint.has_news() {
                self.save(&checkpoint).await?;
            }
        };

        let last = self.sample(run, checkpoints + 1).await?;
        self.save(&last).await?;
        outcome.map_err(internal)?
    }

    async fn sample(&self, run: &Arc<Run>, number: i64) -> Result<Checkpoint, SolveError> {
        let run = run.clone();
        let prepare = move || {
            Checkpoint::new(number, &run, run.sample()?)
                .map_err(|error| SolveError::Internal(error.to_string()))
        };
        self.tasks.spawn_blocking(prepare).await.map_err(internal)?
    }

    /// While the store is away the solver keeps going. A lost lease is the heartbeat's to report.
    async fn save(&self, checkpoint: &Checkpoint) -> Result<(), SolveError> {
        let saved = persist(|| self.worker.store.save(&self.lease, checkpoint)).await;
        saved.map(drop).map_err(|error| SolveError::Internal(error.to_string()))
    }
}

pub fn internal(error: JoinError) -> SolveError {
    SolveError::Internal(error.to_string())
}
