//! Jobs at the edge of the limits: how soon they have a plan, how much memory they take, and how quickly
//! they can be cancelled or handed back.

use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::app::{ENDLESS, TestApp, signal};
use crate::heavy::Usage;
use crate::{grid, input};

/// How long a job searches after its first plan, so that it replaces and stores a few.
const SEARCHING: Duration = Duration::from_secs(6);
/// A job is interrupted after each of these times, which fall into different stages of its work.
const INTERRUPTIONS: [Duration; 2] = [Duration::from_millis(700), Duration::from_secs(3)];

type Generator = fn() -> Value;

pub fn jobs() {
    let cases: [(&str, Generator); 4] =
        [("tiny-routes", tiny_routes), ("year", year), ("turns", turns), ("weekly-turns", weekly_turns)];

    for (name, make) in cases {
        let app = TestApp::new(&[]);
        let record = app.post("/v1/instances", input(name, make)).expect(201);
        let spec = json!({"instance_id": record["id"], "time_limit_s": ENDLESS, "threads": 2});

        let submitted = Instant::now();
        let job = app.submit(spec.clone());
        app.job_when(&job, |job| !job["best"].is_null());
        let first_plan = submitted.elapsed();

        sleep(SEARCHING);
        let peak_mb = Usage::of(&app).map_or(0, |usage| usage.peak_mb);
        let mut slowest_cancel = cancel(&app, &job);

        for delay in INTERRUPTIONS {
            let job = start(&app, &spec);
            sleep(delay);
            slowest_cancel = slowest_cancel.max(cancel(&app, &job));
        }

        let hand_back = hand_back(app, &spec);
        println!(
            "{name}: first plan {first_plan:.1?}, peak {peak_mb} MB of an estimated {}, \
             slowest cancel {slowest_cancel:.2?}, hand-back {hand_back:.2?}",
            record["memory_mb"]
        );
    }
}

fn start(app: &TestApp, spec: &Value) -> String {
    let job = app.submit(spec.clone());
    app.job_when(&job, |job| job["status"] == "running");
    job
}

fn cancel(app: &TestApp, job: &str) -> Duration {
    let asked = Instant::now();
    app.post(&format!("{job}/cancel"), "").expect(200);
    app.finished(job);
    asked.elapsed()
}

/// From SIGTERM to the exit, after which the job must be queued.
fn hand_back(mut app: TestApp, spec: &Value) -> Duration {
    let job = start(&app, spec);
    sleep(INTERRUPTIONS[1]);

    let asked = Instant::now();
    signal(&app.process.child, "TERM");
    app.process.child.wait().unwrap();
    let time = asked.elapsed();

    let restarted = TestApp::on(app.database.clone(), &[("ARCROUTE_WORKERS", "0")]);
    assert_eq!(restarted.get(&job).body["status"], "queued");
    time
}

/// 40,000 streets, of which a vehicle holds two.
fn tiny_routes() -> Value {
    let mut city = city(142, &[]);
    city["fleet"]["capacity"] = 6.into();
    city
}

/// 5,000 streets that are served 26 to 104 times in 364 days.
fn year() -> Value {
    let mut city = city(50, &[26, 52, 104]);
    city["horizon"] = json!({"days": 364});
    city["fleet"]["capacity"] = 3000.into();
    city
}

/// 100,000 streets with a rule for every turn.
fn turns() -> Value {
    let mut city = city(224, &[]);
    city["turns"] = json!({"u_turn": "forbid", "left": 20, "right": 5});
    city["fleet"]["capacity"] = 600.into();
    city
}

/// 10,000 such streets over a week.
fn weekly_turns() -> Value {
    let mut city = city(71, &[1, 1, 2, 3]);
    city["turns"] = json!({"u_turn": "forbid", "left": 20, "right": 5});
    city["horizon"] = json!({"days": 7, "idle": [6, 7]});
    city["fleet"]["capacity"] = 3000.into();
    city
}

/// A grid with positions, whose streets take these frequencies in turn.
fn city(side: usize, frequencies: &[usize]) -> Value {
    let mut city = grid(side);
    let node =
        |id: usize| json!({"id": id, "lon": (id % side) as f64 / 1e3, "lat": (id / side) as f64 / 1e3});
    city["nodes"] = (0..side * side).map(node).collect();
    city["depot"] = (side * (side / 2) + side / 2).into();

    for (street, &frequency) in
        city["streets"].as_array_mut().unwrap().iter_mut().zip(frequencies.iter().cycle())
    {
        street["frequency"] = frequency.into();
    }
    city
}
