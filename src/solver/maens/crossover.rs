//! Sequence-based crossover (SBX, section IV-2).

use super::Individual;
use crate::network::Problem;
use crate::solver::Random;
use crate::solver::moves::{cheapest_placement, keep_one_spare};
use crate::solver::route::{Route, Stop, forwards};

/// The mother, with the tail of one route replaced by the tail of one of the father's.
pub fn sequence_based_crossover(
    problem: &Problem,
    mother: &Individual,
    father: &Individual,
    random: &mut Random,
) -> Individual {
    let (chosen, donor) = (random.below(mother.routes.len()), random.pick(&father.routes).services());
    let own = mother.routes[chosen].services();
    let (head, old_tail) = own.split_at(random.below(own.len() + 1));
    let mut is_grafted = vec![false; problem.task_count()];
    let tail = &donor[random.below(donor.len() + 1)..];
    tail.iter().for_each(|stop| is_grafted[stop.way.task().index()] = true);
    head.iter().for_each(|stop| is_grafted[stop.way.task().index()] = false);

    let grafted = |way: crate::network::Way| is_grafted[way.task().index()];
    let inherit = |(index, route): (usize, &Route)| {
        if index == chosen {
            Route::new(problem, 0, forwards(head).chain(forwards(tail).filter(|&(way, _)| grafted(way))))
        } else if route.services().iter().any(|stop| grafted(stop.way)) {
            Route::new(problem, 0, forwards(route.services()).filter(|&(way, _)| !grafted(way)))
        } else {
            route.clone()
        }
    };
    let mut routes: Vec<Route> = mother.routes.iter().enumerate().map(inherit).collect();
    for missing in old_tail.iter().filter(|stop| !grafted(stop.way)) {
        keep_one_spare(problem, &mut routes, 0, problem.vehicles);
        reinsert(problem, &mut routes, missing, random);
    }
    Individual::new(problem, routes)
}

/// Inserts at a random place among those that no other beats on both cost and overload.
fn reinsert(problem: &Problem, routes: &mut [Route], missing: &Stop, random: &mut Random) {
    let option = |(index, route): (usize, &Route)| {
        let overload = (route.load + missing.load - problem.capacity).clamp(0, missing.load);
        (overload, cheapest_placement(problem, route, missing.way.task()), index)
    };
    let mut options: Vec<_> = routes.iter().enumerate().map(option).collect();
    options.sort_unstable_by_key(|&(overload, placement, index)| (overload, placement.rise, index));
    options.dedup_by(|later, kept| {
        later.1.rise >= kept.1.rise && (later.0, later.1.rise) != (kept.0, kept.1.rise)
    });
    let &(_, placement, index) = random.pick(&options);
    routes[index].insert(problem, placement.position, placement.way, missing.load);
}
