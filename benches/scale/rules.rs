//! One city under each kind of rule. Routes hold about 50 streets in every case: with dumps, as two loads.

use serde_json::{Value, json};

/// The streets of such a route take about four hours to serve.
const SERVICE_S: u64 = 280;

pub fn with_each_rule(mut plain: Value) -> Vec<(&'static str, Value)> {
    plain["fleet"]["capacity"] = 5000.into();
    let with = |rules: &[fn(&mut Value)]| {
        let mut city = plain.clone();
        rules.iter().for_each(|rule| rule(&mut city));
        city
    };

    vec![
        ("plain", with(&[])),
        ("one-way", with(&[one_way])),
        ("dumps", with(&[dumps, route_limit])),
        ("turns", with(&[turns])),
        ("types", with(&[types])),
        ("compartments", with(&[compartments])),
        ("types and compartments", with(&[types, compartments])),
        ("windows", with(&[shift, windows])),
        ("all fleet rules", with(&[dumps, types, compartments, shift, windows, rest, street_rules])),
    ]
}

/// Three types, two dumps, shifts, and a window on one street in twenty.
pub fn large_fleet(mut city: Value) -> Value {
    for rule in [dumps, types, shift, windows] {
        rule(&mut city);
    }
    city
}

fn streets(city: &mut Value) -> impl Iterator<Item = &mut Value> {
    city["streets"].as_array_mut().unwrap().iter_mut()
}

fn node_count(city: &Value) -> usize {
    city["nodes"].as_array().unwrap().len()
}

fn one_way(city: &mut Value) {
    city["skip_unreachable"] = true.into();
    for street in streets(city).step_by(10) {
        street["one_way"] = true.into();
    }
}

fn turns(city: &mut Value) {
    city["turns"] = json!({"u_turn": 60, "left": 20, "right": 5});
}

fn dumps(city: &mut Value) {
    let nodes = node_count(city);
    city["dumps"] = json!([{"at": nodes / 5, "cost": 300}, {"at": nodes * 4 / 5, "cost": 300}]);
    city["fleet"]["capacity"] = 2500.into();
}

fn route_limit(city: &mut Value) {
    city["fleet"]["max_route_cost"] = (7000.0 + 250.0 * (node_count(city) as f64).sqrt()).into();
}

/// A small, a middling and a large type at two depots. There are too few of the best one.
fn types(city: &mut Value) {
    let capacity = city["fleet"]["capacity"].as_f64().unwrap();
    let routes = streets(city).count() / 50;
    city["fleet"]["capacity"] = Value::Null;
    city["fleet"]["types"] = json!([
        {"id": "small", "capacity": 0.7 * capacity, "fixed_cost": 1000},
        {"id": "middling", "capacity": capacity, "fixed_cost": 1200, "cost_factor": 1.1, "depot": node_count(city) / 3},
        {"id": "large", "capacity": 1.3 * capacity, "fixed_cost": 1300, "cost_factor": 1.1, "vehicles": routes / 3},
    ]);
}

/// Each street's demand is a quarter to a half paper.
fn compartments(city: &mut Value) {
    let split = |amount: &mut Value, paper: f64| {
        if let Some(whole) = amount.as_f64() {
            *amount = json!({"waste": (whole * (1.0 - paper)).round(), "paper": (whole * paper).round()});
        }
    };

    split(&mut city["fleet"]["capacity"], 0.375);
    if let Some(types) = city["fleet"].get_mut("types").and_then(Value::as_array_mut) {
        types.iter_mut().for_each(|kind| split(&mut kind["capacity"], 0.375));
    }
    for (index, street) in streets(city).enumerate() {
        split(&mut street["demand"], 0.25 + (index % 6) as f64 * 0.05);
    }
}

fn shift(city: &mut Value) {
    city["fleet"]["shift"] = json!(["06:00", "12:00"]);
    for street in streets(city) {
        street["time_s"] = (street["cost"].as_f64().unwrap() / 6.0).ceil().into();
        street["service_time_s"] = SERVICE_S.into();
    }
}

fn windows(city: &mut Value) {
    for (index, street) in streets(city).step_by(20).enumerate() {
        let opens = 3600 * (6 + index % 3);
        street["windows"] = json!([[opens, opens + 7200]]);
    }
}

fn rest(city: &mut Value) {
    city["fleet"]["break"] = json!({"time_s": 1800, "window": ["08:30", "10:00"]});
}

fn street_rules(city: &mut Value) {
    for (index, street) in streets(city).enumerate() {
        match index % 50 {
            7 => street["priority"] = 1.into(),
            17 => street["closed_to"] = json!(["large"]),
            27 => street["served_by"] = json!(["small", "middling"]),
            37 => street["skip_cost"] = 150.into(),
            47 => street["passes"] = 2.into(),
            _ => {}
        }
    }
}
