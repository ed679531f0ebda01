//! The rules of streets, of one vehicle type and of the horizon.

use serde_json::{Value, json};

use crate::testing::{instance, try_instance};

fn triangle() -> Value {
    json!({"depot": "a", "fleet": {"capacity": 10, "vehicles": 1}, "streets": [
        {"id": "ab", "from": "a", "to": "b", "cost": 4, "reverse_cost": 6, "demand": 3, "service_cost": 9},
        {"id": "bc", "from": "b", "to": "c", "cost": 2, "demand": 7, "one_way": true},
        {"id": "ca", "from": "c", "to": "a", "cost": 1.5},
    ]})
}

/// Each fault as "code pointer".
fn faults(edit: impl FnOnce(&mut Value)) -> Vec<String> {
    let mut document = triangle();
    edit(&mut document);
    let faults = try_instance(&document).unwrap_err();
    faults
        .as_slice()
        .iter()
        .map(|fault| format!("{} {}", fault.code, fault.pointer.as_deref().unwrap()))
        .collect()
}

/// Steps such as "serve ab a b", with `|` between routes.
fn judge(document: Value, routes: &str) -> crate::Evaluation {
    let step = |text: &str| {
        let words: Vec<_> = text.split_whitespace().collect();
        json!({"action": words[0], "street": words[1], "from": words[2], "to": words[3]})
    };
    let route = |text: &str| {
        let (day, steps) =
            text.split_once(':').map_or((None, text), |(day, steps)| (day.trim().parse::<u16>().ok(), steps));
        json!({"day": day, "steps": steps.split(',').map(step).collect::<Vec<_>>()})
    };
    let plan = json!({"routes": routes.split('|').map(route).collect::<Vec<_>>()});
    crate::evaluate(&instance(document), plan.to_string().as_bytes()).unwrap()
}

fn broken(document: Value, routes: &str) -> Vec<&'static str> {
    judge(document, routes).violations.iter().map(|violation| violation.code).collect()
}

const ROUND: &str = "serve ab a b, serve bc b c, drive ca c a";

#[test]
fn every_fault_is_listed_at_once() {
    let found = faults(|document| {
        document["depot"] = Value::Null;
        document["streets"][0]["cost"] = (-1).into();
        document["streets"][1]["demand"] = 12.into();
        document["streets"][2]["id"] = "ab".into();
        document["streets"][2]["oneway"] = true.into();
    });
    let expected = [
        "missing_field /depot",
        "out_of_range /streets/0/cost",
        "unknown_field /streets/2/oneway",
        "duplicate_id /streets/2/id",
        "demand_above_capacity /streets/1/demand",
        "fleet_too_small /fleet/vehicles",
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_street_must_be_reached_and_left() {
    assert_eq!(
        faults(|document| document["streets"][1]["from"] = "x".into()),
        ["unreachable_street /streets/1"]
    );
    assert_eq!(faults(|document| document["streets"][1]["to"] = "x".into()), ["no_way_back /streets/1"]);
    assert_eq!(faults(|document| document["depot"] = "x".into()), ["unknown_depot /depot"]);
    assert_eq!(
        faults(|document| document["fleet"]["max_route_cost"] = 12.into()),
        ["route_limit_too_low /streets/0"]
    );
}

#[test]
fn a_message_names_the_place_the_cause_and_the_remedy() {
    let mut document = triangle();
    document["fleet"] = json!({"capacity": 5});
    document["streets"][1]["id"] = "b\nc".into();
    let message = r"/streets/1/demand: street b\nc has demand 7, above the capacity of 5; raise the capacity or split the street";
    assert_eq!(try_instance(&document).unwrap_err().to_string(), message);
}

#[test]
fn an_impossible_schedule_is_refused() {
    let weekly = |field: &str, value: Value| {
        faults(|document| {
            document["fleet"] = json!({"capacity": 49});
            document["horizon"] = json!({"days": 7, "idle": [6, 7]});
            document["streets"][1][field] = value;
        })
    };
    assert_eq!(weekly("frequency", json!(6)), ["no_pattern /streets/1/frequency"]);
    assert_eq!(weekly("days", json!([[1, 4], [2]])), ["no_pattern /streets/1/days/1"]);
    assert_eq!(weekly("days", json!([[1, 6]])), ["pattern_on_idle_day /streets/1/days/0"]);
    assert_eq!(weekly("demand", json!(8)), ["demand_above_capacity /streets/1/demand"]);
    assert_eq!(weekly("demand", json!([1, 2])), ["wrong_length /streets/1/demand"]);
    assert_eq!(
        faults(|document| document["streets"][0]["frequency"] = 2.into()),
        ["missing_horizon /streets/0/frequency"]
    );
}

#[test]
fn the_evaluator_counts_each_direction_and_service_at_its_own_cost() {
    let verdict = judge(triangle(), &format!("drive ab a b, drive ab b a, {ROUND}"));
    assert_eq!(
        (verdict.feasible, verdict.cost.to_f64(), verdict.vehicles),
        (true, 4.0 + 6.0 + 9.0 + 2.0 + 1.5, 1)
    );
}

#[test]
fn the_evaluator_names_each_broken_rule() {
    assert_eq!(broken(triangle(), "serve ab a b, drive ab b a"), ["not_served"]);
    assert_eq!(broken(triangle(), "serve ab a b, serve bc b c, serve ca c a"), ["served_too_often"]);
    assert_eq!(broken(triangle(), "drive ab a b, drive ab b a, serve ab a b, serve bc b c"), ["wrong_end"]);
    assert_eq!(broken(triangle(), "serve bc b c, drive ca c a, serve ab a b, drive ab b a"), ["jump"]);
    assert_eq!(broken(triangle(), "drive ca a c, serve bc c b, serve ab b a"), ["illegal_direction"]);
    assert_eq!(broken(triangle(), "serve ab a b, serve bc b c, drive zz c a"), ["unknown_street"]);
    assert_eq!(broken(triangle(), &format!("{ROUND} | drive ab a b, drive ab b a")), ["too_many_vehicles"]);
    let mut tight = triangle();
    tight["fleet"] = json!({"capacity": 9, "max_route_cost": 12.5});
    assert_eq!(broken(tight.clone(), ROUND), ["over_capacity"]);
    assert_eq!(
        broken(tight, &format!("{ROUND}, drive ca a c, drive ca c a")),
        ["over_capacity", "over_route_limit"]
    );
}

#[test]
fn the_evaluator_follows_demand_from_day_to_day() {
    let week = json!({"depot": "a", "fleet": {"capacity": 4}, "horizon": {"days": 7, "idle": [6, 7]},
                      "streets": [{"id": "s", "from": "a", "to": "a", "cost": 1, "demand": 1, "frequency": 2}]});
    let on = |first: u16, second: u16| format!("{first}: serve s a a | {second}: serve s a a");
    let verdict = judge(week.clone(), &on(1, 4));
    assert!(verdict.feasible);
    assert_eq!(
        verdict.days.iter().map(|day| day.load.to_f64()).collect::<Vec<_>>(),
        [4.0, 0.0, 0.0, 3.0, 0.0]
    );
    assert_eq!(broken(week.clone(), &on(1, 3)), ["over_capacity"]);
    assert_eq!(broken(week.clone(), &on(1, 2)), ["wrong_days", "over_capacity"]);
    assert_eq!(broken(week.clone(), &on(3, 6)), ["wrong_days", "wrong_days"]);
    assert_eq!(broken(week, &on(1, 9000)), ["wrong_days", "over_capacity", "wrong_days"]);
}
