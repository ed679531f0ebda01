//! Real processes, killed, paused and cut off. The ignored tests stop the database server, so they run
//! alone, under `.ci/with-postgres.sh`.

use std::time::Duration;

use rand_pcg::Pcg32;
use rand_pcg::rand_core::{Rng, SeedableRng};
use reqwest::Method;
use serde_json::{Value, json};

use crate::app::{ENDLESS, Event, Process, TOWN, TestApp, eventually, send, signal};

const API_ONLY: (&str, &str) = ("ARCROUTE_WORKERS", "0");
const SHORT_LEASE: (&str, &str) = ("ARCROUTE_LEASE_S", "2");

fn worker(app: &TestApp) -> Process {
    Process::start("worker", &app.database.url, &[SHORT_LEASE, ("ARCROUTE_WORKERS", "1")])
}

fn postgres(action: &str) {
    let command = format!(
        "{} {action}",
        std::env::var("ARCROUTE_TEST_PG_CTL").expect("run this under .ci/with-postgres.sh")
    );
    assert!(std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success());
}

/// Ids rise, the best never gets worse, the job ends once, and its plan is valid.
fn assert_sound(app: &TestApp, job: &str, events: &[Event]) {
    assert!(events.is_sorted_by(|one, next| one.id < next.id));
    let points = crate::events::points(events);
    assert!(
        points
            .as_array()
            .unwrap()
            .is_sorted_by(|one, next| one["best_cost"].as_f64() > next["best_cost"].as_f64()),
        "{points}"
    );
    let (done, last) = (app.get(job).expect(200), events.last().unwrap());
    // The stream closes at the first `done`; 204 shows that nothing was written after it.
    send(app.request(Method::GET, &format!("{job}/events")).header("Last-Event-ID", last.id)).expect(204);
    assert_eq!((last.kind.as_str(), &last.data), ("done", &done));
    let plan = app.get(&format!("{job}/solution")).expect(200).to_string();
    let verdict = arcroute::evaluate(&arcroute::read(TOWN.as_bytes()).unwrap(), plan.as_bytes()).unwrap();
    assert_eq!((verdict.feasible, json!(verdict.cost)), (true, done["best"]["cost"].clone()));
}

#[test]
fn after_a_kill_another_worker_resumes_with_the_time_left() {
    let app = TestApp::new(&[API_ONLY]);
    let (first, job) = (worker(&app), app.submit(json!({"time_limit_s": ENDLESS})));
    let stream = app.events(&job, None);
    let before = app.job_when(&job, |job| job["elapsed_s"].as_f64() > Some(1.5) && !job["best"].is_null());
    drop(first);
    let _second = worker(&app);
    let stored = app.job_when(&job, |job| job["attempts"] == 2);
    let resumed = app.job_when(&job, |job| job["elapsed_s"] != stored["elapsed_s"]);
    assert!(
        resumed["elapsed_s"].as_f64() > stored["elapsed_s"].as_f64()
            && stored["elapsed_s"].as_f64() >= before["elapsed_s"].as_f64()
    );
    assert!(resumed["best"]["cost"].as_f64() <= before["best"]["cost"].as_f64());
    app.post(&format!("{job}/cancel"), "").expect(200);
    assert_sound(&app, &job, &stream.collect::<Vec<_>>());
}

#[test]
fn on_sigterm_a_worker_stores_its_plan_and_hands_the_job_back() {
    let app = TestApp::new(&[API_ONLY]);
    let mut worker = Process::start("worker", &app.database.url, &[("ARCROUTE_LEASE_S", "3000")]);
    let job = app.submit(json!({"time_limit_s": ENDLESS}));
    app.job_when(&job, |job| job["iterations"] != 0);
    signal(&worker.child, "TERM");
    assert!(worker.child.wait().unwrap().success());
    let handed_back = app.get(&job).expect(200);
    assert_eq!(handed_back["status"], "queued");
    assert_eq!(app.get(&format!("{job}/solution")).expect(200)["cost"], handed_back["best"]["cost"]);
}

#[test]
fn any_api_process_streams_and_cancels_any_job_and_shares_its_keys() {
    let one = TestApp::new(&[]);
    let other = TestApp::on(one.database.clone(), &[API_ONLY]);
    let spec = json!({"instance_id": one.upload(TOWN), "time_limit_s": ENDLESS});
    let submit = |app: &TestApp, spec: &Value| {
        send(app.request(Method::POST, "/v1/jobs").header("Idempotency-Key", "once").json(spec))
    };
    let ids: Vec<Value> = std::thread::scope(|scope| {
        let retries: Vec<_> = [&one, &other]
            .repeat(6)
            .into_iter()
            .map(|app| scope.spawn(|| submit(app, &spec).expect(202)["id"].clone()))
            .collect();
        retries.into_iter().map(|retry| retry.join().unwrap()).collect()
    });
    assert!(ids.iter().all(|id| *id == ids[0]));
    assert_eq!(one.get("/v1/jobs").expect(200)["items"].as_array().unwrap().len(), 1);
    assert_eq!(
        submit(&other, &json!({"instance_id": spec["instance_id"]})).problem(422),
        ["idempotency_key_reused"]
    );

    let job = format!("/v1/jobs/{}", ids[0].as_str().unwrap());
    let mut stream = other.events(&job, None);
    stream.find(|event| event.kind == "solution").unwrap();
    other.post(&format!("{job}/cancel"), "").expect(200);
    assert_eq!(stream.last().unwrap().data["status"], "cancelled");
}

