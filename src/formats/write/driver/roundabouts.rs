//! Finds roundabouts by their shape, since few layers mark them: a small, round ring of one-way streets.

use std::collections::HashSet;
use std::f64::consts::PI;

use super::corners::{Corners, length, offset};
use crate::model::{Direction, Pass, Position, checkpoint};

const LONGEST_RING_M: f64 = 350.0;
/// A ring's area as a share of a circle's with its length. A square block has 0.79, and a hexagon 0.91.
const LEAST_ROUNDNESS: f64 = 0.88;
/// The search for one ring gives up after this many streets.
const MOST_TRIES: usize = 60;

/// Those of the streets that are on a roundabout, and the rest of their rings.
pub fn find(corners: &Corners<'_>, streets: impl Iterator<Item = usize>) -> HashSet<usize> {
    let mut found = HashSet::new();
    let mut seen = HashSet::new();

    for street in streets {
        checkpoint();
        if seen.insert(street) && !found.contains(&street) {
            let mut search = Search { corners, ring: Vec::new(), line: Vec::new(), tries: 0 };
            if search.closes_by((street, Direction::Forward)) {
                found.extend(search.ring.iter().map(|pass| pass.0));
            }
        }
    }
    found
}

struct Search<'a> {
    corners: &'a Corners<'a>,
    ring: Vec<Pass>,
    line: Vec<Position>,
    tries: usize,
}

impl Search<'_> {
    /// Whether the ring so far, with this pass and maybe more, is a roundabout. If so, it is left in `ring`.
    fn closes_by(&mut self, pass: Pass) -> bool {
        let corners = self.corners;
        let street = corners.street(pass);
        if !street.one_way || self.ring.contains(&pass) || self.tries == MOST_TRIES {
            return false;
        }
        let Some(line) = corners.line(pass) else { return false };

        let points_before = self.line.len();
        self.tries += 1;
        self.ring.push(pass);
        self.line.extend(line);

        let is_closed = street.to == corners.street(self.ring[0]).from;
        let is_found = match length(&self.line) {
            metres if metres > LONGEST_RING_M => false,
            metres if is_closed => 4.0 * PI * area(&self.line) > LEAST_ROUNDNESS * metres * metres,
            _ => corners.exits(&street.to).any(|next| self.closes_by(next)),
        };

        if !is_found {
            self.ring.pop();
            self.line.truncate(points_before);
        }
        is_found
    }
}

/// In square metres, by the shoelace formula.
fn area(ring: &[Position]) -> f64 {
    let mut twice = 0.0;
    for &[from, to] in ring.array_windows() {
        let from = offset(ring[0], from);
        let to = offset(ring[0], to);
        twice += from[0] * to[1] - from[1] * to[0];
    }
    twice.abs() / 2.0
}
