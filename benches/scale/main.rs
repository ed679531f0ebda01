//! How `auto` grows with a city, and what each street rule costs it: `cargo bench --bench scale`.
//! It leaves the instances in the target folder's `tmp`. Memory is reported on Linux only.

mod city;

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

fn main() {
    for streets in [10_000, 100_000] {
        let file = save(&format!("city-{streets}"), &city(streets, 1));
        let first = (0..3)
            .map(|_| solve(&file, "--iterations 1"))
            .min_by(|one, other| one.seconds.total_cmp(&other.seconds))
            .unwrap();
        println!(
            "{streets} streets: first plan {} after {:.2} s in {:.0} MB",
            first.cost, first.seconds, first.peak_mb
        );
        for seconds in [10, 30].into_iter().filter(|_| streets > 10_000) {
            let later = solve(&file, &format!("--threads 2 --time-limit {seconds}"));
            println!("  in {seconds} s on two threads: {} in {:.0} MB", later.cost, later.peak_mb);
        }
    }
    for streets in [400, 5000] {
        let rate = |(name, document): &(&str, Value)| {
            solve(&save(&format!("{name}-{streets}"), document), "--time-limit 3").iterations / 3.0
        };
        let cases = with_each_rule(city(streets, 1));
        // The cases take turns and keep their best, so that a slow spell of the machine distorts no ratio.
        let mut rates = [0.0_f64; 4];
        for _ in 0..5 {
            rates.iter_mut().zip(&cases).for_each(|(best, case)| *best = best.max(rate(case)));
        }
        for ((name, _), rate) in cases.iter().zip(&rates) {
            println!(
                "{streets} streets, {name}: {rate:.0} iterations a second, {:.2} of plain",
                rate / rates[0]
            );
        }
    }
    let mut tour = city(5000, 1);
    tour["fleet"] = json!({});
    println!(
        "one tour of 5000 streets in 10 s: {}",
        solve(&save("tour-5000", &tour), "--time-limit 10").cost
    );
}

/// Routes hold about 50 streets in each case: with dumps, as two loads.
fn with_each_rule(mut plain: Value) -> [(&'static str, Value); 4] {
    plain["fleet"]["capacity"] = 5000.into();
    let [mut one_way, mut dumps, mut turns] = [(); 3].map(|()| plain.clone());
    one_way["skip_unreachable"] = true.into();
    one_way["streets"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .step_by(10)
        .for_each(|street| street["one_way"] = true.into());
    let nodes = plain["nodes"].as_array().unwrap().len();
    dumps["dumps"] = json!([{"at": nodes / 5, "cost": 300}, {"at": nodes * 4 / 5, "cost": 300}]);
    dumps["fleet"] = json!({"capacity": 2500, "max_route_cost": 7000.0 + 250.0 * (nodes as f64).sqrt()});
    turns["turns"] = json!({"u_turn": 60, "left": 20, "right": 5});
    [("plain", plain), ("one-way", one_way), ("dumps", dumps), ("turns", turns)]
}

fn save(name: &str, document: &Value) -> PathBuf {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.json"));
    std::fs::write(&file, document.to_string()).unwrap();
    file
}

fn solve(file: &Path, options: &str) -> Outcome {
    let (mut command, started, mut peak_kb) =
        (Command::new(env!("CARGO_BIN_EXE_arcroute")), Instant::now(), 0.0);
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
    let (seconds, mut messages) = (started.elapsed().as_secs_f64(), String::new());
    child.stderr.take().unwrap().read_to_string(&mut messages).unwrap();
    assert!(child.wait().unwrap().success(), "{messages}");
    // cost, vehicles, makespan, seconds and iterations
    let figures: Vec<f64> = messages
        .lines()
        .last()
        .unwrap()
        .split([' ', ',', '('])
        .filter_map(|word| word.parse().ok())
        .collect();
    Outcome { seconds, peak_mb: peak_kb / 1024.0, cost: figures[0], iterations: figures[4] }
}
