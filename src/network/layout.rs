//! Which tasks and ports an instance has.

use std::collections::HashMap;

use super::Port;
use crate::model::{Direction, Gate, Instance, Pass, Roads};

pub struct Layout {
    /// By task: its two ways. The two sides of a street are next to each other.
    pub tasks: Vec<[Pass; 2]>,
    /// By port: the vertex that drives to it arrive at, and the one that drives from it leave.
    pub gates: Vec<Gate>,
    ports: HashMap<Gate, Port>,
}

impl Layout {
    pub fn new(instance: &Instance, roads: &Roads<'_>) -> Self {
        let mut tasks = Vec::new();
        for (index, street) in instance.tasks() {
            // A direction that no route can use gives its place to the other.
            let usable = |side: &[Direction]| {
                side.iter()
                    .map(|&direction| (index, direction))
                    .filter(|&pass| roads.round_trip(0, pass).is_some())
                    .collect()
            };
            tasks.extend(
                street
                    .sides()
                    .map(usable)
                    .filter_map(|passes: Vec<Pass>| Some([*passes.first()?, *passes.last()?])),
            );
        }
        let served = tasks.iter().flatten().flat_map(|&pass| pass_gates(roads, pass));
        let mut gates: Vec<Gate> =
            itertools::Itertools::unique(served.chain(instance.sites().filter_map(|site| roads.site(site))))
                .collect();
        let order = depth_first_order(roads, roads.site(&instance.depot).map(|depot| depot.leave));
        gates.sort_by_key(|gate| order[gate.leave]);
        Self { ports: gates.iter().copied().zip((0..).map(Port)).collect(), tasks, gates }
    }

    /// For the gate of a site, or one of `pass_gates` of a task.
    pub fn port(&self, gate: Gate) -> Port {
        self.ports[&gate]
    }
}

/// The gates of a pass's entry and exit ports. Where turns are free, all streets share the node's. Where
/// they are not, the pass has one of its own, which serves for both its ends.
pub fn pass_gates(roads: &Roads<'_>, pass: Pass) -> [Gate; 2] {
    let gate = roads.pass(pass);
    [gate.arrive, gate.leave]
        .map(|vertex| if roads.is_node(vertex) { Gate { arrive: vertex, leave: vertex } } else { gate })
}

/// Whether every drive costs the same as the drive back.
pub fn is_symmetric(instance: &Instance) -> bool {
    let is_level = instance
        .streets
        .iter()
        .all(|street| !street.one_way && street.driving_cost(Direction::Backward) == street.cost);
    is_level && instance.turns.is_empty() && !has_virtual_end(instance)
}

/// Whether the drive to a route's end is other than the drive to some node.
pub fn has_virtual_end(instance: &Instance) -> bool {
    instance.end().is_none() || !instance.dumps.is_empty()
}

/// Each vertex's turn in a depth-first search. Ports in that order keep neighbours close in memory.
fn depth_first_order(roads: &Roads<'_>, start: Option<usize>) -> Vec<usize> {
    let mut leaving = vec![Vec::new(); roads.vertices];
    roads.links.iter().for_each(|link| leaving[link.from].push(link.to));
    let (mut order, mut turn, mut pending) = (vec![usize::MAX; roads.vertices], 0, Vec::from_iter(start));
    while let Some(vertex) = pending.pop() {
        if order[vertex] == usize::MAX {
            (order[vertex], turn) = (turn, turn + 1);
            pending.append(&mut leaving[vertex]);
        }
    }
    order
}
