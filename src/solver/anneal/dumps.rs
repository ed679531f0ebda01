//! Where a route dumps. Each iteration settles that before it is judged, so the order of services and the
//! dump visits are searched together.

use std::collections::VecDeque;

use super::routes::Routes;
use crate::network::{Cost, Dumping, Load, Port, Problem, Way};
use crate::solver::route::forwards;

/// Keeps its memory from one route to the next.
#[derive(Default)]
pub struct DumpPlacer {
    services: Vec<(Way, Load)>,
    /// One for each service: the cheapest way to start a load there.
    starts: Vec<Start>,
    /// Starts that can still win, in rising order of position and of cost.
    window: VecDeque<usize>,
    /// The route, last service first.
    placed: Vec<(Way, Load)>,
}

struct Start {
    /// What all dumps so far add.
    cost: Cost,
    /// All that was collected before it.
    collected: Load,
    /// The dump before it, and where the load that is dumped there started.
    dump: Option<(Way, usize)>,
}

impl DumpPlacer {
    /// Gives a route the cheapest dumps for its order of services, in linear time.
    pub fn place(&mut self, routes: &mut Routes<'_>, index: usize) {
        let (problem, Self { services, starts, window, placed }) = (routes.problem, self);
        let Some(dumping) = &problem.dumping else { return };
        services.clear();
        services.extend(forwards(routes.all[index].services()).filter(|&(way, _)| !problem.is_dump(way)));
        starts.clear();
        starts.push(Start { cost: 0, collected: 0, dump: None });
        window.clear();
        let mut best = 0;
        for (position, &(way, load)) in services.iter().enumerate() {
            while window.back().is_some_and(|&earlier| starts[earlier].cost > starts[position].cost) {
                window.pop_back();
            }
            window.push_back(position);
            let collected = starts[position].collected + load;
            while window[0] < position && collected - starts[window[0]].collected > dumping.capacity {
                window.pop_front();
            }
            best = window[0];
            if let Some(&(next, _)) = services.get(position + 1) {
                let (from, to) = (problem.service(way).exit, problem.service(next).entry);
                let (cost, dump) = by_dump(problem, dumping, from, to);
                starts.push(Start {
                    cost: starts[best].cost + cost - problem.drive(from, to),
                    collected,
                    dump: Some((dump, best)),
                });
            }
        }

        placed.clear();
        let mut end = services.len();
        loop {
            placed.extend(services[best..end].iter().rev());
            let Some((dump, earlier)) = starts[best].dump else { break };
            placed.push((dump, 0));
            (end, best) = (best, earlier);
        }
        if !forwards(routes.all[index].services()).eq(placed.iter().rev().copied()) {
            routes.replace(index, placed.iter().rev().copied());
        }
    }
}

/// The cheapest drive between two ports that dumps on the way, and its dump.
#[inline]
pub fn by_dump(problem: &Problem, dumping: &Dumping, from: Port, to: Port) -> (Cost, Way) {
    let visit = |&way: &Way| {
        // The dump's own rows stay in cache.
        let dump = problem.service(way);
        (
            Cost::from(
                problem.travel.arriving(dump.entry)[from.index()]
                    + problem.travel.leaving(dump.exit)[to.index()],
            ) + dump.cost,
            way,
        )
    };
    dumping.ways.iter().map(visit).min().unwrap_or_default()
}
