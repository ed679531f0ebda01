//! How `auto` grows with a city, and what each rule costs it: `cargo bench --bench scale`.
//!
//! Name scenarios after `--` to run only those: `cities`, `fleet`, `rates` and `tour`. `ARCROUTE_TEST_BINARY` may
//! name another build to measure. It leaves the instances in the target folder's `tmp`. Memory is reported on
//! Linux only.

mod city;
mod rules;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use city::city;
use serde_json::{Value, json};

struct Outcome {
    /// From starting the command to its end, reading and writing included.
    seconds: f64,
    peak_mb: f64,
    cost: f64,
    iterations: f64,
}

/// Each rate is the best of this many runs, which take turns, so that a slow spell distorts no ratio.
const RATE_RUNS: usize = 2;

fn main() {
    let scenarios: [(&str, fn()); 4] =
        [("cities", cities), ("fleet", fleet), ("rates", rates), ("tour", tour)];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in scenarios {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            run();
        }
    }
}

fn cities() {
    first_plan("city-10000", &city(10_000, 1));
    let file = first_plan("city-100000", &city(100_000, 1));
    for seconds in [10, 30] {
        let later = solve(&file, &format!("--threads 2 --time-limit {seconds}"));
        println!("  in {seconds} s on two threads: {} in {:.0} MB", later.cost, later.peak_mb);
    }
}

fn fleet() {
    let file = first_plan("fleet-30000", &rules::large_fleet(city(30_000, 1)));
    let later = solve(&file, "--threads 2 --time-limit 15");
    println!("  in 15 s on two threads: {} in {:.0} MB", later.cost, later.peak_mb);
}

fn first_plan(name: &str, document: &Value) -> PathBuf {
    let file = save(name, document);
    let first = solve(&file, "--iterations 1");
    println!("{name}: first plan {} after {:.2} s in {:.0} MB", first.cost, first.seconds, first.peak_mb);
    file
}

fn rates() {
    for streets in [400, 5000] {
        let cases = rules::with_each_rule(city(streets, 1));
        let mut rates = vec![0.0_f64; cases.len()];
        for _ in 0..RATE_RUNS {
            for (best, (name, document)) in rates.iter_mut().zip(&cases) {
                let file = save(&format!("{}-{streets}", name.replace(' ', "-")), document);
                *best = best.max(solve(&file, "--time-limit 3").iterations / 3.0);
            }
        }

        for ((name, _), rate) in cases.iter().zip(&rates) {
            println!(
                "{streets} streets, {name}: {rate:.0} iterations a second, {:.2} of plain",
                rate / rates[0]
            );
        }
    }
}

fn tour() {
    let mut tour = city(5000, 1);
    tour["fleet"] = json!({});
    println!(
        "one tour of 5000 streets in 10 s: {}",
        solve(&save("tour-5000", &tour), "--time-limit 10").cost
    );
}

fn save(name: &str, document: &Value) -> PathBuf {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.json"));
    std::fs::write(&file, document.to_string()).unwrap();
    file
}

fn solve(file: &Path, options: &str) -> Outcome {
    let binary =
        std::env::var("ARCROUTE_TEST_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_arcroute").into());
    let mut command = Command::new(binary);
    let started = Instant::now();
    let mut peak_kb = 0.0;

    command
        .arg("solve")
        .arg(file)
        .args(options.split(' '))
        .arg("--output")
        .arg(file.with_extension("plan.json"));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        peak_kb = status
            .split_once("VmHWM:")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok())
            .unwrap_or(peak_kb);
        std::thread::sleep(Duration::from_millis(2));
    }

    let seconds = started.elapsed().as_secs_f64();
    let mut messages = String::new();
    child.stderr.take().unwrap().read_to_string(&mut messages).unwrap();
    assert!(child.wait().unwrap().success(), "{messages}");
    // cost, vehicles, makespan, seconds and iterations
    let figures: Vec<f64> = messages
        .lines()
        .rfind(|line| line.starts_with("cost "))
        .unwrap()
        .split([' ', ',', '('])
        .filter_map(|word| word.parse().ok())
        .collect();
    Outcome { seconds, peak_mb: peak_kb / 1024.0, cost: figures[0], iterations: figures[4] }
}
