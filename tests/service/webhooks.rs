use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;

use base64::prelude::*;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};

use crate::app::{TOWN, TestApp, eventually};

const SECRET: (&str, &str) = ("ARCROUTE_WEBHOOK_SECRET", "whsec_MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3");
const PRIVATE: (&str, &str) = ("ARCROUTE_WEBHOOK_ALLOW_PRIVATE", "true");

/// A receiver on loopback.
struct Mock(TcpListener);

impl Mock {
    fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        Self(listener)
    }

    fn url(&self, host: &str) -> String {
        format!("http://{host}:{}/hook", self.0.local_addr().unwrap().port())
    }

    /// Answers the next call, and returns its headers and body.
    fn answer(&self, status: &str) -> (HashMap<String, String>, String) {
        let (mut socket, _) = eventually(|| self.0.accept().ok());
        socket.set_nonblocking(false).unwrap();
        let mut reader = BufReader::new(&socket);
        let lines = reader.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty());
        let headers: HashMap<_, _> = lines
            .filter_map(|line| line.split_once(": ").map(|(name, value)| (name.to_owned(), value.to_owned())))
            .collect();
        let body = std::io::read_to_string(reader.take(headers["content-length"].parse().unwrap())).unwrap();
        write!(socket, "HTTP/1.1 {status}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n").unwrap();
        (headers, body)
    }
}

#[test]
fn a_signed_webhook_is_retried_across_a_restart_and_follows_no_redirect() {
    let (app, mock, elsewhere) = (TestApp::new(&[SECRET, PRIVATE]), Mock::new(), Mock::new());
    let job = app.submit(json!({"max_iterations": 5, "webhook_url": mock.url("127.0.0.1")}));
    let (first, _) = mock.answer(&format!("307 Moved\r\nLocation: {}", elsewhere.url("127.0.0.1")));
    eventually(|| app.process.logged("webhook failed"));
    let database = app.database.clone();
    drop(app);

    let app = TestApp::on(database, &[SECRET, PRIVATE]);
    let (headers, body) = mock.answer("204 No Content");
    let mac = Hmac::<sha2::Sha256>::new_from_slice(b"0123456789abcdef01234567").unwrap();
    let mac = mac.chain_update(format!("{}.{}.{body}", first["webhook-id"], headers["webhook-timestamp"]));
    assert_eq!(
        headers["webhook-signature"],
        format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
    );
    let payload: Value = serde_json::from_str(&body).unwrap();
    assert_eq!((&payload["type"], &payload["data"]), (&json!("job.succeeded"), &app.finished(&job)));
    eventually(|| app.process.logged("webhook delivered"));
    assert!(elsewhere.0.accept().is_err());
}

#[test]
fn a_private_receiver_is_not_called_unless_the_operator_allows_it() {
    let (app, mock) = (TestApp::new(&[SECRET]), Mock::new());
    let spec =
        |url: String| json!({"instance_id": app.upload(TOWN), "max_iterations": 5, "webhook_url": url});
    assert_eq!(
        app.post("/v1/jobs", spec(mock.url("127.0.0.1"))).problem(422),
        ["private_address /webhook_url"]
    );
    assert_eq!(app.post("/v1/jobs", spec("no address".into())).problem(422), ["invalid_url /webhook_url"]);
    app.submit(spec(mock.url("localhost")));
    assert_eq!(
        eventually(|| app.process.logged("webhook failed"))["answer"],
        "the name resolves to a private address"
    );
    assert!(mock.0.accept().is_err());
}

#[test]
fn a_webhook_needs_a_secret() {
    let (app, mock) = (TestApp::new(&[PRIVATE]), Mock::new());
    let spec = json!({"instance_id": app.upload(TOWN), "webhook_url": mock.url("127.0.0.1")});
    assert_eq!(app.post("/v1/jobs", spec).problem(422), ["webhooks_off /webhook_url"]);
}
