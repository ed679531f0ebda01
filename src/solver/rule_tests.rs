//! Street rules in any combination, and planning from an earlier plan.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::objective_tests::weekly_graph;
use super::{ALGORITHMS, Resume, Run, SolveError, Spec};
use crate::model::{Amount, Instance, PartialRoute, Plan};
use crate::testing::{brute_force, grid, instance, mixed_graph, seeded, solve, try_instance};

/// A graph of four nodes, with each rule switched on at random.
pub fn with_rules() -> impl Strategy<Value = Value> {
    let some = |chance, values: std::ops::Range<usize>| prop::option::weighted(chance, values);
    let sides = prop::collection::vec(
        prop::sample::select(&["either", "either", "either", "forward", "backward", "both"][..]),
        4,
    );
    let dumps = prop::collection::vec((0..4usize, 0..6usize), 0..3);
    let turns = (some(0.5, 0..6), some(0.3, 1..5), prop::collection::vec((0..8usize, 0..8usize), 0..4));
    let fleet = (some(0.4, 0..6), some(0.3, 30..90), some(0.3, 1..3));
    (prop_oneof![3 => mixed_graph(4, 1..=4), 1 => weekly_graph()], sides, dumps, turns, fleet).prop_map(|(mut document, sides, dumps, turns, fleet)| {
        let streets = document["streets"].as_array_mut().unwrap();
        for (street, side) in streets[4..].iter_mut().zip(sides).take(3) {
            street["serve"] = if side == "backward" && street["one_way"] == true { "forward" } else { side }.into();
        }
        let ban = |(from, to): (usize, usize)| {
            let (at, next) = (&streets.get(from)?["to"], streets.get(to)?);
            (next["from"] == *at || next["to"] == *at).then(|| json!({"from": from + 1, "at": at, "to": to + 1}))
        };
        let (u_turn, banned) = (turns.0.map(|cost| if cost < 3 { json!("forbid") } else { json!(cost) }), turns.2.into_iter().filter_map(ban).collect::<Vec<_>>());
        document["turns"] = json!({"u_turn": u_turn, "left": turns.1, "right": turns.1.map(|cost| cost / 2), "banned": banned});
        document["nodes"] = (0..4).map(|node| json!({"id": node, "lon": node / 2, "lat": (node + 1) % 4 / 2})).collect();
        document["dumps"] = dumps.into_iter().map(|(at, cost)| json!({"at": at, "cost": cost})).collect();
        document["fleet"]["end_at"] = fleet.0.filter(|&end| end < 4).into();
        document["fleet"]["open_routes"] = (fleet.0 >= Some(4)).into();
        document["fleet"]["max_route_cost"] = fleet.1.into();
        document["fleet"]["vehicles"] = fleet.2.into();
        document["skip_unreachable"] = true.into();
        document
    })
}

