//! The postman's tour (Edmonds and Johnson, 1973), for one vehicle on two-way streets: add drives between
//! the ports where an odd number of tasks end, and follow an Euler circuit. Annealing alone needs minutes
//! to get as close on thousands of streets.

use itertools::Itertools;

use super::matching::pair_up;
use crate::network::{Lists, Mode, Port};
use crate::solver::search::Search;

/// The problem must be plain and reversible. Where its tasks do not hang together, one circuit follows another.
pub fn postman_tour(search: &Search<'_>) -> Option<Vec<Mode>> {
    let problem = search.problem;
    let ports = || (0..problem.travel.ports() as u32).map(Port);
    let services = problem.tasks().map(|task| problem.service(task.modes()[0]));
    let mut links = services.map(|service| [service.entry, service.exit]).collect_vec();

    let mut is_odd = vec![false; ports().len()];
    for port in links.iter().flatten() {
        is_odd[port.index()] ^= true;
    }
    let odd = ports().filter(|port| is_odd[port.index()]).collect_vec();
    let stopped = || search.progress.interrupted();
    links.extend(pair_up(problem, &search.network.oracles[0], &odd, search.progress.has_bound(), &stopped)?);

    let starts = [problem.only_vehicle().start].into_iter().chain(ports());
    let mut tour = euler_circuits(&links, ports().len(), starts);
    tour.retain(|mode| mode.task().index() < problem.task_count());
    Some(tour)
}

/// Hierholzer's algorithm: walk until stuck, and add each link to the tour on the way back. Link n is passed
/// as mode 2n or 2n + 1, as a task is.
fn euler_circuits(links: &[[Port; 2]], ports: usize, starts: impl Iterator<Item = Port>) -> Vec<Mode> {
    let leaving =
        Lists::new(ports, links.iter().flatten().zip(0..).map(|(port, mode)| (port.index(), Mode(mode))));
    let mut untried = (0..ports).map(|port| leaving[port].iter()).collect_vec();
    let mut is_passed = vec![false; links.len()];
    let exit_of = |mode: &Mode| links[mode.task().index()][mode.flipped().index() % 2];

    let mut tour = Vec::new();
    for start in starts {
        let mut walk: Vec<Mode> = Vec::new();
        loop {
            let here = walk.last().map_or(start, exit_of);
            if let Some(&mode) = untried[here.index()].find(|mode| !is_passed[mode.task().index()]) {
                is_passed[mode.task().index()] = true;
                walk.push(mode);
            } else if let Some(last) = walk.pop() {
                tour.push(last.flipped());
            } else {
                break;
            }
        }
    }
    tour
}
