//! The search that large networks get, without a table of drives, and the quality that `auto` must keep.

use std::time::{Duration, Instant};

use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::rule_tests::with_rules;
use super::{Memory, Resume, Run, SolveError, Spec};
use crate::model::{Instance, PartialRoute, Plan};
use crate::network::Footprint;
use crate::testing::{brute_force, grid, instance, seeded, solve, try_instance};

/// Plans are verified on the way out, so a broken rule or a wrong cost would be an error.
pub fn solve_without_table(
    instance: &Instance,
    options: Value,
    from: Option<&Plan>,
) -> Result<Vec<Plan>, SolveError> {
    let start_from = from.map(|plan| plan.routes.iter().map(PartialRoute::from).collect());
    let resume = Resume { start_from, ..Resume::default() };
    let mut run = Run::new(instance.clone().into(), Spec::from_document(&options)?, Instant::now(), resume)?;
    run.needs_table = false;
    Ok(run.finish()?.plans.iter().map(|plan| Plan::clone(plan)).collect())
}

fn cost(plans: &[Plan]) -> f64 {
    plans[0].cost.to_f64()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn without_a_table_it_matches_brute_force_under_any_rules(document in with_rules()) {
        let Some(instance) = try_instance(&document).ok() else { return Ok(()) };
        let found = match solve_without_table(&instance, json!({"objective": "cost", "max_iterations": 15_000}), None) {
            Ok(plans) => Some(plans[0].cost),
            Err(SolveError::NoPlanFits { .. }) => None,
            Err(error) => panic!("{error}"),
        };
        prop_assert_eq!(found, brute_force(&instance).iter().map(|outcome| outcome.1).min());
    }
}

#[test]
fn folded_routes_keep_every_rule_and_lose_little() {
    let rules = [
        json!({}),
        json!({"fleet": {"capacity": 300, "vehicles": 3, "open_routes": true}}),
        json!({"fleet": {"capacity": 90, "max_route_cost": 2200}, "dumps": [{"at": 70, "cost": 9}]}),
        json!({"turns": {"u_turn": 30}}),
    ];
    for rule in rules {
        let mut document = grid(12, 300);
        document["streets"][5]["one_way"] = (rule != json!({})).into();
        document.as_object_mut().unwrap().extend(rule.as_object().unwrap().clone());
        let (instance, mut whole, mut folded) = (instance(document), 0.0, 0.0);
        // One run's cost varies by 2% with the seed.
        for seed in 1..=3 {
            let mut options = json!({"max_iterations": 20_000, "threads": 2, "seed": seed});
            whole += cost(&solve(&instance, options.clone()));
            options["params"] = json!({"group_size": 40});
            folded += cost(&solve_without_table(&instance, options, None).unwrap());
        }
        assert!(folded < 1.04 * whole, "{rule}: {folded} against {whole}");
    }
}

#[test]
fn without_a_table_a_plan_is_kept_mended_and_spread_into_a_front() {
    let mut document = grid(8, 60);
    let old = &solve(&instance(document.clone()), json!({"max_iterations": 10_000}))[0];
    let again = solve_without_table(&instance(document.clone()), json!({"max_iterations": 1}), Some(old));
    assert!(again.unwrap()[0].cost <= old.cost);

    let estate = json!({"from": 14, "to": "estate", "cost": 5, "demand": 1});
    document["streets"].as_array_mut().unwrap().push(estate);
    let grown = instance(document);
    let mended = solve_without_table(&grown, json!({"max_iterations": 2000}), Some(old)).unwrap();
    assert!(cost(&mended) < 1.05 * old.cost.to_f64());
    let options = json!({"objective": "cost_and_makespan", "max_iterations": 10_000});
    let front = solve_without_table(&grown, options, None).unwrap();
    assert!(front.len() > 2 && front.iter().tuple_windows().all(|(one, next)| next.makespan < one.makespan));
}

