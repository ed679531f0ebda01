//! The store's promises, on SQLite, or on Postgres when `ARCROUTE_TEST_POSTGRES` names a server.

#[path = "../../tests/service/database.rs"]
pub mod database;

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use serde_json::json;

use super::*;
use crate::formats::Reading;
use crate::solver::{Resume, Run, Sample, Spec, StopReason};
use crate::testing::{grid, instance};
use database::Database;

const ROOM: Room = Room { threads: 4, memory_mb: 100 };
const LONG: Duration = Duration::from_secs(600);

pub async fn open() -> (Store, Database) {
    let database = Database::new();
    (Store::open(&database.url, Settings::DEFAULT).await.unwrap(), database)
}

pub fn new_job(priority: i64, threads: usize) -> NewJob {
    let inline = NewInstance::new(Reading { instance: instance(grid(3, 9)), warnings: Vec::new() }).unwrap();
    NewJob {
        instance_id: inline.id.clone(),
        instance: Some(inline),
        spec: json!({}),
        start_from: None,
        priority,
        threads,
        memory_mb: 1,
        idempotency: None,
    }
}

pub async fn submit(store: &Store, tenant: &str, job: NewJob) -> String {
    match store.submit(tenant, job, 100).await.unwrap() {
        Submitted::Accepted(job) => job.id,
        refusal => panic!("{refusal:?}"),
    }
}

async fn claim(store: &Store, length: Duration) -> Lease {
    store.claim(ROOM, ROOM, length).await.unwrap().unwrap().lease
}

async fn reap_one(store: &Store) {
    while store.reap().await.unwrap().is_empty() {}
}

fn checkpoint(number: i64) -> Checkpoint {
    let spec = Spec::from_document(&json!({"max_iterations": 5})).unwrap();
    let run = Run::new(instance(grid(3, 9)).into(), spec, Instant::now(), Resume::default()).unwrap();
    run.execute(1).unwrap();
    Checkpoint::new(number, &run, run.sample().unwrap()).unwrap()
}

async fn kinds(store: &Store, job: &str) -> Vec<String> {
    store.events_after(job, 0).await.unwrap().into_iter().map(|event| event.kind).collect()
}

#[tokio::test]
async fn processes_that_start_together_all_get_the_tables() {
    let database = Database::new();
    for store in join_all((0..6).map(|_| Store::open(&database.url, Settings::DEFAULT))).await {
        assert!(store.unwrap().job("t", "none").await.unwrap().is_none());
    }
}

#[tokio::test]
async fn each_job_is_claimed_once() {
    let (store, _database) = open().await;
    let mut submitted = join_all((0..8).map(|_| submit(&store, "t", new_job(0, 1)))).await;
    let claims = join_all((0..12).map(|_| store.claim(ROOM, ROOM, LONG))).await;
    let mut claimed: Vec<_> =
        claims.into_iter().filter_map(|claim| Some(claim.unwrap()?.lease.job)).collect();
    submitted.sort();
    claimed.sort();
    assert_eq!(claimed, submitted);
}

#[tokio::test]
async fn tenants_take_turns_and_priority_decides_within_each() {
    let (store, _database) = open().await;
    let mut ids = Vec::new();
    for (tenant, priority) in [("big", 5), ("big", 5), ("big", 9), ("small", -1)] {
        ids.push(submit(&store, tenant, new_job(priority, 1)).await);
    }
    for next in [2, 3, 0, 1] {
        assert_eq!(claim(&store, LONG).await.job, ids[next]);
    }
}

#[tokio::test]
async fn small_jobs_do_not_overtake_a_wide_one() {
    let (store, _database) = open().await;
    let wide = submit(&store, "t", new_job(0, 16)).await;
    submit(&store, "t", new_job(0, 1)).await;
    let busy_workers = join_all((0..40).map(|_| store.claim(Room { threads: 3, ..ROOM }, ROOM, LONG))).await;
    assert!(busy_workers.into_iter().all(|claim| claim.unwrap().is_none()));
    let claim = store.claim(ROOM, ROOM, LONG).await.unwrap().unwrap();
    assert_eq!((claim.lease.job, claim.room.threads), (wide, 4));
}

