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

#[test]
fn a_refused_client_may_finish_sending_and_read_its_answer() {
    let app = TestApp::new(&[("ARCROUTE_MAX_UPLOAD_MB", "1"), ("ARCROUTE_API_KEYS", "north:n")]);
    // More than the buffers of two sockets hold.
    let body = " ".repeat(32 << 20);
    let sized = format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let chunked = format!("Transfer-Encoding: chunked\r\n\r\n{:x}\r\n{body}\r\n0\r\n\r\n", body.len());

    for (path, key, rest, status) in [
        ("/v1/instances", "wrong", &sized, "401"),
        ("/v1/instances", "n", &sized, "413"),
        ("/v1/instances", "n", &chunked, "413"),
        ("/v1/instances?colour=red", "n", &sized, "422"),
        ("/v1/nowhere", "n", &sized, "404"),
    ] {
        let request =
            format!("POST {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\n{rest}");
        let answer = raw(&app, &request);
        assert!(answer.starts_with(&format!("HTTP/1.1 {status}")), "{answer}");
    }
}

#[test]
fn a_refused_client_that_never_finishes_is_cut_off() {
    let app = TestApp::new(&[("ARCROUTE_REQUEST_TIMEOUT_S", "1")]);
    let head = "POST /v1/instances HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n";
    let mut socket = begin(&app, head);
    eventually(|| socket.write_all(b"more").err());
}

#[test]
fn heavy_work_holds_up_nobody_else_and_stops_with_its_client() {
    let app = TestApp::new(&[
        ("ARCROUTE_API_KEYS", "north:n,south:s"),
        ("ARCROUTE_LOG", "info,arcroute::api::lanes=debug"),
    ]);
    let upload = |key: &str, file: String| {
        send(app.request(Method::POST, "/v1/instances").bearer_auth(key).body(file)).expect(201)
    };
    let logged = |message: &str| app.process.log().matches(message).count();

    // Every search for the island covers the whole chain, so this plan takes as long as any may.
    let mut streets: Vec<_> = (0..5000).map(|n| json!({"from": n, "to": n + 1, "cost": 1})).collect();
    streets.push(json!({"id": "island", "from": "x", "to": "y", "cost": 1}));
    let chain = json!({"depot": 0, "streets": streets}).to_string();
    let plan = json!({"routes": vec![["island"]; 30_000]}).to_string();
    let id = upload("n", chain.clone())["id"].as_str().unwrap().to_owned();

    let request = format!(
        "POST /v1/instances/{id}/evaluate HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer n\r\n\
         Content-Length: {}\r\n\r\n{plan}",
        plan.len()
    );
    let evaluations = [begin(&app, &request), begin(&app, &request)];
    eventually(|| (logged("work started") >= 2).then_some(()));

    upload("n", TOWN.into());
    upload("s", TOWN.into());
    upload("s", chain + &" ".repeat(1 << 20));
    for socket in &evaluations {
        socket.set_nonblocking(true).unwrap();
        assert!(socket.peek(&mut [0]).is_err(), "an upload waited for an evaluation");
    }

    drop(evaluations);
    eventually(|| (logged("work stopped") >= 1).then_some(()));
}

/// Sends a request, or the start of one, and leaves the connection open.
fn begin(app: &TestApp, request: &str) -> TcpStream {
    let mut socket = TcpStream::connect(app.url.trim_start_matches("http://")).unwrap();
    socket.write_all(request.as_bytes()).unwrap();
    socket
}

/// All that the server answers before it closes the connection.
fn raw(app: &TestApp, request: &str) -> String {
    let mut socket = begin(app, request);
    socket.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();

    let mut answer = String::new();
    socket.read_to_string(&mut answer).unwrap();
    answer
}
