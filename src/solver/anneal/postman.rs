//! The postman's tour (Edmonds and Johnson, 1973), for one vehicle on two-way streets: add drives between
//! the ports where an odd number of tasks end, and follow an Euler circuit. Annealing alone needs minutes
//! to get as close on thousands of streets.

use super::matching::pair_up;
use crate::network::{Lists, Port, Problem, Way};
use crate::solver::Search;

/// The problem must be reversible. Where its tasks do not hang together, one circuit follows another.
pub fn postman_tour(search: &Search<'_>, problem: &Problem) -> Option<Vec<Way>> {
    let mut links: Vec<[Port; 2]> = problem
        .tasks()
        .map(|task| problem.service(task.ways()[0]))
        .map(|service| [service.entry, service.exit])
        .collect();
    let ports = || (0..problem.travel.ports() as u32).map(Port);
    let mut is_odd = vec![false; ports().len()];
    links.iter().flatten().for_each(|port| is_odd[port.index()] ^= true);
    let odd: Vec<Port> = ports().filter(|port| is_odd[port.index()]).collect();
    links.extend(pair_up(problem, &search.network.atlas, &odd, &|| search.progress.interrupted())?);

    // Link n is passed as way 2n or 2n + 1, so those past the tasks are the added drives.
    let leaving =
        Lists::new(is_odd.len(), links.iter().flatten().zip(0..).map(|(port, way)| (port.index(), Way(way))));
    let mut untried: Vec<_> = ports().map(|port| leaving[port.index()].iter()).collect();
    let (mut is_passed, mut tour) = (vec![false; links.len()], Vec::new());
    for start in [problem.start].into_iter().chain(ports()) {
        // Hierholzer's algorithm: walk until stuck, and add each link to the tour on the way back.
        let mut walk: Vec<Way> = Vec::new();
        loop {
            let here = walk.last().map_or(start, |way| links[way.task().index()][way.flipped().index() % 2]);
            match untried[here.index()]
                .find(|way| !std::mem::replace(&mut is_passed[way.task().index()], true))
            {
                Some(&way) => walk.push(way),
                None if walk.is_empty() => break,
                None => tour.extend(walk.pop().map(Way::flipped)),
            }
        }
    }
    tour.retain(|way| way.task().index() < problem.task_count());
    Some(tour)
}
