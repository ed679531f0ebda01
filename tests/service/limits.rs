use std::io::{Read, Write};
use std::net::TcpStream;

use reqwest::Method;
use serde_json::json;

use crate::app::{TOWN, TestApp, eventually, send};

#[test]
fn an_upload_is_limited_before_and_after_decompression() {
    let app = TestApp::new(&[("ARCROUTE_MAX_UPLOAD_MB", "1")]);
    let zipped = |padding: usize| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        write!(encoder, "{TOWN}{}", " ".repeat(padding)).unwrap();
        send(
            app.request(Method::POST, "/v1/instances")
                .header("Content-Encoding", "gzip")
                .body(encoder.finish().unwrap()),
        )
    };
    zipped(1000).expect(201);
    assert_eq!(zipped(2 << 20).problem(413), ["upload_too_large"]);
    // The announced length is enough: no body is sent.
    assert!(
        raw(&app, "POST /v1/instances HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999\r\n\r\n")
            .starts_with("HTTP/1.1 413")
    );
}

#[test]
fn instances_and_jobs_past_a_limit_are_refused_by_name() {
    let app = TestApp::new(&[
        ("ARCROUTE_MAX_STREETS", "10"),
        ("ARCROUTE_MAX_HORIZON", "7"),
        ("ARCROUTE_MAX_JOB_TIME_S", "1"),
    ]);
    let tiny = |days| json!({"depot": 1, "horizon": {"days": days}, "streets": [{"from": 1, "to": 2, "cost": 1, "demand": 1}]});
    assert_eq!(app.post("/v1/instances", TOWN).problem(422), ["too_many_streets /streets"]);
    assert_eq!(app.post("/v1/instances", tiny(8)).problem(422), ["horizon_too_long /horizon/days"]);
    assert_eq!(
        app.post("/v1/jobs", json!({"instance": tiny(7), "time_limit_s": 2})).problem(422),
        ["job_too_long /time_limit_s"]
    );
    assert_eq!(
        app.finished(&app.submit(json!({"instance": tiny(7), "max_iterations": i64::MAX})))["stop_reason"],
        "time_limit"
    );

    let app = TestApp::new(&[("ARCROUTE_MAX_JOB_MEMORY_MB", "0")]);
    assert_eq!(app.post("/v1/jobs", json!({"instance": tiny(7)})).problem(422), ["job_too_large /instance"]);
}

#[test]
fn queued_jobs_and_open_streams_are_limited_and_freed() {
    let app = TestApp::new(&[
        ("ARCROUTE_WORKERS", "0"),
        ("ARCROUTE_MAX_QUEUED_JOBS", "1"),
        ("ARCROUTE_MAX_STREAMS", "1"),
    ]);
    let spec = json!({"instance_id": app.upload(TOWN)});
    let job = app.submit(spec.clone());
    let refused = app.post("/v1/jobs", &spec);
    assert!(refused.headers.contains_key("retry-after"));
    assert_eq!(refused.problem(429), ["too_many_queued_jobs"]);

    let stream = app.events(&job, None);
    assert_eq!(app.get(&format!("{job}/events")).problem(429), ["too_many_streams"]);
    assert_eq!(app.post(&format!("{job}/cancel"), "").expect(200)["status"], "cancelled");
    assert_eq!(stream.last().unwrap().kind, "done");
    eventually(|| (app.get(&format!("{job}/events")).status == 200).then_some(()));
    app.submit(spec);
}

#[test]
fn a_burst_of_requests_is_slowed_down() {
    let app = TestApp::new(&[("ARCROUTE_MAX_REQUESTS_PER_S", "1")]);
    let refused = (0..100).map(|_| app.get("/v1/algorithms")).find(|answer| answer.status != 200).unwrap();
    assert_eq!(refused.problem(429), ["rate_limited"]);
    app.get("/healthz").expect(200);
}

#[test]
fn a_request_that_stalls_is_cut_off() {
    let app = TestApp::new(&[("ARCROUTE_REQUEST_TIMEOUT_S", "1")]);
    assert_eq!(raw(&app, "GET /healthz HTTP/1.1\r\nHost: local"), "");
    assert!(
        raw(&app, "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 50\r\n\r\n{")
            .contains("request_too_slow")
    );
}

#[test]
fn retention_removes_finished_jobs_only() {
    let app = TestApp::new(&[("ARCROUTE_WORKERS", "0"), ("ARCROUTE_RETENTION_DAYS", "0.00001")]);
    let (waiting, ended) = (app.submit(json!({})), app.submit(json!({})));
    app.post(&format!("{ended}/cancel"), "");
    eventually(|| (app.get(&ended).status == 404).then_some(()));
    app.get(&waiting).expect(200);
}

/// All that the server answers before it closes the connection.
fn raw(app: &TestApp, request: &str) -> String {
    let (mut socket, mut answer) =
        (TcpStream::connect(app.url.trim_start_matches("http://")).unwrap(), String::new());
    socket.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    socket.write_all(request.as_bytes()).unwrap();
    socket.read_to_string(&mut answer).unwrap();
    answer
}
