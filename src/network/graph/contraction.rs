//! Builds a contraction hierarchy: removes vertices one by one, the least important first, and adds
//! shortcuts that keep the distances among the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dijkstra::{Edge, Link, Search};
use super::hierarchy::{Hierarchy, Origin};
use super::weight::NO_PATH;

/// Looking for a path that makes a shortcut needless gives up after this many vertices.
/// A needless shortcut costs time only.
const WITNESS_EFFORT: usize = 40;
/// A vertex with more pairs of neighbours stays in an uncontracted core. Road networks have none;
/// contracting a dense graph would take cubic time.
const MOST_PAIRS: usize = 900;

struct Contraction {
    leaving: Vec<Vec<Link>>,
    entering: Vec<Vec<Link>>,
    origins: Vec<Origin>,
    /// How many contracted vertices lie below each; low values first keeps the hierarchy flat.
    depth: Vec<i32>,
    witness: Search,
}

/// Gives up, with `None`, when `stopped` says so.
pub fn contract(vertices: usize, edges: &[Edge], stopped: &dyn Fn() -> bool) -> Option<Hierarchy> {
    let mut graph = Contraction {
        leaving: vec![Vec::new(); vertices],
        entering: vec![Vec::new(); vertices],
        origins: Vec::new(),
        depth: vec![0; vertices],
        witness: Search::new(vertices),
    };
    for (index, &edge) in edges.iter().enumerate() {
        graph.link(edge, Origin::Edge(index as u32));
    }
    let mut queue: BinaryHeap<_> = (0..vertices).map(|vertex| Reverse((i32::MIN, vertex))).collect();
    let mut contracted = Vec::new();
    let mut core = Vec::new();

    while let Some(Reverse((_, vertex))) = queue.pop() {
        if stopped() {
            return None;
        }

        let entering = graph.entering[vertex].len();
        let leaving = graph.leaving[vertex].len();
        if entering * leaving > MOST_PAIRS {
            core.push(vertex);
            continue;
        }

        // Priorities go stale as neighbours are removed, so each is worked out when its vertex comes up.
        let shortcuts = graph.shortcuts(vertex);
        let priority = 2 * shortcuts.len() as i32 - (entering + leaving) as i32 + 2 * graph.depth[vertex];
        if queue.peek().is_some_and(|&Reverse((next, _))| next < priority) {
            queue.push(Reverse((priority, vertex)));
        } else {
            graph.remove(vertex);
            shortcuts.into_iter().for_each(|(edge, origin)| graph.link(edge, origin));
            contracted.push(vertex);
        }
    }
    Some(Hierarchy::new(&core, &contracted, &graph.leaving, &graph.entering, graph.origins))
}

impl Contraction {
    /// Adds an edge, unless it is a loop or a parallel one is as cheap.
    fn link(&mut self, Edge { from, to, cost }: Edge, origin: Origin) {
        let leaving = &mut self.leaving[from];
        let entering = &mut self.entering[to];
        let parallel = if leaving.len() <= entering.len() {
            leaving.iter().find(|link| link.vertex() == to)
        } else {
            entering.iter().find(|link| link.vertex() == from)
        };
        if from == to || cost >= NO_PATH || parallel.is_some_and(|link| link.cost <= cost) {
            return;
        }

        if parallel.is_some() {
            leaving.retain(|link| link.vertex() != to);
            entering.retain(|link| link.vertex() != from);
        }

        let origin_index = self.origins.len() as u32;
        self.origins.push(origin);
        leaving.push(Link { vertex: to as u32, cost, origin: origin_index });
        entering.push(Link { vertex: from as u32, cost, origin: origin_index });
    }

    fn shortcuts(&mut self, vertex: usize) -> Vec<(Edge, Origin)> {
        let mut shortcuts = Vec::new();
        for first in &self.entering[vertex] {
            let links = |at: usize| match &self.leaving[at] {
                links if at != vertex && links.len() <= MOST_PAIRS => links.as_slice(),
                _ => &[],
            };
            self.witness.start([(first.vertex(), 0)]);
            for _ in 0..WITNESS_EFFORT {
                // The search is over once no neighbour is both without a witness and still within reach.
                let is_open = |second: &&Link| {
                    let cost = first.cost + second.cost;
                    self.witness.frontier() <= cost && cost < self.witness.distance(second.vertex())
                };
                let Some(farthest) =
                    self.leaving[vertex].iter().filter(is_open).map(|second| second.cost).max()
                else {
                    break;
                };
                self.witness.settle(links, first.cost + farthest);
            }
            for second in &self.leaving[vertex] {
                let cost = first.cost + second.cost;
                if cost < self.witness.distance(second.vertex()) {
                    let edge = Edge { from: first.vertex(), to: second.vertex(), cost };
                    shortcuts.push((edge, Origin::Shortcut(first.origin, second.origin)));
                }
            }
        }
        shortcuts
    }

    /// Detaches a vertex. It keeps its own links, which all lead up the hierarchy.
    fn remove(&mut self, vertex: usize) {
        let depth = self.depth[vertex] + 1;
        let mut detach = |links: &[Link], others: &mut [Vec<Link>]| {
            for neighbour in links.iter().map(|link| link.vertex()) {
                others[neighbour].retain(|link| link.vertex() != vertex);
                self.depth[neighbour] = self.depth[neighbour].max(depth);
            }
        };
        detach(&self.leaving[vertex], &mut self.entering);
        detach(&self.entering[vertex], &mut self.leaving);
    }
}
