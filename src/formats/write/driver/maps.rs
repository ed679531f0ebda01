//! The maps of a driver's sheet: one of each whole route, and a close one beside each run of directions.
//!
//! Writing to a string cannot fail, so the results of `write!` are dropped.

use std::collections::HashSet;
use std::fmt::Write;

use itertools::Itertools;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::formats::write::layout::Point;
use crate::formats::write::legs::{Journeys, Leg};
use crate::formats::write::page::{Page, path};
use crate::formats::write::xml::escaped;
use crate::model::{Hand, Step};

/// Sizes within a map, in its own units, which are about a quarter of a millimetre on paper.
const MARGIN: f64 = 22.0;
const MARK_RADIUS: f64 = 8.5;
const LETTER_WIDTH: f64 = 5.4;
/// A route is drawn this far to the driver's side, so that there and back are two lines.
const ASIDE: f64 = 2.6;
const ARROW_ROOM: f64 = 26.0;

/// A map shows at least this many typical street lengths, or it would show no surroundings.
const LEAST_SPAN: f64 = 3.5;
/// The other streets on all maps together, and on one. Past that a map shows its route alone.
const MOST_STREETS: usize = 1_500_000;
const MOST_STREETS_A_MAP: usize = 6000;
const MOST_LABELS: usize = 30;

/// A number that is put where a leg starts.
pub struct Mark {
    pub number: usize,
    /// It may be one past the last leg.
    pub leg: usize,
}

pub struct Atlas<'a> {
    journeys: &'a Journeys<'a>,
    page: Page<'a>,
    /// By street.
    lines: Vec<Vec<Point>>,
    boxes: RTree<GeomWithData<Rectangle<Point>, usize>>,
    least_span: f64,
    streets_a_map: usize,
}

/// One map while it is drawn.
struct Frame {
    size: Point,
    /// The point of the page at the map's top left, and the map's units for one of the page.
    origin: Point,
    scale: f64,
    /// The middles of what is written so far, each covering about `MARK_RADIUS` round it.
    taken: Vec<Point>,
}

impl<'a> Atlas<'a> {
    pub fn new(journeys: &'a Journeys<'a>, maps: usize) -> Self {
        let page = Page::new(journeys.instance, &journeys.shapes);
        let lines = journeys.instance.streets.iter().map(|street| page.street(street)).collect_vec();

        let boxed =
            |(index, line): (usize, &Vec<Point>)| GeomWithData::new(AABB::from_points(line).into(), index);
        let boxes = RTree::bulk_load(lines.iter().enumerate().map(boxed).collect());

        let lengths = lines.iter().map(|line| span(line[0], line[line.len() - 1]));
        let typical = lengths.sorted_by(f64::total_cmp).nth(lines.len() / 2).unwrap_or(1.0);
        let streets_a_map = (MOST_STREETS / maps.max(1)).min(MOST_STREETS_A_MAP);
        Self { journeys, page, lines, boxes, least_span: (LEAST_SPAN * typical).max(1e-3), streets_a_map }
    }

