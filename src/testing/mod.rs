//! What the unit tests share: small instances, and the exact answer for them.

mod best_plan;
mod best_routes;
mod brute_force;
mod drives;
mod fleets;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

pub use best_plan::{best_outcome, best_plan, can_be_served_alone};
pub use brute_force::brute_force;
pub use fleets::fleet_document;

use crate::model::{Faults, Instance, Plan, SizeLimits};
use crate::network::{Network, Problem};

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn try_instance(document: &Value) -> Result<Instance, Faults> {
    Instance::from_document(document, SizeLimits::NONE)
}

pub fn instance(document: Value) -> Instance {
    try_instance(&document).unwrap()
}

pub fn problem(instance: Instance) -> Problem {
    Network::compile(instance.into(), Default::default(), &|| false)
        .unwrap()
        .tabulated(&|| false)
        .unwrap()
        .problem
}

pub fn solve(instance: &Instance, options: Value) -> Vec<Plan> {
    crate::solve(instance, &options.to_string()).unwrap()
}

/// A square grid of two-way streets that all need service, with uneven costs and demands.
pub fn grid(side: usize, capacity: usize) -> Value {
    let corners = itertools::iproduct!(0..side, 0..side);
    let links = corners.flat_map(|(x, y)| {
        [(x + 1 < side).then_some((x, y, x + 1, y)), (y + 1 < side).then_some((x, y, x, y + 1))]
    });
    let street = |(n, (x, y, next_x, next_y))| json!({"from": x * side + y, "to": next_x * side + next_y, "cost": 10 + n * n % 17, "demand": 1 + n * 7 % 5});
    json!({"depot": 0, "fleet": {"capacity": capacity}, "streets": links.flatten().enumerate().map(street).collect::<Vec<_>>()})
}

/// A mixed graph with loops, parallel streets, slopes and service costs, held together by a ring.
pub fn mixed_graph(nodes: usize, tasks: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Value> {
    let ring = prop::collection::vec((0..12, any::<bool>()), nodes);
    let optional = || prop::option::weighted(0.3, 0..15);
    let tasks = prop::collection::vec(
        (0..nodes, 0..nodes, 0..12, 0..=5, prop::bool::weighted(0.3), optional(), optional()),
        tasks,
    );
    (ring, tasks, 5..15).prop_map(move |(ring, tasks, capacity)| {
        let ring = (0..).zip(ring).map(|(n, (cost, one_way))| json!({"from": n, "to": (n + 1) % nodes, "cost": cost, "one_way": one_way}));
        let tasks = tasks.into_iter().map(|(from, to, cost, demand, one_way, reverse, service)| {
            json!({"from": from, "to": to, "cost": cost, "demand": demand, "required": true, "one_way": one_way,
                   "reverse_cost": reverse, "service_cost": service})
        });
        json!({"depot": 0, "fleet": {"capacity": capacity}, "streets": ring.chain(tasks).collect::<Vec<_>>()})
    })
}
