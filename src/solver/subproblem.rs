//! A part of a problem as a small problem of its own, with a table that stays in cache.

use std::sync::Arc;

use crate::network::{Cost, Port, Problem, Service, Way};

/// Task n of the small problem stands for a string of the whole problem's services: its first way serves
/// the string as given, and its second backwards.
pub struct Subproblem {
    pub problem: Problem,
    strings: Vec<Vec<Way>>,
}

impl Subproblem {
    /// `whole` must be for a single day and without `dumping`, and no string may be empty.
    pub fn new(whole: &Problem, strings: Vec<Vec<Way>>, vehicles: Option<usize>) -> Self {
        let mut services: Vec<Service> =
            strings.iter().flat_map(|string| as_one_task(whole, string)).collect();
        let ends = services.iter().flat_map(|service| [service.entry, service.exit]);
        let mut ports: Vec<Port> = ends.chain([whole.start, whole.end]).collect();
        ports.sort_unstable_by_key(|port| port.0);
        ports.dedup();
        let local = |port: Port| Port(ports.partition_point(|other| other.0 < port.0) as u32);
        services
            .iter_mut()
            .for_each(|service| (service.entry, service.exit) = (local(service.entry), local(service.exit)));
        let problem = Problem {
            services,
            demands: strings
                .iter()
                .map(|string| string.iter().map(|way| whole.demand(way.task())).sum())
                .collect(),
            floors: strings
                .iter()
                .map(|string| string.iter().map(|way| whole.floors[way.task().index()]).sum())
                .collect(),
            patterns: Vec::new(),
            twins: Vec::new(),
            dumping: None,
            travel: Arc::new(whole.travel.restricted_to(&ports)),
            start: local(whole.start),
            end: local(whole.end),
            vehicles,
            ..*whole
        };
        Self { problem, strings }
    }

    /// A route of the small problem in the whole problem's terms.
    pub fn lift(&self, route: &[Way]) -> Vec<Way> {
        let mut ways = Vec::new();
        for &way in route {
            extend_with(&mut ways, &self.strings[way.task().index()], way != way.task().ways()[0]);
        }
        ways
    }
}

/// A string of services as one: as given, and backwards.
pub fn as_one_task(problem: &Problem, string: &[Way]) -> [Service; 2] {
    let join = |first: Service, second: Service| {
        let cost: Cost = first.cost + problem.drive(first.exit, second.entry) + second.cost;
        Service { entry: first.entry, exit: second.exit, cost }
    };
    let forwards = string[1..].iter().map(|&way| problem.service(way));
    let backwards = string[1..].iter().map(|way| problem.service(way.flipped()));
    [
        forwards.fold(problem.service(string[0]), join),
        backwards.fold(problem.service(string[0].flipped()), |later, earlier| join(earlier, later)),
    ]
}

/// Appends a string of services, or the same driven backwards.
pub fn extend_with(ways: &mut Vec<Way>, string: &[Way], backwards: bool) {
    if backwards { ways.extend(string.iter().rev().map(|way| way.flipped())) } else { ways.extend(string) }
}
