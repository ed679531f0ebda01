//! Selective route exchange (Nagata and Kobayashi, 2010): a child takes a patch of routes from one parent
//! and the rest from the other.

use itertools::Itertools;

use crate::network::{BareRoute, Problem, Solution, TaskId};
use crate::solver::anneal::neighbours::separation_from;
use crate::solver::random::Random;

/// `mother`, with up to half of her routes replaced by as many neighbouring routes of `father`. The child
/// has no dumps, and may lack tasks. The problem must be for a single day.
pub fn exchange_routes(problem: &Problem, [mother, father]: [&Solution; 2], random: &mut Random) -> Solution {
    let without_dumps = |route: &BareRoute| {
        let mut route = route.clone();
        route.modes.retain(|&mode| !problem.is_dump(mode));
        route
    };

    let count = 1 + random.below(mother.routes.len().min(father.routes.len()).div_ceil(2));
    let separation = separation_from(problem, TaskId(random.below(problem.task_count()) as u32));
    let nearness = |route: &BareRoute| route.modes.iter().map(|mode| separation(mode.task())).min();
    let given =
        father.routes.iter().map(without_dumps).sorted_by_cached_key(nearness).take(count).collect_vec();

    let mut is_given = vec![false; problem.task_count()];
    for mode in given.iter().flat_map(|route| &route.modes) {
        is_given[mode.task().index()] = true;
    }

    // The mother loses the routes of which the least is left.
    let mut remains = Vec::new();
    for route in &mother.routes {
        let mut rest = without_dumps(route);
        rest.modes.retain(|mode| !is_given[mode.task().index()]);
        remains.push((rest.modes.len() as f64 / route.modes.len() as f64, rest));
    }
    remains.sort_by(|one, other| one.0.total_cmp(&other.0));

    let kept =
        remains.into_iter().skip(count).map(|(_, route)| route).filter(|route| !route.modes.is_empty());
    let mut child = Solution { routes: kept.chain(given).collect() };
    if !problem.is_plain {
        drop_extra_routes(problem, &mut child);
        child.drop_partial_work(problem);
    }
    child
}

/// Where the parents' routes together have too many of one type, the first of them go.
fn drop_extra_routes(problem: &Problem, child: &mut Solution) {
    let mut used = child.routes.iter().counts_by(|route| route.vehicle);
    child.routes.retain(|route| {
        let used = used.entry(route.vehicle).or_default();
        let is_extra = *used > problem.vehicle_types[route.vehicle].count_on(0);
        *used -= usize::from(is_extra);
        !is_extra
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid, instance, problem};

    #[test]
    fn a_child_has_a_route_of_each_parent_and_no_task_twice() {
        let problem = problem(instance(grid(3, 99)));
        let routes = |routes: [[u32; 6]; 2]| {
            Solution::from_routes(routes.map(|tasks| tasks.map(|task| TaskId(task).modes()[0]).to_vec()))
        };
        let mother = routes([[0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]]);
        let father = routes([[6, 4, 3, 2, 1, 0], [11, 10, 9, 8, 7, 5]]);
        let mut random = Random::new(1);
        let children = (0..20).map(|_| {
            let child = exchange_routes(&problem, [&mother, &father], &mut random);
            child
                .routes
                .iter()
                .map(|route| route.modes.iter().map(|mode| mode.task().0).collect_vec())
                .collect_vec()
        });
        let expected = [
            [vec![0, 1, 2, 3, 4], vec![11, 10, 9, 8, 7, 5]],
            [vec![7, 8, 9, 10, 11], vec![6, 4, 3, 2, 1, 0]],
        ];
        assert_eq!(children.unique().sorted().collect_vec(), expected);
    }
}
