//! The search for compact, balanced and steady routes.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::SolveError;
use super::scale_tests::solve_without_table;
use crate::model::{Instance, Plan, Shape};
use crate::testing::{fleet_document, grid, instance, seeded, solve, try_instance};

/// 264 streets, for six routes.
fn town() -> Instance {
    instance(grid(12, 150))
}

fn shape(plan: &Plan) -> Shape {
    plan.shape.unwrap()
}

fn replan(instance: &Instance, options: Value, earlier: &Plan) -> Plan {
    solve_without_table(instance, options, Some(earlier)).unwrap().remove(0)
}

#[test]
fn compact_routes_share_few_corners_and_hang_together() {
    let plain = &solve(&town(), json!({"max_iterations": 20_000}))[0];
    let compact = &solve(&town(), json!({"compact": true, "max_iterations": 60_000}))[0];

    assert!(shape(compact).shared_corners < 0.7 * shape(plain).shared_corners, "{:?}", shape(compact));
    assert!(shape(compact).pieces <= 1.5, "{:?}", shape(compact));
    assert_eq!(compact.vehicles, plain.vehicles);
}

#[test]
fn two_routes_form_districts_on_two_threads() {
    let options = json!({"compact": true, "threads": 2, "max_iterations": 40_000});
    let plan = &solve(&instance(grid(12, 450)), options)[0];

    assert_eq!(plan.vehicles, 2);
    assert!(shape(plan).shared_corners <= 0.1, "{:?}", shape(plan));
}

#[test]
fn balance_and_a_number_of_routes_are_met() {
    let plan = &solve(&town(), json!({"routes": 8, "balance": 0.1, "max_iterations": 40_000}))[0];

    assert_eq!(plan.routes.len(), 8);
    assert!(shape(plan).imbalance <= 0.1, "{:?}", shape(plan));
}

#[test]
fn keep_moves_nothing_without_a_change_and_little_after_one() {
    let today = &solve(&town(), json!({"compact": true, "max_iterations": 30_000}))[0];

    let same = replan(&town(), json!({"keep": 1000, "max_iterations": 10_000}), today);
    assert_eq!(shape(&same).moved, Some(0));
    assert!(same.cost <= today.cost);

    let heaviest = today.routes.iter().map(|route| route.load.to_f64() as usize).max().unwrap();
    let smaller =
        replan(&instance(grid(12, heaviest - 2)), json!({"keep": true, "max_iterations": 10_000}), today);
    assert!((1..=15).contains(&shape(&smaller).moved.unwrap()), "{:?}", shape(&smaller));
}

proptest! {
    #![proptest_config(seeded(80))]

    /// Plans are verified on the way out, so a broken rule or a wrong cost would be an internal error.
    #[test]
    fn wishes_hold_under_any_fleet_rules(document in fleet_document()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let options = json!({"objective": "cost", "compact": true, "balance": 0.2, "max_iterations": 1500});
        let today = match crate::solve(&instance, &options.to_string()) {
            Ok(mut plans) => plans.remove(0),
            Err(SolveError::NoPlanFits { .. }) => return Ok(()),
            Err(error) => panic!("{error}: {document}"),
        };
        if today.routes.is_empty() {
            return Ok(());
        }

        let options = json!({"objective": "cost", "keep": true, "locked_routes": [1], "max_iterations": 600});
        let next = replan(&instance, options, &today);
        prop_assert_eq!(json!(next.routes[0].steps), json!(today.routes[0].steps), "{}", document);
    }
}
