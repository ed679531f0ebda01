//! Every legal movement as a directed graph, with exact distances from the depot and to a route's end.
//!
//! A node where all turns are free is one vertex. At any other, each pass has a vertex of its own, and
//! the legal turns link those that arrive to those that leave.

mod drives;
mod junctions;
mod landmarks;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

pub(super) use drives::{Drive, DriveFinder, Start};
pub use junctions::Junctions;

use super::{Amount, Id, Instance, Pass, checkpoint};

/// A pass along a street, or without one a turn.
#[derive(Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub cost: Amount,
    pub pass: Option<Pass>,
}

/// The vertex at which a vehicle arrives for something, and the one from which it goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gate {
    pub arrive: usize,
    pub leave: usize,
}

pub struct Roads<'a> {
    instance: &'a Instance,
    /// From 0, in the order that the streets mention them. A node's number is also a vertex.
    numbers: HashMap<&'a Id, usize>,
    pub vertices: usize,
    pub links: Vec<Link>,
    /// By street and direction.
    passes: Vec<[Gate; 2]>,
    /// For the depot, the dumps and the end.
    sites: HashMap<&'a Id, Gate>,
    /// By vertex; `None` where no legal drive exists.
    from_depot: Vec<Option<Amount>>,
    /// The last dump included.
    to_end: Vec<Option<Amount>>,
}

