//! Which tasks and ports an instance has.

use std::collections::HashMap;

use itertools::Itertools;

use crate::model::{Direction, Gate, Id, Instance, Pass, Roads, Work};
use crate::network::units::{Port, TaskId};

/// What a task stands for.
#[derive(Clone, Copy)]
pub enum Task {
    /// The pass of each of its two modes.
    Street([Pass; 2]),
    /// An index into the stops.
    Stop(usize),
}

pub struct Layout {
    /// The sides and passes of a street are next to each other.
    pub tasks: Vec<Task>,
    /// By port: the vertex that drives to it arrive at, and the one that drives from it leave.
    pub gates: Vec<Gate>,
    ports: HashMap<Gate, Port>,
}

impl Task {
    pub fn work(self) -> Work {
        match self {
            Self::Street([(street, _), _]) => Work::Street(street),
            Self::Stop(stop) => Work::Stop(stop),
        }
    }
}

impl Layout {
    pub fn new(instance: &Instance, roads: &Roads<'_>) -> Self {
        let mut tasks = Vec::new();
        for work in instance.work() {
            match work {
                Work::Street(street) => tasks.extend(street_tasks(instance, roads, street)),
                Work::Stop(stop) => tasks.push(Task::Stop(stop)),
            }
        }

        let mut gates = Vec::new();
        for task in &tasks {
            match *task {
                Task::Street(passes) => {
                    gates.extend(passes.into_iter().flat_map(|pass| pass_gates(roads, pass)))
                }
                Task::Stop(stop) => gates.extend(roads.site(&instance.stops[stop].at)),
            }
        }
        gates.extend(instance.sites().filter_map(|site| roads.site(site)));

        let order =
            depth_first_order(roads, roads.site(&instance.vehicles()[0].depot).map(|depot| depot.leave));
        let gates = gates.into_iter().unique().sorted_by_key(|gate| order[gate.leave]).collect_vec();
        Self { ports: gates.iter().copied().zip((0..).map(Port)).collect(), tasks, gates }
    }

    /// For a depot, an end, a dump, or a stop that is a task. Validation has found a street at each of them.
    pub fn site_port(&self, roads: &Roads<'_>, site: &Id) -> Port {
        debug_assert!(roads.site(site).is_some());
        roads.site(site).map_or(Port(0), |gate| self.ports[&gate])
    }

    /// The entry and the exit of a task's pass.
    pub fn pass_ports(&self, roads: &Roads<'_>, pass: Pass) -> [Port; 2] {
        pass_gates(roads, pass).map(|gate| self.ports[&gate])
    }

    /// As `Problem::next_sibling`.
    pub fn sibling_rings(&self) -> Vec<TaskId> {
        let mut next = Vec::new();
        let mut has_siblings = false;
        for siblings in self.tasks.chunk_by(|one, other| one.work() == other.work()) {
            let first = next.len();
            next.extend((1..=siblings.len()).map(|step| TaskId((first + step % siblings.len()) as u32)));
            has_siblings |= siblings.len() > 1;
        }
        if has_siblings { next } else { Vec::new() }
    }
}

/// One task for each side and pass. A direction that no route can use gives its place to the other.
fn street_tasks(instance: &Instance, roads: &Roads<'_>, street: usize) -> impl Iterator<Item = Task> {
    let servers = instance.servers(Work::Street(street));
    let task = move |side: &[Direction]| {
        let mut passes = side.iter().map(|&direction| (street, direction));
        let is_usable =
            |&pass: &Pass| servers.iter().any(|vehicle| roads.round_trip(vehicle, pass).is_some());

        let first = passes.find(is_usable)?;
        Some(Task::Street([first, passes.find(is_usable).unwrap_or(first)]))
    };
    instance.streets[street].sides().filter_map(task)
}

/// The gates of a pass's entry and exit ports. Where turns are free, all streets share the node's. Where
/// they are not, the pass has one of its own, which serves for both its ends.
fn pass_gates(roads: &Roads<'_>, pass: Pass) -> [Gate; 2] {
    let gate = roads.pass(pass);
    [gate.arrive, gate.leave]
        .map(|vertex| if roads.is_node(vertex) { Gate { arrive: vertex, leave: vertex } } else { gate })
}

/// Each vertex's turn in a depth-first search. Ports in that order keep neighbours close in memory.
fn depth_first_order(roads: &Roads<'_>, start: Option<usize>) -> Vec<usize> {
    let mut leaving = vec![Vec::new(); roads.vertices];
    for link in &roads.links {
        leaving[link.from].push(link.to);
    }

    let mut order = vec![usize::MAX; roads.vertices];
    let mut turn = 0;
    let mut pending = Vec::from_iter(start);
    while let Some(vertex) = pending.pop() {
        if order[vertex] == usize::MAX {
            order[vertex] = turn;
            turn += 1;
            pending.append(&mut leaving[vertex]);
        }
    }
    order
}
