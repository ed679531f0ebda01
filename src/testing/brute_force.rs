//! The exact answer for a tiny instance. It shares no code with `network` or `solver`.

use std::collections::{BTreeSet, HashMap, HashSet};

use itertools::{Itertools, iproduct};

use crate::model::{Amount, Direction, Instance, Junctions};

/// One side of a street on one day: the street, the directions allowed, and the load.
type Task = (usize, &'static [Direction], Amount);

/// The (vehicles, cost, makespan) of every way to share the services among days and routes, with each
/// route in its best order.
pub fn brute_force(instance: &Instance) -> Vec<(usize, Amount, Amount)> {
    let (calendar, fleet, streets) = (instance.calendar(), &instance.fleet, instance.tasks().collect_vec());
    let is_unlimited = fleet.capacity.is_none() && fleet.max_route_cost.is_none();
    let (vehicles, mut days, mut outcomes) =
        (fleet.vehicles.or(is_unlimited.then_some(1)), HashMap::new(), Vec::new());
    for choice in
        streets.iter().map(|(_, street)| calendar.patterns(street.duty(), None)).multi_cartesian_product()
    {
        let mut week = vec![(0, Amount::ZERO, Amount::ZERO)];
        for day in calendar.working_days() {
            let mut tasks: Vec<Task> = Vec::new();
            for (&(index, street), pattern) in streets.iter().zip(&choice) {
                let load = pattern
                    .iter()
                    .position(|&on| on == day)
                    .map(|visit| calendar.loads(street.duty(), pattern)[visit]);
                tasks.extend(iproduct!(street.sides(), load).map(|(side, load)| (index, side, load)));
            }
            let today = days.entry(tasks).or_insert_with_key(|tasks| {
                let costs = best_route_costs(instance, tasks);
                partitions((1 << tasks.len()) - 1, &|set| {
                    costs[set].filter(|&cost| fleet.max_route_cost.is_none_or(|limit| cost <= limit))
                })
            });
            week = iproduct!(week, &*today)
                .map(|(sum, day)| (sum.0.max(day.0), sum.1 + day.1, sum.2.max(day.2)))
                .unique()
                .collect();
        }
        outcomes
            .extend(week.into_iter().filter(|outcome| vehicles.is_none_or(|vehicles| outcome.0 <= vehicles)));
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

/// For each set of tasks, the cheapest route that serves them: a search street by street, over the node,
/// the street just driven, the tasks done, and the load since the last dump if anything was served since.
fn best_route_costs(instance: &Instance, tasks: &[Task]) -> Vec<Option<Amount>> {
    let vehicle = &instance.vehicles()[0];
    let (junctions, passes) = (Junctions::new(instance), instance.passes().collect_vec());
    let (mut best, mut seen) = (vec![None; 1 << tasks.len()], HashSet::new());
    let mut queue =
        BTreeSet::from([(Amount::ZERO, (&instance.depot, None::<usize>, 0usize, None::<Amount>))]);
    while let Some((cost, state @ (here, last, done, load))) = queue.pop_first() {
        if !seen.insert(state) {
            continue;
        }
        if vehicle.end.as_ref().is_none_or(|end| end == here) && (load.is_none() || instance.dumps.is_empty())
        {
            best[done].get_or_insert(cost);
        }
        let dumps = instance.dumps.iter().filter(|dump| dump.at == *here && load.is_some());
        queue.extend(dumps.map(|dump| (cost + dump.cost, (here, None, done, None))));
        for (index, &pass) in passes.iter().enumerate().filter(|(_, pass)| instance.ends(**pass).0 == here) {
            let turn = last.map(|last| junctions.turn(passes[last], pass));
            if turn.is_some_and(|turn| turn.open_to.is_empty()) {
                continue;
            }
            let turn = turn.map_or(Amount::ZERO, |turn| turn.effort.cost);
            let (street, next) = (&instance.streets[pass.0], instance.ends(pass).1);
            queue.insert((cost + turn + street.driving_cost(pass.1), (next, Some(index), done, load)));
            for (task, &(number, side, more)) in tasks.iter().enumerate() {
                let load = load.unwrap_or_default() + more;
                if done >> task & 1 == 0
                    && number == pass.0
                    && side.contains(&pass.1)
                    && vehicle.capacity.as_ref().is_none_or(|capacity| load <= capacity[0])
                {
                    queue.insert((
                        cost + turn + street.serving_cost(pass.1),
                        (next, Some(index), done | 1 << task, Some(load)),
                    ));
                }
            }
        }
    }
    best
}
