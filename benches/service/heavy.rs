//! Heavy requests: what they cost, and what they do to everyone else.

use std::io::Write;
use std::net::TcpStream;
use std::thread::{scope, sleep};
use std::time::{Duration, Instant};

use reqwest::Method;
use serde_json::{Value, json};
use tokio_util::sync::CancellationToken;

use crate::app::{Answer, TOWN, TestApp, send};
use crate::{grid, input, oversize, report};

/// Each tenant's key is its name.
const KEYS: (&str, &str) = ("ARCROUTE_API_KEYS", "greedy:greedy,large:large,small:small");
/// A grid of this side has 9,940 streets.
const CITY_SIDE: usize = 71;
const SOLVING_S: u32 = 30;
/// Long enough for a request's work to be under way.
const HEAD_START: Duration = Duration::from_millis(300);

/// Each file goes to a fresh service, so that the peak memory is its own.
pub fn refusals() {
    for (format, make) in oversize::INSTANCES {
        refusal(format, &TestApp::new(&[KEYS]), "/v1/instances", make());
    }

    let app = TestApp::new(&[KEYS]);
    let town = upload(&app, "greedy", TOWN);
    refusal("plan", &app, &format!("/v1/instances/{town}/evaluate"), oversize::plan());
}

fn refusal(format: &str, app: &TestApp, path: &str, file: Vec<u8>) {
    let what = format!("{format} of {} MB", file.len() / 1_000_000);
    let code =
        measure(&what, app, || post(app, "greedy", path, file).expect(422)["errors"][0]["code"].take());
    assert!(code.as_str().unwrap().starts_with("too_many_"), "{code}");
}

/// Single requests on an idle service, and then a hang-up.
pub fn requests() {
    let app = TestApp::new(&[KEYS]);
    let evaluate = format!("/v1/instances/{}/evaluate", upload(&app, "greedy", city()));
    let plan = unordered_plan(1);
    measure("evaluating an unordered plan", &app, || post(&app, "greedy", &evaluate, plan).expect(200));

    for (capacity, status) in [(10_000, 201), (10, 422)] {
        let year = year(capacity).to_string();
        let what = format!("validating 366 days, answered with {status}");
        measure(&what, &app, || post(&app, "greedy", "/v1/instances", year).expect(status));
    }

    let long_plan = unordered_plan(15);
    let sockets = [begin(&app, &evaluate, &long_plan), begin(&app, &evaluate, &long_plan)];
    sleep(HEAD_START);
    measure("a small upload beside two evaluations", &app, || upload(&app, "small", TOWN));
    drop(sockets);
    measure("the two seconds after their hang-up", &app, || sleep(Duration::from_secs(2)));
}

/// One tenant uploads, solves and streams a large instance. Meanwhile a second sends heavy requests without a
/// pause, and a third sends small ones.
pub fn crowd() {
    let file = match std::env::var("ARCROUTE_BENCH_INSTANCE") {
        Ok(path) => std::fs::read(path).expect("ARCROUTE_BENCH_INSTANCE names a file"),
        Err(_) => grid(2 * CITY_SIDE).to_string().into_bytes(),
    };
    let app = &TestApp::new(&[KEYS]);
    let evaluate = &format!("/v1/instances/{}/evaluate", upload(app, "greedy", city()));
    let plan = unordered_plan(1);
    let long_plan = unordered_plan(15);
    let too_large = oversize::carp();

    let spec = json!({"instance_id": upload(app, "small", TOWN), "max_iterations": 100});
    let request = app.request(Method::POST, "/v1/jobs").bearer_auth("small").header("Prefer", "wait=60");
    let town_job = send(request.body(spec.to_string())).expect(200);
    let export = format!("/v1/jobs/{}/solution?format=csv", town_job["id"].as_str().unwrap());

    let evaluation = || drop(post(app, "greedy", evaluate, plan.clone()).expect(200));
    let hang_up = || {
        let _sockets = [begin(app, evaluate, &long_plan), begin(app, evaluate, &long_plan)];
        sleep(Duration::from_secs(3));
    };
    let oversize_upload = || drop(post(app, "greedy", "/v1/instances", too_large.clone()).expect(422));
    let small_upload = || drop(upload(app, "small", TOWN));
    let small_export = || drop(send(app.request(Method::GET, &export).bearer_auth("small")).expect(200));

    let done = &CancellationToken::new();
    scope(|threads| {
        threads.spawn(|| repeat("evaluations", evaluation, done));
        threads.spawn(|| repeat("pairs of evaluations that hang up", hang_up, done));
        threads.spawn(|| repeat("oversize uploads", oversize_upload, done));
        threads.spawn(|| repeat("small uploads", small_upload, done));
        threads.spawn(|| repeat("small exports", small_export, done));

        let _ends_the_others = done.clone().drop_guard();
        sleep(HEAD_START);
        solve_and_stream(app, file);
    });
}