fn replan(instance: Instance, plan: &Value, options: Value) -> Plan {
    let resume = Resume { start_from: Some(PartialRoute::from_plan(plan).unwrap()), ..Resume::default() };
    let run =
        Run::new(instance.into(), Spec::from_document(&options).unwrap(), std::time::Instant::now(), resume)
            .unwrap();
    Plan::clone(&run.finish().unwrap().plans[0])
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn anneal_matches_brute_force_under_any_rules(document in with_rules()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let found = match crate::solve(&instance, r#"{"objective": "cost", "max_iterations": 15000}"#) {
            Ok(plans) => Some(plans[0].cost),
            Err(SolveError::NoPlanFits { .. }) => None,
            Err(error) => panic!("{error}"),
        };
        prop_assert_eq!(found, brute_force(&instance).iter().map(|outcome| outcome.1).min());
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_algorithm_honours_the_rules_or_refuses_them(document in with_rules()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        for algorithm in ALGORITHMS {
            // Plans are verified on the way out, so a broken rule would be an internal error.
            let result = crate::solve(&instance, &json!({"algorithm": algorithm.name, "max_iterations": 2}).to_string());
            prop_assert!(!matches!(result, Err(SolveError::Internal(_))), "{}: {result:?}", algorithm.name);
        }
    }

    #[test]
    fn a_plan_keeps_its_cost_as_services_only_and_as_a_start(document in with_rules()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let Ok(plans) = crate::solve(&instance, r#"{"objective": "cost", "max_iterations": 500}"#) else { return Ok(()) };
        let services = json!(plans[0].services_only());
        let verdict = crate::evaluate(&instance, services.to_string().as_bytes()).unwrap();
        prop_assert_eq!((verdict.violations, verdict.cost), (Vec::new(), plans[0].cost));
        let again = replan(instance, &services, json!({"objective": "cost", "max_iterations": 1}));
 prop_assert!(again.cost <= plans[0].cost);
    }
}

#[test]
fn turns_go_by_the_compass() {
    // Round a block from its south-west corner. North first is three right turns; east first is three lefts.
    let cost = |left: u32, right: u32| {
        let corners = [(0.0, 50.0), (0.0, 50.001), (0.001, 50.001), (0.001, 50.0)];
        let nodes: Vec<_> =
            (0..).zip(corners).map(|(id, (lon, lat))| json!({"id": id, "lon": lon, "lat": lat})).collect();
        let streets: Vec<_> = (0..4)
            .map(
                |from| json!({"from": from, "to": (from + 1) % 4, "cost": 100, "demand": 1, "one_way": true}),
            )
            .collect();
        let document =
            json!({"depot": 0, "turns": {"left": left, "right": right}, "nodes": nodes, "streets": streets});
        solve(&instance(document), json!({"max_iterations": 200}))[0].cost.to_f64()
    };
    assert_eq!((cost(50, 1), cost(1, 7)), (403.0, 421.0));
}

#[test]
fn a_forbidden_u_turn_is_allowed_only_where_there_is_no_other_way_out() {
    let street = |from, to, cost, demand| json!({"id": format!("{from}{to}"), "from": from, "to": to, "cost": cost, "demand": demand});
    let mut document = json!({"depot": "a", "turns": {"u_turn": "forbid"}, "streets": [street("a", "b", 1, 1), street("b", "c", 10, 0)]});
    assert_eq!(solve(&instance(document.clone()), json!({"max_iterations": 50}))[0].cost.to_f64(), 22.0);
    document["turns"]["banned"] = json!([{"from": "ab", "at": "b", "to": "bc"}]);
    assert_eq!(solve(&instance(document), json!({"max_iterations": 50}))[0].cost.to_f64(), 2.0);
}

#[test]
fn a_plan_is_mended_after_streets_come_and_go() {
    let old = json!(solve(&instance(grid(6, 40)), json!({"max_iterations": 20_000}))[0]);
    let mut document = grid(6, 40);
    let streets = document["streets"].as_array_mut().unwrap();
    streets.pop();
    streets.push(json!({"id": "new", "from": 14, "to": "estate", "cost": 5, "demand": 1}));
    for algorithm in ["anneal", "path-scanning"] {
        let options = json!({"algorithm": algorithm, "max_iterations": 1});
        let (mended, fresh) = (
            replan(instance(document.clone()), &old, options.clone()),
            solve(&instance(document.clone()), options),
        );
        assert!(
            mended.cost < fresh[0].cost && mended.cost.to_f64() < 1.1 * old["cost"].as_f64().unwrap(),
            "{algorithm}"
        );
    }
}

#[test]
fn a_badly_ordered_plan_gives_no_worse_a_result_than_a_fresh_start() {
    let mut document = grid(12, 100);
    let scattered: Vec<usize> = (0..264).map(|n| n * 101 % 264 + 1).collect();
    let plan = json!({"routes": scattered.chunks(20).collect::<Vec<_>>()});

    for vehicles in [Value::Null, json!(14)] {
        document["fleet"]["vehicles"] = vehicles;
        for (algorithm, iterations) in [("anneal", 1), ("anneal", 3000), ("sahid", 1)] {
            let options = json!({"algorithm": algorithm, "max_iterations": iterations});
            let warm = replan(instance(document.clone()), &plan, options.clone());
            let fresh = solve(&instance(document.clone()), options);
            assert!(warm.cost <= fresh[0].cost, "{algorithm}: {} against {}", warm.cost, fresh[0].cost);
        }
    }
}

/// A ring whose costs have more digits than the solvers' integers, and the cost of driving round it.
fn ring_of_long_decimals(streets: usize) -> (Value, f64) {
    let cost = |n: usize| Amount::from_f64(1000.0 + (n * n * 7_654_321 + 13) as f64 / 1e9);
    let street =
        |n| json!({"from": n, "to": (n + 1) % streets, "cost": cost(n), "demand": 1, "one_way": true});
    let ring = json!({"depot": 0, "streets": (0..streets).map(street).collect::<Vec<_>>()});
    (ring, (0..streets).map(cost).sum::<Amount>().to_f64())
}

#[test]
fn a_route_may_use_its_limit_to_the_last_decimal() {
    let (mut document, round) = ring_of_long_decimals(9);
    for vehicles in [Value::Null, json!(1)] {
        document["fleet"] = json!({"max_route_cost": round, "vehicles": vehicles});
        let plan = &solve(&instance(document.clone()), json!({"max_iterations": 5000}))[0];
        assert_eq!(plan.makespan.to_f64(), round);
    }
}

#[test]
fn one_vehicle_may_fill_its_limit_with_several_trips_but_not_pass_it() {
    let street = |to, cost: f64| json!({"from": "yard", "to": to, "cost": cost, "demand": 1});
    let streets =
        [street("a", 1_000.000_000_001), street("b", 2_000.000_000_007), street("c", 77.000_000_003)];
    let solve_within = |limit: f64| {
        let fleet = json!({"vehicles": 1, "max_route_cost": limit});
        let instance = instance(json!({"depot": "yard", "fleet": fleet, "streets": streets}));
        crate::solve(&instance, r#"{"max_iterations": 5000}"#)
    };

    assert_eq!(solve_within(6_154.000_000_022).unwrap()[0].cost.to_f64(), 6_154.000_000_022);
    assert!(matches!(solve_within(6_154.000_000_021), Err(SolveError::NoPlanFits { .. })));
}

#[test]
fn a_feasible_plan_is_kept_though_the_solver_does_not_know_its_days() {
    // Four of 28 days can be chosen in too many ways to list. Only these let both streets share each trip.
    let street =
        |id, to| json!({"id": id, "from": "a", "to": to, "cost": 5, "required": true, "frequency": 4});
    let mut streets = [street("free", "b"), street("bound", "b")];
    streets[1]["days"] = json!([[1, 3, 9, 20]]);
    let instance = instance(json!({"depot": "a", "horizon": {"days": 28}, "streets": streets}));
    let routes = [1, 3, 9, 20].map(|day| json!({"day": day, "streets": ["free", "bound"]}));

    let plan = replan(instance, &json!({"routes": routes}), json!({"max_iterations": 500}));
    assert_eq!(plan.cost.to_f64(), 40.0);
}

#[test]
fn streets_in_order_get_their_directions_drives_and_dumps() {
    let street =
        |id, from, to, demand| json!({"id": id, "from": from, "to": to, "cost": 10, "demand": demand});
    let streets = [street("near", "b", "a", 6), street("far", "b", "c", 6), street("lane", "b", "tip", 0)];
    let instance = instance(
        json!({"depot": "a", "fleet": {"capacity": 10}, "dumps": [{"at": "tip", "cost": 3}], "streets": streets}),
    );
    let judge = |plan: Value| crate::evaluate(&instance, plan.to_string().as_bytes()).unwrap();
    // a-b, to the tip and back, b-c-b, to the tip and back, home.
    for routes in [json!([["near", "far"]]), json!([{"streets": ["near", {"street": "far"}]}])] {
        let verdict = judge(json!({"routes": routes}));
        assert_eq!((verdict.feasible, verdict.cost.to_f64()), (true, 10.0 + 23.0 + 20.0 + 23.0 + 10.0));
    }
    let codes = |plan| judge(plan).violations.iter().map(|violation| violation.code).collect::<Vec<_>>();
    assert_eq!(codes(json!({"routes": [["near", "gone"]]})), ["not_served", "unknown_street"]);
    let serve = |id| json!({"action": "serve", "street": id});
    assert_eq!(codes(json!({"routes": [[serve("near"), serve("far")]]})), ["no_last_dump", "over_capacity"]);
}
