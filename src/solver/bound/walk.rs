//! Finds cuts near a known one, by moving one node at a time across its border.
//!
//! A set is most violated when it only just needs its last load. So a walk picks a number of loads, takes nodes
//! in while the set needs fewer, and otherwise puts nodes out. It touches nothing but the nodes along the border.

use std::collections::BinaryHeap;

use super::cut::{Cut, Traffic, key_of};
use super::graph::{Crossing, Graph};
use crate::model::HOME;
use crate::solver::random::Random;

/// Moves are ranked by whole numbers, of which one crossing has this many.
const RANKS_A_CROSSING: f64 = 4096.0;
/// Ranks are blurred by up to this many crossings. Walks with little noise find the same few cuts again.
const MOST_NOISE: f64 = 2.5;
/// The longest walk has this many moves, and this many more for each link of the border that it starts from.
const MOVES: usize = 50;
const MOVES_A_LINK: usize = 6;

/// Keeps its lists from one walk to the next.
pub struct Walker {
    nodes: Vec<Node>,
    is_on_border: Vec<bool>,
    /// Every link that has been on the border in this walk, some of them twice.
    touched: Vec<usize>,
    /// The nodes outside and inside that may move, with their ranks at the time.
    queues: [BinaryHeap<(i32, u32)>; 2],
    moves: Vec<usize>,
    set: Set,
    /// What a unit of amount is worth in this walk, in crossings.
    price: f64,
    noise: f64,
}

/// Valid only for nodes that the border has touched.
#[derive(Clone, Copy, Default)]
struct Node {
    is_inside: bool,
    /// A node moves once in a walk, which keeps it from going round in circles.
    has_moved: bool,
    rank: i32,
}

#[derive(Clone, Copy, Default)]
struct Set {
    amount: i64,
    passes: i64,
    driving: f64,
    key: u64,
}

/// The most violated set that a walk has seen for one number of loads.
struct Find {
    loads: i64,
    violation: f64,
    moves: usize,
}

impl Walker {
    pub fn new(graph: &Graph) -> Self {
        Self {
            nodes: vec![Node::default(); graph.node_count()],
            is_on_border: vec![false; graph.links.len()],
            touched: Vec::new(),
            queues: Default::default(),
            moves: Vec::new(),
            set: Set::default(),
            price: 0.0,
            noise: 0.0,
        }
    }

    /// Adds what it finds to `cuts`, and returns a measure of the work that it took.
    pub fn walk(
        &mut self,
        traffic: Traffic<'_>,
        start: &Cut,
        random: &mut Random,
        cuts: &mut Vec<Cut>,
    ) -> usize {
        let graph = traffic.graph;
        self.price = graph.crossings_per_amount() * (0.5 + 2.0 * random.unit());
        self.noise = MOST_NOISE * random.unit();
        self.begin(traffic, start, random);

        let loads = (graph.loads(start.amount) + [-1, 0, 0, 1][random.below(4)]).max(1);
        let too_little = graph.room(loads - 1);
        let length = 2 + random.below(MOVES + MOVES_A_LINK * start.border.len());

        let mut finds = Vec::new();
        while self.moves.len() < length {
            let Some(node) = self.choose(self.set.amount <= too_little) else { break };
            self.flip(traffic, node);
            self.nodes[node].has_moved = true;
            self.moves.push(node);

            for exit in graph.exits(node) {
                self.enqueue(traffic, exit.to as usize, random);
            }
            self.note(traffic, &mut finds);
        }

        let work = start.border.len() + 2 * self.moves.len();
        self.finish(traffic, finds, cuts);
        work
    }

    fn begin(&mut self, traffic: Traffic<'_>, start: &Cut, random: &mut Random) {
        self.set = Set { amount: start.amount, passes: 0, driving: 0.0, key: start.key };
        for crossing in start.border.iter() {
            let link = &traffic.graph.links[crossing.link()];
            self.set.passes += link.passes;
            self.set.driving += traffic.driving[crossing.link()];

            self.is_on_border[crossing.link()] = true;
            self.touched.push(crossing.link());
            for (end, &node) in link.ends.iter().enumerate() {
                self.nodes[node as usize].is_inside = end == crossing.inner_end();
            }
        }

        for node in start.links().flat_map(|link| traffic.graph.links[link].ends) {
            self.enqueue(traffic, node as usize, random);
        }
    }

