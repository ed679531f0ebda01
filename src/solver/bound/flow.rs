//! A maximum flow from all nodes into home, by pushing and relabelling (Goldberg and Tarjan, 1988).

use std::collections::VecDeque;

use super::cut::Stop;
use super::graph::Graph;
use crate::model::HOME;

/// Less than this counts as nothing.
const TRICKLE: f64 = 1e-7;
/// The label of a node from which nothing more can get home.
const STRANDED: u32 = u32::MAX;
/// The flow only suggests cuts, so it is given up after this many passes over the graph.
const MOST_PASSES: usize = 200;

struct Flow<'a> {
    graph: &'a Graph,
    excess: Vec<f64>,
    /// By link, from each of its ends.
    room: Vec<[f64; 2]>,
    /// By node: at most the number of links on its way home.
    labels: Vec<u32>,
}

/// By node, whether it is cut off from home once as much of the supplies has got there as can.
pub fn stranded(graph: &Graph, supplies: Vec<f64>, capacities: &[f64], stop: Stop<'_>) -> Vec<bool> {
    let room = capacities.iter().map(|&capacity| [capacity; 2]).collect();
    let mut flow = Flow { graph, excess: supplies, room, labels: vec![STRANDED; graph.node_count()] };

    for _ in 0..MOST_PASSES {
        let mut active = flow.relabel_all();
        if active.is_empty() || stop() {
            break;
        }
        for _ in 0..graph.node_count() {
            let Some(node) = active.pop_front() else { break };
            flow.discharge(node, &mut active);
        }
    }
    flow.labels.into_iter().map(|label| label == STRANDED).collect()
}

impl Flow<'_> {
    /// Makes all labels exact. Returns the nodes that have something to send, the farthest first.
    fn relabel_all(&mut self) -> VecDeque<usize> {
        self.labels.fill(STRANDED);
        self.labels[HOME] = 0;

        let mut reached = vec![HOME];
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            for exit in self.graph.exits(node) {
                let room = self.room[exit.crossing.link()][1 - exit.crossing.inner_end()];
                if room > TRICKLE && self.labels[exit.to as usize] == STRANDED {
                    self.labels[exit.to as usize] = self.labels[node] + 1;
                    reached.push(exit.to as usize);
                }
            }
            next += 1;
        }
        reached[1..].iter().rev().copied().filter(|&node| self.excess[node] > TRICKLE).collect()
    }

    /// Pushes a node's excess towards home, and raises its label if some is left.
    fn discharge(&mut self, node: usize, active: &mut VecDeque<usize>) {
        let mut lowest = STRANDED;

        for exit in self.graph.exits(node) {
            let to = exit.to as usize;
            let end = exit.crossing.inner_end();
            let room = &mut self.room[exit.crossing.link()];
            if room[end] <= TRICKLE {
                continue;
            }
            if self.labels[to] >= self.labels[node] {
                lowest = lowest.min(self.labels[to]);
                continue;
            }

            let sent = room[end].min(self.excess[node]);
            if self.excess[to] <= TRICKLE && to != HOME {
                active.push_back(to);
            }
            room[end] -= sent;
            room[1 - end] += sent;
            self.excess[to] += sent;
            self.excess[node] -= sent;
            if self.excess[node] <= TRICKLE {
                return;
            }
        }

        self.labels[node] = lowest.saturating_add(1);
        if lowest != STRANDED {
            active.push_back(node);
        }
    }
}
