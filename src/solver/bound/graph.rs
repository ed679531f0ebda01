//! The graph in which cuts are searched: what a relaxation's home can reach, less its loops and dead ends.
//!
//! Nothing is lost with a dead end. Its street is a cut by itself, which takes the street's whole cost, and any
//! other cut is at its best with the dead end on the same side as the node that it hangs from.

use crate::model::{Edge, HOME, Measure, Relaxation};

/// Amounts are scaled down to this many bits, so that sums of them fit 64.
const AMOUNT_BITS: u32 = 56;

pub struct Graph {
    pub links: Vec<Link>,
    /// By node: twice its own amount and its dead ends', and once that of each link.
    pub amounts: Vec<i64>,
    /// Twice the capacity, to match.
    capacity: i64,
    has_open_routes: bool,
    /// Whether potentials can raise the bound.
    pub is_directed: bool,
    /// By node of the relaxation: the node that it is, or hangs from. `None` if home cannot reach it.
    pub places: Vec<Option<usize>>,
    /// The edges of dead ends that every plan must drive.
    pub dead_ends: Vec<usize>,
    first_exits: Vec<u32>,
    exits: Vec<Exit>,
}

/// An edge of the relaxation that is left in the graph.
pub struct Link {
    pub edge: usize,
    pub ends: [u32; 2],
    pub passes: i64,
    pub amount: i64,
}

/// A link as seen from one of its ends.
#[derive(Clone, Copy, Default)]
pub struct Exit {
    pub crossing: Crossing,
    pub to: u32,
}

/// A link, and which of its two ends is inside a set of nodes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Crossing(u32);

impl Crossing {
    pub fn new(link: usize, inner_end: usize) -> Self {
        Self((2 * link + inner_end) as u32)
    }

    /// The same link for the set of all other nodes.
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    pub fn link(self) -> usize {
        (self.0 / 2) as usize
    }

    #[inline]
    pub fn inner_end(self) -> usize {
        (self.0 % 2) as usize
    }
}

impl Graph {
    pub fn new(relaxation: &Relaxation) -> Self {
        let edges = &relaxation.edges;
        let measure = tightest(&relaxation.measures);
        let is_directed = !relaxation.has_open_routes && !edges.iter().all(is_symmetric);

        let mut remains = Remains::new(relaxation, measure);
        remains.remove_dead_ends(edges, measure, is_directed);
        let (nodes, places) = remains.number_nodes(edges);

        // Amounts are rounded down and the capacity up, so a cut never needs more here than in truth.
        let shift = (measure.total().max(measure.capacity).ilog2() + 1).saturating_sub(AMOUNT_BITS);
        let scaled = |amount: i128| (amount >> shift) as i64;
        let mut graph = Self {
            links: Vec::new(),
            amounts: nodes.iter().map(|&node| 2 * scaled(remains.amounts[node])).collect(),
            capacity: 2 * scaled(measure.capacity + (1 << shift) - 1),
            has_open_routes: relaxation.has_open_routes,
            is_directed,
            places,
            dead_ends: remains.driven,
            first_exits: Vec::new(),
            exits: Vec::new(),
        };

        for &node in &nodes {
            for &edge in remains.edges_at[node].iter().filter(|&&edge| edges[edge].ends[0] == node) {
                let ends = edges[edge].ends.map(|end| graph.places[end].unwrap_or(HOME) as u32);
                let amount = scaled(measure.on_edges[edge]);
                graph.links.push(Link { edge, ends, passes: edges[edge].passes() as i64, amount });
            }
        }
        graph.list_exits();
        graph
    }

    fn list_exits(&mut self) {
        let mut by_node = vec![Vec::new(); self.amounts.len()];
        for (number, link) in self.links.iter().enumerate() {
            for (end, &node) in link.ends.iter().enumerate() {
                by_node[node as usize]
                    .push(Exit { crossing: Crossing::new(number, end), to: link.ends[1 - end] });
                self.amounts[node as usize] += link.amount;
            }
        }

        self.first_exits.push(0);
        for exits in by_node {
            self.exits.extend(exits);
            self.first_exits.push(self.exits.len() as u32);
        }
    }

    pub fn node_count(&self) -> usize {
        self.amounts.len()
    }

    #[inline]
    pub fn exits(&self, node: usize) -> &[Exit] {
        &self.exits[self.first_exits[node] as usize..self.first_exits[node + 1] as usize]
    }