#[test]
fn without_a_table_over_a_thousand_routes_shrink_to_the_fleet() {
    let many = &solve(&instance(grid(30, 5)), json!({"max_iterations": 1}))[0];
    let mut document = grid(30, 10);
    document["fleet"]["vehicles"] = 900.into();
    let fewer =
        solve_without_table(&instance(document), json!({"max_iterations": 3000}), Some(many)).unwrap();
    assert!(many.vehicles > 1000 && fewer[0].vehicles <= 900);
}

#[test]
fn one_route_of_many_loads_improves_in_groups() {
    let mut document = grid(16, 20);
    document["dumps"] = json!([{"at": 136, "cost": 9}]);
    let instance = instance(document);
    let options = |iterations| json!({"max_iterations": iterations, "params": {"group_size": 40}});
    let [first, later] =
        [1, 20_000].map(|iterations| solve_without_table(&instance, options(iterations), None).unwrap());
    assert!(
        first[0].vehicles == 1 && cost(&later) < 0.95 * cost(&first),
        "{} from {}",
        cost(&later),
        cost(&first)
    );
}

#[test]
fn a_large_network_needs_no_memory_by_its_square() {
    let [small, large] = [50, 100].map(|side| Memory::estimate(&instance(grid(side, 300))));
    assert!(large.scaling < 2 * small.scaling && large.tabulated > 9 * small.tabulated);
}

#[test]
fn many_short_routes_raise_the_estimate_by_their_steps() {
    let [few, many] = [100_000, 5].map(|capacity| instance(grid(60, capacity)));
    let plan = &solve(&many, json!({"max_iterations": 1}))[0];
    let steps: usize = plan.routes.iter().map(|route| route.steps.len()).sum();

    let foreseen = Footprint::of(&many).steps as usize;
    assert!((steps..2 * steps).contains(&foreseen), "{foreseen} steps foreseen for {steps}");
    assert!(Memory::estimate(&many).scaling > Memory::estimate(&few).scaling + 200 * steps as u64);
}

fn week(side: usize) -> Value {
    let mut document = grid(side, 900);
    document["horizon"] = json!({"days": 7, "idle": [6, 7]});
    for (index, street) in document["streets"].as_array_mut().unwrap().iter_mut().enumerate() {
        street["frequency"] = [1, 1, 2, 3][index % 4].into();
        street["serve"] = if index % 9 == 0 { "both" } else { "either" }.into();
    }
    document
}

/// It has one route a day. Threads that always share those out between them end 9% dearer.
#[test]
fn a_week_is_planned_as_well_without_a_table() {
    let instance = instance(week(10));
    let mut whole_costs = 0.0;
    let mut folded_costs = 0.0;

    for seed in 1..=3 {
        let mut options = json!({"max_iterations": 40_000, "threads": 2, "seed": seed});
        let whole = solve(&instance, options.clone());
        options["params"] = json!({"group_size": 60});
        let folded = solve_without_table(&instance, options, None).unwrap();

        assert_eq!(folded[0].vehicles, whole[0].vehicles);
        assert!(cost(&folded) < 1.08 * cost(&whole), "{} against {}", cost(&folded), cost(&whole));
        whole_costs += cost(&whole);
        folded_costs += cost(&folded);
    }
    assert!(folded_costs < 1.05 * whole_costs, "{folded_costs} against {whole_costs}");
}

#[test]
fn a_large_week_with_turns_needs_no_memory_by_its_square() {
    let mut document = week(60);
    document["turns"] = json!({"u_turn": "forbid"});
    let memory = Memory::estimate(&instance(document));
    assert!(memory.scaling < 500 << 20 && memory.tabulated > 1000 << 20);
}

