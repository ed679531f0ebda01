//! Finds the lines near a place.

use rstar::primitives::{GeomWithData, Line};
use rstar::{RTree, RTreeObject};

use crate::model::{Position, checkpoint};

const METRES_A_DEGREE: f64 = 111_200.0;
/// More segments than this near one place are a heap of repeats, which would take quadratic time.
const MOST_NEAR: usize = 64;
/// The same for the segments whose boxes overlap a long one's.
const MOST_OVERLAPPING: usize = 2000;

/// Metres east and north.
pub type Flat = [f64; 2];

/// The straight pieces of some lines, on a plane that touches the globe in their middle.
pub struct Segments {
    tree: RTree<GeomWithData<Line<Flat>, Segment>>,
    east_scale: f64,
}

#[derive(Clone, Copy)]
struct Segment {
    line: usize,
    /// Of its first point in the line.
    index: usize,
}

/// The point of a line that is nearest to a place.
#[derive(Clone, Copy)]
pub struct Foot {
    pub line: usize,
    /// Where along the line: 2.5 is halfway from its third point to its fourth.
    pub place: f64,
    pub distance_m: f64,
    /// Whether the place is to the left, looking along the line.
    pub is_left: bool,
    /// The line's direction there, with a length of 1.
    pub heading: Flat,
}

/// Where two lines cross between their points.
pub struct Crossing {
    pub lines: [usize; 2],
    pub places: [f64; 2],
}

impl Segments {
    pub fn new<'a>(lines: impl Iterator<Item = &'a [Position]> + Clone) -> Self {
        let latitudes: Vec<f64> = lines.clone().filter_map(|line| Some(line.first()?[1])).collect();
        let middle = latitudes.iter().sum::<f64>() / latitudes.len().max(1) as f64;
        let mut segments =
            Self { tree: RTree::new(), east_scale: METRES_A_DEGREE * middle.to_radians().cos() };

        let mut entries = Vec::new();
        for (line, points) in lines.enumerate() {
            checkpoint();
            for (index, pair) in points.array_windows().enumerate() {
                let [from, to] = pair.map(|point| segments.flat(point));
                if length(minus(to, from)) > 1e-6 {
                    entries.push(GeomWithData::new(Line::new(from, to), Segment { line, index }));
                }
            }
        }
        segments.tree = RTree::bulk_load(entries);
        segments
    }

    pub fn flat(&self, [lon, lat]: Position) -> Flat {
        [lon * self.east_scale, lat * METRES_A_DEGREE]
    }

    /// One for each segment within the distance, the nearest first.
    pub fn near(&self, position: Position, within_m: f64) -> impl Iterator<Item = Foot> {
        let point = self.flat(position);
        let feet = self.tree.nearest_neighbor_iter(point).take(MOST_NEAR).map(move |entry| {
            let along = minus(entry.geom().to, entry.geom().from);
            let offset = minus(point, entry.geom().from);
            let share = (dot(offset, along) / dot(along, along)).clamp(0.0, 1.0);

            Foot {
                line: entry.data.line,
                place: entry.data.index as f64 + share,
                distance_m: length(minus(offset, along.map(|part| part * share))),
                is_left: cross(along, offset) > 0.0,
                heading: along.map(|part| part / length(along)),
            }
        });
        feet.take_while(move |foot| foot.distance_m <= within_m)
    }

    pub fn crossings(&self) -> impl Iterator<Item = Crossing> {
        self.tree.iter().flat_map(|one| {
            checkpoint();
            let others = self.tree.locate_in_envelope_intersecting(one.envelope()).take(MOST_OVERLAPPING);

            others.filter(move |other| other.data.line > one.data.line).filter_map(move |other| {
                let [first, second] = [one, other].map(|entry| minus(entry.geom().to, entry.geom().from));
                let offset = minus(other.geom().from, one.geom().from);
                let shares =
                    [cross(offset, second), cross(offset, first)].map(|area| area / cross(first, second));

                let places = [one.data.index as f64 + shares[0], other.data.index as f64 + shares[1]];
                let is_within_both = shares.iter().all(|share| (0.0..=1.0).contains(share));
                is_within_both.then_some(Crossing { lines: [one.data.line, other.data.line], places })
            })
        })
    }

    /// For segments of rings: the ring of each that lies due east of a position.
    pub fn lines_to_the_east(&self, position: Position) -> impl Iterator<Item = usize> {
        let [x, y] = self.flat(position);
        let ray = Line::new([x, y], [181.0 * METRES_A_DEGREE, y]);

        let passed = self.tree.locate_in_envelope_intersecting(ray.envelope()).filter(move |entry| {
            let Line { from, to } = *entry.geom();
            (from[1] > y) != (to[1] > y)
                && from[0] + (to[0] - from[0]) * (y - from[1]) / (to[1] - from[1]) > x
        });
        passed.map(|entry| entry.data.line)
    }
}

/// The position at a place along a line, as `Foot` counts places.
pub fn position_at(line: &[Position], place: f64) -> Position {
    let from = line[place as usize];
    let to = line.get(place as usize + 1).unwrap_or(&from);
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * place.fract())
}

pub fn minus(one: Flat, other: Flat) -> Flat {
    [one[0] - other[0], one[1] - other[1]]
}

pub fn dot(one: Flat, other: Flat) -> f64 {
    one[0] * other[0] + one[1] * other[1]
}

pub fn length(step: Flat) -> f64 {
    dot(step, step).sqrt()
}

fn cross(one: Flat, other: Flat) -> f64 {
    one[0] * other[1] - one[1] * other[0]
}
