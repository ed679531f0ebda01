//! The service under load: `.ci/with-postgres.sh cargo bench --bench service`, or without the script on SQLite.
//!
//! Name scenarios after `--` to run only those: `streams`, `oversize`, `heavy`, `crowd` and `strain`.
//!
//! | Variable | Names |
//! |---|---|
//! | `ARCROUTE_BENCH_INSTANCE` | The file of the large instance in `crowd` |
//! | `ARCROUTE_BENCH_INPUTS` | A folder whose files, such as `city.json`, replace the generated inputs |
//! | `ARCROUTE_TEST_BINARY` | Another build of `arcroute` to measure |

#[allow(dead_code, reason = "shared with the tests")]
#[path = "../tests/service/app.rs"]
mod app;
#[path = "../tests/service/database.rs"]
mod database;
#[path = "service/heavy.rs"]
mod heavy;
#[path = "service/oversize.rs"]
mod oversize;
#[path = "service/strain.rs"]
mod strain;

use std::time::{Duration, Instant};

use app::{TOWN, TestApp};
use futures_util::future::join_all;
use serde_json::{Value, json};
use sqlx::Connection;

const STREAMS: usize = 1000;
const POLLS_A_SECOND: u32 = 200;
const SOLVING_S: u32 = 20;
const OLD_JOBS: usize = 100_000;

fn main() {
    let scenarios: [(&str, fn()); 5] = [
        ("streams", streams),
        ("oversize", heavy::refusals),
        ("heavy", heavy::requests),
        ("crowd", heavy::crowd),
        ("strain", strain::jobs),
    ];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in scenarios {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            run();
        }
    }
}

/// Many streams and polls beside two jobs, and then how soon a job starts.
fn streams() {
    let app = TestApp::new(&[
        ("ARCROUTE_WORKERS", "0"),
        ("ARCROUTE_LOG", "info,arcroute::api::observe=off,sqlx=error"),
    ]);
    let _worker = app::Process::start("worker", &app.database.url, &[]);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let (town, city) = (app.upload(TOWN), app.upload(grid(40)));

    let jobs =
        [1, 2].map(|seed| app.submit(json!({"instance_id": city, "seed": seed, "time_limit_s": SOLVING_S})));
    runtime.block_on(follow_and_poll(jobs.map(|job| format!("{}{job}", app.url))));

    let busy = app.submit(json!({"instance_id": city, "time_limit_s": 600}));
    let _other = app::Process::start("worker", &app.database.url, &[("ARCROUTE_WORKERS", "1")]);
    let also_busy = app.submit(json!({"instance_id": city, "time_limit_s": 600}));
    for job in [busy, also_busy] {
        app.job_when(&job, |job| !job["best"].is_null());
    }
    report("submit to start, no old jobs", start_delays(&app, &town));
    runtime.block_on(add_old_jobs(&app.database.url, &town));
    report(&format!("submit to start, {OLD_JOBS} old jobs"), start_delays(&app, &town));
}

/// The file of this name in `ARCROUTE_BENCH_INPUTS`, or without that variable the generated input.
fn input(name: &str, generate: impl FnOnce() -> Value) -> String {
    match std::env::var("ARCROUTE_BENCH_INPUTS") {
        Ok(folder) => std::fs::read_to_string(format!("{folder}/{name}.json")).expect(name),
        Err(_) => generate().to_string(),
    }
}

/// A city of `2 * side * (side - 1)` streets.
fn grid(side: usize) -> Value {
    let links = (0..side * side).flat_map(|node| {
        [
            (node % side + 1 < side).then_some((node, node + 1)),
            (node + side < side * side).then_some((node, node + side)),
        ]
    });
    let street = |(from, to): (usize, usize)| json!({"from": from, "to": to, "cost": 50 + from * to % 97, "demand": 1 + to % 5});
    json!({"depot": 0, "fleet": {"capacity": 200}, "streets": links.flatten().map(street).collect::<Vec<_>>()})
}

async fn follow_and_poll(jobs: [String; 2]) {
    let client = &reqwest::Client::builder().no_proxy().build().unwrap();
    let _ = rlimit::increase_nofile_limit(u64::MAX);
    let follow = async |index: usize| {
        // They open over two seconds, as clients do after a restart.
        tokio::time::sleep(Duration::from_millis(2 * index as u64)).await;
        let mut response = client.get(format!("{}/events", jobs[index % 2])).send().await.ok()?;
        let (mut bytes, mut tail) = (0, Vec::new());
        while let Some(chunk) = response.chunk().await.ok()? {
            bytes += chunk.len();
            tail.extend_from_slice(&chunk[chunk.len().saturating_sub(2000)..]);
            tail.drain(..tail.len().saturating_sub(2000));
        }
        String::from_utf8_lossy(&tail).contains("event: done").then_some(bytes)
    };
    // On a thread of its own, so that reading the streams does not count as the service's delay.
    let url = jobs[0].clone();
    let poller = std::thread::spawn(move || {
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(poll(url))
    });
    let done: Vec<usize> = join_all((0..STREAMS).map(follow)).await.into_iter().flatten().collect();
    println!(
        "{} of {STREAMS} streams got done, after {} MB in all",
        done.len(),
        done.iter().sum::<usize>() >> 20
    );
    report(&format!("status polls at {POLLS_A_SECOND} a second"), poller.join().unwrap());
}

/// Each poll goes out on time and is timed from then, whether or not the one before has come back.
async fn poll(url: String) -> Vec<Duration> {
    let (client, started) = (reqwest::Client::builder().no_proxy().build().unwrap(), Instant::now());
    let one = |index: u32| {
        let (request, due) = (client.get(&url), started + Duration::from_secs(1) * index / POLLS_A_SECOND);
        tokio::spawn(async move {
            tokio::time::sleep_until(due.into()).await;
            request.send().await.unwrap().error_for_status().unwrap().bytes().await.unwrap();
            due.elapsed()
        })
    };
    join_all((0..POLLS_A_SECOND * SOLVING_S).map(one)).await.into_iter().map(Result::unwrap).collect()
}

/// From sending the request to the job's `started_at`. Both clocks are this machine's.
fn start_delays(app: &TestApp, instance: &str) -> Vec<Duration> {
    let delay = |_| {
        let sent = jiff::Timestamp::now();
        let job = app.finished(&app.submit(json!({"instance_id": instance, "max_iterations": 1})));
        job["started_at"]
            .as_str()
            .unwrap()
            .parse::<jiff::Timestamp>()
            .unwrap()
            .duration_since(sent)
            .unsigned_abs()
    };
    (0..200).map(delay).collect()
}

async fn add_old_jobs(url: &str, instance: &str) {
    sqlx::any::install_default_drivers();
    let query = "WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < $2)
                 INSERT INTO jobs (id, tenant, instance_id, spec, priority, threads, memory_mb, status, created_at, finished_at)
                 SELECT '00-' || n, 'default', $1, '{}', 0, 1, 1, 'succeeded', n, n FROM numbers";
    let mut connection = sqlx::AnyConnection::connect(url).await.unwrap();
    sqlx::query(query).bind(instance).bind(OLD_JOBS as i64).execute(&mut connection).await.unwrap();
}

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    let at = |share: usize| times[(times.len() - 1) * share / 100];
    println!(
        "{what}: median {:.1?}, 99th percentile {:.1?}, worst {:.1?}, of {}",
        at(50),
        at(99),
        at(100),
        times.len()
    );
}
