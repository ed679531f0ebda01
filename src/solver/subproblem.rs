//! A part of a problem as a small problem of its own, with a table that stays in cache.

use std::sync::Arc;

use crate::network::{Cost, Dumping, Load, Port, Problem, Service, TaskId, Way};

/// A task of the small problem, in the whole problem's ports.
#[derive(Clone, Copy)]
pub struct Piece {
    pub services: [Service; 2],
    pub demand: Load,
    pub floor: Cost,
}

impl Piece {
    pub fn of(problem: &Problem, task: TaskId) -> Self {
        let [one, other] = task.ways();
        let services = [problem.service(one), problem.service(other)];
        Self { services, demand: problem.demand(task), floor: problem.floors[task.index()] }
    }
}

/// Task n is piece n, and the dumps follow in their order. It is for a single day. Gives up when
/// `stopped` says so.
pub fn subproblem(
    whole: &Problem,
    pieces: &[Piece],
    vehicles: Option<usize>,
    stopped: &(dyn Fn() -> bool + Sync),
) -> Option<Problem> {
    let dumps = whole.dumping.iter().flat_map(|dumping| &dumping.ways).map(|&way| [whole.service(way); 2]);
    let mut services: Vec<Service> =
        pieces.iter().map(|piece| piece.services).chain(dumps).flatten().collect();
    let ends = services.iter().flat_map(|service| [service.entry, service.exit]);
    let mut ports: Vec<Port> = ends.chain([whole.start, whole.end]).collect();
    ports.sort_unstable_by_key(|port| port.0);
    ports.dedup();
    let local = |port: Port| Port(ports.partition_point(|other| other.0 < port.0) as u32);
    services
        .iter_mut()
        .for_each(|service| (service.entry, service.exit) = (local(service.entry), local(service.exit)));
    let dump_ways = (2 * pieces.len()..services.len()).step_by(2).map(|way| Way(way as u32));
    Some(Problem {
        travel: Arc::new(whole.travel.restricted_to(&ports, stopped)?),
        dumping: whole.dumping.as_ref().map(|dumping| Dumping { ways: dump_ways.collect(), ..*dumping }),
        services,
        demands: pieces.iter().map(|piece| piece.demand).collect(),
        floors: pieces.iter().map(|piece| piece.floor).collect(),
        patterns: Vec::new(),
        twins: Vec::new(),
        start: local(whole.start),
        end: local(whole.end),
        vehicles,
        busy: Vec::new(),
        days: 1,
        ..*whole
    })
}
