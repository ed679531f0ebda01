//! The postman's tour (Edmonds and Johnson, 1973), for two-way streets: add drives between the ports where
//! an odd number of tasks end, and follow an Euler circuit. Annealing alone needs minutes to get as close on
//! thousands of streets. One vehicle drives the tour as it is, and for several it is cut into routes.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::matching::{Care, pair_up};
use crate::network::{Lists, Mode, Port, Problem, Solution};
use crate::solver::objective::Objective;
use crate::solver::search::Search;
use crate::solver::split::Splitter;

/// The tour jumps blindly between the parts in which the tasks hang together. It is worth cutting into routes
/// only if the mean part has this many tasks.
const LEAST_PART: usize = 200;

/// The tour as the only route, where the problem allows one. Gives up, with `None`, if the time is over.
pub fn whole_tour(search: &Search<'_>) -> Option<Solution> {
    let problem = search.problem;
    if !problem.is_plain || problem.is_periodic() || !problem.is_reversible() {
        return None;
    }

    let care = if search.progress.has_bound() { Care::THOROUGH } else { Care::CLOSE };
    Some(Solution::from_routes([postman_tour(search, care)?]))
}

/// The tour cut into routes within the fleet, where that is likely to help. In a problem that is small
/// enough for a table, annealing catches up within a second.
pub fn cut_tour(search: &Search<'_>) -> Option<Solution> {
    let problem = search.problem;
    let suits = search.objective == Objective::Cost
        && !problem.travel.is_tabulated()
        && problem.has_only_capacity()
        && problem.is_reversible()
        && count_parts(problem) * LEAST_PART <= problem.task_count();
    if !suits {
        return None;
    }

    let tour = postman_tour(search, Care::QUICK)?;
    let mut splitter = Splitter::default();
    splitter.split_within(problem, &tour, &problem.demands, problem.vehicles.unwrap_or(usize::MAX))?;
    Some(Solution::from_routes(splitter.routes().map(|route| tour[route].to_vec())))
}

/// The parts in which the tasks hang together.
fn count_parts(problem: &Problem) -> usize {
    let services = || problem.tasks().map(|task| problem.service(task.modes()[0]));

    let mut parts = UnionFind::new(problem.travel.ports());
    for service in services() {
        parts.union(service.entry.index(), service.exit.index());
    }
    services().map(|service| parts.find(service.entry.index())).unique().count()
}

/// The problem must be plain and reversible. Where its tasks do not hang together, one circuit follows another.
fn postman_tour(search: &Search<'_>, care: Care) -> Option<Vec<Mode>> {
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
    links.extend(pair_up(problem, &search.network.oracles[0], &odd, care, &stopped)?);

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
