//! What the unit tests share: small instances, and the exact answer for them.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::model::{Amount, Faults, Instance, Plan, SizeLimits};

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

/// The (vehicles, cost, makespan) of every way to share the services among days and routes, with each
/// route in its best order. It shares no code with `network` or `solver`.
pub fn brute_force(instance: &Instance) -> Vec<(usize, Amount, Amount)> {
    let tasks: Vec<_> = instance.streets.iter().filter(|street| street.required).collect();
    let (calendar, route_costs) = (instance.calendar(), best_route_costs(instance));
    let patterns = tasks.iter().map(|street| calendar.patterns(street, None));
    let mut outcomes = Vec::new();
    for choice in itertools::Itertools::multi_cartesian_product(patterns) {
        let mut week = vec![(0, Amount::ZERO, Amount::ZERO)];
        for day in calendar.working_days() {
            let load = |task: usize| {
                Some(
                    calendar.loads(tasks[task], &choice[task])
                        [choice[task].iter().position(|&on| on == day)?],
                )
            };
            let cost = |set: usize| {
                let carried: Amount =
                    (0..tasks.len()).filter(|task| set >> task & 1 == 1).filter_map(load).sum();
                let fits = instance.fleet.capacity.is_none_or(|capacity| carried <= capacity);
                (fits && instance.fleet.max_route_cost.is_none_or(|limit| route_costs[set] <= limit))
                    .then_some(route_costs[set])
            };
            let today = partitions(
                (0..tasks.len()).filter(|&task| load(task).is_some()).map(|task| 1 << task).sum(),
                &cost,
            );
            week = itertools::iproduct!(week, today)
                .map(|(sum, day)| (sum.0.max(day.0), sum.1 + day.1, sum.2.max(day.2)))
                .collect();
            week.sort();
            week.dedup();
        }
        outcomes.extend(
            week.into_iter().filter(|outcome| instance.fleet.vehicles.is_none_or(|fleet| outcome.0 <= fleet)),
        );
    }
    outcomes
}

fn partitions(set: usize, cost: &impl Fn(usize) -> Option<Amount>) -> Vec<(usize, Amount, Amount)> {
    if set == 0 {
        return vec![(0, Amount::ZERO, Amount::ZERO)];
    }
    let lowest = set & set.wrapping_neg();
    let first_routes = (1..=set)
        .filter(|route| route & !set == 0 && route & lowest != 0)
        .filter_map(|route| Some((route, cost(route)?)));
    let with_rest = |(route, price): (usize, Amount)| {
        partitions(set & !route, cost)
            .into_iter()
            .map(move |rest| (rest.0 + 1, rest.1 + price, rest.2.max(price)))
    };
    first_routes.flat_map(with_rest).collect()
}

/// For each set of tasks, the cheapest round trip that serves them: a search over (node, tasks done).
fn best_route_costs(instance: &Instance) -> Vec<Amount> {
    let mut reached = HashMap::new();
    let mut queue = std::collections::BTreeSet::from([(Amount::ZERO, &instance.depot, 0usize)]);
    while let Some((cost, here, done)) = queue.pop_first() {
        if *reached.entry((here, done)).or_insert(cost) < cost {
            continue;
        }
        let mut task = 0;
        for street in &instance.streets {
            for &direction in
                street.directions().iter().filter(|&&direction| street.ends(direction).0 == here)
            {
                let next = street.ends(direction).1;
                let serve = (street.required && done >> task & 1 == 0)
                    .then(|| (cost + street.serving_cost(direction), next, done | 1 << task));
                let moves = serve.into_iter().chain([(cost + street.driving_cost(direction), next, done)]);
                queue.extend(moves.filter(|&(_, next, done)| !reached.contains_key(&(next, done))));
            }
            task += usize::from(street.required);
        }
    }
    (0..1 << instance.task_count()).map(|done| reached[&(&instance.depot, done)]).collect()
}
