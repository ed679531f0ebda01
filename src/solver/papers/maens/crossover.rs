//! Sequence-based crossover (SBX, section IV-2).

use super::individual::Individual;
use crate::network::Problem;
use crate::solver::papers::moves::{cheapest_placement, keep_one_spare};
use crate::solver::random::Random;
use crate::solver::route::{Leg, WorkingRoute, forwards};

/// The mother, with the tail of one route replaced by the tail of one of the father's.
pub fn sequence_based_crossover(
    problem: &Problem,
    mother: &Individual,
    father: &Individual,
    random: &mut Random,
) -> Individual {
    let chosen = random.below(mother.routes.len());
    let donor = random.pick(&father.routes).visits();
    let own = mother.routes[chosen].visits();
    let (head, old_tail) = own.split_at(random.below(own.len() + 1));
    let mut is_grafted = vec![false; problem.task_count()];
    let tail = &donor[random.below(donor.len() + 1)..];
    tail.iter().for_each(|leg| is_grafted[leg.mode.task().index()] = true);
    head.iter().for_each(|leg| is_grafted[leg.mode.task().index()] = false);

    let grafted = |mode: crate::network::Mode| is_grafted[mode.task().index()];
    let inherit = |(index, route): (usize, &WorkingRoute)| {
        if index == chosen {
            WorkingRoute::new(
                problem,
                0,
                forwards(head).chain(forwards(tail).filter(|&(mode, _)| grafted(mode))),
            )
        } else if route.visits().iter().any(|leg| grafted(leg.mode)) {
            WorkingRoute::new(problem, 0, forwards(route.visits()).filter(|&(mode, _)| !grafted(mode)))
        } else {
            route.clone()
        }
    };
    let mut routes: Vec<WorkingRoute> = mother.routes.iter().enumerate().map(inherit).collect();
    for missing in old_tail.iter().filter(|leg| !grafted(leg.mode)) {
        keep_one_spare(problem, &mut routes, 0, problem.vehicles);
        reinsert(problem, &mut routes, missing, random);
    }
    Individual::new(problem, routes)
}

/// Inserts at a random place among those that no other beats on both cost and overload.
fn reinsert(problem: &Problem, routes: &mut [WorkingRoute], missing: &Leg, random: &mut Random) {
    let option = |(index, route): (usize, &WorkingRoute)| {
        let overload = (route.load + missing.load - problem.only_vehicle().capacity).clamp(0, missing.load);
        (overload, cheapest_placement(problem, route, missing.mode.task()), index)
    };
    let mut options: Vec<_> = routes.iter().enumerate().map(option).collect();
    options.sort_unstable_by_key(|&(overload, placement, index)| (overload, placement.rise, index));
    options.dedup_by(|later, kept| {
        later.1.rise >= kept.1.rise && (later.0, later.1.rise) != (kept.0, kept.1.rise)
    });
    let &(_, placement, index) = random.pick(&options);
    routes[index].insert(problem, placement.position, placement.mode, missing.load);
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::solver::test_search::{modes, two_roads};
    use crate::testing::{instance, problem};

    #[test]
    fn a_child_serves_each_task_once_and_joins_a_head_of_its_mother_to_a_tail_of_its_father() {
        let problem = &problem(instance(two_roads(4)));
        let parent =
            |routes: [[u32; 4]; 2]| Individual::from_ways(problem, routes.iter().map(|tasks| modes(tasks)));
        let mother = parent([[0, 1, 2, 3], [4, 5, 6, 7]]);
        let father = parent([[0, 1, 7, 6], [4, 5, 3, 2]]);

        let mut random = Random::new(1);
        let mut routes_seen = Vec::new();
        for _ in 0..200 {
            let child = sequence_based_crossover(problem, &mother, &father, &mut random);
            let routes =
                child.modes().map(|route| route.iter().map(|mode| mode.task().0).collect_vec()).collect_vec();
            assert_eq!(routes.concat().into_iter().sorted().collect_vec(), (0..8).collect_vec());
            routes_seen.extend(routes);
        }

        // Neither parent has this route, and no cheapest insertion would make it.
        assert!(routes_seen.contains(&vec![0, 1, 2, 3, 7, 6]));
    }
}
