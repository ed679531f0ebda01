//! Dijkstra's search, a vertex at a time, with its memory kept from one run to the next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::weight::{NO_PATH, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub cost: Weight,
}

/// An edge or a shortcut, as one of its ends sees it.
#[derive(Clone, Copy, Default)]
pub struct Link {
    /// The other end.
    pub vertex: u32,
    pub cost: Weight,
    pub origin: u32,
}

impl Link {
    pub fn vertex(&self) -> usize {
        self.vertex as usize
    }
}

const NO_PARENT: (u32, u32) = (u32::MAX, 0);

/// The shortest paths that a finished search found.
pub struct Tree {
    parents: Box<[(u32, u32)]>,
}

impl Tree {
    /// The origins of the links between a vertex and the source, starting at the vertex.
    pub fn trail(&self, vertex: usize) -> impl Iterator<Item = u32> {
        trail(&self.parents, vertex)
    }
}

fn trail(parents: &[(u32, u32)], vertex: usize) -> impl Iterator<Item = u32> {
    let parent = |vertex: usize| Some(parents[vertex]).filter(|&parent| parent != NO_PARENT);
    std::iter::successors(parent(vertex), move |&(vertex, _)| parent(vertex as usize))
        .map(|(_, origin)| origin)
}

pub struct Search {
    distances: Vec<Weight>,
    /// The vertex before each one that was reached, and the origin of the link from it.
    parents: Vec<(u32, u32)>,
    reached: Vec<u32>,
    /// A distance above a vertex, so that one comparison orders them.
    queue: BinaryHeap<Reverse<u128>>,
}

impl Search {
    pub fn new(vertices: usize) -> Self {
        Self {
            distances: vec![NO_PATH; vertices],
            parents: vec![(0, 0); vertices],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Begins afresh from these vertices, each at its own distance.
    pub fn start(&mut self, sources: impl IntoIterator<Item = (usize, Weight)>) {
        self.reached.drain(..).for_each(|vertex| self.distances[vertex as usize] = NO_PATH);
        self.queue.clear();
        sources.into_iter().for_each(|(vertex, distance)| self.reach(vertex, distance, NO_PARENT));
    }

    /// The nearest vertex that is not yet settled, and its distance. Nothing beyond `radius` is reached.
    #[inline]
    pub fn settle<'a, L: IntoIterator<Item = &'a Link>>(
        &mut self,
        links: impl Fn(usize) -> L,
        radius: Weight,
    ) -> Option<(usize, Weight)> {
        loop {
            let Reverse(key) = self.queue.pop()?;
            let at = key as usize;
            let distance = (key >> 64) as Weight;

            // A vertex is queued again when a shorter path is found, which leaves its old entry stale.
            if distance == self.distances[at] {
                for link in links(at).into_iter().filter(|link| distance + link.cost <= radius) {
                    self.reach(link.vertex(), distance + link.cost, (at as u32, link.origin));
                }
                return Some((at, distance));
            }
        }
    }

    /// Settles every vertex that can be reached.
    pub fn finish<'a>(&mut self, links: impl Fn(usize) -> &'a [Link]) {
        while self.settle(&links, NO_PATH).is_some() {}
    }

    /// The distance from one vertex to another, for which it goes no farther than it must.
    pub fn seek<'a>(&mut self, from: usize, to: usize, links: impl Fn(usize) -> &'a [Link]) -> Weight {
        self.start([(from, 0)]);
        while self.frontier() < self.distance(to) {
            self.settle(&links, NO_PATH);
        }
        self.distance(to)
    }

    pub fn tree(&self) -> Tree {
        let parent =
            |vertex: usize| if self.distances[vertex] < NO_PATH { self.parents[vertex] } else { NO_PARENT };
        Tree { parents: (0..self.parents.len()).map(parent).collect() }
    }

    /// No vertex that is still to be settled is nearer than this.
    pub fn frontier(&self) -> Weight {
        self.queue.peek().map_or(NO_PATH, |Reverse(key)| (key >> 64) as Weight)
    }

    pub fn distance(&self, vertex: usize) -> Weight {
        self.distances[vertex]
    }

    /// The origins of the links between a vertex and the source, starting at the vertex.
    pub fn trail(&self, vertex: usize) -> impl Iterator<Item = u32> {
        trail(&self.parents, vertex)
    }

    #[inline]
    fn reach(&mut self, vertex: usize, distance: Weight, parent: (u32, u32)) {
        if distance < self.distances[vertex] {
            if self.distances[vertex] == NO_PATH {
                self.reached.push(vertex as u32);
            }
            self.distances[vertex] = distance;
            self.parents[vertex] = parent;
            self.queue.push(Reverse((distance as u128) << 64 | vertex as u128));
        }
    }
}