    /// The loads that a set needs. Its amount is that of its nodes and of the links on its border.
    #[inline]
    pub fn loads(&self, amount: i64) -> i64 {
        (amount + self.capacity - 1) / self.capacity
    }

    /// The largest amount that this many loads hold.
    pub fn room(&self, loads: i64) -> i64 {
        loads * self.capacity
    }

    /// The crossings of a border that each unit of amount inside it causes.
    pub fn crossings_per_amount(&self) -> f64 {
        (if self.has_open_routes { 1.0 } else { 2.0 }) / self.capacity as f64
    }

    /// How often a border with this many serving passes must be driven across.
    #[inline]
    pub fn need(&self, loads: i64, passes: i64) -> i64 {
        if self.has_open_routes { (loads - passes).max(0) } else { (2 * loads - passes).max(passes & 1) }
    }
}

/// The measure that takes the most loads. The checker then gives each cut the most that any measure takes.
fn tightest(measures: &[Measure]) -> &Measure {
    let fill = |measure: &Measure| measure.total() as f64 / measure.capacity as f64;
    measures.iter().fold(&measures[0], |most, other| if fill(other) > fill(most) { other } else { most })
}

/// Whether an edge is the same from both ends.
fn is_symmetric(edge: &Edge) -> bool {
    let serves_alike = edge.free_passes == 0 || edge.serving[0] == edge.serving[1];
    let is_loop = edge.ends[0] == edge.ends[1];
    is_loop
        || edge.driving[0] == edge.driving[1] && edge.fixed_passes[0] == edge.fixed_passes[1] && serves_alike
}

/// The relaxation's graph while its dead ends are removed.
struct Remains {
    edges_at: Vec<Vec<usize>>,
    /// By node, with its loops and with the dead ends that hang from it.
    amounts: Vec<i128>,
    /// Each removed node and the one that it hung from, in the order of removal.
    removed: Vec<[usize; 2]>,
    driven: Vec<usize>,
}

impl Remains {
    fn new(relaxation: &Relaxation, measure: &Measure) -> Self {
        let mut edges_at = vec![Vec::new(); relaxation.node_count];
        let mut amounts = measure.at_nodes.clone();

        for (number, &Edge { ends: [from, to], .. }) in relaxation.edges.iter().enumerate() {
            if from == to {
                amounts[from] += measure.on_edges[number];
            } else {
                edges_at[from].push(number);
                edges_at[to].push(number);
            }
        }
        Self { edges_at, amounts, removed: Vec::new(), driven: Vec::new() }
    }

    fn remove_dead_ends(&mut self, edges: &[Edge], measure: &Measure, is_directed: bool) {
        let mut is_removed = vec![false; edges.len()];
        let mut degrees: Vec<usize> = self.edges_at.iter().map(Vec::len).collect();
        let mut waiting: Vec<usize> = (0..degrees.len()).collect();

        while let Some(node) = waiting.pop() {
            if node == HOME || degrees[node] != 1 {
                continue;
            }
            let Some(&number) = self.edges_at[node].iter().find(|&&edge| !is_removed[edge]) else { continue };
            let edge = &edges[number];
            if is_directed && !is_symmetric(edge) {
                continue;
            }

            let amount = self.amounts[node] + measure.on_edges[number];
            if amount > 0 || edge.passes() > 0 {
                self.driven.push(number);
            }

            let stem = edge.ends[0] + edge.ends[1] - node;
            self.amounts[stem] += amount;
            self.removed.push([node, stem]);
            is_removed[number] = true;
            degrees[node] = 0;
            degrees[stem] -= 1;
            waiting.push(stem);
        }

        for edges in &mut self.edges_at {
            edges.retain(|&edge| !is_removed[edge]);
        }
    }

    /// The nodes that are left, breadth first so that neighbours are near in memory, and each node's place.
    fn number_nodes(&mut self, edges: &[Edge]) -> (Vec<usize>, Vec<Option<usize>>) {
        let mut places = vec![None; self.edges_at.len()];
        let mut nodes = vec![HOME];
        places[HOME] = Some(HOME);

        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            for end in self.edges_at[node].iter().flat_map(|&edge| edges[edge].ends) {
                if places[end].is_none() {
                    places[end] = Some(nodes.len());
                    nodes.push(end);
                }
            }
            next += 1;
        }

        for &[node, stem] in self.removed.iter().rev() {
            places[node] = places[stem];
        }
        self.driven.retain(|&edge| places[edges[edge].ends[0]].is_some());
        (nodes, places)
    }
}
