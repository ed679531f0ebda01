//! The graph of an instance's streets and turns, which all vehicle types share.
//!
//! A node where all turns are free is one vertex. At any other, each pass has a vertex of its own, and
//! the legal turns link those that arrive to those that leave.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::junctions::Junctions;
use super::search::{Adjacency, Effort, Efforts, Heading, Link};
use crate::model::{Id, Instance, Pass, VehicleSet, checkpoint};

/// The vertex at which a vehicle arrives for something, and the one from which it goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gate {
    pub arrive: usize,
    pub leave: usize,
}

pub struct Roads<'a> {
    pub(super) instance: &'a Instance,
    /// From 0, in the order that the streets mention them. A node's number is also a vertex.
    numbers: HashMap<&'a Id, usize>,
    pub vertices: usize,
    pub links: Vec<Link>,
    /// By street and direction: the position of its link.
    passes: Vec<[u32; 2]>,
    /// For the depots, the ends, the dumps and the stops.
    sites: HashMap<&'a Id, Gate>,
    /// By type: the first type that may enter the same streets.
    profiles: Vec<usize>,
    /// By heading. These and the searches below are made when they are first needed.
    adjacency: [OnceLock<Adjacency>; 2],
    /// By type: the drives from its depot.
    pub(super) outward: Vec<OnceLock<Efforts>>,
    /// By type: the drives to its end, the last dump included.
    pub(super) homeward: Vec<OnceLock<Efforts>>,
}