#[test]
fn a_first_plan_needs_no_hierarchy() {
    let mut document = grid(12, 60);
    document["turns"] = json!({"u_turn": "forbid"});
    document["dumps"] = json!([{"at": 70, "cost": 9}]);
    let instance = instance(document);

    // The time is up before the hierarchy is begun, so without a table Dijkstra's search finds every drive.
    let first_cost = |needs_table| {
        let spec = Spec::from_document(&json!({"time_limit_s": 1})).unwrap();
        let resume = Resume { elapsed: Duration::from_secs(1), ..Resume::default() };
        let mut run = Run::new(instance.clone().into(), spec, Instant::now(), resume).unwrap();
        run.needs_table = needs_table;
        run.finish().unwrap().plans[0].cost
    };

    assert_eq!(first_cost(false), first_cost(true));
}

#[test]
fn one_truck_starts_with_the_postmans_tour() {
    // The 18 corners inside each side of the grid have three streets. They pair up along the side, which
    // drives 4 × 9 of the 760 streets twice.
    let mut document = grid(20, 1);
    document["fleet"] = json!({});
    document["streets"].as_array_mut().unwrap().iter_mut().for_each(|street| street["cost"] = 7.into());
    assert_eq!(cost(&solve(&instance(document), json!({"max_iterations": 1}))), 7.0 * (760.0 + 36.0));
}

/// A grid of 1,740 streets round its depot, for about nine vehicles.
fn town_for_a_cut_tour() -> Value {
    let mut document = grid(30, 600);
    document["depot"] = 465.into();
    document
}

/// With a table, the search starts from path scanning, which is 14% dearer here.
#[test]
fn without_a_table_several_trucks_start_with_the_postmans_tour_cut_up() {
    let instance = instance(town_for_a_cut_tour());
    let options = json!({"max_iterations": 1});
    let scanned = cost(&solve(&instance, options.clone()));
    let cut = cost(&solve_without_table(&instance, options, None).unwrap());

    assert!(cut < 0.9 * scanned, "{cut} against {scanned}");
}

/// The cheapest cuts give ten routes.
#[test]
fn the_postmans_tour_is_cut_for_the_vehicles_that_there_are() {
    let mut document = town_for_a_cut_tour();
    document["fleet"]["vehicles"] = 9.into();
    let instance = instance(document);

    let options = json!({"max_iterations": 1});
    let scanned = cost(&solve(&instance, options.clone()));
    let plans = solve_without_table(&instance, options, None).unwrap();

    assert_eq!(plans[0].vehicles, 9);
    assert!(cost(&plans) < 0.9 * scanned, "{} against {scanned}", cost(&plans));
}

#[test]
fn a_short_search_keeps_the_lead_of_the_cut_tour() {
    let instance = instance(town_for_a_cut_tour());
    let options = json!({"max_iterations": 20_000, "threads": 2});
    let from_scanning = cost(&solve(&instance, options.clone()));
    let from_tour = cost(&solve_without_table(&instance, options, None).unwrap());

    assert!(from_tour < 0.995 * from_scanning, "{from_tour} against {from_scanning}");
}

/// Each reference is the cost after three million iterations. The larger grid is annealed in groups, and its cost
/// varies by 2% between seeds. With a tenth of this effort it fails, and so does the smaller on most seeds.
#[test]
fn a_fixed_effort_stays_close_to_a_long_runs_cost() {
    let excess = |instance: &Instance, iterations: u32, seed: u32, reference: f64| {
        let options = json!({"max_iterations": iterations, "threads": 2, "seed": seed});
        cost(&solve(instance, options)) / reference - 1.0
    };

    let small = excess(&instance(grid(8, 60)), 400_000, 1, 2584.0);
    assert!(small <= 0.005, "{small}");

    let larger = instance(grid(24, 150));
    let by_seed = [1, 2, 3].map(|seed| excess(&larger, 100_000, seed, 28_194.0));
    assert!(by_seed.iter().all(|&excess| excess <= 0.035), "{by_seed:?}");
    assert!(by_seed.iter().sum::<f64>() / 3.0 <= 0.025, "{by_seed:?}");
}
