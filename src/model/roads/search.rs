//! Dijkstra's search over links, in exact decimals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use crate::model::{Amount, Direction, Pass, VehicleSet, checkpoint};

/// A pass along a street, or without one a turn.
#[derive(Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub cost: Amount,
    pub time: Amount,
    pub open_to: VehicleSet,
    /// A network with turn rules has several links a street, so the street's position is kept small.
    pub(super) along: Option<(u32, Direction)>,
}

/// What a drive takes. The cheaper of two is the better, and of two that cost the same the quicker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort {
    pub cost: Amount,
    pub time: Amount,
}

/// By vertex; `None` where no legal drive exists.
pub type Efforts = Vec<Option<Effort>>;

/// Whether a search finds the drives from its sources, or those to them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Heading {
    Outward,
    Inward,
}

/// The links that a search follows from each vertex.
pub(super) struct Adjacency {
    heading: Heading,
    /// By vertex, and one more: where its links start in `links`.
    starts: Vec<u32>,
    links: Vec<u32>,
}

impl Link {
    pub fn pass(&self) -> Option<Pass> {
        self.along.map(|(street, direction)| (street as usize, direction))
    }

    pub fn effort(&self) -> Effort {
        Effort { cost: self.cost, time: self.time }
    }
}

impl Add for Effort {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, time: self.time + other.time }
    }
}

impl Adjacency {
    pub fn new(vertices: usize, links: &[Link], heading: Heading) -> Self {
        let near_end = |link: &Link| if heading == Heading::Outward { link.from } else { link.to };

        let mut starts = vec![0; vertices + 1];
        for link in links {
            starts[near_end(link) + 1] += 1;
        }
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }

        let mut next_free = starts.clone();
        let mut sorted = vec![0; links.len()];
        for (index, link) in links.iter().enumerate() {
            let place = &mut next_free[near_end(link)];
            sorted[*place as usize] = index as u32;
            *place += 1;
        }
        Self { heading, starts, links: sorted }
    }

    /// The positions of a vertex's links.
    pub fn of(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let range = self.starts[vertex] as usize..self.starts[vertex + 1] as usize;
        self.links[range].iter().map(|&link| link as usize)
    }

    /// The best drive between each vertex and any of the sources, each of which starts at some effort.
    /// `weigh` gives `None` for a link that may not be used.
    pub fn search(
        &self,
        links: &[Link],
        sources: &[(usize, Effort)],
        weigh: impl Fn(&Link) -> Option<Effort>,
    ) -> Efforts {
        let mut best: Efforts = vec![None; self.starts.len() - 1];
        let mut queue = BinaryHeap::new();
        for &(vertex, effort) in sources {
            if best[vertex].is_none_or(|known| effort < known) {
                best[vertex] = Some(effort);
                queue.push(Reverse((effort, vertex)));
            }
        }

        while let Some(Reverse((so_far, vertex))) = queue.pop() {
            if best[vertex] != Some(so_far) {
                continue;
            }
            checkpoint();

            for link in self.of(vertex).map(|index| &links[index]) {
                let Some(step) = weigh(link) else { continue };
                let next = if self.heading == Heading::Outward { link.to } else { link.from };
                let effort = so_far + step;
                if best[next].is_none_or(|known| effort < known) {
                    best[next] = Some(effort);
                    queue.push(Reverse((effort, next)));
                }
            }
        }
        best
    }
}
