//! A database that is silent, slow, full or wants a password. The ignored tests need Postgres, so they run
//! under `.ci/with-postgres.sh`.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;

use serde_json::{Value, json};
use sqlx::{Connection, PgConnection};

use crate::app::{TOWN, TestApp, arcroute, eventually};
use crate::database::Database;
use crate::proxy::{Link, Proxy};

const SHORT_TIMEOUT: (&str, &str) = ("ARCROUTE_DATABASE_TIMEOUT_S", "2");

fn behind_proxy(settings: &[(&str, &str)]) -> (TestApp, Proxy) {
    let mut database = Database::new();
    let proxy = Proxy::to(&database.url);
    database.url = proxy.url.clone();
    (TestApp::on(database.into(), settings), proxy)
}

fn await_readiness(app: &TestApp, status: u16) -> Value {
    eventually(|| Some(app.get("/readyz")).filter(|answer| answer.status == status)).body
}

fn run_sql(database: &Database, statements: &'static str) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async {
        let mut connection = PgConnection::connect(&database.url).await.unwrap();
        sqlx::raw_sql(statements).execute(&mut connection).await.unwrap();
    });
}

#[test]
#[ignore = "needs a Postgres of its own"]
fn a_query_that_is_never_answered_is_retried_and_shows_in_readiness() {
    // Claiming, loading, and storing a plan.
    for query in ["ORDER BY priority DESC", "SELECT body FROM instances", "INSERT INTO plans"] {
        let (app, proxy) = behind_proxy(&[SHORT_TIMEOUT]);
        proxy.set(Link { silent_after: Some(query), ..Link::default() });
        let job = app.submit(json!({"max_iterations": 5}));

        let problem = await_readiness(&app, 503);
        assert!(problem["detail"].as_str().unwrap().contains("unanswered"), "{problem}");
        app.get("/healthz").expect(200);

        proxy.set(Link::default());
        let done = app.finished(&job);
        assert_eq!([&done["status"], &done["attempts"]], [&json!("succeeded"), &json!(1)], "{query}");
        await_readiness(&app, 200);
    }
}

#[test]
#[ignore = "needs a Postgres of its own"]
fn silent_connections_do_not_use_up_the_pool() {
    let (app, proxy) = behind_proxy(&[SHORT_TIMEOUT, ("ARCROUTE_DATABASE_CONNECTIONS", "2")]);

    proxy.set(Link { silent_after: Some("SELECT * FROM jobs WHERE tenant"), ..Link::default() });
    for _ in 0..3 {
        assert_eq!(app.get("/v1/jobs").problem(503), ["database_unavailable"]);
    }
    proxy.set(Link { silent_after: Some(""), ..Link::default() });
    assert_eq!(app.get("/readyz").problem(503), ["database_unavailable"]);

    proxy.set(Link::default());
    await_readiness(&app, 200);
    assert_eq!(app.finished(&app.submit(json!({"max_iterations": 5})))["status"], "succeeded");
}

#[test]
#[ignore = "needs a Postgres of its own"]
fn a_large_instance_and_its_plan_cross_a_slow_link() {
    let (app, proxy) = behind_proxy(&[SHORT_TIMEOUT, ("ARCROUTE_LEASE_S", "5")]);
    proxy.set(Link { bytes_a_second: Some(200_000.0), ..Link::default() });

    // The instance and the plan each take over 6 s: longer than the limit on idle transactions, the
    // timeout and the lease.
    let count = 3000;
    let node = |index: usize| format!("{:0>150}", index % count);
    let street = |index| json!({"id": node(index), "from": node(index), "to": node(index + 1), "cost": 1, "demand": 1});
    let ring = json!({"depot": node(0), "streets": (0..count).map(street).collect::<Vec<_>>()});
    let job = app.submit(json!({"instance_id": app.upload(ring), "algorithm": "path-scanning"}));

    let done = app.finished(&job);
    assert_eq!([&done["status"], &done["attempts"]], [&json!("succeeded"), &json!(1)], "{done}");
    assert_eq!(app.get(&format!("{job}/solution")).expect(200)["cost"], done["best"]["cost"]);
}

#[test]
#[ignore = "needs a Postgres of its own"]
fn a_full_disk_is_named_until_there_is_room() {
    let app = TestApp::new(&[]);
    run_sql(
        &app.database,
        "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
         CREATE TRIGGER full_disk BEFORE INSERT ON instances EXECUTE FUNCTION refuse()",
    );
    assert_eq!(app.post("/v1/instances", TOWN).problem(503), ["disk_full"]);
    assert_eq!(app.get("/readyz").problem(503), ["disk_full"]);

    run_sql(&app.database, "DROP TRIGGER full_disk ON instances");
    await_readiness(&app, 200);
    assert_eq!(app.get("/v1/instances").expect(200)["items"], json!([]));
    app.upload(TOWN);
}

#[test]
fn a_url_without_a_password_takes_it_from_pgpassword() {
    const PASSWORD: &str = "a/b#c@d:e?f%41 $g";
    /// Postgres's request for a password in clear text.
    const ASK_FOR_PASSWORD: &[u8] = b"R\0\0\0\x08\0\0\0\x03";

    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("postgres://arcroute@{}/arcroute?sslmode=disable", server.local_addr().unwrap());
    let mut command = arcroute();
    command.arg("worker").env("DATABASE_URL", url).env("PGPASSWORD", PASSWORD).stderr(Stdio::null());
    let mut worker = command.spawn().unwrap();

    let (mut socket, _) = eventually(|| server.accept().ok());
    socket.set_nonblocking(false).unwrap();
    read_message(&mut socket);
    socket.write_all(ASK_FOR_PASSWORD).unwrap();
    socket.read_exact(&mut [0]).unwrap();
    let answer = read_message(&mut socket);

    worker.kill().unwrap();
    worker.wait().unwrap();
    assert_eq!(answer, format!("{PASSWORD}\0").as_bytes());
}

/// A message of Postgres's protocol starts with its length, which counts itself.
fn read_message(socket: &mut TcpStream) -> Vec<u8> {
    let mut length = [0; 4];
    socket.read_exact(&mut length).unwrap();

    let mut message = vec![0; u32::from_be_bytes(length) as usize - length.len()];
    socket.read_exact(&mut message).unwrap();
    message
}
