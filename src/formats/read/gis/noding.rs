//! Decides where lines meet.

use std::collections::HashSet;

use itertools::Itertools;

use super::corners::Corners;
use crate::formats::read::geometry::Line;
use crate::formats::read::globe::flat_length;
use crate::formats::read::segments::{Segments, position_at};
use crate::formats::read::settings::Join;
use crate::model::{Fault, Position, SizeLimits, checkpoint};

/// A piece that is shorter than this many metres is only rounding.
const SHORTEST_PIECE_M: f64 = 0.02;

/// A position to about a centimetre, for telling whether two lines share it.
pub type Vertex = [i32; 2];

pub fn vertex(position: Position) -> Vertex {
    position.map(|angle| (angle * 1e7).round() as i32)
}

/// The lines of a layer.
pub struct Drawing<'a> {
    pub lines: Vec<&'a [Position]>,
    /// By line: 0 on the ground, more on a bridge and less in a tunnel.
    pub levels: Vec<i8>,
    /// Lines are also cut at these.
    pub barriers: &'a HashSet<Vertex>,
    pub limits: SizeLimits,
}

/// A node on a line.
#[derive(Clone, Copy)]
pub struct Cut {
    /// As `Foot` counts places.
    pub place: f64,
    pub node: usize,
}

pub struct Noding {
    /// By line, in order along it, its two ends included.
    pub cuts: Vec<Vec<Cut>>,
    pub nodes: usize,
}

impl Drawing<'_> {
    /// The ends of lines are numbered first, so their numbers do not depend on `join`.
    pub fn node(&self, tolerance_m: f64, join: Join) -> Result<Noding, Fault> {
        let mut corners = Corners::new(tolerance_m);
        let mut cuts = Vec::with_capacity(self.lines.len());
        for line in &self.lines {
            checkpoint();
            let ends = [0, line.len() - 1];
            cuts.push(
                ends.map(|index| Cut { place: index as f64, node: corners.node_at(line[index]) }).to_vec(),
            );
        }

        if join != Join::Ends {
            let segments = Segments::new(self.lines.iter().copied());
            self.cut_at_ends(&segments, &corners, tolerance_m, &mut cuts);
            self.cut_at_shared_vertices(&mut corners, &mut cuts);
            if join == Join::Crossings {
                self.cut_at_crossings(&segments, &mut corners, &mut cuts)?;
            }
        }

        for (line, cuts) in self.lines.iter().zip(&mut cuts) {
            put_in_order(line, cuts, tolerance_m);
        }
        self.limits.admit(cuts.iter().map(|cuts| cuts.len() - 1).sum())?;
        Ok(Noding { cuts, nodes: corners.positions.len() })
    }

    /// A bridge may come down on the middle of a street, but a street that ends under a bridge does not join it.
    fn cut_at_ends(&self, segments: &Segments, corners: &Corners, tolerance_m: f64, cuts: &mut [Vec<Cut>]) {
        let mut levels_at = vec![Vec::new(); corners.positions.len()];
        for (ends, &level) in cuts.iter().zip(&self.levels) {
            for end in ends {
                if !levels_at[end.node].contains(&level) {
                    levels_at[end.node].push(level);
                }
            }
        }

        for (node, &position) in corners.positions.iter().enumerate() {
            checkpoint();
            let mut seen = Vec::new();
            for foot in segments.near(position, tolerance_m.max(SHORTEST_PIECE_M)) {
                let level = self.levels[foot.line];
                let is_its_own_end = cuts[foot.line][..2].iter().any(|end| end.node == node);

                if !is_its_own_end
                    && !seen.contains(&foot.line)
                    && (level == 0 || levels_at[node].contains(&level))
                {
                    seen.push(foot.line);
                    cuts[foot.line].push(Cut { place: foot.place, node });
                }
            }
        }
    }

    /// Lines that run on top of each other share every vertex, so a junction is where three ways part.
    fn cut_at_shared_vertices(&self, corners: &mut Corners, cuts: &mut [Vec<Cut>]) {
        let mut visits = Vec::new();
        for (line, points) in self.lines.iter().enumerate() {
            checkpoint();
            visits.extend(
                points
                    .iter()
                    .enumerate()
                    .map(|(index, &point)| (vertex(point), self.levels[line], line, index)),
            );
        }
        visits.sort_unstable();

        for group in visits.chunk_by(|one, next| one.0 == next.0 && one.1 == next.1) {
            checkpoint();
            let (here, ..) = group[0];
            let is_barrier = self.barriers.contains(&here);
            if group.len() == 1 && !is_barrier {
                continue;
            }

            let neighbours = group.iter().flat_map(|&(_, _, line, index)| {
                [index.wrapping_sub(1), index + 1]
                    .into_iter()
                    .filter_map(move |index| self.lines[line].get(index))
            });
            let ways = neighbours
                .map(|&point| vertex(point))
                .filter(|&other| other != here)
                .unique()
                .take(3)
                .count();
            if ways < 3 && !is_barrier {
                continue;
            }

            for &(_, _, line, index) in group {
                if index > 0 && index + 1 < self.lines[line].len() {
                    cuts[line]
                        .push(Cut { place: index as f64, node: corners.node_at(self.lines[line][index]) });
                }
            }
        }
    }

    fn cut_at_crossings(
        &self,
        segments: &Segments,
        corners: &mut Corners,
        cuts: &mut [Vec<Cut>],
    ) -> Result<(), Fault> {
        let known_nodes = corners.positions.len();
        for crossing in segments.crossings() {
            let [one, other] = crossing.lines;
            if self.levels[one] != self.levels[other] {
                continue;
            }

            let node = corners.node_at(position_at(self.lines[one], crossing.places[0]));
            for (line, place) in crossing.lines.into_iter().zip(crossing.places) {
                if cuts[line].last().is_none_or(|last| last.node != node) {
                    cuts[line].push(Cut { place, node });
                }
            }
            self.limits.admit(corners.positions.len() - known_nodes)?;
        }
        Ok(())
    }
}

/// Sorts a line's cuts, of which its ends are the first two, and drops those that would only make a sliver.
fn put_in_order(line: &[Position], cuts: &mut Vec<Cut>, tolerance_m: f64) {
    if cuts.len() == 2 {
        return;
    }
    checkpoint();

    let is_sliver = |from: Cut, to: Cut| {
        let length = flat_length(&piece(line, from.place, to.place));
        length < SHORTEST_PIECE_M || (from.node == to.node && length <= 3.0 * tolerance_m)
    };
    let mut inner = cuts.split_off(2);
    inner.sort_by(|one, other| one.place.total_cmp(&other.place));

    let end = cuts.remove(1);
    for cut in inner {
        let before = cuts[cuts.len() - 1];

        // Two nodes on either side of a line may meet it at the same place, and both must be joined.
        let joins_another_node = cuts.len() > 1 && before.node != cut.node;
        if joins_another_node || !is_sliver(before, cut) {
            cuts.push(cut);
        }
    }
    while cuts.len() > 1 && is_sliver(cuts[cuts.len() - 1], end) {
        cuts.pop();
    }
    cuts.push(end);
}

/// The part of a line between two places.
pub fn piece(line: &[Position], from: f64, to: f64) -> Line {
    let mut piece = vec![position_at(line, from)];
    piece.extend(line.get(from as usize + 1..to.ceil() as usize).unwrap_or_default());
    piece.push(position_at(line, to));
    piece
}
