//! The fleet rules, alone and in any combination.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::scale_tests::solve_without_table;
use super::{ALGORITHMS, SolveError};
use crate::model::{Amount, Instance, Plan};
use crate::testing::{best_outcome, fleet_document, grid, instance, seeded, solve, try_instance};

/// What is left out and what it costs, or `None` if no plan fits.
fn outcome(instance: &Instance, result: Result<Vec<Plan>, SolveError>) -> Option<(Vec<usize>, Amount)> {
    match result {
        Ok(plans) => Some((plans[0].shortfall(instance), plans[0].cost)),
        Err(SolveError::NoPlanFits { .. }) => None,
        Err(error) => panic!("{error}"),
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn anneal_matches_brute_force_under_any_fleet_rules(document in fleet_document()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let result = crate::solve(&instance, r#"{"objective": "cost", "max_iterations": 10000}"#);
        prop_assert_eq!(outcome(&instance, result), best_outcome(&instance), "{}", document);
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn without_a_table_it_matches_brute_force_under_any_fleet_rules(document in fleet_document()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let result = solve_without_table(&instance, json!({"objective": "cost", "max_iterations": 6000}), None);
        prop_assert_eq!(outcome(&instance, result), best_outcome(&instance), "{}", document);
    }

    /// Plans are verified on the way out, so a broken rule would be an internal error.
    #[test]
    fn every_objective_keeps_the_fleet_rules_and_a_given_plan(document in fleet_document()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        for objective in ["vehicles_then_cost", "cost_and_makespan"] {
            outcome(&instance, crate::solve(&instance, &json!({"objective": objective, "max_iterations": 600}).to_string()));
        }

        let Ok(plans) = crate::solve(&instance, r#"{"objective": "cost", "max_iterations": 600}"#) else { return Ok(()) };
        let again = solve_without_table(&instance, json!({"objective": "cost", "max_iterations": 1}), Some(&plans[0]));
        prop_assert!(outcome(&instance, again).unwrap() <= (plans[0].shortfall(&instance), plans[0].cost));
    }
}

/// A grid of 264 streets with nearly every rule.
fn town() -> Value {
    let mut town = grid(12, 1);
    town["fleet"] = json!({
        "shift": ["06:00", "08:30"],
        "break": {"time_s": 600, "window": ["07:00", "07:40"]},
        "types": [
            {"id": "large", "vehicles": 3, "capacity": {"waste": 90, "paper": 30}, "fixed_cost": 300, "cost_factor": 1.5},
            {"id": "small", "vehicles": 6, "capacity": {"waste": 40, "paper": 16}, "fixed_cost": 100, "depot": 143},
        ],
    });
    town["dumps"] = json!([{"at": 70, "cost": 9, "time_s": 240, "windows": [["06:20", "08:15"]]}, {"at": 11, "time_s": 400}]);
    town["stops"] = json!([{"id": "bank", "at": 50, "demand": {"paper": 9}, "service_time_s": 200}]);

    for (index, street) in town["streets"].as_array_mut().unwrap().iter_mut().enumerate() {
        street["demand"] = json!({"waste": street["demand"], "paper": index % 3});
        street["time_s"] = (street["cost"].as_u64().unwrap() + index as u64 % 5).into();
        street["service_time_s"] = 90.into();
        match index % 23 {
            0 => street["windows"] = json!([["06:10", "06:50"], ["07:30", "08:00"]]),
            5 => street["closed_to"] = json!(["large"]),
            9 => street["priority"] = 1.into(),
            13 => street["skip_cost"] = 25.into(),
            17 => street["passes"] = 2.into(),
            _ => {}
        }
    }
    town
}

#[test]
fn folded_routes_keep_every_fleet_rule_and_lose_little() {
    let instance = instance(town());
    let mut options = json!({"max_iterations": 30_000, "threads": 2});
    let whole = solve(&instance, options.clone())[0].cost.to_f64();

    options["params"] = json!({"group_size": 50});
    let folded = solve_without_table(&instance, options, None).unwrap()[0].cost.to_f64();
    assert!(folded < 1.1 * whole, "{folded} against {whole}");
}

#[test]
fn a_plan_is_mended_after_the_fleet_and_the_streets_change() {
    let old = &solve(&instance(town()), json!({"max_iterations": 10_000}))[0];
    let mut changed = town();
    changed["streets"][40]["closed"] = true.into();
    changed["streets"][80]["served_by"] = json!(["small"]);
    changed["streets"][120]["priority"] = 1.into();
    changed["fleet"]["shift"][1] = "08:25".into();

    let mended =
        solve_without_table(&instance(changed), json!({"max_iterations": 10_000}), Some(old)).unwrap();
    assert!(mended[0].cost.to_f64() < 1.1 * old.cost.to_f64(), "{} from {}", mended[0].cost, old.cost);
}

#[test]
fn a_short_fleet_serves_the_urgent_streets_first() {
    let mut document = grid(8, 50);
    document["fleet"]["vehicles"] = 2.into();
    document["serve_what_fits"] = true.into();
    for street in document["streets"].as_array_mut().unwrap().iter_mut().rev().take(20) {
        street["priority"] = 1.into();
        street["demand"] = 4.into();
    }
    let instance = instance(document);

    // The urgent streets leave room for 20 more, and 19 streets have a demand of 1.
    for plans in [
        solve(&instance, json!({"max_iterations": 10_000})),
        solve_without_table(&instance, json!({"max_iterations": 10_000}), None).unwrap(),
    ] {
        assert_eq!(plans[0].shortfall(&instance), [0, 92 - 19]);
    }
}

#[test]
fn a_fleet_that_is_too_small_is_told_by_about_how_much() {
    // Each of the six streets takes a whole shift, though the bound on their times sees room for two.
    let street = |to| json!({"from": "yard", "to": to, "cost": 1, "demand": 1, "time_s": 1500, "service_time_s": 1700});
    let streets: Vec<Value> = (0..6).map(street).collect();
    let instance =
        instance(json!({"depot": "yard", "fleet": {"vehicles": 3, "shift": [0, 3600]}, "streets": streets}));

    let message = crate::solve(&instance, r#"{"max_iterations": 3000}"#).unwrap_err().to_string();
    assert!(
        message.contains("fleet of 3, which is about 3 too few") && message.contains("serve_what_fits"),
        "{message}"
    );
}

#[test]
fn the_papers_algorithms_refuse_fleet_rules_and_name_anneal() {
    let instance = instance(town());
    for algorithm in ALGORITHMS.iter().filter(|algorithm| !algorithm.scales()) {
        let refusal = crate::solve(&instance, &json!({"algorithm": algorithm.name}).to_string())
            .unwrap_err()
            .to_string();
        assert!(
            refusal.contains("\"vehicle_types\"") && refusal.contains("use one of: auto, anneal"),
            "{refusal}"
        );
    }
}
