//! A database that the release wrote opens with everything in it, and its unfinished jobs run.

use std::sync::Arc;

use reqwest::Method;
use serde_json::{Value, json};
use sqlx::{AnyConnection, AssertSqlSafe, Connection};

use crate::app::{TestApp, eventually, send};
use crate::compare::changes;
use crate::database::Database;
use crate::fixture;

/// As when the fixtures were recorded: each tenant's key is its name.
const KEYS: &str = "town:town,village:village";

#[test]
fn everything_stored_reads_as_it_did() {
    let app = open_released_database("0");
    replay(&app, "reads.jsonl");
}

#[test]
fn the_releases_uploads_jobs_and_deletions_are_still_taken() {
    let app = open_released_database("0");
    replay(&app, "writes.jsonl");
}

#[test]
fn queued_jobs_run() {
    let reads = exchanges(&Database::new(), "reads.jsonl");
    let list = reads.iter().find(|exchange| exchange["path"] == "/v1/jobs").unwrap();
    let jobs = list["answer"]["body"]["items"].as_array().unwrap();
    let queued: Vec<&Value> = jobs.iter().filter(|job| job["status"] == "queued").collect();
    assert_eq!(queued.len(), 3);

    let app = open_released_database("2");
    for released in queued {
        let path = format!("/v1/jobs/{}", released["id"].as_str().unwrap());
        let job = succeeded(&app, "town", &path);
        assert_eq!(changes("spec", &released["spec"], &job["spec"]), [""; 0]);

        // An instance that came inside its job cannot be asked about.
        if released["spec"]["start_from"].is_null() {
            let plan = get(&app, "town", &format!("{path}/solution"));
            let evaluate = format!("/v1/instances/{}/evaluate", job["instance_id"].as_str().unwrap());
            let verdict =
                send(app.request(Method::POST, &evaluate).bearer_auth("town").json(&plan)).expect(200);
            assert_eq!(verdict["feasible"], true);
            assert_eq!(verdict["cost"], job["best"]["cost"]);
        }
    }
}

#[test]
fn a_job_that_was_running_resumes() {
    let app = open_released_database("2");
    let jobs = get(&app, "village", "/v1/jobs");
    let path = format!("/v1/jobs/{}", jobs["items"][0]["id"].as_str().unwrap());

    assert_eq!(succeeded(&app, "village", &path)["attempts"], 2);
}

fn store_of(database: &Database) -> &'static str {
    if database.url.starts_with("sqlite:") { "sqlite" } else { "postgres" }
}

/// Restores the release's dump, and starts this version on it.
pub fn open_released_database(workers: &str) -> TestApp {
    let database = Database::new();
    let store = store_of(&database);
    let dump = fixture(&format!("{store}/dump.sql"));
    let url = if store == "sqlite" { format!("{}?mode=rwc", database.url) } else { database.url.clone() };

    sqlx::any::install_default_drivers();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async {
        let mut connection = AnyConnection::connect(&url).await.unwrap();
        sqlx::raw_sql(AssertSqlSafe(dump)).execute(&mut connection).await.unwrap();

        // The recorded lease ends at a time of the recorder's clock, which this machine's may not have reached.
        let table = if store == "sqlite" { "jobs" } else { "public.jobs" };
        let expire = format!("UPDATE {table} SET lease_until = 0 WHERE status = 'running'");
        sqlx::raw_sql(AssertSqlSafe(expire)).execute(&mut connection).await.unwrap();
        connection.close().await.unwrap();
    });

    TestApp::on(Arc::new(database), &[("ARCROUTE_API_KEYS", KEYS), ("ARCROUTE_WORKERS", workers)])
}

/// Requests to the release, each with the answer that it gave.
fn exchanges(database: &Database, file: &str) -> Vec<Value> {
    let lines = fixture(&format!("{}/{file}", store_of(database)));
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn replay(app: &TestApp, file: &str) {
    let exchanges = exchanges(&app.database, file);
    assert!(!exchanges.is_empty());

    let mut found = Vec::new();
    for exchange in exchanges {
        let place =
            format!("{} {} ", exchange["method"].as_str().unwrap(), exchange["path"].as_str().unwrap());
        let mut released = exchange["answer"].clone();
        let mut current = ask_again(app, &exchange);

        if released["type"] == "text/csv" {
            released["body"] = rows(&released["body"]);
            current["body"] = rows(&current["body"]);
        }
        found.extend(changes(&place, &released, &current));
    }
    assert!(found.is_empty(), "answers differ from the release's: {found:#?}");
}

/// Sends a recorded request, and returns the answer in the recorded form.
fn ask_again(app: &TestApp, exchange: &Value) -> Value {
    let method: Method = exchange["method"].as_str().unwrap().parse().unwrap();
    let mut request = app.request(method, exchange["path"].as_str().unwrap());
    for (name, value) in exchange["headers"].as_object().unwrap() {
        request = request.header(name, value.as_str().unwrap());
    }
    let answer = send(request.body(exchange["body"].as_str().unwrap().to_owned()));

    let content_type = answer.headers.get("content-type").map_or("", |value| value.to_str().unwrap());
    let media_type = content_type.split(';').next().unwrap();
    let body =
        if media_type == "text/event-stream" { events(answer.body.as_str().unwrap()) } else { answer.body };
    json!({"status": answer.status, "type": media_type, "body": body})
}

fn events(stream: &str) -> Value {
    let mut events = Vec::new();
    for block in stream.split("\n\n") {
        let mut event = json!({});
        for line in block.lines() {
            match line.split_once(": ") {
                Some(("event", kind)) => event["event"] = json!(kind),
                Some((field @ ("id" | "data"), text)) => event[field] = serde_json::from_str(text).unwrap(),
                _ => {}
            }
        }
        if event.get("data").is_some() {
            events.push(event);
        }
    }
    Value::Array(events)
}

/// A route sheet as one object a row, so that it may gain columns.
fn rows(sheet: &Value) -> Value {
    let mut reader = csv::Reader::from_reader(sheet.as_str().unwrap_or_default().as_bytes());
    let headings = reader.headers().unwrap().clone();

    let mut rows = Vec::new();
    for record in reader.records() {
        rows.push(headings.iter().zip(&record.unwrap()).collect::<Value>());
    }
    Value::Array(rows)
}

fn get(app: &TestApp, tenant: &str, path: &str) -> Value {
    send(app.request(Method::GET, path).bearer_auth(tenant)).expect(200)
}

/// Waits for a job to end, and returns it.
fn succeeded(app: &TestApp, tenant: &str, path: &str) -> Value {
    let job = eventually(|| Some(get(app, tenant, path)).filter(|job| !job["finished_at"].is_null()));
    assert_eq!(job["status"], "succeeded", "{job}");
    job
}