impl<'a> Roads<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut numbers = HashMap::new();
        for id in instance.streets.iter().flat_map(|street| [&street.from, &street.to]) {
            let next = numbers.len();
            numbers.entry(id).or_insert(next);
        }

        let types = instance.vehicles().len();
        let mut roads = Self {
            instance,
            vertices: numbers.len(),
            numbers,
            links: Vec::with_capacity(instance.passes().count()),
            passes: vec![[u32::MAX; 2]; instance.streets.len()],
            sites: HashMap::new(),
            profiles: profiles(instance),
            adjacency: Default::default(),
            outward: vec![OnceLock::new(); types],
            homeward: vec![OnceLock::new(); types],
        };

        let junctions = Junctions::new(instance);
        let has_rules = roads.nodes_with_rules(&junctions);
        roads.add_sites(&has_rules);
        roads.link_passes(&has_rules);
        roads.link_sites();
        roads.link_turns(&junctions);
        roads
    }

    pub fn node_count(&self) -> usize {
        self.numbers.len()
    }

    /// Whether a vertex is a whole node, at which turns are free.
    pub fn is_node(&self, vertex: usize) -> bool {
        vertex < self.numbers.len()
    }

    /// A pass that no vehicle may make has no vertices of its own, and gets those of its nodes.
    pub fn pass(&self, pass: Pass) -> Gate {
        let (street, direction) = pass;
        if let Some(link) = self.links.get(self.passes[street][direction as usize] as usize) {
            return Gate { arrive: link.from, leave: link.to };
        }

        let (from, to) = self.instance.ends(pass);
        Gate { arrive: self.numbers[from], leave: self.numbers[to] }
    }

    /// A depot, an end, a dump or a stop, if a street touches it.
    pub fn site(&self, node: &Id) -> Option<Gate> {
        self.sites.get(node).copied()
    }

    /// The first type that may enter the same streets as this one. The two have the same drives.
    pub fn profile(&self, vehicle: usize) -> usize {
        self.profiles[vehicle]
    }

    pub(super) fn adjacency(&self, heading: Heading) -> &Adjacency {
        self.adjacency[heading as usize].get_or_init(|| Adjacency::new(self.vertices, &self.links, heading))
    }

    /// A type's best drive between each vertex and any of the sources.
    pub(in crate::model) fn search(
        &self,
        vehicle: usize,
        heading: Heading,
        sources: &[(usize, Effort)],
    ) -> Efforts {
        let weigh = |link: &Link| link.open_to.contains(vehicle).then(|| link.effort());
        self.adjacency(heading).search(&self.links, sources, weigh)
    }

    /// By node: whether some turn there costs something, takes time or is not allowed.
    fn nodes_with_rules(&self, junctions: &Junctions<'_>) -> Vec<bool> {
        let mut has_rules = vec![false; self.numbers.len()];
        if self.instance.turns.is_empty() {
            return has_rules;
        }

        for pass in self.instance.passes() {
            checkpoint();
            let node = self.numbers[self.instance.ends(pass).1];
            if !has_rules[node] {
                has_rules[node] = junctions.onward(pass).iter().any(|&next| !junctions.is_free(pass, next));
            }
        }
        has_rules
    }

    /// The node itself, or a new vertex if the node has rules.
    fn vertex_at(&mut self, node: usize, has_rules: &[bool]) -> usize {
        if !has_rules[node] {
            return node;
        }
        self.vertices += 1;
        self.vertices - 1
    }

    fn add_sites(&mut self, has_rules: &[bool]) {
        for node in site_nodes(self.instance) {
            if let Some(&number) = self.numbers.get(node)
                && !self.sites.contains_key(node)
            {
                let arrive = self.vertex_at(number, has_rules);
                self.sites.insert(node, Gate { arrive, leave: number });
            }
        }
    }

    fn link_passes(&mut self, has_rules: &[bool]) {
        let instance = self.instance;
        for pass in instance.passes() {
            checkpoint();
            let (index, direction) = pass;
            let street = &instance.streets[index];
            let (from, to) = street.ends(direction);

            let link = Link {
                from: self.vertex_at(self.numbers[from], has_rules),
                to: self.vertex_at(self.numbers[to], has_rules),
                cost: street.driving_cost(direction),
                time: street.driving_time(direction),
                open_to: street.open_to,
                along: Some((index as u32, direction)),
            };
            self.passes[index][direction as usize] = self.links.len() as u32;
            self.links.push(link);

            // Setting out from a site, and stopping at one, are no turns.
            if let Some(site) = self.site(from) {
                self.join(site.leave, link.from, Effort::default(), street.open_to);
            }
            if let Some(site) = self.site(to) {
                self.join(link.to, site.arrive, Effort::default(), street.open_to);
            }
        }
    }

    /// A vehicle that has done one thing at a site may do the next there too.
    fn link_sites(&mut self) {
        for node in site_nodes(self.instance) {
            if let Some(site) = self.site(node) {
                self.join(site.leave, site.arrive, Effort::default(), self.instance.all_vehicles());
            }
        }
    }

    fn link_turns(&mut self, junctions: &Junctions<'_>) {
        for pass in self.instance.passes() {
            checkpoint();
            let from = self.pass(pass).leave;
            if self.is_node(from) {
                continue;
            }

            for &next in junctions.onward(pass) {
                let turn = junctions.turn(pass, next);
                self.join(from, self.pass(next).arrive, turn.effort, turn.open_to);
            }
        }
    }

    /// Links two vertices of one node, unless they are the same or nobody may go that way.
    fn join(&mut self, from: usize, to: usize, effort: Effort, open_to: VehicleSet) {
        if from != to && !open_to.is_empty() {
            self.links.push(Link { from, to, cost: effort.cost, time: effort.time, open_to, along: None });
        }
    }
}

fn site_nodes(instance: &Instance) -> impl Iterator<Item = &Id> {
    let stops = itertools::Itertools::unique(instance.stops.iter().map(|stop| &stop.at));
    instance.sites().chain(stops)
}

fn profiles(instance: &Instance) -> Vec<usize> {
    let all = instance.all_vehicles();

    // By type: the types that every street so far treats as it treats this one.
    let mut alike = vec![all; instance.vehicles().len()];
    for street in instance.streets.iter().filter(|street| street.open_to != all) {
        for (vehicle, alike) in alike.iter_mut().enumerate() {
            let may_enter = street.open_to.contains(vehicle);
            *alike = if may_enter { *alike & street.open_to } else { alike.without(street.open_to) };
        }
    }
    alike.iter().map(|alike| alike.0.trailing_zeros() as usize).collect()
}
