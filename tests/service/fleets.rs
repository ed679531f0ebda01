//! Vehicle types, clock times, stops and work that is left out.

use serde_json::{Value, json};

use crate::app::TestApp;
use crate::cli::run;

const HOUR: u64 = 3600;
const DRIVING_S: u64 = 60;
const SERVING_S: u64 = 600;

/// A lane from the yard to the north depot, on which each piece of work has only one type that can do it.
fn lane() -> Value {
    let street = |id: &str, from: &str, to: &str| {
        json!({
            "id": id, "from": from, "to": to, "cost": 100,
            "length_m": 500, "time_s": DRIVING_S, "service_time_s": SERVING_S,
        })
    };
    let mut streets =
        [street("high", "yard", "a"), street("school", "a", "b"), street("alley", "b", "north")];
    streets[0]["demand"] = json!({"waste": 50});
    streets[1]["demand"] = json!({"waste": 40, "paper": 5});
    streets[1]["windows"] = json!([["09:00", "10:00"]]);
    streets[2]["demand"] = json!({"waste": 5});
    streets[2]["closed_to"] = json!(["large"]);

    json!({
        "depot": "yard",
        "fleet": {
            "shift": ["06:00", "13:30"],
            "break": {"time_s": 1800, "window": ["07:00", "08:00"]},
            "types": [
                {"id": "large", "vehicles": 1, "capacity": {"waste": 100, "paper": 20}, "fixed_cost": 1000},
                {"id": "narrow", "vehicles": 1, "capacity": {"waste": 10}, "depot": "north"},
            ],
        },
        "stops": [{"id": "bank", "at": "b", "demand": {"paper": 10}, "service_time_s": 240}],
        "streets": streets,
    })
}

fn route_of<'a>(plan: &'a Value, vehicle_type: &str) -> &'a Value {
    plan["routes"].as_array().unwrap().iter().find(|route| route["vehicle_type"] == vehicle_type).unwrap()
}

fn steps(route: &Value) -> &[Value] {
    route["steps"].as_array().unwrap()
}

/// Follows the clock along a route of the lane, and returns when the route ends.
fn check_clock(route: &Value) -> u64 {
    let mut now = 6 * HOUR;
    assert_eq!(route["start_s"], now);

    for step in steps(route) {
        let (opens, length) = match step["action"].as_str().unwrap() {
            "serve" if step["street"] == "school" => (9 * HOUR, SERVING_S),
            "serve" => (0, SERVING_S),
            "drive" => (0, DRIVING_S),
            "stop" => (0, 240),
            "break" => (7 * HOUR, 1800),
            other => panic!("an unexpected step: {other}"),
        };
        now = now.max(opens);
        assert_eq!(step["start_s"], now, "{step} in {route}");
        now += length;
    }

    assert_eq!(route["end_s"], now);
    now
}

#[test]
fn a_mixed_fleet_keeps_its_depots_windows_and_break() {
    let app = TestApp::new(&[]);
    let instance = app.upload(lane());
    let refused = app.post("/v1/jobs", json!({"instance_id": instance, "algorithm": "maens"}));
    assert!(refused.problem(422).iter().all(|fault| fault == "unsupported_rule /algorithm"));

    let job = app.submit(json!({"instance_id": instance, "max_iterations": 2000}));
    let events: Vec<_> = app.events(&job, None).collect();
    assert_eq!(events.last().unwrap().data["status"], "succeeded", "{:?}", events.last());
    let plan = app.get(&format!("{job}/solution")).expect(200);

    // The large truck drives to b and back, and the narrow one along the alley and back.
    assert_eq!(plan["cost"], 1000 + 400 + 200);
    assert_eq!(plan["unserved"], json!([]));

    let large = route_of(&plan, "large");
    assert_eq!(large["length_m"], 2000);
    assert!(check_clock(large) > 9 * HOUR);
    assert!(steps(large).iter().any(|step| step["stop"] == "bank"));
    let rest = steps(large).iter().find(|step| step["action"] == "break").unwrap();
    assert!(rest["start_s"].as_u64().unwrap() <= 8 * HOUR);

    // It is back before the break's window closes, so it needs none.
    let narrow = route_of(&plan, "narrow");
    assert_eq!(steps(narrow)[0]["from"], "north");
    assert_eq!(check_clock(narrow), 6 * HOUR + SERVING_S + DRIVING_S);

    let mut services = plan.clone();
    for route in services["routes"].as_array_mut().unwrap() {
        route["steps"].as_array_mut().unwrap().retain(|step| step["action"] != "drive");
    }
    assert_eq!(events.iter().rfind(|event| event.kind == "solution").unwrap().data, services);

    let verdict = app.post(&format!("/v1/instances/{instance}/evaluate"), &plan).expect(200);
    assert_eq!(verdict["violations"], json!([]));
    assert_eq!(verdict["cost"], plan["cost"]);
}

/// Three streets from one hub, of which a vehicle holds one.
fn star() -> Value {
    let spoke = |id: &str| json!({"id": id, "from": "hub", "to": id, "cost": 5, "time_s": 60, "demand": 6});
    json!({"depot": "hub", "fleet": {"capacity": 10}, "streets": [spoke("a"), spoke("b"), spoke("c")]})
}

#[test]
fn a_fleet_that_is_too_small_serves_the_most_urgent_work() {
    let mut star = star();
    star["serve_what_fits"] = json!(true);
    star["streets"][2]["priority"] = json!(1);
    star["streets"][2]["cost"] = json!(50);

    let app = TestApp::new(&[]);
    let instance = app.post("/v1/instances?vehicles=1&shift=06:00-07:00", star).expect(201);
    let job = app.submit(json!({"instance_id": instance["id"], "max_iterations": 2000}));
    assert_eq!(app.finished(&job)["best"]["cost"], 100);

    let plan = app.get(&format!("{job}/solution")).expect(200);
    assert_eq!(plan["routes"][0]["start_s"], 6 * HOUR);
    let unserved: Vec<_> = plan["unserved"].as_array().unwrap().iter().map(|work| &work["street"]).collect();
    assert_eq!(unserved, ["a", "b"]);
}

#[test]
fn the_command_takes_a_fleet_size_and_a_shift() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("star.json"), star().to_string()).unwrap();
    let solve = |flags: &str| run(folder.path(), &format!("solve star.json --iterations 200 {flags}"));

    let (_, plan, summary) = solve("--vehicles 3 --shift 06:00-06:30");
    let plan: Value = serde_json::from_str(&plan).expect(&summary);
    assert_eq!(plan["routes"][2]["end_s"], 6 * HOUR + 120);

    for (flags, message) in [
        ("--vehicles 1", "serve_what_fits"),
        ("--shift 13:00-06:00", "closes before it opens"),
        ("--shift early", "06:00-13:30"),
    ] {
        let (succeeded, _, error) = solve(flags);
        assert!(!succeeded && error.contains(message), "{flags}: {error}");
    }
}

#[test]
fn the_summary_names_what_is_unserved_on_lines_that_an_id_cannot_break() {
    let mut star = star();
    star["skip_unreachable"] = json!(true);
    for island in 0..7 {
        let street =
            json!({"id": format!("is\nle {island}"), "from": "p", "to": "q", "cost": 1, "demand": 1});
        star["streets"].as_array_mut().unwrap().push(street);
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("star.json"), star.to_string()).unwrap();

    let (_, _, summary) = run(folder.path(), "solve star.json --iterations 9");
    assert!(summary.contains("7 unserved:\n  street is\\nle 0 cannot"), "{summary}");
    assert!(summary.ends_with("and 2 more, which the plan as JSON lists\n"), "{summary}");
}
