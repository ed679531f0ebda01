use reqwest::Method;
use serde_json::json;

use crate::app::{ENDLESS, Process, TestApp, eventually, send};

#[test]
fn metrics_follow_the_queue_and_the_threads() {
    let app = TestApp::new(&[("ARCROUTE_WORKERS", "0")]);
    let spec = json!({"threads": 2, "time_limit_s": ENDLESS});
    let (first, _second) = (app.submit(spec.clone()), app.submit(spec));
    let worker = Process::start("worker", &app.database.url, &[("ARCROUTE_MONITOR_LISTEN", "127.0.0.1:0")]);
    app.job_when(&first, |job| !job["best"].is_null());

    let client = reqwest::blocking::Client::builder().no_proxy().build().unwrap();
    let metrics = send(client.get(format!("{}/metrics", worker.url()))).expect(200);
    for line in
        ["queue_depth 1", "running_jobs 1", "busy_threads 2", "threads 2", "queue_wait_seconds_count 1"]
    {
        assert!(
            metrics.as_str().unwrap().contains(&format!("\narcroute_{line}\n")),
            "{line} is not in {metrics}"
        );
    }
    let submissions =
        r#"arcroute_http_request_duration_seconds_count{method="POST",route="/v1/jobs",status="202"} 2"#;
    assert!(app.get("/metrics").expect(200).as_str().unwrap().contains(submissions));
    send(client.get(format!("{}/v1/jobs", worker.url()))).expect(404);
}

#[test]
fn counters_start_at_zero() {
    let metrics = TestApp::new(&[]).get("/metrics").expect(200);

    for counter in ["leases_expired_total", "database_timeouts_total", "queue_wait_seconds_count"] {
        let line = format!("\narcroute_{counter} 0\n");
        assert!(metrics.as_str().unwrap().contains(&line), "{counter} is not in {metrics}");
    }
}

#[test]
fn log_records_carry_request_and_job_ids() {
    let app = TestApp::new(&[]);
    let spec = json!({"instance_id": app.upload(crate::app::TOWN), "max_iterations": 5});
    let answer = send(app.request(Method::POST, "/v1/jobs").header("X-Request-Id", "order-17").json(&spec));
    assert_eq!(answer.headers["x-request-id"], "order-17");
    let id = answer.expect(202)["id"].clone();
    let accepted = eventually(|| app.process.logged("job accepted"));
    assert_eq!((&accepted["span"]["request_id"], &accepted["job_id"]), (&json!("order-17"), &id));
    assert_eq!(eventually(|| app.process.logged("job ended"))["span"]["job_id"], id);
}
