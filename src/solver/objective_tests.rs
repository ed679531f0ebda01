//! Objectives and rules beyond the plain problem, against brute force.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::model::Amount;
use crate::testing::{brute_force, grid, instance, mixed_graph, seeded, solve, try_instance};

/// Four days with one idle, a demand for each day, and frequencies or explicit patterns.
pub fn weekly_graph() -> impl Strategy<Value = Value> {
    let schedule = (1..=3usize, prop::collection::vec(0..3u8, 4), any::<bool>());
    (mixed_graph(4, 1..=4), prop::collection::vec(schedule, 4), 1..=4u8).prop_map(
        |(mut document, schedules, idle)| {
            document["horizon"] = json!({"days": 4, "idle": [idle]});
            let working: Vec<u8> = (1..=4).filter(|&day| day != idle).collect();
            for (street, (frequency, demand, is_explicit)) in
                document["streets"].as_array_mut().unwrap()[4..].iter_mut().zip(schedules)
            {
                street["demand"] = json!(demand);
                street["frequency"] = frequency.into();
                if is_explicit {
                    street["days"] = json!([working[..frequency], working[3 - frequency..]]);
                }
            }
            document
        },
    )
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn anneal_finds_the_fewest_vehicles_then_the_least_cost(document in prop_oneof![weekly_graph(), mixed_graph(5, 2..=6)]) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let outcomes = brute_force(&instance);
        let plan = &solve(&instance, json!({"objective": "vehicles_then_cost", "max_iterations": 10_000}))[0];
        prop_assert_eq!(Some((plan.vehicles, plan.cost)), outcomes.iter().map(|outcome| (outcome.0, outcome.1)).min());
        let plan = &solve(&instance, json!({"objective": "cost", "max_iterations": 6000}))[0];
        prop_assert_eq!(Some(plan.cost), outcomes.iter().map(|outcome| outcome.1).min());
    }

    #[test]
    fn mard_keeps_every_pattern_and_load(document in weekly_graph(), by_cost: bool) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let objective = if by_cost { "cost" } else { "vehicles_then_cost" };
        let options = json!({"algorithm": "mard", "objective": objective, "max_iterations": 40, "params": {"local_search_probability": 0.5}});
        let plan = serde_json::to_vec(&solve(&instance, options)[0]).unwrap();
        prop_assert_eq!(crate::evaluate(&instance, &plan).unwrap().violations, []);
    }

    #[test]
    fn anneal_is_exact_under_a_route_limit(mut document in prop_oneof![weekly_graph(), mixed_graph(5, 2..=6)], limit in 15..60u32) {
        document["fleet"]["max_route_cost"] = limit.into();
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let plan = &solve(&instance, json!({"objective": "cost", "max_iterations": 10_000}))[0];
        prop_assert_eq!(Some(plan.cost), brute_force(&instance).iter().map(|outcome| outcome.1).min());
    }

}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn anneal_finds_the_whole_front(mut document in mixed_graph(5, 2..=5), vehicles in prop::option::of(2..4usize)) {
        document["fleet"]["vehicles"] = vehicles.into();
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let mut front: Vec<(Amount, Amount)> = brute_force(&instance).iter().map(|outcome| (outcome.1, outcome.2)).collect();
        front.sort();
        front.dedup_by(|later, kept| later.1 >= kept.1);
        let plans = crate::solve(&instance, r#"{"objective": "cost_and_makespan", "max_iterations": 100000}"#).unwrap_or_default();
        prop_assert_eq!(plans.iter().map(|plan| (plan.cost, plan.makespan)).collect::<Vec<_>>(), front);
    }
}

#[test]
fn every_front_is_in_order_and_holds_no_dominated_plan() {
    for (algorithm, iterations) in [("anneal", 20_000), ("idmaens", 10), ("irdg-idmaens", 20)] {
        let plans = solve(
            &instance(grid(5, 60)),
            json!({"algorithm": algorithm, "objective": "cost_and_makespan", "max_iterations": iterations}),
        );
        assert!(plans.len() > 2, "{algorithm}");
        assert!(
            plans.is_sorted_by(|one, next| one.cost < next.cost && one.makespan > next.makespan),
            "{algorithm}"
        );
    }
}

#[test]
fn an_algorithm_that_lacks_a_rule_names_those_that_have_it() {
    let mut document = grid(3, 90);
    document["horizon"] = json!({"days": 7});
    let refusal = |options: Value| {
        crate::solve(&instance(document.clone()), &options.to_string()).unwrap_err().to_string()
    };
    let message = "/algorithm: the instance has the rule \"periodic\", which maens cannot handle; use one of: auto, anneal, mard";
    assert_eq!(refusal(json!({"algorithm": "maens"})), message);
    let message = "/objective: mard cannot minimise cost_and_makespan; use one of: auto, anneal";
    assert_eq!(refusal(json!({"algorithm": "mard", "objective": "cost_and_makespan"})), message);
}

#[test]
fn a_paper_algorithm_without_a_limit_runs_its_generations() {
    for algorithm in ["maens", "rdg-maens", "irdg-maens", "mard", "idmaens", "irdg-idmaens"] {
        let iterations = |params: Value| {
            let spec =
                super::Spec::from_document(&json!({"algorithm": algorithm, "params": params})).unwrap();
            let run = super::Run::new(
                instance(grid(2, 6)).into(),
                spec,
                std::time::Instant::now(),
                Default::default(),
            )
            .unwrap();
            run.finish().unwrap();
            run.iterations()
        };
        assert_eq!(
            iterations(json!({"population": 2})),
            if algorithm == "mard" { 5000 } else { 500 },
            "{algorithm}"
        );
        assert_eq!(iterations(json!({"generations": 7})), 7, "{algorithm}");
    }
}