#[tokio::test]
async fn a_worker_that_lost_its_lease_can_write_nothing() {
    let (store, _database) = open().await;
    let job = submit(&store, "t", new_job(0, 1)).await;
    let stale = claim(&store, Duration::ZERO).await;
    reap_one(&store).await;
    let fresh = claim(&store, LONG).await;
    assert_eq!(store.save(&stale, &checkpoint(1)).await.unwrap(), Standing::Lost);
    let released = store.release(&stale, Some(&Ending::Stopped(StopReason::Stall))).await.unwrap();
    assert!(matches!(released, Released::Lost));
    assert_eq!(kinds(&store, &job).await, ["status"; 4]);
    assert_eq!(store.save(&fresh, &checkpoint(1)).await.unwrap(), Standing::Held);
}

#[tokio::test]
async fn a_renewed_lease_is_not_taken_back() {
    let (store, _database) = open().await;
    let (kept, lost) = (submit(&store, "t", new_job(1, 1)).await, submit(&store, "t", new_job(0, 1)).await);
    let lease = claim(&store, Duration::ZERO).await;
    claim(&store, Duration::ZERO).await;
    store.renew(&Lease { length: LONG, ..lease }, Effort::default()).await.unwrap();
    reap_one(&store).await;
    for (job, status) in [(kept, Status::Running), (lost, Status::Queued)] {
        assert_eq!(store.job("t", &job).await.unwrap().unwrap().status, status);
    }
}

#[tokio::test]
async fn a_stored_bound_never_falls() {
    let (store, _database) = open().await;
    let job = submit(&store, "t", new_job(0, 1)).await;
    let lease = claim(&store, LONG).await;

    // A larger vehicle has a lower bound.
    let mut bounds = Vec::new();
    for (number, capacity) in [(1, 9), (2, 100)] {
        let spec = Spec::from_document(&json!({"target_gap": 0.2, "time_limit_s": 600})).unwrap();
        let run =
            Run::new(instance(grid(3, capacity)).into(), spec, Instant::now(), Resume::default()).unwrap();
        run.execute(1).unwrap();

        store.save(&lease, &Checkpoint::new(number, &run, run.sample().unwrap()).unwrap()).await.unwrap();
        bounds.push(run.bound().unwrap());
    }

    assert!(bounds[1].lower_bound < bounds[0].lower_bound);
    assert_eq!(store.bound(&job).await.unwrap().as_ref(), Some(&bounds[0]));
    assert_eq!(kinds(&store, &job).await.iter().filter(|&kind| kind == "bound").count(), 1);
}

#[tokio::test]
async fn a_checkpoint_that_is_sent_twice_is_written_once() {
    let (store, _database) = open().await;
    let job = submit(&store, "t", new_job(0, 1)).await;
    let (lease, checkpoint) = (claim(&store, LONG).await, checkpoint(1));
    for _ in 0..2 {
        store.save(&lease, &checkpoint).await.unwrap();
    }
    assert_eq!(kinds(&store, &job).await, ["status", "status", "trace", "solution"]);
}

#[tokio::test]
async fn a_plan_that_serves_more_replaces_a_whole_front_of_cheaper_ones() {
    let (store, _database) = open().await;
    let job = submit(&store, "t", new_job(0, 1)).await;
    let lease = claim(&store, LONG).await;

    // A larger grid stands for more work, so each front is dearer than the one before.
    let save_front = async |number, side, replaces_all| {
        let spec = Spec::from_document(&json!({"objective": "cost_and_makespan", "max_iterations": 5}));
        let run = Run::new(instance(grid(side, 9)).into(), spec.unwrap(), Instant::now(), Resume::default());
        let run = run.unwrap();
        run.execute(1).unwrap();

        let sample = Sample { replaces_all, ..run.sample().unwrap() };
        store.save(&lease, &Checkpoint::new(number, &run, sample).unwrap()).await.unwrap();
        run.plans().iter().map(|plan| plan.figures()).collect::<Vec<_>>()
    };

    let cheap = save_front(1, 2, false).await;
    save_front(2, 3, false).await;
    assert_eq!(store.front(&job).await.unwrap()[0], cheap[0]);

    let fuller = save_front(3, 4, true).await;
    assert_eq!(store.front(&job).await.unwrap(), fuller);
    assert_eq!(store.job("t", &job).await.unwrap().unwrap().best, Some(fuller[0]));
}

