use reqwest::Method;
use serde_json::json;

use crate::app::{ENDLESS, TOWN, TestApp, arcroute, eventually, send};

const KEYS: (&str, &str) = ("ARCROUTE_API_KEYS", "north:first-s3cret, south:second:s3cret");

#[test]
fn a_tenant_cannot_see_stream_cancel_or_build_on_anothers_data() {
    let app = TestApp::new(&[KEYS]);
    let call = |key: &str, method, path: &str, body: String| {
        send(app.request(method, path).bearer_auth(key).header("Idempotency-Key", "k").body(body))
    };
    let (north, south) = ("first-s3cret", "second:s3cret");
    let id = call(north, Method::POST, "/v1/instances", TOWN.into()).expect(201)["id"].clone();
    let (instance, spec) = (
        format!("/v1/instances/{}", id.as_str().unwrap()),
        json!({"instance_id": id, "time_limit_s": ENDLESS}),
    );
    let job = format!(
        "/v1/jobs/{}",
        call(north, Method::POST, "/v1/jobs", spec.to_string()).expect(202)["id"].as_str().unwrap()
    );

    let reads =
        ["", "/solution", "/trace", "/front", "/events"].map(|part| (Method::GET, format!("{job}{part}")));
    let others = [
        (Method::GET, instance.clone()),
        (Method::GET, format!("{instance}/network")),
        (Method::POST, format!("{instance}/evaluate")),
        (Method::DELETE, instance.clone()),
    ];
    for (method, path) in reads
        .into_iter()
        .chain(others)
        .chain([(Method::POST, format!("{job}/cancel")), (Method::DELETE, job.clone())])
    {
        assert_eq!(call(south, method, &path, "{}".into()).problem(404), ["not_found"], "{path}");
    }
    assert_eq!(
        call(south, Method::POST, "/v1/jobs", spec.to_string()).problem(404),
        ["not_found /instance_id"]
    );
    let built_on = json!({"instance": serde_json::from_str::<serde_json::Value>(TOWN).unwrap(), "start_from": {"job_id": job["/v1/jobs/".len()..]}});
    assert_eq!(
        call(south, Method::POST, "/v1/jobs", built_on.to_string()).problem(404),
        ["not_found /start_from/job_id"]
    );
    for list in ["/v1/jobs", "/v1/instances"] {
        assert_eq!(call(south, Method::GET, list, String::new()).expect(200)["items"], json!([]));
    }
    assert!(call(north, Method::GET, &job, String::new()).expect(200)["finished_at"].is_null());
    call(north, Method::GET, &instance, String::new()).expect(200);
}

#[test]
fn a_key_is_needed_and_never_logged() {
    let app = TestApp::new(&[KEYS, ("ARCROUTE_LOG", "debug")]);
    let with = |value: &str| send(app.request(Method::GET, "/v1/jobs").header("Authorization", value));
    assert_eq!(app.get("/v1/jobs?key=first-s3cret").headers["www-authenticate"], "Bearer");
    for wrong in ["Bearer first-s3cre", "Bearer north:first-s3cret", "Digest first-s3cret", "Bearer", ""] {
        assert_eq!(with(wrong).problem(401), ["unauthorized"]);
    }
    app.get("/readyz").expect(200);
    with("bearer first-s3cret").expect(200);
    eventually(|| app.process.log().contains(r#""tenant":"north""#).then_some(()));
    assert!(!app.process.log().contains("s3cre"));
}

#[test]
fn unsafe_or_broken_settings_stop_the_start() {
    let folder = tempfile::tempdir().unwrap();
    for (variable, value, message) in
        [("ARCROUTE_LISTEN", "0.0.0.0:0", "--no-auth"), ("ARCROUTE_API_KEYS", "s3cret", "tenant:key")]
    {
        let output = arcroute().env(variable, value).current_dir(&folder).output().unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && error.contains(message) && !error.contains("s3cret"), "{error}");
    }
}

#[test]
fn without_keys_other_sites_are_refused() {
    let app = TestApp::new(&[("ARCROUTE_ALLOWED_HOSTS", "api, routes.example")]);
    let with = |name: &str, value: &str| send(app.request(Method::GET, "/v1/jobs").header(name, value));
    for host in ["elsewhere.example", "localhost.elsewhere.example:8080", "192.0.2.1"] {
        assert_eq!(with("Host", host).problem(403), ["foreign_host"]);
    }
    for origin in ["https://elsewhere.example", "http://127.0.0.1:1", "null"] {
        assert_eq!(with("Origin", origin).problem(403), ["foreign_origin"]);
    }
    for host in ["localhost:8080", "[::1]:8080", "Routes.example"] {
        with("Host", host).expect(200);
    }
    let own = with("Origin", &app.url);
    assert_eq!((own.status, own.headers.get("access-control-allow-origin")), (200, None));
}

#[test]
fn cors_opens_for_the_listed_origins_only() {
    let app = TestApp::new(&[KEYS, ("ARCROUTE_CORS_ORIGINS", "https://dispatch.example")]);
    let ask = |origin: &str| {
        let preflight = app
            .request(Method::OPTIONS, "/v1/jobs")
            .header("Origin", origin)
            .header("Access-Control-Request-Method", "POST");
        send(preflight).headers.remove("access-control-allow-origin")
    };
    assert_eq!(ask("https://dispatch.example").unwrap(), "https://dispatch.example");
    assert_eq!(ask("https://elsewhere.example"), None);
}
