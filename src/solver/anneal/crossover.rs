//! Selective route exchange (Nagata and Kobayashi, 2010): a child takes a patch of routes from one parent
//! and the rest from the other.

use itertools::Itertools;

use super::neighbours::separation_from;
use crate::network::{Problem, Solution, TaskId, Tour, Way};
use crate::solver::random::Random;

/// `mother`, with up to half of her routes replaced by as many neighbouring routes of `father`. The child
/// has no dumps, and may lack tasks. The problem must be for a single day.
pub fn exchange_routes(problem: &Problem, [mother, father]: [&Solution; 2], random: &mut Random) -> Solution {
    let tasks_of = |tour: &Tour| tour.ways.iter().copied().filter(|&way| !problem.is_dump(way)).collect_vec();
    let count = 1 + random.below(mother.tours.len().min(father.tours.len()).div_ceil(2));
    let separation = separation_from(problem, TaskId(random.below(problem.task_count()) as u32));
    let nearness = |ways: &Vec<Way>| ways.iter().map(|way| separation(way.task())).min();
    let given = father.tours.iter().map(tasks_of).sorted_by_cached_key(nearness).take(count).collect_vec();

    let mut is_given = vec![false; problem.task_count()];
    given.iter().flatten().for_each(|way| is_given[way.task().index()] = true);
    let remains = mother.tours.iter().map(|tour| {
        let mut ways = tasks_of(tour);
        ways.retain(|way| !is_given[way.task().index()]);
        (ways.len() as f64 / tour.ways.len() as f64, ways)
    });
    let least_covered = remains.sorted_by(|one, other| one.0.total_cmp(&other.0)).skip(count);
    Solution::from_routes(least_covered.map(|(_, ways)| ways).chain(given))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid, instance, problem};

    #[test]
    fn a_child_has_a_route_of_each_parent_and_no_task_twice() {
        let problem = problem(instance(grid(3, 99)));
        let routes = |routes: [[u32; 6]; 2]| {
            Solution::from_routes(routes.map(|tasks| tasks.map(|task| TaskId(task).ways()[0]).to_vec()))
        };
        let mother = routes([[0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]]);
        let father = routes([[6, 4, 3, 2, 1, 0], [11, 10, 9, 8, 7, 5]]);
        let mut random = Random::new(1);
        let children = (0..20).map(|_| {
            let child = exchange_routes(&problem, [&mother, &father], &mut random);
            child
                .tours
                .iter()
                .map(|tour| tour.ways.iter().map(|way| way.task().0).collect_vec())
                .collect_vec()
        });
        let expected = [
            [vec![0, 1, 2, 3, 4], vec![11, 10, 9, 8, 7, 5]],
            [vec![7, 8, 9, 10, 11], vec![6, 4, 3, 2, 1, 0]],
        ];
        assert_eq!(children.unique().sorted().collect_vec(), expected);
    }
}
