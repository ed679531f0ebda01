//! A draft's network, as far as it can be known before validation: enough to find its main part and its middle.

use std::collections::HashMap;

use itertools::Itertools;
use petgraph::algo::{dijkstra, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};

use super::globe::flat_distance;
use crate::model::{Id, Instance, Position, checkpoint};

pub struct Outline<'a> {
    /// Edges say whether their street is required.
    graph: DiGraph<Corner<'a>, bool>,
    numbers: HashMap<&'a Id, NodeIndex>,
    /// The largest part in which every node can be reached from every other.
    main: Vec<NodeIndex>,
}

#[derive(Clone, Copy)]
pub struct Corner<'a> {
    pub id: &'a Id,
    pub position: Option<Position>,
}

impl<'a> Outline<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut outline = Self { graph: DiGraph::new(), numbers: HashMap::new(), main: Vec::new() };
        for street in &instance.streets {
            checkpoint();
            let from = outline.add_end(&street.from, street.geometry.first());
            let to = outline.add_end(&street.to, street.geometry.last());
            if street.closed {
                continue;
            }

            outline.graph.add_edge(from, to, street.required);
            if !street.one_way {
                outline.graph.add_edge(to, from, street.required);
            }
        }

        for node in &instance.nodes {
            if let Some(&number) = outline.numbers.get(&node.id) {
                outline.graph[number].position = Some([node.lon, node.lat]);
            }
        }

        outline.main = kosaraju_scc(&outline.graph).into_iter().max_by_key(Vec::len).unwrap_or_default();
        outline.main.sort_unstable();
        outline
    }

    pub fn has_node(&self, id: &Id) -> bool {
        self.numbers.contains_key(id)
    }

    pub fn corners(&self) -> impl Iterator<Item = Corner<'a>> {
        self.graph.node_weights().copied()
    }

    pub fn main_corners(&self) -> impl Iterator<Item = Corner<'a>> {
        self.main.iter().map(|&node| self.graph[node])
    }

    /// The node in the middle of the main part, among those with work at them.
    pub fn centre(&self) -> Option<Corner<'a>> {
        let has_work = |&node: &NodeIndex| self.graph.edges(node).any(|edge| *edge.weight());
        let working = self.main.iter().copied().filter(has_work).collect_vec();
        let nodes = if working.is_empty() { &self.main } else { &working };

        let positions: Option<Vec<Position>> = nodes.iter().map(|&node| self.graph[node].position).collect();
        let centre = match positions {
            Some(positions) => nodes[nearest_to_mean(&positions)?],
            None => self.middle_by_hops(nodes)?,
        };
        Some(self.graph[centre])
    }

    /// The node halfway between two that are many streets apart.
    fn middle_by_hops(&self, nodes: &[NodeIndex]) -> Option<NodeIndex> {
        let hops = |from| dijkstra(&self.graph, from, None, |_| 1);

        let from_first = hops(*nodes.first()?);
        let from_one_end = hops(*nodes.iter().max_by_key(|&node| from_first.get(node))?);
        let from_other_end = hops(*nodes.iter().max_by_key(|&node| from_one_end.get(node))?);
        nodes.iter().copied().min_by_key(|node| from_one_end.get(node).max(from_other_end.get(node)))
    }

    fn add_end(&mut self, id: &'a Id, position: Option<&Position>) -> NodeIndex {
        let node =
            *self.numbers.entry(id).or_insert_with(|| self.graph.add_node(Corner { id, position: None }));
        if let Some(&position) = position {
            self.graph[node].position = Some(position);
        }
        node
    }
}

fn nearest_to_mean(positions: &[Position]) -> Option<usize> {
    let count = positions.len() as f64;
    let mean = [0, 1].map(|axis| positions.iter().map(|position| position[axis]).sum::<f64>() / count);
    positions.iter().map(|&position| flat_distance(mean, position)).position_min_by(f64::total_cmp)
}