fn repeat(what: &str, request: impl Fn(), done: &CancellationToken) {
    let mut times = Vec::new();
    while !done.is_cancelled() {
        let started = Instant::now();
        request();
        times.push(started.elapsed());
        sleep(Duration::from_millis(100));
    }
    report(what, times);
}

fn solve_and_stream(app: &TestApp, file: Vec<u8>) {
    let instance = measure("the large upload", app, || upload(app, "large", file));

    let submitted = Instant::now();
    let spec = json!({"instance_id": instance, "time_limit_s": SOLVING_S});
    let job = post(app, "large", "/v1/jobs", spec.to_string()).expect(202);
    let job = format!("/v1/jobs/{}", job["id"].as_str().unwrap());

    let stream = app.request(Method::GET, &format!("{job}/events")).bearer_auth("large").send().unwrap();
    let mut plans = Vec::new();
    let mut ended = Value::Null;
    for event in crate::app::events(stream) {
        match event.kind.as_str() {
            "solution" => plans.push(submitted.elapsed()),
            "done" => ended = event.data,
            _ => {}
        }
    }
    assert_eq!(ended["status"], "succeeded", "{ended}");
    println!(
        "the large job: {} plans streamed, the first after {:.1?}; done after {:.1?} at a cost of {}",
        plans.len(),
        plans[0],
        submitted.elapsed(),
        ended["best"]["cost"]
    );
}

fn city() -> String {
    input("city", || grid(CITY_SIDE))
}

/// The city's streets in random order, in routes of 400, so many times over.
fn unordered_plan(rounds: usize) -> String {
    let once = input("city-unordered-plan", || {
        let mut ids: Vec<usize> = (1..=2 * CITY_SIDE * (CITY_SIDE - 1)).collect();
        ids.sort_by_key(|&id| oversize::noise(id));
        json!({"routes": ids.chunks(400).collect::<Vec<_>>()})
    });
    let once: Value = serde_json::from_str(&once).unwrap();

    // Each later round shuffles the routes anew, so that its drives are not those of the round before.
    let mut routes = Vec::new();
    for round in 0..rounds {
        for route in once["routes"].as_array().unwrap() {
            let mut streets = route.as_array().unwrap().clone();
            streets.sort_by_cached_key(|id| id.to_string().bytes().fold(round, mix));
            routes.push(if round == 0 { route.clone() } else { streets.into() });
        }
    }
    json!({"routes": routes}).to_string()
}

fn mix(hash: usize, byte: u8) -> usize {
    oversize::noise(hash ^ usize::from(byte)) as usize
}

/// The city over a leap year, with streets that are served from once to every other day.
fn year(capacity: usize) -> Value {
    let mut city = grid(CITY_SIDE);
    city["horizon"] = json!({"days": 366});
    city["fleet"]["capacity"] = capacity.into();
    for (index, street) in city["streets"].as_array_mut().unwrap().iter_mut().enumerate() {
        street["frequency"] = (1 + index % 183).into();
    }
    city
}

fn post(app: &TestApp, tenant: &str, path: &str, body: impl Into<Vec<u8>>) -> Answer {
    send(app.request(Method::POST, path).bearer_auth(tenant).body(body.into()))
}

fn upload(app: &TestApp, tenant: &str, file: impl Into<Vec<u8>>) -> String {
    post(app, tenant, "/v1/instances", file).expect(201)["id"].as_str().unwrap().into()
}

/// Sends a request of the greedy tenant. Dropping the socket hangs up.
fn begin(app: &TestApp, path: &str, body: &str) -> TcpStream {
    let mut socket = TcpStream::connect(app.url.trim_start_matches("http://")).unwrap();
    let headers =
        format!("Host: localhost\r\nAuthorization: Bearer greedy\r\nContent-Length: {}", body.len());
    write!(socket, "POST {path} HTTP/1.1\r\n{headers}\r\n\r\n{body}").unwrap();
    socket
}

/// Prints how long it took. On Linux it adds the service's CPU time meanwhile, and its peak memory so far.
fn measure<T>(what: &str, app: &TestApp, request: impl FnOnce() -> T) -> T {
    let before = Usage::of(app);
    let started = Instant::now();
    let result = request();

    let mut line = format!("{what}: {:.2?}", started.elapsed());
    if let (Some(before), Some(after)) = (before, Usage::of(app)) {
        line += &format!(", CPU {:.2} s, peak {} MB", after.cpu_s - before.cpu_s, after.peak_mb);
    }
    println!("{line}");
    result
}

pub struct Usage {
    cpu_s: f64,
    pub peak_mb: u64,
}

impl Usage {
    pub fn of(app: &TestApp) -> Option<Self> {
        let read =
            |file: &str| std::fs::read_to_string(format!("/proc/{}/{file}", app.process.child.id())).ok();

        // Fields 14 and 15 are the user and system time, in hundredths of a second.
        let ticks: f64 = read("stat")?.split(' ').skip(13).take(2).flat_map(str::parse::<f64>).sum();
        let peak_kb: u64 = read("status")?.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
        Some(Self { cpu_s: ticks / 100.0, peak_mb: peak_kb >> 10 })
    }
}
