//! The cheapest perfect matching in a sparse graph (Edmonds, 1965).
//!
//! One alternating tree grows at a time. As its clock runs, the duals of its even nodes rise and those of its
//! odd nodes fall, and a queue holds the times at which an edge becomes tight or a blossom must be opened.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::network::Cost;

const NONE: usize = usize::MAX;

/// How fast a dual changes with the clock.
const EVEN: Cost = 1;
const ODD: Cost = -1;
const OUTSIDE: Cost = 0;

/// A vertex, or a blossom: an odd cycle of nodes that acts as one.
#[derive(Clone, Default)]
struct Node {
    parent: Option<usize>,
    /// The vertex that may be matched outside it.
    base: usize,
    /// Round the cycle, from the one that holds the base.
    children: Vec<usize>,
    /// The edge from each child to the next. Those at odd places are matched.
    links: Vec<[usize; 2]>,
    /// For an odd node: the edge by which the tree reached it.
    entry: [usize; 2],
    /// A blossom's own. A vertex's includes those of all blossoms around it.
    dual: Dual,
}

#[derive(Clone, Copy, Default)]
struct Dual {
    at_start: Cost,
    rate: Cost,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Tight { from: usize, to: usize, cost: Cost },
    Open { blossom: usize },
}

struct Forest<'a> {
    edges: &'a [Vec<(usize, Cost)>],
    /// The vertices come first.
    nodes: Vec<Node>,
    /// By vertex: the outermost node around it.
    tops: Vec<usize>,
    mates: Vec<usize>,
    now: Cost,
    events: BinaryHeap<Reverse<(Cost, Event)>>,
    /// The nodes whose duals have moved with this tree.
    moving: Vec<usize>,
}

/// Each vertex's mate. `edges` lists each edge at both its ends. `None` if there is no perfect matching, or if
/// `stopped` says so.
pub fn cheapest_matching(edges: &[Vec<(usize, Cost)>], stopped: &dyn Fn() -> bool) -> Option<Vec<usize>> {
    let count = edges.len();
    let mut forest = Forest {
        edges,
        nodes: (0..count).map(|base| Node { base, ..Node::default() }).collect(),
        tops: (0..count).collect(),
        mates: vec![NONE; count],
        now: 0,
        events: BinaryHeap::new(),
        moving: Vec::new(),
    };

    for root in 0..count {
        if forest.mates[root] == NONE {
            forest.match_root(root, stopped)?;
        }
    }
    Some(forest.mates)
}

