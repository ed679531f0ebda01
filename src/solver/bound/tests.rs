//! Bounds against exact optima, and certificates against tampering.

use std::time::{Duration, Instant};

use proptest::prelude::*;
use serde_json::{Value, json};

use super::prove;
use crate::model::{Amount, Bound, Certificate, Faults, Instance};
use crate::solver::{Resume, Run, Spec, StopReason};
use crate::testing::{best_outcome, fleet_document, grid, instance, mixed_graph, seeded, try_instance};
use crate::{Cancel, SolveOptions, check_certificate, solve_with};

/// Runs until the bound stands still, and checks the certificate as a user would receive it.
fn certificate(instance: &Instance) -> Certificate {
    let certificate = prove(instance, 1, 1, Duration::MAX, &|| false).unwrap();
    assert_eq!(check(instance, &json!(certificate)).unwrap(), certificate.bound());
    certificate
}

fn bound(document: Value) -> f64 {
    certificate(&instance(document)).lower_bound.to_f64()
}

fn optimum(instance: &Instance) -> Amount {
    best_outcome(instance).unwrap().1
}

fn check(instance: &Instance, certificate: &Value) -> Result<Bound, Faults> {
    check_certificate(instance, certificate.to_string().as_bytes())
}

/// The example of `docs/bound.md`.
fn triangle() -> Value {
    json!({"depot": "yard", "fleet": {"capacity": 10}, "streets": [
        {"id": "lane", "from": "yard", "to": "a", "cost": 5},
        {"id": "elm", "from": "a", "to": "b", "cost": 3, "demand": 6},
        {"id": "oak", "from": "a", "to": "c", "cost": 4, "demand": 6},
        {"id": "link", "from": "b", "to": "c", "cost": 2},
    ]})
}

fn triangle_certificate() -> Value {
    json!({"lower_bound": 34, "cuts": [
        {"streets": ["lane"], "weight": 5},
        {"streets": ["elm", "oak"], "weight": 2.5},
        {"streets": ["elm", "link"], "weight": 0.5},
        {"streets": ["oak", "link"], "weight": 1.5},
    ]})
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_bound_exceeds_the_optimum_under_street_rules(document in mixed_graph(4, 1..=5)) {
        let instance = instance(document);
        prop_assert!(certificate(&instance).lower_bound <= optimum(&instance));
    }

    #[test]
    fn no_bound_exceeds_the_optimum_under_fleet_rules(document in fleet_document()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        if let Some((_, optimum)) = best_outcome(&instance) {
            prop_assert!(certificate(&instance).lower_bound <= optimum, "{document}");
        }
    }

    #[test]
    fn no_made_up_certificate_proves_more_than_the_optimum(
        document in mixed_graph(4, 1..=4),
        cuts in prop::collection::vec((1..8u32, 0..4), 0..4),
        potentials in prop::collection::vec(-1..=1, 3),
    ) {
        let instance = instance(document);
        let is_inside = |set: u32, node: &crate::Id| (set << 1) >> node.as_str().parse::<u32>().unwrap() & 1;
        let cut = |&(set, weight): &(u32, i32)| {
            let border = instance.streets.iter().filter(|street| is_inside(set, &street.from) != is_inside(set, &street.to));
            json!({"streets": border.map(|street| &street.id).collect::<Vec<_>>(), "weight": weight})
        };

        let forgery = json!({
            "lower_bound": optimum(&instance) + Amount::ONE,
            "cuts": cuts.iter().map(cut).collect::<Vec<_>>(),
            "potentials": {"1": potentials[0], "2": potentials[1], "3": potentials[2]},
        });
        let code = check(&instance, &forgery).unwrap_err().as_slice()[0].code.clone();
        prop_assert!(code == "unproven_bound" || code == "overcharged_street", "{code}");
    }
}

#[test]
fn the_documented_example_is_proven_optimal() {
    assert_eq!(check(&instance(triangle()), &triangle_certificate()).unwrap().lower_bound.to_f64(), 34.0);
    assert_eq!(bound(triangle()), 34.0);
}

#[test]
fn a_tampered_certificate_is_refused() {
    let changes = [
        ("/lower_bound", json!(34.000000001), "unproven_bound"),
        ("/cuts/0/weight", json!(4), "unproven_bound"),
        ("/cuts/0/weight", json!(5.000000001), "overcharged_street"),
        ("/cuts/0/weight", json!(1e18), "overcharged_street"),
        ("/cuts/0/weight", json!(-1), "out_of_range"),
        ("/cuts/1/streets", json!(["elm"]), "invalid_cut"),
        ("/cuts/1/streets", json!(["link"]), "invalid_cut"),
        ("/cuts/1/streets", json!(["elm", "oak", "link"]), "invalid_cut"),
        ("/cuts/0/streets", json!(["lane", "lane", "lane"]), "invalid_cut"),
        ("/cuts/0/streets", json!(["avenue"]), "unknown_street"),
        ("/potentials", json!({"a": 1}), "overcharged_street"),
        ("/potentials", json!({"yard": 1}), "invalid_potential"),
        ("/potentials", json!({"z": 1}), "unknown_node"),
    ];

    for (pointer, value, code) in changes {
        let mut certificate = triangle_certificate();
        certificate["potentials"] = json!({});
        *certificate.pointer_mut(pointer).unwrap() = value;

        let faults = check(&instance(triangle()), &certificate).unwrap_err();
        assert_eq!(faults.as_slice()[0].code, code, "{certificate}");
    }
}

