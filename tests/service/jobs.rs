use reqwest::Method;
use serde_json::{Value, json};

use crate::app::{ENDLESS, TOWN, TestApp, send};

#[test]
fn a_job_gives_a_plan_that_evaluate_accepts() {
    let app = TestApp::new(&[]);
    let instance = app.upload(TOWN);
    let job =
        app.submit(json!({"instance_id": instance, "max_iterations": 2000, "labels": {"round": "north"}}));
    let done = app.finished(&job);
    assert_eq!(
        [&done["status"], &done["stop_reason"], &done["spec"]["labels"]["round"]],
        ["succeeded", "max_iterations", "north"]
    );

    let mut plan = app.get(&format!("{job}/solution")).expect(200);
    let evaluate = |plan: &Value| app.post(&format!("/v1/instances/{instance}/evaluate"), plan).expect(200);
    assert_eq!(
        [&evaluate(&plan)["feasible"], &evaluate(&plan)["cost"]],
        [&json!(true), &done["best"]["cost"]]
    );
    let second = app.get(&format!("{job}/solution?route=2&detail=services")).expect(200);
    assert_eq!(second["cost"], plan["routes"][1]["cost"]);
    assert!(second["routes"][0]["steps"].as_array().unwrap().iter().all(|step| step["action"] == "serve"));
    assert_eq!(app.get(&format!("{job}/solution?route=99")).problem(404), ["no_such_route"]);

    plan["routes"].as_array_mut().unwrap().pop();
    assert_eq!(evaluate(&plan)["violations"][0]["code"], "not_served");
}

#[test]
fn prefer_wait_returns_the_finished_job() {
    let app = TestApp::new(&[]);
    let spec = json!({"instance": serde_json::from_str::<Value>(TOWN).unwrap(), "max_iterations": 100});
    let job =
        send(app.request(Method::POST, "/v1/jobs").header("Prefer", "respond-async, wait=100").json(&spec))
            .expect(200);
    assert_eq!(job["status"], "succeeded");
}

#[test]
fn a_bad_spec_lists_every_fault_and_stores_nothing() {
    let app = TestApp::new(&[]);
    let spec = json!({"instance": {"streets": []}, "time_limit": 5, "threads": 0, "params": {"removed": 0, "heat": 1}});
    let faults = [
        "unknown_field /time_limit",
        "unknown_field /params/heat",
        "out_of_range /params/removed",
        "out_of_range /threads",
        "missing_field /instance/depot",
    ];
    assert_eq!(app.post("/v1/jobs", spec).problem(422), faults);
    assert_eq!(app.post("/v1/jobs", json!({})).problem(422), ["missing_field"]);
    assert_eq!(app.post("/v1/jobs", json!({"instance_id": "nope"})).problem(404), ["not_found /instance_id"]);
    for list in ["/v1/jobs", "/v1/instances"] {
        assert_eq!(app.get(list).expect(200)["items"], json!([]));
    }
}

#[test]
fn a_job_fails_when_no_plan_fits_the_fleet() {
    let app = TestApp::new(&[]);
    let street = json!({"from": "a", "to": "b", "cost": 1, "demand": 6});
    let instance =
        json!({"depot": "a", "fleet": {"capacity": 10, "vehicles": 2}, "streets": [street, street, street]});
    let job = app.submit(json!({"instance": instance, "max_iterations": 2000}));
    let done = app.finished(&job);
    assert_eq!([&done["status"], &done["error_code"]], ["failed", "no_plan_fits"]);
    assert_eq!(app.get(&format!("{job}/solution")).problem(404), ["no_plan"]);
}

#[test]
fn cancelling_keeps_the_best_plan() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"time_limit_s": ENDLESS}));
    app.job_when(&job, |job| !job["best"].is_null());
    app.post(&format!("{job}/cancel"), "").expect(200);
    let done = app.finished(&job);
    assert_eq!([&done["status"], &done["stop_reason"]], ["cancelled", "cancelled"]);
    assert_eq!(app.get(&format!("{job}/solution")).expect(200)["cost"], done["best"]["cost"]);
    assert_eq!(app.post(&format!("{job}/cancel"), "").expect(200), done);
}

#[test]
fn running_jobs_never_take_more_threads_than_there_are() {
    let app = TestApp::new(&[]);
    let jobs = [1, 2, 1].map(|threads| app.submit(json!({"threads": threads, "time_limit_s": 0.3})));
    let done = jobs.map(|job| app.finished(&job));
    for pair in done.windows(2) {
        assert!(pair[0]["finished_at"].as_str() <= pair[1]["started_at"].as_str(), "{pair:?}");
    }
}

#[test]
fn deleting_a_running_job_frees_its_threads_and_deleting_an_instance_spares_its_jobs() {
    let app = TestApp::new(&[]);
    let instance = app.upload(TOWN);
    let hog = app.submit(json!({"threads": 2, "time_limit_s": ENDLESS}));
    let waiting = app.submit(json!({"instance_id": instance, "max_iterations": 10}));
    app.job_when(&hog, |job| job["status"] == "running");
    app.delete(&format!("/v1/instances/{instance}")).expect(204);
    let stream = app.events(&hog, None);
    app.delete(&hog).expect(204);
    assert!(stream.into_iter().all(|event| event.kind != "done"));
    assert_eq!(app.finished(&waiting)["status"], "succeeded");
    assert_eq!(app.get("/v1/jobs?status=succeeded").expect(200)["items"].as_array().unwrap().len(), 1);
}

#[test]
fn jobs_and_plans_outlive_a_restart() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"max_iterations": 500}));
    let (done, plan) = (app.finished(&job), app.get(&format!("{job}/solution")).expect(200));
    let database = app.database.clone();
    drop(app);
    let app = TestApp::on(database, &[]);
    assert_eq!((app.get(&job).expect(200), app.get(&format!("{job}/solution")).expect(200)), (done, plan));
}