    /// An SVG element with these legs, of which there is at least one.
    pub fn map(&self, legs: &[Leg<'_>], marks: &[Mark], colour: &str, size: Point) -> String {
        let mut frame = self.frame(legs, size);
        let lines = legs.iter().map(|leg| frame.line(&self.page.leg(leg))).collect_vec();

        let view = AABB::from_corners(
            frame.origin,
            [0, 1].map(|axis| frame.origin[axis] + size[axis] / frame.scale),
        );
        let found = self.boxes.locate_in_envelope_intersecting(view).map(|found| found.data);
        let mut around = found.take(self.streets_a_map + 1).sorted().collect_vec();
        if around.len() > self.streets_a_map {
            around.clear();
        }

        let streets = around.iter().map(|&street| path(&frame.line(&self.lines[street]))).join("");
        let mut svg = format!(r#"<svg viewBox="0 0 {} {}" role="img" aria-label="Map">"#, size[0], size[1]);
        let _ = write!(svg, r#"<path class="streets" d="{streets}"/>"#);
        svg += &self.route(legs, &lines, colour, !marks.is_empty());

        // Sites and numbers choose their places before names do, and are drawn over them.
        let mut signs = self.sites(legs, &mut frame);
        for mark in marks {
            let node = legs.get(mark.leg).map_or(legs[legs.len() - 1].to, |leg| leg.from);
            let line = lines.get(mark.leg).map_or(&[][..], Vec::as_slice);
            signs += &frame.mark(mark.number, frame.place(self.page.node(node)), line);
        }

        let own = legs.iter().filter_map(|leg| Some(leg.tally.pass?.0));
        svg += &self.names(own.chain(around), &mut frame);
        svg + &signs + "</svg>"
    }

    fn frame(&self, legs: &[Leg<'_>], size: Point) -> Frame {
        let mut points = legs.iter().flat_map(|leg| self.page.leg(leg)).collect_vec();
        points.push(self.page.node(legs[0].from));
        let bounds = AABB::from_points(&points);
        let (lower, upper) = (bounds.lower(), bounds.upper());

        let fitting =
            |axis: usize| (size[axis] - 2.0 * MARGIN) / (upper[axis] - lower[axis]).max(self.least_span);
        let scale = fitting(0).min(fitting(1));
        let origin = [0, 1].map(|axis| (lower[axis] + upper[axis] - size[axis] / scale) / 2.0);
        Frame { size, origin, scale, taken: Vec::new() }
    }

    fn route(&self, legs: &[Leg<'_>], lines: &[Vec<Point>], colour: &str, is_close: bool) -> String {
        let keeps_left = self.journeys.instance.collecting_side == Some(Hand::Left);
        let aside = match (is_close, keeps_left) {
            (false, _) => 0.0,
            (true, false) => ASIDE,
            (true, true) => -ASIDE,
        };

        let mut served = String::new();
        let mut driven = String::new();
        let mut arrows = String::new();
        for (leg, line) in legs.iter().zip(lines) {
            let line = shifted(line, aside);
            if leg.step.is_service() {
                served += &path(&line);
            } else {
                driven += &path(&line);
            }
            arrows += &arrow(&line);
        }
        format!(
            r#"<path class="served" stroke="{colour}" d="{served}"/><path class="driven" d="{driven}"/><path class="arrows" d="{arrows}"/>"#
        )
    }

    /// The depots, and the tips and stops that these legs visit.
    fn sites(&self, legs: &[Leg<'_>], frame: &mut Frame) -> String {
        let mut svg = String::new();
        for leg in legs.iter().filter(|leg| matches!(leg.step, Step::Stop { .. })) {
            let [x, y] = frame.place(self.page.node(leg.from));
            let _ = write!(svg, r#"<circle class="stop" cx="{x:.1}" cy="{y:.1}" r="4"/>"#);
        }

        let tips =
            legs.iter().filter(|leg| matches!(leg.step, Step::Dump { .. })).map(|leg| (leg.from, "Tip"));
        let depots = self.journeys.depots().into_iter().map(|node| (node, "Depot"));
        for (node, name) in depots.chain(tips).unique_by(|site| site.0) {
            let [x, y] = frame.place(self.page.node(node));
            if frame.holds([x, y]) {
                frame.taken.extend([[x, y], [x - 9.0, y - 13.0], [x + 9.0, y - 13.0]]);
                let _ = write!(
                    svg,
                    r#"<g class="site" transform="translate({x:.1} {y:.1})"><path d="M-5-5H5V5H-5Z"/><text y="-9">{name}</text></g>"#
                );
            }
        }
        svg
    }

    /// Each name once, along the first of its streets that has room for it.
    fn names(&self, streets: impl Iterator<Item = usize>, frame: &mut Frame) -> String {
        let mut written = HashSet::new();
        let mut svg = String::new();

        for street in streets {
            if written.len() == MOST_LABELS {
                break;
            }
            if let Some(name) = self.journeys.instance.streets[street].name.as_deref()
                && !written.contains(name)
                && let Some(label) = frame.label(name, &frame.line(&self.lines[street]))
            {
                written.insert(name);
                svg += &label;
            }
        }
        svg
    }
}

impl Frame {
    fn place(&self, point: Point) -> Point {
        [0, 1].map(|axis| (point[axis] - self.origin[axis]) * self.scale)
    }

    /// Without the points that are too close together to be seen.
    fn line(&self, line: &[Point]) -> Vec<Point> {
        let mut placed: Vec<Point> = Vec::new();
        for (index, &point) in line.iter().enumerate() {
            let point = self.place(point);
            if index + 1 == line.len() || placed.last().is_none_or(|&last| span(last, point) > 1.5) {
                placed.push(point);
            }
        }
        placed
    }

    fn holds(&self, point: Point) -> bool {
        (0..2).all(|axis| (MARK_RADIUS..self.size[axis] - MARK_RADIUS).contains(&point[axis]))
    }

    fn is_free(&self, point: Point, room: f64) -> bool {
        self.holds(point) && self.taken.iter().all(|&taken| span(taken, point) >= room)
    }

    /// A number in a ring beside its corner, with a line to that. It starts on the right of the way on, and
    /// circles outwards until it finds room.
    fn mark(&mut self, number: usize, corner: Point, line: &[Point]) -> String {
        let onward = line.get(1).map_or(0.0, |next| (next[1] - corner[1]).atan2(next[0] - corner[0]));
        let candidate = |step: u32| {
            let angle = onward + 0.8 + 0.785 * f64::from(step);
            let reach = MARK_RADIUS * (2.1 + 1.6 * f64::from(step / 8));
            [corner[0] + reach * angle.cos(), corner[1] + reach * angle.sin()]
        };

        let [x, y] =
            (0..40).map(candidate).find(|&at| self.is_free(at, 2.05 * MARK_RADIUS)).unwrap_or(corner);
        self.taken.push([x, y]);
        let [back_x, back_y] = [corner[0] - x, corner[1] - y];
        format!(
            r#"<g class="mark" transform="translate({x:.1} {y:.1})"><path d="M0 0L{back_x:.1} {back_y:.1}"/><circle r="{MARK_RADIUS}"/><text y="3.2">{number}</text></g>"#
        )
    }

    /// `None` if the street is far shorter than its name, or something is in the way.
    fn label(&mut self, name: &str, line: &[Point]) -> Option<String> {
        let width = name.chars().count() as f64 * LETTER_WIDTH;
        let (middle, [mut along_x, mut along_y]) = halfway(line)?;
        if span(line[0], line[line.len() - 1]) < 0.4 * width {
            return None;
        }
        if along_x < 0.0 {
            [along_x, along_y] = [-along_x, -along_y];
        }

        // It stands above the street or else below, and is tested for room at points along its length.
        let pieces = (width / MARK_RADIUS).ceil();
        for above in [9.0, -9.0] {
            let [x, y] = [middle[0] + along_y * above, middle[1] - along_x * above];
            let reaches = (0..=pieces as usize).map(|piece| (piece as f64 / pieces - 0.5) * width);
            let covered = reaches.map(|reach| [x + along_x * reach, y + along_y * reach]).collect_vec();

            if covered.iter().all(|&point| self.is_free(point, 1.4 * MARK_RADIUS)) {
                self.taken.extend(covered);
                let degrees = along_y.atan2(along_x).to_degrees();
                let name = escaped(name);
                return Some(format!(
                    r#"<text class="name" y="3.5" transform="translate({x:.1} {y:.1})rotate({degrees:.0})">{name}</text>"#
                ));
            }
        }
        None
    }
}

fn span(from: Point, to: Point) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

/// A step of length one, or of none if the points are the same.
fn unit(from: Point, to: Point) -> Point {
    [0, 1].map(|axis| (to[axis] - from[axis]) / span(from, to).max(1e-9))
}

/// The middle of a line, and the way that it runs there.
fn halfway(line: &[Point]) -> Option<(Point, Point)> {
    let mut left = line.array_windows().map(|&[from, to]| span(from, to)).sum::<f64>() / 2.0;
    for &[from, to] in line.array_windows() {
        if left <= span(from, to) {
            let along = unit(from, to);
            return Some(([0, 1].map(|axis| from[axis] + along[axis] * left), along));
        }
        left -= span(from, to);
    }
    None
}

/// Moved to the driver's right.
fn shifted(line: &[Point], aside: f64) -> Vec<Point> {
    let shift = |(index, point): (usize, &Point)| {
        let along = unit(line[index.saturating_sub(1)], line[(index + 1).min(line.len() - 1)]);
        [point[0] - along[1] * aside, point[1] + along[0] * aside]
    };
    line.iter().enumerate().map(shift).collect()
}

/// An arrowhead in the middle of a line that has room for one.
fn arrow(line: &[Point]) -> String {
    match halfway(line) {
        Some(([x, y], along)) if span(line[0], line[line.len() - 1]) > ARROW_ROOM => {
            let [dx, dy] = along.map(|part| part * 3.2);
            path(&[[x - dx - dy, y - dy + dx], [x + 1.4 * dx, y + 1.4 * dy], [x - dx + dy, y - dy - dx]])
                + "Z"
        }
        _ => String::new(),
    }
}