impl<'a> Roads<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut numbers = HashMap::new();
        for id in instance.streets.iter().flat_map(|street| [&street.from, &street.to]) {
            let next = numbers.len();
            numbers.entry(id).or_insert(next);
        }
        let (vertices, passes) =
            (numbers.len(), vec![[Gate { arrive: 0, leave: 0 }; 2]; instance.streets.len()]);
        let mut roads = Self {
            instance,
            numbers,
            vertices,
            links: Vec::new(),
            passes,
            sites: HashMap::new(),
            from_depot: Vec::new(),
            to_end: Vec::new(),
        };
        roads.link_up();
        roads.measure();
        roads
    }

    pub fn node_count(&self) -> usize {
        self.numbers.len()
    }

    pub fn has_node(&self, node: &Id) -> bool {
        self.numbers.contains_key(node)
    }

    /// Whether a vertex is a whole node, at which turns are free.
    pub fn is_node(&self, vertex: usize) -> bool {
        vertex < self.numbers.len()
    }

    pub fn pass(&self, (street, direction): Pass) -> Gate {
        self.passes[street][direction as usize]
    }

    /// The depot, a dump or the end, if a street touches it.
    pub fn site(&self, node: &Id) -> Option<Gate> {
        self.sites.get(node).copied()
    }

    pub fn drive_out(&self, vertex: usize) -> Option<Amount> {
        self.from_depot[vertex]
    }

    /// The cheapest route that serves only this pass, if there is one.
    pub fn round_trip(&self, pass: Pass) -> Option<Amount> {
        let gate = self.pass(pass);
        Some(
            self.from_depot[gate.arrive]?
                + self.instance.streets[pass.0].serving_cost(pass.1)
                + self.to_end[gate.leave]?,
        )
    }

    /// No shortest drive between two places that a route can visit costs more.
    pub fn longest_drive(&self) -> Amount {
        let instance = self.instance;
        if self.vertices > self.numbers.len()
            || !instance.dumps.is_empty()
            || instance.end() != Some(&instance.depot)
        {
            // A drive need not be possible by way of the depot here, but it leaves each vertex once at most.
            let mut dearest = vec![Amount::ZERO; self.vertices];
            self.links.iter().for_each(|link| dearest[link.from] = dearest[link.from].max(link.cost));
            return dearest.into_iter().sum::<Amount>().times(2)
                + instance.dumps.iter().map(|dump| dump.cost).max().unwrap_or_default();
        }
        let both = self.from_depot.iter().zip(&self.to_end).filter_map(|(out, home)| out.zip(*home));
        let (out, home) =
            both.fold((Amount::ZERO, Amount::ZERO), |most, (out, home)| (most.0.max(out), most.1.max(home)));
        out + home
    }

    fn link_up(&mut self) {
        let (instance, junctions) = (self.instance, Junctions::new(self.instance));
        let turns = |pass| junctions.onward(pass).iter().map(move |&next| (pass, next));
        let turns: Vec<_> = instance
            .passes()
            .flat_map(turns)
            .inspect(|_| checkpoint())
            .map(|(pass, next)| (pass, next, junctions.cost(pass, next)))
            .collect();
        let mut has_rules = vec![false; self.numbers.len()];
        for (pass, ..) in turns.iter().filter(|turn| turn.2 != Some(Amount::ZERO)) {
            has_rules[self.numbers[instance.ends(*pass).1]] = true;
        }
        let mut vertex_at = |node: usize| {
            self.vertices += usize::from(has_rules[node]);
            if has_rules[node] { self.vertices - 1 } else { node }
        };
        for node in instance.sites() {
            if let Some(&number) = self.numbers.get(node) {
                self.sites.entry(node).or_insert_with(|| Gate { arrive: vertex_at(number), leave: number });
            }
        }
        for pass in instance.passes() {
            checkpoint();
            let (from, to) = instance.ends(pass);
            let gate = Gate { arrive: vertex_at(self.numbers[from]), leave: vertex_at(self.numbers[to]) };
            self.passes[pass.0][pass.1 as usize] = gate;
            self.links.push(Link {
                from: gate.arrive,
                to: gate.leave,
                cost: instance.streets[pass.0].driving_cost(pass.1),
                pass: Some(pass),
            });
            // Setting out from a site, and stopping at one, are no turns.
            self.links
                .extend(self.sites.get(from).and_then(|site| turn(site.leave, gate.arrive, Amount::ZERO)));
            self.links
                .extend(self.sites.get(to).and_then(|site| turn(gate.leave, site.arrive, Amount::ZERO)));
        }
        self.links.extend(
            instance
                .sites()
                .filter_map(|node| self.sites.get(node))
                .filter_map(|site| turn(site.leave, site.arrive, Amount::ZERO)),
        );
        for (pass, next, cost) in turns {
            let link = cost.and_then(|cost| turn(self.pass(pass).leave, self.pass(next).arrive, cost));
            self.links.extend(link);
        }
    }

    fn measure(&mut self) {
        let (mut leaving, mut entering) = (vec![Vec::new(); self.vertices], vec![Vec::new(); self.vertices]);
        for link in &self.links {
            leaving[link.from].push((link.to, link.cost));
            entering[link.to].push((link.from, link.cost));
        }
        let instance = self.instance;
        self.from_depot =
            distances(&leaving, self.site(&instance.depot).map(|depot| (Amount::ZERO, depot.leave)));
        self.to_end = match instance.end() {
            Some(end) => distances(&entering, self.site(end).map(|end| (Amount::ZERO, end.arrive))),
            None => vec![Some(Amount::ZERO); self.vertices],
        };
        if !instance.dumps.is_empty() {
            let by_dump = |dump: &super::Dump| {
                self.site(&dump.at).and_then(|gate| Some((dump.cost + self.to_end[gate.leave]?, gate.arrive)))
            };
            self.to_end = distances(&entering, instance.dumps.iter().filter_map(by_dump).collect::<Vec<_>>());
        }
    }
}

/// `None` at a node that is a single vertex.
fn turn(from: usize, to: usize, cost: Amount) -> Option<Link> {
    (from != to).then_some(Link { from, to, cost, pass: None })
}

/// By vertex: the cheapest way from any of the sources, each of which starts at a cost.
pub(super) fn distances(
    links: &[Vec<(usize, Amount)>],
    sources: impl IntoIterator<Item = (Amount, usize)>,
) -> Vec<Option<Amount>> {
    let mut settled = vec![None; links.len()];
    let mut queue: BinaryHeap<_> = sources.into_iter().map(Reverse).collect();
    while let Some(Reverse((distance, vertex))) = queue.pop() {
        if settled[vertex].is_none() {
            checkpoint();
            settled[vertex] = Some(distance);
            queue.extend(links[vertex].iter().map(|&(next, cost)| Reverse((distance + cost, next))));
        }
    }
    settled
}
