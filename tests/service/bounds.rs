use serde_json::{Value, json};

use crate::app::{ENDLESS, Event, Process, TOWN, TestApp};
use crate::cli::run;

/// The bound that a job's certificate proves for the town.
fn proven(app: &TestApp, job: &str) -> Value {
    let certificate = app.get(&format!("{job}/certificate")).expect(200).to_string();
    let town = arcroute::read(TOWN.as_bytes()).unwrap();
    json!(arcroute::check_certificate(&town, certificate.as_bytes()).unwrap().lower_bound)
}

fn assert_rising(events: &[Event], last: &Value) {
    let bounds: Vec<&Value> =
        events.iter().filter(|event| event.kind == "bound").map(|event| &event.data["lower_bound"]).collect();
    assert!(bounds.is_sorted_by(|one, next| one.as_f64() < next.as_f64()), "{bounds:?}");
    assert_eq!(bounds.last(), Some(&last));
}

#[test]
fn a_job_stops_at_its_target_gap_and_shows_the_bound_everywhere() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"target_gap": 0.2, "time_limit_s": ENDLESS}));
    let events: Vec<_> = app.events(&job, None).collect();

    let done = app.finished(&job);
    let best = &done["best"];
    assert_eq!((&done["stop_reason"], &done["spec"]["bound"]), (&json!("target_gap"), &json!(true)));
    let gap = 1.0 - best["lower_bound"].as_f64().unwrap() / best["cost"].as_f64().unwrap();
    assert!(gap <= 0.2 && (gap - best["gap"].as_f64().unwrap()).abs() < 1e-12, "{best}");

    assert_eq!(proven(&app, &job), best["lower_bound"]);
    assert_rising(&events, &best["lower_bound"]);

    let plan = app.get(&format!("{job}/solution")).expect(200);
    let trace = app.get(&format!("{job}/trace")).expect(200);
    for shown in [&plan, trace["points"].as_array().unwrap().last().unwrap()] {
        assert_eq!((&shown["lower_bound"], &shown["gap"]), (&best["lower_bound"], &best["gap"]));
    }
}

#[test]
fn a_job_that_does_not_ask_has_no_bound() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"max_iterations": 100}));

    assert!(app.finished(&job)["best"].get("lower_bound").is_none());
    assert_eq!(app.get(&format!("{job}/certificate")).problem(404), ["no_certificate"]);

    let refusal = |mut spec: Value| {
        spec["instance_id"] = app.upload(TOWN).into();
        app.post("/v1/jobs", spec).problem(422)
    };
    assert_eq!(refusal(json!({"target_gap": 5})), ["out_of_range /target_gap"]);
    assert_eq!(refusal(json!({"target_gap": 0.1, "bound": false})), ["conflicting_fields /target_gap"]);
}

#[test]
fn a_bound_survives_its_worker_and_a_cancel() {
    let app = TestApp::new(&[("ARCROUTE_WORKERS", "0")]);
    let worker = || Process::start("worker", &app.database.url, &[("ARCROUTE_LEASE_S", "2")]);

    // A front is never complete, so the job runs until it is cancelled.
    let first = worker();
    let job = app.submit(json!({"bound": true, "objective": "cost_and_makespan", "time_limit_s": ENDLESS}));
    let before = app.job_when(&job, |job| job["best"]["lower_bound"].is_number());
    drop(first);

    let _second = worker();
    let stored = app.job_when(&job, |job| job["attempts"] == 2);
    app.job_when(&job, |job| job["iterations"] != stored["iterations"]);
    app.post(&format!("{job}/cancel"), "").expect(200);

    let after = &app.finished(&job)["best"]["lower_bound"];
    assert!(after.as_f64() >= before["best"]["lower_bound"].as_f64());
    assert_eq!(&proven(&app, &job), after);
    assert_rising(&app.events(&job, None).collect::<Vec<_>>(), after);
}

#[test]
fn bound_writes_a_certificate_that_holds_for_its_instance_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (_, _, summary) =
        run(folder.path(), "bound town.json --time-limit 2 --threads 2 --output proof.json");

    let (is_valid, verdict, _) = run(folder.path(), "evaluate town.json proof.json");
    let bound = &serde_json::from_str::<Value>(&verdict).unwrap()["lower_bound"];
    assert!(is_valid && summary.starts_with(&format!("lower bound {bound} ")), "{summary}");

    let (is_valid, verdict, _) = run(folder.path(), "evaluate town.json proof.json --capacity 1000000");
    assert!(!is_valid && verdict.contains("unproven_bound"), "{verdict}");
}

#[test]
fn solve_and_bench_show_the_gap() {
    let folder = tempfile::tempdir().unwrap();
    let dead_end = r#"{"depot": "a", "streets": [{"from": "a", "to": "b", "cost": 11, "demand": 1}]}"#;
    std::fs::write(folder.path().join("lane.json"), dead_end).unwrap();

    let (_, _, summary) = run(folder.path(), "solve lane.json --bound --time-limit 600");
    assert!(summary.contains("optimal)") && summary.ends_with("lower bound 22, gap 0.00%\n"), "{summary}");

    // The second time, the run is read back from the file.
    for _ in 0..2 {
        let (_, table, _) = run(folder.path(), "bench lane.json --bound");
        assert!(
            table.contains("| Lower bound | Proven gap |") && table.contains("| 22.0 | 0.00% |"),
            "{table}"
        );
    }
    assert!(run(folder.path(), "bench lane.json").2.contains("with and without --bound"));
}
