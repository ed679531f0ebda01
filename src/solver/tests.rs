//! What every algorithm must do, and where `anneal` must be exact.

use std::sync::Arc;
use std::time::Instant;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::algorithm::Solver;
use super::search::Search;
use super::*;
use crate::model::{Amount, Instance, Plan};
use crate::testing::{brute_force, grid, instance, mixed_graph, seeded, solve, try_instance};

/// A budget that takes a moment: iterations differ in size by four orders of magnitude.
fn short_run(algorithm: &Algorithm) -> Value {
    let iterations = if algorithm.params.iter().any(|param| param.name == "population") { 3 } else { 300 };
    json!({"algorithm": algorithm.name, "max_iterations": iterations})
}

fn assert_passes_the_evaluator(instance: &Instance, plan: &Plan) {
    let verdict = crate::evaluate(instance, &serde_json::to_vec(plan).unwrap()).unwrap();
    assert_eq!((verdict.violations, verdict.cost, verdict.vehicles), (Vec::new(), plan.cost, plan.vehicles));
}

fn start(instance: Instance, options: &Value, resume: Resume) -> Arc<Run> {
    Arc::new(
        Run::new(Arc::new(instance), Spec::from_document(options).unwrap(), Instant::now(), resume).unwrap(),
    )
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_solvers_plan_passes_the_evaluator(document in mixed_graph(7, 1..=14), threads in 1..3usize) {
        let instance = instance(document);
        for algorithm in ALGORITHMS {
            let mut options = short_run(algorithm);
            options["threads"] = threads.into();
            solve(&instance, options).iter().for_each(|plan| assert_passes_the_evaluator(&instance, plan));
        }
    }

    #[test]
    fn no_solver_exceeds_the_fleet(mut document in mixed_graph(6, 2..=6), vehicles in 1..4usize) {
        document["fleet"]["vehicles"] = vehicles.into();
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        for algorithm in ALGORITHMS {
            match crate::solve(&instance, &short_run(algorithm).to_string()) {
                Ok(plans) => prop_assert!(plans.iter().all(|plan| plan.routes.len() <= vehicles)),
                Err(error) => prop_assert!(matches!(error, SolveError::NoPlanFits { .. }), "{}: {error}", algorithm.name),
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn anneal_matches_brute_force(mut document in mixed_graph(5, 1..=6), vehicles in prop::option::of(1..4usize)) {
        document["fleet"]["vehicles"] = vehicles.into();
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let found = crate::solve(&instance, r#"{"max_iterations": 6000}"#).ok().map(|plans| plans[0].cost);
        prop_assert_eq!(found, brute_force(&instance).iter().map(|outcome| outcome.1).min());
    }
}

#[test]
fn a_seed_repeats_its_plan_however_many_threads_the_pool_has() {
    for algorithm in ALGORITHMS {
        let mut options = short_run(algorithm);
        options["threads"] = 3.into();
        let [one, other] = [1, 3].map(|pool| {
            let run = start(instance(grid(6, 30)), &options, Resume::default());
            run.execute(pool).unwrap();
            run.sample().unwrap();
            run.plans()
        });
        assert_eq!(one, other, "{}", algorithm.name);
    }
}

#[test]
fn groups_improve_a_large_instance_and_repeat_from_a_seed() {
    let mut document = grid(12, 60);
    document["streets"][5]["one_way"] = true.into();
    document["fleet"]["vehicles"] = 15.into();
    let instance = instance(document);
    let options = json!({"max_iterations": 20_000, "threads": 2, "params": {"group_size": 60}});
    let plans = solve(&instance, options.clone());
    assert_eq!(plans, solve(&instance, options));
    assert!(
        plans[0].cost.to_f64()
            < 0.95 * solve(&instance, json!({"algorithm": "path-scanning"}))[0].cost.to_f64()
    );
}

#[test]
fn cancelling_keeps_the_best_plan() {
    for algorithm in ALGORITHMS {
        let run = start(
            instance(grid(8, 30)),
            &json!({"algorithm": algorithm.name, "time_limit_s": 3600}),
            Resume::default(),
        );
        std::thread::scope(|scope| {
            let search = scope.spawn(|| run.finish().unwrap());
            while run.glance().is_none() {
                std::thread::yield_now();
            }
            run.stop(StopReason::Cancelled);
            assert!(!search.join().unwrap().plans.is_empty(), "{}", algorithm.name);
        });
    }
}

#[test]
fn each_limit_gives_its_own_reason() {
    for (options, reason) in [
        (json!({"time_limit_s": 0.001}), StopReason::TimeLimit),
        (json!({"max_iterations": 7}), StopReason::MaxIterations),
        (json!({"stall_s": 0.02}), StopReason::Stall),
        (json!({"target_cost": 1e6, "time_limit_s": 3600}), StopReason::TargetCost),
    ] {
        let Finished { reason: stopped, plans, .. } =
            start(instance(grid(4, 20)), &options, Resume::default()).finish().unwrap();
        assert_eq!((stopped, plans.len()), (reason, 1));
    }
}

#[test]
fn a_resumed_search_never_reports_worse_than_it_was_given() {
    let instance = instance(grid(6, 30));
    let plans = solve(&instance, json!({"max_iterations": 5000}));
    for algorithm in ALGORITHMS {
        let run = start(
            instance.clone(),
            &short_run(algorithm),
            Resume { plans: plans.clone(), ..Resume::default() },
        );
        assert!(run.finish().unwrap().plans[0].cost <= plans[0].cost, "{}", algorithm.name);
    }
}

#[test]
fn a_panic_fails_that_run_alone() {
    struct Broken;
    impl Solver for Broken {
        fn solve(&self, _: &Search<'_>) {
            rayon::join(|| (), || panic!("out of ideas"));
        }
    }
    static BROKEN: Algorithm = Algorithm { solver: &Broken, ..anneal::ALGORITHM };
    let spec = Spec { algorithm: &BROKEN, ..Spec::from_document(&json!({"threads": 2})).unwrap() };
    let error = Run::new(Arc::new(instance(grid(3, 9))), spec, Instant::now(), Resume::default())
        .unwrap()
        .finish()
        .unwrap_err();
    assert!(matches!(&error, SolveError::Internal(message) if message == "out of ideas"), "{error}");
    assert_eq!(solve(&instance(grid(3, 9)), json!({"max_iterations": 10})).len(), 1);
}

#[test]
fn decimals_fill_a_vehicle_exactly() {
    let streets = json!([{"from": "a", "to": "b", "cost": 0.1, "demand": 0.1}, {"from": "b", "to": "a", "cost": 0.2, "demand": 0.2}]);
    let instance =
        instance(json!({"depot": "a", "fleet": {"capacity": 0.3, "vehicles": 1}, "streets": streets}));
    assert_eq!(solve(&instance, json!({"max_iterations": 50}))[0].cost, Amount::from_f64(0.3));
}

#[test]
fn extreme_numbers_do_not_overflow() {
    let mut document = grid(4, 20);
    document["streets"][0]["cost"] = 1e12.into();
    document["streets"][1]["cost"] = 1e-9.into();
    document["streets"][2]["service_cost"] = 1e12.into();
    document["streets"][3]["demand"] = 1e-9.into();
    document["streets"][4]["demand"] = 1e12.into();
    document["fleet"]["capacity"] = 1e12.into();
    let instance = instance(document);
    for algorithm in ALGORITHMS {
        assert_passes_the_evaluator(&instance, &solve(&instance, short_run(algorithm))[0]);
    }
}

#[test]
fn without_limits_the_plan_is_one_route() {
    let spoke = |to| json!({"from": "hub", "to": to, "cost": 5, "demand": 1});
    let instance = instance(json!({"depot": "hub", "streets": [spoke("a"), spoke("b"), spoke("c")]}));
    for algorithm in ALGORITHMS.iter().filter(|algorithm| algorithm.objectives.contains(&Objective::Cost)) {
        assert_eq!(solve(&instance, short_run(algorithm))[0].routes.len(), 1, "{}", algorithm.name);
    }
}

#[test]
fn nothing_to_serve_gives_an_empty_plan() {
    let plan =
        &solve(&instance(json!({"depot": "a", "streets": [{"from": "a", "to": "b", "cost": 1}]})), json!({}))
            [0];
    assert_eq!((plan.cost, plan.routes.len()), (Amount::ZERO, 0));
}

#[test]
fn a_resumed_attempt_under_wishes_keeps_its_plan_until_the_solver_has_been_given_it() {
    let town = instance(grid(6, 40));
    let stored = solve(&town, json!({"compact": true, "max_iterations": 2000})).remove(0);

    let resume = Resume { plans: vec![stored.clone()], ..Resume::default() };
    let plans = start(town, &json!({"compact": true, "max_iterations": 1}), resume).finish().unwrap().plans;
    assert!(plans[0].shape.unwrap().shared_corners <= stored.shape.unwrap().shared_corners);
}
