use itertools::Itertools;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use super::Smoother;
use crate::model::{Instance, PartialRoute, Plan, Step, UncheckedRoute, complete};
use crate::testing::{best_plan, fleet_document, grid, instance, seeded, try_instance};

/// Streets are named for their two ends, which lie on a grid of three by three.
///
/// ```text
/// g h i
/// d e f
/// a b c
/// ```
fn town(streets: &str) -> Value {
    let street =
        |id: &str| json!({"id": id, "from": id[..1], "to": id[1..], "cost": 1, "time_s": 1, "demand": 1});
    let node =
        |(index, id)| json!({"id": id, "lon": (index % 3) as f64 / 1e3, "lat": (index / 3) as f64 / 1e3});
    let nodes = "abcdefghi".chars().enumerate().filter(|&(_, id)| streets.contains(id));
    json!({"depot": "a", "streets": streets.split(' ').map(street).collect_vec(), "nodes": nodes.map(node).collect_vec()})
}

/// Smooths a route that is given by its nodes, and serves each street on its first pass.
fn smoothed(document: Value, nodes: &str) -> String {
    let instance = instance(document);
    let mut steps = Vec::new();
    let mut served = Vec::new();
    for (from, to) in nodes.chars().map(String::from).tuple_windows() {
        let joins = |pass: &_| instance.ends(*pass) == (&from.as_str().into(), &to.as_str().into());
        let pass = instance.passes().find(joins).unwrap();
        steps.push(instance.step(pass, !served.contains(&pass.0)));
        served.push(pass.0);
    }

    let plan =
        Plan::verified(&instance, vec![UncheckedRoute { day: None, vehicle_type: None, steps }]).unwrap();
    let ends = |step: &Step| json!(step)["to"].as_str().unwrap().to_owned();
    format!("a{}", smooth(&instance, &plan).routes[0].steps.iter().map(ends).join(""))
}

/// Checks that only the order of each route's steps has changed.
fn smooth(instance: &Instance, plan: &Plan) -> Plan {
    let smoother = Smoother::new(instance).unwrap();
    let mut routes = plan.routes.iter().map(UncheckedRoute::from).collect_vec();
    for route in &mut routes {
        smoother.smooth(route);
    }
    let smoothed = Plan::verified(instance, routes).unwrap();

    let work = |step: &Step| json!([json!(step)["action"], json!(step)["street"]]).to_string();
    for (before, after) in plan.routes.iter().zip(&smoothed.routes) {
        assert_eq!((before.cost, before.end_s, before.rest), (after.cost, after.end_s, after.rest));
        assert_eq!(before.loads, after.loads);
        assert_eq!(before.steps.iter().map(work).counts(), after.steps.iter().map(work).counts());
    }
    assert!(all_u_turns(&smoothed) <= all_u_turns(plan));
    smoothed
}

fn all_u_turns(plan: &Plan) -> usize {
    plan.shape.map_or(0, |shape| shape.u_turns + shape.dead_end_u_turns)
}

const LOLLIPOP: &str = "ab be ef fi hi eh";

#[test]
fn a_block_is_circled_in_the_direction_with_fewer_left_turns() {
    assert_eq!(smoothed(town(LOLLIPOP), "abefiheba"), "abehifeba");
}

#[test]
fn a_block_with_a_fixed_direction_or_another_cost_keeps_its_direction() {
    let changes = [
        ("one_way", json!(true)),
        ("serve", json!("forward")),
        ("reverse_cost", json!(2)),
        ("reverse_time_s", json!(2)),
        ("windows", json!([[0, 99]])),
    ];
    for (field, value) in changes {
        let mut document = town(LOLLIPOP);
        document["streets"][3][field] = value;
        assert_eq!(smoothed(document, "abefiheba"), "abefiheba", "{field}");
    }

    for turns in [
        json!({"right": 1}),
        json!({"left_time_s": 1}),
        json!({"banned": [{"from": "hi", "at": "i", "to": "fi"}]}),
    ] {
        let mut document = town(LOLLIPOP);
        document["turns"] = turns;
        assert_eq!(smoothed(document, "abefiheba"), "abefiheba");
    }
}

#[test]
fn a_closed_walk_of_one_way_streets_is_moved_to_where_it_saves_a_u_turn() {
    let mut document = town("ab be bc cf fe eh hg gd db");
    for street in &mut document["streets"].as_array_mut().unwrap()[2..] {
        street["one_way"] = true.into();
    }
    let route = smoothed(document, "abebcfehgdba");
    assert!(!route.contains("beb"), "{route}");
}

#[test]
fn a_named_street_is_served_in_one_run() {
    let mut document = town("ab bc be ce bd ad");
    document.as_object_mut().unwrap().remove("nodes");
    for (street, name) in [(0, "High Street"), (1, "High Street")] {
        document["streets"][street]["name"] = name.into();
    }
    assert_eq!(smoothed(document, "abecbda"), "abcebda");
}

#[test]
fn random_fleets_keep_their_cost_their_clock_and_every_rule() {
    let mut runner = TestRunner::new(seeded(1));
    let mut changed = 0;
    for _ in 0..400 {
        let mut document = fleet_document().new_tree(&mut runner).unwrap().current();
        for street in document["streets"].as_array_mut().unwrap() {
            street["name"] = "High Street".into();
        }
        let Ok(instance) = try_instance(&document) else { continue };
        let Some(best) = best_plan(&instance) else { continue };

        let plan = Plan::verified(&instance, complete(&instance, &best.routes).unwrap()).unwrap();
        changed += usize::from(smooth(&instance, &plan) != plan);
    }
    assert!(changed > 0);
}

/// Streets in a random order make a long route, which passes each node many times.
#[test]
fn tangled_routes_keep_their_cost_under_turn_rules() {
    let mut runner = TestRunner::new(seeded(1));
    let mut changed = [0; 4];
    for (rules, urgent) in itertools::iproduct!(0..4, 0..16) {
        let order: Vec<usize> =
            Just((1..=24).collect_vec()).prop_shuffle().new_tree(&mut runner).unwrap().current();
        let mut document = grid(4, 999);
        let node = |id: usize| json!({"id": id, "lon": (id / 4) as f64 / 1e3, "lat": (id % 4) as f64 / 1e3});
        document["nodes"] = (0..16).map(node).collect();
        document["turns"] = [
            json!({}),
            json!({"u_turn": "forbid", "banned": [{"from": 2, "at": 1, "to": 3}]}),
            json!({"u_turn": 3, "left": 2, "right": 1}),
            json!({"u_turn_time_s": 9, "left_time_s": 4}),
        ][rules]
            .clone();
        for (place, &id) in order.iter().enumerate() {
            let street = &mut document["streets"][id - 1];
            street["time_s"] = 5.into();
            street["name"] = format!("Street {}", id % 2).into();
            street["priority"] = if place < urgent { 1 } else { 2 }.into();
        }

        let instance = instance(document);
        let routes = PartialRoute::from_plan(&json!({"routes": [order]})).unwrap();
        let plan = Plan::verified(&instance, complete(&instance, &routes).unwrap()).unwrap();
        changed[rules] += usize::from(smooth(&instance, &plan) != plan);
    }
    assert!(changed.iter().all(|&count| count > 0), "{changed:?}");
}
