//! What a feature looks like, in the coordinates of its file.

use std::f64::consts::TAU;

use crate::model::Position;

/// Collections within collections end here, which bounds a parser's stack.
pub const DEEPEST: usize = 8;
/// An arc becomes straight pieces of at most this angle in radians, and so loses under 0.1% of its length.
const ARC_STEP: f64 = 0.1;

pub type Line = Vec<Position>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Point,
    Line,
    Polygon,
}

/// A collection may hold all three shapes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Geometry {
    pub points: Vec<Position>,
    pub lines: Vec<Line>,
    /// Outlines and holes alike. A place is inside if an odd number of them surround it.
    pub rings: Vec<Line>,
    /// Some of it could not be read.
    pub is_damaged: bool,
    /// The EPSG code that the geometry itself states.
    pub epsg: Option<u32>,
}

impl Geometry {
    pub fn damaged() -> Self {
        Self { is_damaged: true, ..Self::default() }
    }

    pub fn has(&self, shape: Shape) -> bool {
        match shape {
            Shape::Point => !self.points.is_empty(),
            Shape::Line => !self.lines.is_empty(),
            Shape::Polygon => !self.rings.is_empty(),
        }
    }

    /// Adds points, a line or a ring. A line or a ring with too few points is passed over.
    pub fn add(&mut self, shape: Shape, mut positions: Line) {
        if positions.iter().flatten().any(|number| !number.is_finite()) {
            // Binary formats write an empty point so.
            self.is_damaged |= shape != Shape::Point;
            return;
        }

        match shape {
            Shape::Point => self.points.append(&mut positions),
            Shape::Line if positions.len() >= 2 => self.lines.push(positions),
            Shape::Polygon if positions.len() >= 3 => self.rings.push(positions),
            _ => {}
        }
    }

    pub fn positions(&self) -> impl Iterator<Item = &Position> {
        self.lines.iter().chain(&self.rings).flatten().chain(&self.points)
    }

    pub fn positions_mut(&mut self) -> impl Iterator<Item = &mut Position> {
        self.lines.iter_mut().chain(&mut self.rings).flatten().chain(&mut self.points)
    }
}

/// Continues a line with a piece that starts where it ends.
pub fn continue_with(line: &mut Line, piece: &[Position]) {
    let shared = usize::from(!piece.is_empty() && line.last() == piece.first());
    line.extend(&piece[shared..]);
}

/// Straight pieces for a circular string, in which each arc is its start, a point on it, and its end.
/// `None` if they would be more than any street needs.
pub fn flatten_arcs(points: &[Position]) -> Option<Line> {
    const MOST_POINTS: usize = 10_000;

    let mut line: Line = points.iter().copied().take(1).collect();
    for &[start, middle, end] in points.array_windows().step_by(2) {
        add_arc(&mut line, start, middle, end);
        if line.len() > MOST_POINTS {
            return None;
        }
    }
    Some(line)
}

fn add_arc(line: &mut Line, start: Position, middle: Position, end: Position) {
    // Everything is relative to the start, which keeps the digits that large coordinates would take.
    let [mx, my] = [middle[0] - start[0], middle[1] - start[1]];
    let [ex, ey] = [end[0] - start[0], end[1] - start[1]];
    let turn = 2.0 * (mx * ey - my * ex);
    let to_middle = mx * mx + my * my;
    let to_end = ex * ex + ey * ey;

    let (centre, sweep) = if start == end {
        ([mx / 2.0, my / 2.0], TAU)
    } else if turn.abs() > 1e-9 * to_end {
        let [x, y] = [(ey * to_middle - my * to_end) / turn, (mx * to_end - ex * to_middle) / turn];
        let leftwards = ((ey - y).atan2(ex - x) - (-y).atan2(-x)).rem_euclid(TAU);
        ([x, y], if turn > 0.0 { leftwards } else { leftwards - TAU })
    } else {
        line.extend([middle, end]);
        return;
    };

    let [x, y] = centre;
    let steps = (sweep.abs() / ARC_STEP).ceil();
    for step in 1..steps as usize {
        let (sin, cos) = (sweep * step as f64 / steps).sin_cos();
        line.push([start[0] + x - x * cos + y * sin, start[1] + y - x * sin - y * cos]);
    }
    line.push(end);
}
