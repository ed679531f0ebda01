//! A worker whose slow work never ends. The tests occupy the runtime's blocking threads, on which
//! instances are parsed and plans are expanded, so they hold for any size and on any machine.

use std::sync::mpsc;

use serde_json::json;
use tokio::task::JoinHandle;

use super::*;
use crate::store::tests::database::Database;
use crate::store::tests::{new_job, open, submit};
use crate::store::{Job, NewJob, Status};

/// One for the solver, and one for all else.
const BLOCKING_THREADS: usize = 2;
const LEASE: Duration = Duration::from_secs(3);

/// Where the worker gets stuck.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Loading,
    Expanding,
}

struct StuckWorker {
    store: Store,
    job_id: String,
    shutdown: CancellationToken,
    task: JoinHandle<()>,
    /// The blocking threads are taken until these are dropped.
    _blockers: Vec<mpsc::Sender<()>>,
    _database: Database,
}

impl StuckWorker {
    async fn start(stage: Stage) -> Self {
        let (store, database) = open().await;
        let job = NewJob { spec: json!({"time_limit_s": 3000}), ..new_job(0, 1) };
        let job_id = submit(&store, "t", job).await;

        let mut blockers = Vec::new();
        if stage == Stage::Loading {
            blockers = take_blocking_threads();
        }

        let shutdown = CancellationToken::new();
        let worker = Worker {
            store: store.clone(),
            room: Room { threads: 1, memory_mb: 100 },
            lease: LEASE,
            longest_job: Duration::MAX,
            shutdown: shutdown.clone(),
        };
        let task = tokio::spawn(worker.run());
        job_when(&store, &job_id, |job| job.status == Status::Running).await;

        if stage == Stage::Expanding {
            job_when(&store, &job_id, |job| job.best.is_some()).await;
            blockers = take_blocking_threads();
        }
        Self { store, job_id, shutdown, task, _blockers: blockers, _database: database }
    }
}

/// Takes each blocking thread as soon as it is free.
fn take_blocking_threads() -> Vec<mpsc::Sender<()>> {
    let mut blockers = Vec::new();
    for _ in 0..BLOCKING_THREADS {
        let (blocker, blocked) = mpsc::channel();
        tokio::task::spawn_blocking(move || blocked.recv());
        blockers.push(blocker);
    }
    blockers
}

async fn job_when(store: &Store, id: &str, condition: impl Fn(&Job) -> bool) -> Job {
    loop {
        let job = store.job("t", id).await.unwrap().unwrap();
        if condition(&job) {
            return job;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

/// Runs the test at each stage. The deadline only keeps a broken test from hanging.
fn at_each_stage(test: impl AsyncFn(StuckWorker, Stage)) {
    for stage in [Stage::Loading, Stage::Expanding] {
        let mut builder = tokio::runtime::Builder::new_current_thread();
        let runtime = builder.enable_all().max_blocking_threads(BLOCKING_THREADS).build().unwrap();

        let test = async { test(StuckWorker::start(stage).await, stage).await };
        let outcome = runtime.block_on(async { tokio::time::timeout(Duration::from_secs(120), test).await });
        runtime.shutdown_background();
        outcome.unwrap();
    }
}

#[test]
fn a_busy_worker_hands_its_job_back_at_shutdown() {
    at_each_stage(async |mut worker, stage| {
        worker.shutdown.cancel();
        (&mut worker.task).await.unwrap();

        let job = worker.store.job("t", &worker.job_id).await.unwrap().unwrap();
        assert_eq!(job.status, Status::Queued);
        assert_eq!(worker.store.plan(&job.id, 0).await.unwrap().is_some(), stage == Stage::Expanding);
    });
}

#[test]
fn a_busy_worker_ends_a_cancelled_job() {
    at_each_stage(async |worker, stage| {
        worker.store.cancel("t", &worker.job_id).await.unwrap();

        let job = job_when(&worker.store, &worker.job_id, |job| job.status.is_final()).await;
        assert_eq!(job.status, Status::Cancelled);
        assert_eq!(worker.store.plan(&job.id, 0).await.unwrap().is_some(), stage == Stage::Expanding);
    });
}

#[test]
fn a_busy_worker_keeps_its_lease() {
    at_each_stage(async |worker, _| {
        // A lease that nobody renews, and that is taken later, shows when the worker's would have run out.
        let abandoned = submit(&worker.store, "t", new_job(0, 1)).await;
        let room = Room { threads: 1, memory_mb: 100 };
        worker.store.claim(room, room, LEASE).await.unwrap().unwrap();

        let mut reaped = Vec::new();
        while reaped.is_empty() {
            tokio::time::sleep(Duration::from_millis(20)).await;
            reaped = worker.store.reap().await.unwrap();
        }
        assert_eq!(reaped, [abandoned]);

        worker.shutdown.cancel();
    });
}
