//! Finds what lies inside a cut, in time that goes by the length of its border alone.
//!
//! Take a spanning tree from home. A node is inside a cut if its path from home crosses the cut an odd number
//! of times, so the inside is a sum and difference of the subtrees below the cut's edges.

use std::hash::{BuildHasher, RandomState};

use super::relaxation::{HOME, Relaxation};

pub(super) struct Regions {
    /// By edge: the subtree that hangs from it, if it is in the tree.
    below: Vec<Option<usize>>,
    /// In depth-first order, so that each is followed by those that it holds.
    subtrees: Vec<Subtree>,
    /// By edge: 128 random bits. Two sets of edges are taken to be equal if the exclusive or of their marks is.
    /// They are drawn anew for each checker, so nobody can prepare a certificate that passes by chance.
    marks: Vec<u128>,
}

struct Subtree {
    parent: usize,
    /// The first subtree after it that it does not hold.
    end: usize,
    /// The marks of the edges that leave it.
    border: u128,
    /// By measure: each edge's amount once for each end that is inside, and each node's twice.
    amounts: Vec<i128>,
}

impl Regions {
    pub fn new(relaxation: &Relaxation) -> Self {
        let mut exits = vec![Vec::new(); relaxation.node_count];
        for (number, edge) in relaxation.edges.iter().enumerate() {
            exits[edge.ends[0]].push((number, edge.ends[1]));
            exits[edge.ends[1]].push((number, edge.ends[0]));
        }

        let key = RandomState::new();
        let mark =
            |edge: usize| u128::from(key.hash_one((edge, 0))) << 64 | u128::from(key.hash_one((edge, 1)));
        let marks: Vec<u128> = (0..relaxation.edges.len()).map(mark).collect();

        let mut below = vec![None; marks.len()];
        let mut subtrees = Vec::new();
        let mut is_reached = vec![false; exits.len()];
        let mut stack = vec![(HOME, 0, None)];
        while let Some((node, parent, entry)) = stack.pop() {
            if std::mem::replace(&mut is_reached[node], true) {
                continue;
            }
            let place = subtrees.len();
            if let Some(edge) = entry {
                below[edge] = Some(place);
            }

            let amounts = relaxation.measures.iter().map(|measure| 2 * measure.at_nodes[node]).collect();
            let mut subtree = Subtree { parent, end: place + 1, border: 0, amounts };
            for &(edge, neighbour) in &exits[node] {
                subtree.border ^= marks[edge];
                for (amount, measure) in subtree.amounts.iter_mut().zip(&relaxation.measures) {
                    *amount += measure.on_edges[edge];
                }
                stack.push((neighbour, place, Some(edge)));
            }
            subtrees.push(subtree);
        }

        add_to_parents(&mut subtrees);
        Self { below, subtrees, marks }
    }

    /// By measure, the work that touches the set of nodes with this border. `None` if no set has it.
    pub fn amounts_inside(&self, relaxation: &Relaxation, border: &[usize]) -> Option<Vec<i128>> {
        let mut places: Vec<usize> = border.iter().filter_map(|&edge| self.below[edge]).collect();
        places.sort_unstable();

        let mut difference = border.iter().fold(0, |marks, &edge| marks ^ self.marks[edge]);
        let mut twice = vec![0; relaxation.measures.len()];
        let mut enclosing: Vec<usize> = Vec::new();
        for place in places {
            while enclosing.last().is_some_and(|&end| end <= place) {
                enclosing.pop();
            }
            let subtree = &self.subtrees[place];
            let sign = if enclosing.len().is_multiple_of(2) { 1 } else { -1 };

            difference ^= subtree.border;
            for (sum, amount) in twice.iter_mut().zip(&subtree.amounts) {
                *sum += sign * amount;
            }
            enclosing.push(subtree.end);
        }
        if difference != 0 {
            return None;
        }

        // An edge of the border has been counted once so far, and all else twice.
        for (sum, measure) in twice.iter_mut().zip(&relaxation.measures) {
            *sum += border.iter().map(|&edge| measure.on_edges[edge]).sum::<i128>();
        }
        Some(twice.into_iter().map(|sum| sum / 2).collect())
    }
}

/// Turns the figures of single nodes into those of their subtrees.
fn add_to_parents(subtrees: &mut [Subtree]) {
    for place in (1..subtrees.len()).rev() {
        let (earlier, later) = subtrees.split_at_mut(place);
        let child = &later[0];
        let parent = &mut earlier[child.parent];

        parent.end = parent.end.max(child.end);
        parent.border ^= child.border;
        for (sum, amount) in parent.amounts.iter_mut().zip(&child.amounts) {
            *sum += amount;
        }
    }
}
