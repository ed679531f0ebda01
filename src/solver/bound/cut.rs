//! A set of nodes without home, known by its border alone.

use std::collections::HashSet;
use std::sync::Arc;

use super::graph::{Crossing, Graph};
use crate::solver::random::scramble;

/// Tells whether to drop the work in hand.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

#[derive(Clone)]
pub struct Cut {
    /// In the order of the links.
    pub border: Arc<[Crossing]>,
    /// That of its nodes and of its border.
    pub amount: i64,
    pub need: i64,
    /// Tells it from other cuts.
    pub key: u64,
}

/// What the finders of cuts go by.
#[derive(Clone, Copy)]
pub struct Traffic<'a> {
    pub graph: &'a Graph,
    /// By link: how often it is driven without serving, in both directions together.
    pub driving: &'a [f64],
    /// By link: what the cuts leave of its cost.
    pub slack: &'a [f64],
    /// The keys of the cuts that need not be found.
    pub known: &'a HashSet<u64>,
    /// A cut is worth having if its border is driven this much less often than it needs.
    pub least_violation: f64,
    pub stop: Stop<'a>,
}

impl Cut {
    pub fn new(graph: &Graph, mut border: Vec<Crossing>, amount: i64) -> Self {
        border.sort_unstable();
        let passes = border.iter().map(|crossing| graph.links[crossing.link()].passes).sum();
        let key = border.iter().fold(0, |key, crossing| key ^ key_of(crossing.link()));

        Self { border: border.into(), amount, need: graph.need(graph.loads(amount), passes), key }
    }

    pub fn links(&self) -> impl Iterator<Item = usize> + Clone {
        self.border.iter().map(|crossing| crossing.link())
    }

    pub fn violation(&self, driving: &[f64]) -> f64 {
        self.need as f64 - self.links().map(|link| driving[link]).sum::<f64>()
    }
}

/// A link's part in the key of a cut.
#[inline]
pub fn key_of(link: usize) -> u64 {
    scramble(link as u64)
}

/// Short borders go first among cuts that are violated alike, since they cost less in every sweep.
pub fn merit(violation: f64, border: usize) -> f64 {
    violation / (border as f64).sqrt()
}