    /// Ranks a node by the crossings that moving it saves, and by the amount that it brings in.
    fn enqueue(&mut self, traffic: Traffic<'_>, node: usize, random: &mut Random) {
        let Node { is_inside, has_moved, .. } = self.nodes[node];
        if has_moved || node == HOME {
            return;
        }

        let graph = traffic.graph;
        let mut amount = if is_inside { -graph.amounts[node] } else { graph.amounts[node] };
        let mut crossings = 0.0;
        for exit in graph.exits(node) {
            let number = exit.crossing.link();
            let sign = 1 - 2 * i64::from(self.is_on_border[number]);
            amount += sign * graph.links[number].amount;
            crossings += sign as f64 * (traffic.driving[number] + graph.links[number].passes as f64);
        }

        let gain = self.price * amount as f64 - crossings + self.noise * (random.unit() - 0.5);
        let rank = (gain * RANKS_A_CROSSING) as i32;
        self.nodes[node].rank = rank;
        self.queues[usize::from(is_inside)].push((rank, node as u32));
    }

    fn choose(&mut self, must_grow: bool) -> Option<usize> {
        let [entering, leaving] = [0, 1].map(|side| self.best(side));

        // A node that shortens the border by much is welcome even in a set that is large enough.
        let is_welcome = entering > leaving && entering > Some((0.5 * RANKS_A_CROSSING) as i32);
        let side = usize::from(!must_grow && !is_welcome);
        self.queues[side].pop().map(|(_, node)| node as usize)
    }

    /// The rank at the head of a queue, once the entries that are out of date are gone.
    fn best(&mut self, side: usize) -> Option<i32> {
        loop {
            let &(rank, node) = self.queues[side].peek()?;
            let node = self.nodes[node as usize];
            if node.rank == rank && !node.has_moved {
                return Some(rank);
            }
            self.queues[side].pop();
        }
    }

    fn flip(&mut self, traffic: Traffic<'_>, node: usize) {
        let graph = traffic.graph;
        let was_inside = self.nodes[node].is_inside;
        self.nodes[node].is_inside = !was_inside;
        self.set.amount += if was_inside { -graph.amounts[node] } else { graph.amounts[node] };

        for exit in graph.exits(node) {
            let number = exit.crossing.link();
            let was_on_border = self.is_on_border[number];
            let sign = 1 - 2 * i64::from(was_on_border);

            self.nodes[exit.to as usize].is_inside = was_inside != was_on_border;
            self.is_on_border[number] = !was_on_border;
            self.touched.push(number);

            self.set.amount += sign * graph.links[number].amount;
            self.set.passes += sign * graph.links[number].passes;
            self.set.driving += sign as f64 * traffic.driving[number];
            self.set.key ^= key_of(number);
        }
    }

    fn note(&self, traffic: Traffic<'_>, finds: &mut Vec<Find>) {
        let loads = traffic.graph.loads(self.set.amount);
        let violation = traffic.graph.need(loads, self.set.passes) as f64 - self.set.driving;
        if violation < traffic.least_violation {
            return;
        }

        let rival = finds.iter().position(|find| find.loads == loads);
        if rival.is_some_and(|rival| finds[rival].violation >= violation)
            || traffic.known.contains(&self.set.key)
        {
            return;
        }
        if let Some(rival) = rival {
            finds.remove(rival);
        }
        finds.push(Find { loads, violation, moves: self.moves.len() });
    }

    /// Walks back to list the borders of the finds, and leaves the lists ready for the next walk.
    fn finish(&mut self, traffic: Traffic<'_>, finds: Vec<Find>, cuts: &mut Vec<Cut>) {
        for &node in &self.moves {
            self.nodes[node].has_moved = false;
        }

        for find in finds.into_iter().rev() {
            for node in self.moves.split_off(find.moves).into_iter().rev() {
                self.flip(traffic, node);
            }
            cuts.push(Cut::new(traffic.graph, self.border(traffic.graph), self.set.amount));
        }

        for link in self.touched.drain(..) {
            self.is_on_border[link] = false;
        }
        self.queues.iter_mut().for_each(BinaryHeap::clear);
        self.moves.clear();
    }

    fn border(&self, graph: &Graph) -> Vec<Crossing> {
        let mut border = Vec::new();
        for &link in self.touched.iter().filter(|&&link| self.is_on_border[link]) {
            let ends_inside = self.nodes[graph.links[link].ends[1] as usize].is_inside;
            border.push(Crossing::new(link, ends_inside.into()));
        }

        border.sort_unstable();
        border.dedup();
        border
    }
}
