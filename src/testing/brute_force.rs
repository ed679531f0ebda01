//! Every trade-off of vehicles, cost and makespan for a tiny instance with one vehicle type and no clock.
//! It shares no code with `network` or `solver`.

use std::collections::{BTreeSet, HashMap, HashSet};

use itertools::{Itertools, iproduct};

use crate::model::{Amount, Day, Direction, Id, Instance, Junctions};

/// Vehicles, cost and makespan.
type Outcome = (usize, Amount, Amount);

const NO_ROUTES: Outcome = (0, Amount::ZERO, Amount::ZERO);

/// One side of a street on one day.
#[derive(PartialEq, Eq, Hash)]
struct Task {
    street: usize,
    directions: &'static [Direction],
    load: Amount,
}

/// Where a route stands between two streets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State<'a> {
    node: &'a Id,
    /// The pass just made, by its position among all passes.
    last: Option<usize>,
    /// One bit for each task.
    done: usize,
    /// `None` if nothing was served since the last dump.
    load: Option<Amount>,
}

/// The outcome of every way to share the services among days and routes, with each route in its best order.
pub fn brute_force(instance: &Instance) -> Vec<Outcome> {
    let calendar = instance.calendar();
    let patterns = instance.tasks().map(|(_, street)| calendar.patterns(street.duty(), None));

    let mut known_days = HashMap::new();
    let mut outcomes = Vec::new();
    for choice in patterns.multi_cartesian_product() {
        let mut week = vec![NO_ROUTES];
        for day in calendar.working_days() {
            let tasks = tasks_on(instance, &choice, day);
            let today = known_days.entry(tasks).or_insert_with_key(|tasks| {
                partitions((1 << tasks.len()) - 1, &best_route_costs(instance, tasks))
            });

            let joined = |((vehicles, cost, makespan), &(routes, more, dearest)): (Outcome, &Outcome)| {
                (vehicles.max(routes), cost + more, makespan.max(dearest))
            };
            week = iproduct!(week, &*today).map(joined).unique().collect();
        }
        outcomes.extend(week);
    }

    // Without any limit the plan is one route.
    let fleet = &instance.fleet;
    let is_unlimited = fleet.capacity.is_none() && fleet.max_route_cost.is_none();
    let most = fleet.vehicles.unwrap_or(if is_unlimited { 1 } else { usize::MAX });
    outcomes.retain(|&(vehicles, ..)| vehicles <= most);
    outcomes
}

/// Takes a pattern for each street that is served.
fn tasks_on(instance: &Instance, patterns: &[Vec<Day>], day: Day) -> Vec<Task> {
    let mut tasks = Vec::new();
    for ((index, street), pattern) in instance.tasks().zip(patterns) {
        if let Some(service) = pattern.iter().position(|&served| served == day) {
            let load = instance.calendar().loads(street.duty(), pattern)[service];
            tasks.extend(street.sides().map(|directions| Task { street: index, directions, load }));
        }
    }
    tasks
}

/// Every way to part a set of tasks into routes, given the cost of the route for each subset.
fn partitions(set: usize, costs: &[Option<Amount>]) -> Vec<Outcome> {
    if set == 0 {
        return vec![NO_ROUTES];
    }

    let lowest = set & set.wrapping_neg();
    let mut outcomes = Vec::new();
    for route in (1..=set).filter(|route| route & !set == 0 && route & lowest != 0) {
        let Some(price) = costs[route] else { continue };
        for (vehicles, cost, makespan) in partitions(set & !route, costs) {
            outcomes.push((vehicles + 1, cost + price, makespan.max(price)));
        }
    }
    outcomes
}

/// For each set of tasks, the cheapest route that serves them, by a search that goes street by street.
fn best_route_costs(instance: &Instance, tasks: &[Task]) -> Vec<Option<Amount>> {
    let vehicle = &instance.vehicles()[0];
    let junctions = Junctions::new(instance);
    let passes = instance.passes().collect_vec();

    let mut best = vec![None; 1 << tasks.len()];
    let mut seen = HashSet::new();
    let mut queue =
        BTreeSet::from([(Amount::ZERO, State { node: &vehicle.depot, last: None, done: 0, load: None })]);
    while let Some((cost, state)) = queue.pop_first() {
        if vehicle.max_route_cost.is_some_and(|limit| cost > limit) || !seen.insert(state) {
            continue;
        }

        let needs_dump = state.load.is_some() && !instance.dumps.is_empty();
        if needs_dump {
            for dump in instance.dumps.iter().filter(|dump| dump.at == *state.node) {
                queue.insert((cost + dump.cost, State { last: None, load: None, ..state }));
            }
        } else if vehicle.end.as_ref().is_none_or(|end| end == state.node) {
            best[state.done].get_or_insert(cost);
        }

        for (position, &pass) in passes.iter().enumerate() {
            let (from, to) = instance.ends(pass);
            if from != state.node {
                continue;
            }
            let turn = state.last.map(|last| junctions.turn(passes[last], pass));
            if turn.is_some_and(|turn| turn.open_to.is_empty()) {
                continue;
            }

            let (index, direction) = pass;
            let street = &instance.streets[index];
            let cost = cost + turn.map_or(Amount::ZERO, |turn| turn.effort.cost);
            let next = State { node: to, last: Some(position), ..state };
            queue.insert((cost + street.driving_cost(direction), next));

            for (bit, task) in tasks.iter().enumerate() {
                let load = state.load.unwrap_or_default() + task.load;
                let is_here = task.street == index && task.directions.contains(&direction);
                let fits = vehicle.capacity.as_ref().is_none_or(|capacity| load <= capacity[0]);
                if is_here && fits && state.done >> bit & 1 == 0 {
                    let served = State { done: state.done | 1 << bit, load: Some(load), ..next };
                    queue.insert((cost + street.serving_cost(direction), served));
                }
            }
        }
    }
    best
}
