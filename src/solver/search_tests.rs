//! That each algorithm really searches.

use serde_json::{Value, json};

use super::test_search::TestSearch;
use super::{ALGORITHMS, Algorithm};
use crate::testing::grid;

/// All but `path-scanning`, and `auto`, which is `anneal` again.
fn searching() -> impl Iterator<Item = &'static Algorithm> {
    ALGORITHMS.iter().filter(|algorithm| !["auto", "path-scanning"].contains(&algorithm.name))
}

/// A budget that takes a moment, and is enough to get somewhere.
fn short_search(document: &Value, algorithm: &Algorithm) -> TestSearch {
    let iterations = if ["anneal", "sahid", "mard"].contains(&algorithm.name) { 100 } else { 2 };
    TestSearch::new(document, &json!({"algorithm": algorithm.name}), iterations)
}

#[test]
fn each_algorithm_improves_on_its_first_solutions() {
    let document = grid(6, 30);
    for algorithm in searching() {
        let unstarted = TestSearch::new(&document, &json!({"algorithm": algorithm.name}), 0);
        let (first, _) = unstarted.best_from(&[]).unwrap();
        let (last, _) = short_search(&document, algorithm).best_from(&[]).unwrap();
        assert!(last < first, "{}: {last} after {first}", algorithm.name);
    }
}

#[test]
fn each_algorithm_goes_on_from_its_starting_plan() {
    let document = grid(7, 30);
    let (given_cost, given) = TestSearch::new(&document, &json!({}), 30_000).best_from(&[]).unwrap();

    for algorithm in searching() {
        let (fresh, _) = short_search(&document, algorithm).best_from(&[]).unwrap();
        let (started, _) =
            short_search(&document, algorithm).best_from(std::slice::from_ref(&given)).unwrap();
        assert!(
            started <= given_cost && given_cost < fresh,
            "{}: {started}, {given_cost}, {fresh}",
            algorithm.name
        );
    }
}

#[test]
fn each_algorithm_fits_a_fleet_that_the_nearest_streets_would_not() {
    // Each vehicle must take one heavy street and two light ones, although the heavy ones are next to each other.
    let street =
        |(from, demand): (u32, u32)| json!({"from": from, "to": from + 1, "cost": 5, "demand": demand});
    let streets: Vec<Value> = (0..).zip([4, 4, 3, 3, 3, 3]).map(street).collect();
    let document = json!({"depot": 0, "fleet": {"capacity": 10, "vehicles": 2}, "streets": streets});

    for algorithm in searching() {
        let found = short_search(&document, algorithm).best_from(&[]);
        assert_eq!(found.map(|(_, solution)| solution.routes.len()), Some(2), "{}", algorithm.name);
    }
}

#[test]
fn sahids_comparisons_are_each_a_step_behind_it() {
    let cost = |params: Value| {
        let search = TestSearch::new(&grid(12, 30), &json!({"algorithm": "sahid", "params": params}), 60);
        search.best_from(&[]).unwrap().0
    };

    let costs = [json!({}), json!({"random_decomposition": 1}), json!({"construction_only": 1})].map(cost);
    assert!(costs[0] < costs[1] && costs[1] < costs[2], "{costs:?}");
}
