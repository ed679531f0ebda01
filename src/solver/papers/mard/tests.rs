//! The operators of `mard`, on two roads whose streets are each served on one of two days.

use itertools::Itertools;
use serde_json::{Value, json};

use super::context::Context;
use super::schedule::Schedule;
use crate::solver::random::Random;
use crate::solver::route::WorkingRoute;
use crate::solver::test_search::{TestSearch, modes, two_roads};

/// A street collects 2, so a vehicle holds four streets and one is enough.
fn two_days(params: Value) -> TestSearch {
    let mut document = two_roads(8);
    document["horizon"] = json!({"days": 2});
    TestSearch::new(&document, &json!({"algorithm": "mard", "params": params}), 1)
}

fn schedule(context: &Context<'_>, days: [&[&[u32]]; 2]) -> Schedule {
    let mut schedule = Schedule::new(vec![Vec::new(); 2], vec![0; 8]);
    for (day, routes) in days.into_iter().enumerate() {
        for tasks in routes {
            for &task in *tasks {
                let patterns = &context.patterns[task as usize];
                schedule.patterns[task as usize] =
                    patterns.iter().position(|pattern| pattern[0].0 == day).unwrap();
            }
            let visits = modes(tasks).into_iter().map(|mode| (mode, 2));
            schedule.days[day].push(WorkingRoute::new(context.problem, day, visits));
        }
    }
    schedule.sum_up(context.problem);
    schedule
}

fn tasks_by_day(schedule: &Schedule) -> Vec<Vec<u32>> {
    let tasks = |routes: &Vec<WorkingRoute>| {
        routes.iter().flat_map(WorkingRoute::visits).map(|leg| leg.mode.task().0).sorted().collect()
    };
    schedule.days.iter().map(tasks).collect()
}

#[test]
fn a_child_keeps_its_mothers_chosen_day_and_takes_the_other_tasks_days_from_its_father() {
    let test = two_days(json!({}));
    let search = test.search();
    let context = Context::new(&search);
    let mother = schedule(&context, [&[&[0, 1]], &[&[2, 3], &[4, 5, 6, 7]]]);
    let father = schedule(&context, [&[&[2, 3]], &[&[0, 1], &[4, 5, 6, 7]]]);

    let child = context.crossover(&mother, &father, &[true, false], &mut Random::new(1));
    assert_eq!(tasks_by_day(&child), [[0, 1, 2, 3], [4, 5, 6, 7]]);
    assert_eq!((child.vehicles, child.cost), (1, 16));
}

#[test]
fn decomposition_moves_the_lightest_route_off_the_busiest_day() {
    let test = two_days(json!({}));
    let search = test.search();
    let context = Context::new(&search);
    let mut crowded = schedule(&context, [&[&[0, 1, 2, 3], &[4]], &[&[5, 6, 7]]]);

    context.decompose_a_route(&mut crowded, &mut Random::new(1));
    assert_eq!(tasks_by_day(&crowded), [[0, 1, 2, 3], [4, 5, 6, 7]]);
    assert_eq!(crowded.vehicles, 1);
}

#[test]
fn a_light_vehicle_weight_lets_a_cheaper_schedule_with_more_vehicles_win() {
    let prefers_cheap = |params: Value| {
        let test = two_days(params);
        let search = test.search();
        let context = Context::new(&search);

        let cheap = schedule(&context, [&[&[0, 1, 2, 3], &[4, 5, 6, 7]], &[]]);
        let small = schedule(&context, [&[&[0, 1, 6, 7]], &[&[4, 5, 2, 3]]]);
        assert_eq!([cheap.cost, small.cost], [16, 24]);
        cheap.rank(&context) < small.rank(&context)
    };

    let preferences =
        [json!({}), json!({"vehicle_weight": 7}), json!({"vehicle_weight": 9})].map(prefers_cheap);
    assert_eq!(preferences, [false, true, false]);
}