impl Forest<'_> {
    fn match_root(&mut self, root: usize, stopped: &dyn Fn() -> bool) -> Option<()> {
        self.label(root, EVEN);

        loop {
            let Reverse((time, event)) = self.events.pop()?;
            if stopped() {
                return None;
            }
            // Whatever changes an event's time queues it again.
            if self.time_of(event) != Some(time) {
                continue;
            }

            self.now = time;
            match event {
                Event::Open { blossom } => self.open(blossom),
                Event::Tight { from, to, .. } if self.nodes[to].dual.rate == EVEN => self.shrink(from, to),
                Event::Tight { from, to, .. } => {
                    let reached = self.tops[to];
                    let mate = self.mates[self.nodes[reached].base];
                    if mate == NONE {
                        self.augment(from, to);
                        break;
                    }
                    self.nodes[reached].entry = [from, to];
                    self.label(reached, ODD);
                    self.label(self.tops[mate], EVEN);
                }
            }
        }

        for node in std::mem::take(&mut self.moving) {
            self.set_rate(node, OUTSIDE);
        }
        self.events.clear();
        self.now = 0;
        Some(())
    }

    /// Costs count twice, which keeps all times whole.
    fn time_of(&self, event: Event) -> Option<Cost> {
        match event {
            Event::Open { blossom } => {
                let dual = self.nodes[blossom].dual;
                (dual.rate == ODD).then_some(dual.at_start)
            }
            Event::Tight { from, to, cost } => {
                let [one, other] = [from, to].map(|vertex| self.nodes[vertex].dual);
                let is_closing = one.rate == EVEN && other.rate != ODD && self.tops[from] != self.tops[to];
                is_closing.then(|| (2 * cost - one.at_start - other.at_start) / (one.rate + other.rate))
            }
        }
    }

    fn queue(&mut self, event: Event) {
        if let Some(time) = self.time_of(event) {
            self.events.push(Reverse((time, event)));
        }
    }

    fn set_rate(&mut self, node: usize, rate: Cost) {
        let dual = &mut self.nodes[node].dual;
        dual.at_start += (dual.rate - rate) * self.now;
        dual.rate = rate;
        if rate != OUTSIDE {
            self.moving.push(node);
        }
    }

    /// Makes a node an outermost one of this kind, and queues what follows from that.
    fn label(&mut self, top: usize, rate: Cost) {
        let mut changed = Vec::new();
        let mut inside = vec![top];
        while let Some(node) = inside.pop() {
            inside.extend(&self.nodes[node].children);
            if node < self.tops.len() {
                self.tops[node] = top;
                if self.nodes[node].dual.rate != rate {
                    self.set_rate(node, rate);
                    changed.push(node);
                }
            }
        }

        if top >= self.tops.len() {
            self.set_rate(top, rate);
            self.queue(Event::Open { blossom: top });
        }
        let edges = self.edges;
        for vertex in changed {
            for &(other, cost) in &edges[vertex] {
                let [from, to] = if rate == EVEN { [vertex, other] } else { [other, vertex] };
                self.queue(Event::Tight { from, to, cost });
            }
        }
    }

    /// The edges from the even node around this vertex up to the root, each from its lower end.
    fn way_to_root(&self, mut vertex: usize) -> Vec<[usize; 2]> {
        let mut way = Vec::new();
        loop {
            let base = self.nodes[self.tops[vertex]].base;
            let mate = self.mates[base];
            if mate == NONE {
                return way;
            }
            let [upper, lower] = self.nodes[self.tops[mate]].entry;
            way.extend([[base, mate], [lower, upper]]);
            vertex = upper;
        }
    }

    /// Makes a blossom of the cycle that an edge between two even nodes closes.
    fn shrink(&mut self, from: usize, to: usize) {
        let mut down = self.way_to_root(from);
        let mut up = self.way_to_root(to);
        while !down.is_empty() && down.last() == up.last() {
            down.pop();
            up.pop();
        }

        let mut links: Vec<[usize; 2]> =
            down.into_iter().rev().map(|[lower, upper]| [upper, lower]).collect();
        links.push([from, to]);
        links.extend(up);
        let children: Vec<usize> = links.iter().map(|link| self.tops[link[0]]).collect();

        let blossom = self.nodes.len();
        for &child in &children {
            self.nodes[child].parent = Some(blossom);
            if child >= self.tops.len() {
                self.set_rate(child, OUTSIDE);
            }
        }
        self.nodes.push(Node { base: self.nodes[children[0]].base, children, links, ..Node::default() });
        self.label(blossom, EVEN);
    }

    /// Replaces an odd blossom whose dual has run out by its children. The tree keeps those on the way of even
    /// length from its entry to its base.
    fn open(&mut self, blossom: usize) {
        let mut entry = self.nodes[blossom].entry;
        let mut place = self.place_in(blossom, entry[1]);
        self.set_rate(blossom, OUTSIDE);

        let children = std::mem::take(&mut self.nodes[blossom].children);
        let links = std::mem::take(&mut self.nodes[blossom].links);
        let mut rates = vec![OUTSIDE; children.len()];
        loop {
            rates[place] = ODD;
            self.nodes[children[place]].entry = entry;
            if place == 0 {
                break;
            }

            if place % 2 == 1 {
                rates[place + 1] = EVEN;
                entry = links[place + 1];
                place = (place + 2) % children.len();
            } else {
                rates[place - 1] = EVEN;
                entry = [links[place - 2][1], links[place - 2][0]];
                place -= 2;
            }
        }

        for (child, rate) in children.into_iter().zip(rates) {
            self.nodes[child].parent = None;
            self.label(child, rate);
        }
    }

    /// The place of the child that holds a vertex.
    fn place_in(&self, blossom: usize, vertex: usize) -> usize {
        let mut child = vertex;
        while let Some(parent) = self.nodes[child].parent
            && parent != blossom
        {
            child = parent;
        }
        self.nodes[blossom].children.iter().position(|&known| known == child).unwrap_or(0)
    }

    /// Matches an edge to a single vertex, and swaps the matched and unmatched edges from there to the root.
    fn augment(&mut self, from: usize, to: usize) {
        let unmatched = self.way_to_root(from).into_iter().skip(1).step_by(2);
        let mut new_bases = Vec::new();
        for [one, other] in unmatched.chain([[from, to]]) {
            self.mates[one] = other;
            self.mates[other] = one;
            new_bases.extend([(self.tops[one], one), (self.tops[other], other)]);
        }

        while let Some((node, base)) = new_bases.pop() {
            if self.nodes[node].base == base {
                continue;
            }
            let place = self.place_in(node, base);
            let blossom = &mut self.nodes[node];
            blossom.base = base;
            blossom.children.rotate_left(place);
            blossom.links.rotate_left(place);

            new_bases.push((blossom.children[0], base));
            for place in (1..blossom.links.len()).step_by(2) {
                let [one, other] = blossom.links[place];
                self.mates[one] = other;
                self.mates[other] = one;
                new_bases.extend([(blossom.children[place], one), (blossom.children[place + 1], other)]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::random::Random;

    #[test]
    fn no_matching_is_cheaper() {
        const COUNT: usize = 12;
        let mut random = Random::new(1);

        for _ in 0..300 {
            // Points in a plane form the odd clusters that take blossoms.
            let points: Vec<[usize; 2]> = (0..COUNT).map(|_| [random.below(30), random.below(30)]).collect();
            let cost = |one: usize, other: usize| {
                (points[one][0].abs_diff(points[other][0]) + points[one][1].abs_diff(points[other][1]))
                    as Cost
            };
            let edges_of = |one| {
                (0..COUNT).filter(|&other| other != one).map(|other| (other, cost(one, other))).collect()
            };
            let mates = cheapest_matching(&(0..COUNT).map(edges_of).collect::<Vec<_>>(), &|| false).unwrap();

            // By set of vertices, the cost of its cheapest matching.
            let mut least = vec![0; 1 << COUNT];
            for set in (1..least.len()).filter(|set| set.count_ones() % 2 == 0) {
                let first = set.trailing_zeros() as usize;
                let others = (first + 1..COUNT).filter(|other| set >> other & 1 == 1);
                least[set] = others
                    .map(|other| cost(first, other) + least[set ^ 1 << first ^ 1 << other])
                    .min()
                    .unwrap();
            }

            assert!((0..COUNT).all(|one| mates[one] != one && mates[mates[one]] == one));
            assert_eq!((0..COUNT).map(|one| cost(one, mates[one])).sum::<Cost>(), 2 * least[least.len() - 1]);
        }
    }
}
