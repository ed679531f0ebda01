//! The library, as a caller uses it.

use std::panic::catch_unwind;
use std::sync::mpsc;
use std::time::Duration;

use arcroute::{
    Cancel, ExportOptions, Faults, Instance, Objective, Outcome, PlanFormat, ReadOptions, SolveError,
    SolveOptions, StopReason,
};

const TOWN: &[u8] = include_bytes!("../examples/town.json");
const EDGES: &[u8] = b"from,to,cost,demand\na,b,3,1\nb,c,4,1\n";

fn town() -> Instance {
    arcroute::read(TOWN).unwrap()
}

/// A search that ends only when it is made to.
fn endless() -> SolveOptions {
    SolveOptions::new().time_limit(Duration::from_secs(3000))
}

fn solve(instance: &Instance, options: &SolveOptions) -> Outcome {
    arcroute::solve_with(instance, options, |_| {}).unwrap()
}

fn first_code(faults: Faults) -> String {
    faults.as_slice()[0].code.clone()
}

#[test]
fn typed_options_give_the_plan_of_the_same_options_as_json() {
    let outcome = solve(&town(), &SolveOptions::new().max_iterations(200).seed(5));

    assert_eq!(outcome.plans, arcroute::solve(&town(), r#"{"max_iterations": 200, "seed": 5}"#).unwrap());
    assert_eq!(outcome.stop_reason, StopReason::MaxIterations);
    assert!(outcome.iterations >= 200);
}

#[test]
fn a_bad_option_is_refused_by_its_field() {
    for (options, pointer) in [
        (endless().algorithm("magic"), "/algorithm"),
        (endless().algorithm("maens").objective(Objective::CostAndMakespan), "/objective"),
        (endless().threads(0), "/threads"),
        (endless().target_cost(f64::NAN), "/target_cost"),
        (endless().param("removed", f64::INFINITY), "/params/removed"),
        (endless().start_from_json("{}"), "/start_from/routes"),
    ] {
        let outcome = arcroute::solve_with(&town(), &options, |_| panic!("the search started"));
        let Err(SolveError::Invalid(faults)) = outcome else { panic!("{outcome:?}") };
        assert_eq!(faults.as_slice()[0].pointer.as_deref(), Some(pointer));
    }
}

#[test]
fn reports_improve_until_the_plan_that_is_returned() {
    let mut costs = Vec::new();
    let outcome = arcroute::solve_with(&town(), &SolveOptions::new().max_iterations(1000), |progress| {
        if progress.improved {
            costs.push(progress.best.unwrap().cost);
        }
    });

    assert!(costs.is_sorted_by(|earlier, later| earlier > later), "{costs:?}");
    assert_eq!(costs.last(), Some(&outcome.unwrap().plans[0].cost));
}

#[test]
fn cancelling_from_another_thread_keeps_the_best_plan() {
    let cancel = Cancel::new();
    let options = endless().cancel_with(&cancel);
    let (found, first_plan) = mpsc::channel();

    let search = std::thread::spawn(move || {
        arcroute::solve_with(&town(), &options, |progress| {
            if let Some(plan) = progress.best {
                found.send(plan.cost).unwrap();
            }
        })
    });
    let first_cost = first_plan.recv().unwrap();
    cancel.cancel();

    let outcome = search.join().unwrap().unwrap();
    assert_eq!(outcome.stop_reason, StopReason::Cancelled);
    assert!(outcome.plans[0].cost <= first_cost);
}

#[test]
fn a_panic_in_the_callback_ends_the_search() {
    let search = || arcroute::solve_with(&town(), &endless(), |_| panic!("the caller's own fault"));
    assert!(catch_unwind(search).is_err());
}

#[test]
fn a_warm_start_keeps_what_a_longer_search_found() {
    let glance = SolveOptions::new().algorithm("path-scanning").max_iterations(1);
    let cold = solve(&town(), &glance).plans.remove(0);
    let good = solve(&town(), &SolveOptions::new().max_iterations(1000)).plans.remove(0);
    assert!(good.cost < cold.cost);

    assert!(solve(&town(), &glance.start_from(&good)).plans[0].cost <= good.cost);
}

#[test]
fn settings_are_applied_and_doubts_come_back_as_warnings() {
    let settings = r#"{"name": "Lane", "depot": "a", "fleet": {"capacity": 5}}"#;
    let without_demand = b"from,to,cost,required\na,b,3,true\n";

    let reading = arcroute::read_with(without_demand, &ReadOptions::new().settings(settings)).unwrap();
    assert_eq!(reading.instance.name(), Some("Lane"));
    assert!(reading.warnings.iter().any(|warning| warning.contains("capacity has no effect")), "{reading:?}");

    let faults = arcroute::read_with(TOWN, &ReadOptions::new().settings("{")).unwrap_err();
    assert_eq!(first_code(faults), "invalid_json");
}

#[test]
fn a_map_is_exported_only_with_the_nodes_positions() {
    let options = ReadOptions::new().settings(r#"{"depot": "a"}"#);
    let bare = arcroute::read_with(EDGES, &options).unwrap().instance;
    let options = options.nodes("id,lon,lat\na,7,43\nb,7.001,43\nc,7.002,43\n");
    let placed = arcroute::read_with(EDGES, &options).unwrap().instance;
    let plan = solve(&bare, &SolveOptions::new().max_iterations(1)).plans.remove(0);

    let track = ExportOptions::new(PlanFormat::Gpx);
    assert_eq!(first_code(arcroute::export(&bare, &plan, &track).unwrap_err()), "no_coordinates");
    assert!(arcroute::export(&placed, &plan, &track).unwrap().contains("7.002"));
}

#[test]
fn an_export_holds_the_part_that_was_asked_for() {
    let plan = solve(&town(), &SolveOptions::new().max_iterations(1)).plans.remove(0);
    let json = ExportOptions::new(PlanFormat::Json);

    let text = arcroute::export(&town(), &plan, &json.clone().route(2).services_only()).unwrap();
    let part: arcroute::Plan = serde_json::from_str(&text).unwrap();
    assert_eq!(part.cost, plan.routes[1].cost);
    assert!(!text.contains("drive"));

    for number in [0, plan.routes.len() + 1] {
        let faults = arcroute::export(&town(), &plan, &json.clone().route(number)).unwrap_err();
        assert_eq!(first_code(faults), "no_such_route");
    }
}

#[test]
fn a_plan_of_another_instance_is_not_exported() {
    let lane = arcroute::read_with(EDGES, &ReadOptions::new().settings(r#"{"depot": "a"}"#)).unwrap();
    let plan = solve(&lane.instance, &SolveOptions::new().max_iterations(1)).plans.remove(0);

    assert!(arcroute::export(&town(), &plan, &ExportOptions::new(PlanFormat::Svg)).is_err());
}

/// Each of the first route's three loads is full. It waits for a school street, so a fourth trip to the tip seems
/// to fit its shift, and does not.
#[test]
fn a_street_pinned_to_a_full_route_pushes_others_off_it() {
    let reading =
        arcroute::read_with(include_bytes!("full-route/instance.json"), &ReadOptions::new()).unwrap();
    let options = SolveOptions::new()
        .start_from_json(include_str!("full-route/plan.json"))
        .keep_at_price(18_000.0)
        .pin("20", 1)
        .max_iterations(30_000);

    for seed in 1..=3 {
        let plan = solve(&reading.instance, &options.clone().seed(seed)).plans.remove(0);
        let moved = plan.shape.unwrap().moved.unwrap();
        assert!((2..=6).contains(&moved), "seed {seed} moved {moved}");
    }
}