#[tokio::test]
async fn a_job_that_loses_three_workers_fails() {
    let (store, _database) = open().await;
    let job = submit(&store, "t", new_job(0, 1)).await;
    // Handing a job back is no crash.
    store.release(&claim(&store, LONG).await, None).await.unwrap();
    for _ in 0..3 {
        assert_eq!(store.job("t", &job).await.unwrap().unwrap().status, Status::Queued);
        claim(&store, Duration::ZERO).await;
        reap_one(&store).await;
    }
    let job = store.job("t", &job).await.unwrap().unwrap();
    assert_eq!((job.status, job.error_code.as_deref()), (Status::Failed, Some("worker_lost")));
}

#[tokio::test]
async fn a_refused_job_leaves_no_instance_behind() {
    let (store, _database) = open().await;
    assert!(matches!(store.submit("t", new_job(0, 1), 0).await.unwrap(), Submitted::QueueFull));
    assert!(store.instances("t", "z", 10).await.unwrap().is_empty());
}

#[tokio::test]
async fn an_inline_instance_goes_with_its_last_job() {
    let (store, _database) = open().await;
    let job = submit(&store, "t", new_job(0, 1)).await;
    store.purge_instances().await.unwrap();
    assert_eq!(store.instances("t", "z", 10).await.unwrap().len(), 1);
    store.delete_job("t", &job).await.unwrap();
    store.purge_instances().await.unwrap();
    assert!(store.instances("t", "z", 10).await.unwrap().is_empty());
}

#[tokio::test]
async fn a_late_checkpoint_does_not_turn_the_clock_back() {
    let (store, _database) = open().await;
    let job = submit(&store, "t", new_job(0, 1)).await;
    let lease = claim(&store, LONG).await;

    store.save(&lease, &checkpoint(1)).await.unwrap();
    let iterations = store.job("t", &job).await.unwrap().unwrap().iterations;
    store.renew(&lease, Effort::default()).await.unwrap();

    assert!(iterations > 0);
    assert_eq!(store.job("t", &job).await.unwrap().unwrap().iterations, iterations);
}

#[tokio::test]
async fn a_full_disk_makes_the_store_unready_until_there_is_room() {
    let folder = tempfile::tempdir().unwrap();
    let url = format!("sqlite://{}/full.db", folder.path().display());
    // The limit on pages holds for one connection.
    let store = Store::open(&url, Settings { connections: 1, ..Settings::DEFAULT }).await.unwrap();
    let large = || {
        let reading = Reading { instance: instance(grid(20, 9)), warnings: Vec::new() };
        NewInstance::new(reading).unwrap()
    };

    store.execute(sqlx::query("PRAGMA max_page_count = 1")).await.unwrap();
    assert!(is_disk_full(&store.add_instance("t", large()).await.unwrap_err()));
    assert!(matches!(store.readiness().await, Err(Unready::DiskFull)));

    store.execute(sqlx::query("PRAGMA max_page_count = 1000000")).await.unwrap();
    while store.readiness().await.is_err() {
        store.recheck_disk().await.unwrap();
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    store.add_instance("t", large()).await.unwrap();
}

#[tokio::test]
async fn a_database_without_a_file_is_refused() {
    for url in ["sqlite::memory:", "sqlite://:memory:", "sqlite://shared?mode=memory", "sqlite://"] {
        let error = Store::open(url, Settings::DEFAULT).await.err().unwrap().to_string();
        assert!(error.contains("name a file"), "{url}: {error}");
    }
}