#[test]
fn potentials_prove_the_way_back_from_a_one_way_street() {
    let streets = json!([
        {"from": "a", "to": "b", "cost": 1, "demand": 1, "one_way": true},
        {"from": "b", "to": "a", "cost": 30, "one_way": true},
    ]);
    assert_eq!(bound(json!({"depot": "a", "streets": streets})), 31.0);
}

#[test]
fn each_rule_that_the_proof_uses_raises_it() {
    let with = |pointer: &str, field: &str, value: Value| {
        let mut document = triangle();
        document.pointer_mut(pointer).unwrap()[field] = value;
        bound(document)
    };

    assert_eq!(with("/fleet", "fixed_cost", json!(100)), 234.0);
    assert_eq!(with("/fleet", "cost_factor", json!(2)), 68.0);
    assert_eq!(with("", "dumps", json!([{"at": "yard", "cost": 7}])), 48.0);
    assert_eq!(with("", "stops", json!([{"id": "bin", "at": "a", "demand": 10, "service_cost": 1}])), 45.0);
    assert_eq!(with("/streets/1", "passes", json!(3)), 50.0);
}

#[test]
fn relaxed_rules_are_named() {
    assert!(certificate(&instance(triangle())).relaxed.is_empty());

    let mut document = triangle();
    document["turns"] = json!({"u_turn": 3});
    document["streets"][1]["skip_cost"] = json!(50);
    assert_eq!(certificate(&instance(document)).relaxed, ["turns", "skip_cost"]);
}

#[test]
fn a_jobs_wishes_count_as_relaxed() {
    let options = json!({"bound": true, "compact": true, "max_iterations": 50});
    assert_eq!(crate::testing::solve(&instance(grid(4, 20)), options)[0].relaxed, ["compact"]);
}

#[test]
fn a_single_trucks_tour_stops_as_optimal() {
    for threads in [1, 2] {
        let options = SolveOptions::new().bound().threads(threads).time_limit(Duration::from_secs(600));
        let outcome = solve_with(&instance(grid(6, 1000)), &options, |_| {}).unwrap();

        assert_eq!(outcome.stop_reason, StopReason::Optimal);
        assert_eq!(outcome.plans[0].gap, Some(0.0));
        assert_eq!(outcome.certificate.unwrap().lower_bound, outcome.plans[0].cost);
    }
}

#[test]
fn a_search_stops_within_its_target_gap() {
    let options = SolveOptions::new().target_gap(0.1).time_limit(Duration::from_secs(600));
    let outcome = solve_with(&instance(grid(6, 20)), &options, |_| {}).unwrap();

    assert_eq!(outcome.stop_reason, StopReason::TargetGap);
    assert!(outcome.plans[0].gap.unwrap() <= 0.1);
}

#[test]
fn the_bound_leaves_the_plan_as_it_is() {
    let instance = instance(grid(6, 20));
    let routes = |options: SolveOptions| {
        solve_with(&instance, &options.max_iterations(1000), |_| {}).unwrap().plans.remove(0).routes
    };
    assert_eq!(routes(SolveOptions::new().bound()), routes(SolveOptions::new()));
}

#[test]
fn a_cancelled_bound_still_has_its_proof() {
    let instance = instance(grid(20, 50));
    let cancel = Cancel::new();
    cancel.cancel();

    let certificate = crate::bound(&instance, &SolveOptions::new().cancel_with(&cancel)).unwrap();
    assert!(certificate.cuts.is_empty());
    assert!(check(&instance, &json!(certificate)).is_ok());
}

#[test]
fn an_earlier_attempts_bound_stands_until_it_is_beaten() {
    let earlier = Bound { lower_bound: Amount::from_f64(34.0), relaxed: Vec::new() };
    let resume = Resume { bound: Some(earlier), ..Resume::default() };
    let spec = Spec::from_document(&json!({"bound": true, "time_limit_s": 600})).unwrap();

    let run = Run::new(instance(triangle()).into(), spec, Instant::now(), resume).unwrap();
    let crate::solver::Finished { reason, plans, .. } = run.finish().unwrap();
    assert_eq!((reason, plans[0].gap), (StopReason::Optimal, Some(0.0)));
    assert!(run.certificate().is_none());
}
