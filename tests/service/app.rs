//! A running `arcroute` and a client for it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use reqwest::Method;
use reqwest::blocking::{Client, RequestBuilder, Response};
use serde_json::{Value, json};

use crate::database::Database;

pub const TOWN: &str = include_str!("../../examples/town.json");
/// Longer than any test, so that the job ends only when it is made to.
pub const ENDLESS: u32 = 3000;

/// Polls until `probe` gives a value. The deadline only keeps a broken test from hanging.
#[track_caller]
pub fn eventually<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = probe() {
            return value;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "the condition never came true");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// The binary, with none of the caller's settings. `ARCROUTE_TEST_BINARY` may name another build of it.
pub fn arcroute() -> Command {
    let binary = std::env::var_os("ARCROUTE_TEST_BINARY");
    let mut command = Command::new(binary.unwrap_or_else(|| env!("CARGO_BIN_EXE_arcroute").into()));
    for (name, _) in
        std::env::vars().filter(|(name, _)| name.starts_with("ARCROUTE_") || name == "DATABASE_URL")
    {
        command.env_remove(name);
    }
    command
}

/// A process that is killed when dropped.
pub struct Process {
    pub child: Child,
    log: Arc<Mutex<Vec<String>>>,
}

impl Process {
    pub fn start(subcommand: &str, database: &str, settings: &[(&str, &str)]) -> Self {
        let mut command = arcroute();
        command
            .arg(subcommand)
            .env("DATABASE_URL", database)
            .env("ARCROUTE_LISTEN", "127.0.0.1:0")
            .env("ARCROUTE_WORKERS", "2");
        let mut child = command.envs(settings.iter().copied()).stderr(Stdio::piped()).spawn().unwrap();
        let (log, lines) =
            (Arc::<Mutex<Vec<String>>>::default(), BufReader::new(child.stderr.take().unwrap()).lines());
        let sink = log.clone();
        std::thread::spawn(move || {
            lines.map_while(Result::ok).for_each(|line| sink.lock().unwrap().push(line))
        });
        let mut process = Self { child, log };
        eventually(|| {
            assert!(process.child.try_wait().unwrap().is_none(), "it did not start");
            process.logged("ready")
        });
        process
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().join("\n")
    }

    /// The first log record whose message starts so.
    pub fn logged(&self, start: &str) -> Option<Value> {
        let mut records = self
            .log()
            .lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).ok())
            .collect::<Vec<_>>()
            .into_iter();
        records.find(|record| record["message"].as_str().is_some_and(|message| message.starts_with(start)))
    }

    pub fn url(&self) -> String {
        self.logged("listening on ").unwrap()["message"].as_str().unwrap().replace("listening on ", "")
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("{}", self.log());
        }
    }
}

#[cfg(unix)]
pub fn signal(child: &Child, name: &str) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success()
    );
}

pub struct TestApp {
    pub process: Process,
    pub database: Arc<Database>,
    pub url: String,
    client: Client,
}

pub struct Answer {
    pub status: u16,
    pub headers: reqwest::header::HeaderMap,
    pub body: Value,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub id: u64,
    pub kind: String,
    pub data: Value,
}

impl TestApp {
    pub fn new(settings: &[(&str, &str)]) -> Self {
        Self::on(Database::new().into(), settings)
    }

    pub fn on(database: Arc<Database>, settings: &[(&str, &str)]) -> Self {
        #[allow(deprecated, reason = "ring is the provider that builds without cmake")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let process = Process::start("serve", &database.url, settings);
        let client = Client::builder().no_proxy().timeout(Duration::from_secs(120)).build().unwrap();
        Self { url: process.url(), process, database, client }
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.client.request(method, format!("{}{path}", self.url))
    }

    pub fn get(&self, path: &str) -> Answer {
        send(self.request(Method::GET, path))
    }

    pub fn post(&self, path: &str, body: impl ToString) -> Answer {
        send(self.request(Method::POST, path).body(body.to_string()))
    }

    pub fn delete(&self, path: &str) -> Answer {
        send(self.request(Method::DELETE, path))
    }

    pub fn upload(&self, file: impl ToString) -> String {
        self.post("/v1/instances", file).expect(201)["id"].as_str().unwrap().into()
    }

    /// Submits a job, on the example town unless it names an instance, and returns its path.
    pub fn submit(&self, mut spec: Value) -> String {
        if spec["instance_id"].is_null() && spec["instance"].is_null() {
            spec["instance_id"] = json!(self.upload(TOWN));
        }
        format!("/v1/jobs/{}", self.post("/v1/jobs", spec).expect(202)["id"].as_str().unwrap())
    }

    #[track_caller]
    pub fn job_when(&self, job: &str, condition: impl Fn(&Value) -> bool) -> Value {
        eventually(|| {
            Some(self.get(job))
                .filter(|answer| answer.status == 200)
                .map(|answer| answer.body)
                .filter(&condition)
        })
    }

    #[track_caller]
    pub fn finished(&self, job: &str) -> Value {
        self.job_when(job, |job| !job["finished_at"].is_null())
    }

    pub fn events(&self, job: &str, after: Option<u64>) -> impl Iterator<Item = Event> + use<> {
        let request = self.request(Method::GET, &format!("{job}/events"));
        let response = after
            .into_iter()
            .fold(request, |request, id| request.header("Last-Event-ID", id))
            .send()
            .unwrap();
        assert_eq!(response.headers()["content-type"], "text/event-stream");
        events(response)
    }
}

pub fn events(response: Response) -> impl Iterator<Item = Event> {
    let mut event = Event { id: 0, kind: String::new(), data: Value::Null };
    BufReader::new(response).lines().map_while(Result::ok).filter_map(move |line| {
        match line.split_once(": ")? {
            ("id", id) => event.id = id.parse().unwrap(),
            ("event", kind) => event.kind = kind.into(),
            ("data", data) => {
                return Some(Event { data: serde_json::from_str(data).unwrap(), ..event.clone() });
            }
            _ => {}
        }
        None
    })
}

pub fn send(request: RequestBuilder) -> Answer {
    let response = request.send().unwrap();
    let (status, headers, text) =
        (response.status().as_u16(), response.headers().clone(), response.text().unwrap());
    Answer { status, headers, body: serde_json::from_str(&text).unwrap_or(Value::String(text)) }
}

impl Answer {
    #[track_caller]
    pub fn expect(self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.body);
        self.body
    }

    /// Checks that it is a whole problem document, and returns each fault as "code place".
    #[track_caller]
    pub fn problem(self, status: u16) -> Vec<String> {
        assert_eq!(self.headers["content-type"], "application/problem+json");
        let body = self.expect(status);
        assert!(body["status"] == status && body["code"].is_string(), "{body}");
        let describe = |fault: &Value| {
            assert!(fault["cause"].is_string() && fault["remedy"].is_string(), "{fault}");
            let place = fault["line"].as_u64().map_or_else(
                || fault["pointer"].as_str().unwrap_or_default().into(),
                |line| line.to_string(),
            );
            format!("{} {place}", fault["code"].as_str().unwrap()).trim().to_owned()
        };
        body["errors"].as_array().unwrap().iter().map(describe).collect()
    }
}