#[test]
#[ignore = "needs a Postgres of its own"]
fn a_worker_that_wakes_without_its_lease_changes_nothing() {
    let app = TestApp::new(&[API_ONLY]);
    let (sleeper, job) = (worker(&app), app.submit(json!({"time_limit_s": ENDLESS})));
    app.job_when(&job, |job| !job["best"].is_null());
    signal(&sleeper.child, "STOP");
    let _other = worker(&app);
    app.job_when(&job, |job| job["attempts"] == 2);
    app.post(&format!("{job}/cancel"), "").expect(200);
    let done = app.finished(&job);
    signal(&sleeper.child, "CONT");
    eventually(|| sleeper.logged("job was deleted or went to another worker"));
    assert_eq!(app.get(&job).expect(200), done);
}

#[test]
#[ignore = "needs a Postgres of its own"]
fn a_search_goes_on_while_postgres_is_away_for_longer_than_its_lease() {
    let app = TestApp::new(&[API_ONLY]);
    let (_worker, job) = (worker(&app), app.submit(json!({"time_limit_s": 3})));
    let stream = app.events(&job, None);
    app.job_when(&job, |job| job["status"] == "running");
    postgres("-m immediate stop");
    // Each of these waits two seconds for a connection.
    let answers = ["/readyz", &job].map(|path| app.get(path));
    app.get("/healthz").expect(200);
    postgres("start");
    for answer in answers {
        assert!(answer.headers.contains_key("retry-after"));
        assert_eq!(answer.problem(503), ["database_unavailable"]);
    }
    let done = app.finished(&job);
    assert_eq!([&done["status"], &done["attempts"]], [&json!("succeeded"), &json!(1)]);
    assert_sound(&app, &job, &stream.collect::<Vec<_>>());
}

/// `ARCROUTE_TEST_FAULT_JOBS=200` is the long form.
#[test]
#[ignore = "needs a Postgres of its own"]
fn every_job_ends_once_through_kills_a_pause_and_a_restart() {
    let count: usize = std::env::var("ARCROUTE_TEST_FAULT_JOBS").map_or(40, |count| count.parse().unwrap());
    let app = TestApp::new(&[API_ONLY]);
    let spec = json!({"instance_id": app.upload(TOWN), "time_limit_s": 0.6});
    let jobs: Vec<String> = (0..count).map(|_| app.submit(spec.clone())).collect();
    let mut workers: Vec<Process> = (0..3).map(|_| worker(&app)).collect();
    let list = |status| {
        eventually(|| {
            app.get(&format!("/v1/jobs?status={status}&limit=1000")).body["items"].as_array().cloned()
        })
    };
    let (mut random, mut faults, mut sleepers) = (Pcg32::seed_from_u64(1), 0, Vec::new());
    while !list("queued").is_empty() {
        // This paces the faults; nothing is being waited for.
        std::thread::sleep(Duration::from_millis(200 + u64::from(random.next_u32() % 600)));
        // A third death rightly fails a job, which is not what this test is about.
        if [list("queued"), list("running")].concat().iter().any(|job| job["attempts"].as_u64() >= Some(2)) {
            continue;
        }
        faults += 1;
        let victim = random.next_u32() as usize % workers.len();
        match faults {
            2 => {
                signal(&workers[victim].child, "STOP");
                sleepers.push(std::mem::replace(&mut workers[victim], worker(&app)));
            }
            4 => postgres("-m immediate restart"),
            _ => {
                workers[victim].child.kill().unwrap();
                workers[victim] = worker(&app);
            }
        }
        if faults == 8 {
            sleepers.iter().for_each(|sleeper| signal(&sleeper.child, "CONT"));
        }
    }
    sleepers.iter().for_each(|sleeper| signal(&sleeper.child, "CONT"));
    let ended: Vec<Value> = jobs.iter().map(|job| app.finished(job)).collect();
    let resumed = ended.iter().filter(|job| job["attempts"] != 1).count();
    println!("{count} jobs, {faults} faults, {resumed} jobs resumed");
    assert!(faults >= 4 && resumed > 0, "too few faults struck");
    for (job, done) in jobs.iter().zip(ended) {
        assert_eq!(done["status"], "succeeded", "{done}");
        assert_sound(&app, job, &app.events(job, None).collect::<Vec<_>>());
    }
}
