//! The outline of a route's district: a concave hull of what it serves, with a margin.

use std::collections::BTreeMap;

use geo::concave_hull::ConcaveHullOptions;
use geo::orient::Direction;
use geo::{Area, Buffer, ConcaveHull, MultiPoint, Orient, Simplify};
use itertools::Itertools;

use super::layout::Point;
use super::legs::{Journey, Leg};
use crate::model::{Position, checkpoint};

/// A district is cut into this many cells along its longer side, and each gives the hull at most one point.
/// That bounds the work, however many streets there are.
const CELLS: f64 = 200.0;
/// In typical streets: the outline enters no narrower opening, so it does not cut into a block.
const NARROWEST_BAY: f64 = 2.0;
/// In typical streets.
const MARGIN: f64 = 0.15;
/// At 1, a bay may be as deep as it is wide with each step of the hull's construction.
const CONCAVITY: f64 = 1.0;
/// About ten metres, in degrees.
const LEAST_MARGIN_ON_THE_GLOBE: f64 = 1e-4;

/// The legs of a route that make its district.
pub fn services<'a>(journey: &'a Journey<'a>) -> impl Iterator<Item = &'a Leg<'a>> {
    journey.legs.iter().filter(|leg| leg.step.is_service())
}

/// A closed ring, anticlockwise. `None` for a route that serves nothing.
pub fn on_the_globe(journey: &Journey<'_>) -> Option<Vec<Position>> {
    let [origin_lon, origin_lat] = *services(journey).find_map(|leg| leg.line.first())?;
    let squeeze = origin_lat.to_radians().cos().max(0.01);

    let flatten = |&[lon, lat]: &Position| {
        let east = (lon - origin_lon + 540.0) % 360.0 - 180.0;
        [east * squeeze, lat - origin_lat]
    };
    let lines = services(journey).map(|leg| leg.line.iter().map(flatten).collect()).collect_vec();

    let restore = |[east, north]: Point| {
        let position = [origin_lon + east / squeeze, (origin_lat + north).clamp(-90.0, 90.0)];
        position.map(|degrees| (degrees * 1e7).round() / 1e7)
    };
    Some(outline(&lines, LEAST_MARGIN_ON_THE_GLOBE)?.into_iter().map(restore).collect())
}

/// A closed ring round lines on a plane, anticlockwise. A stop is a line of one point.
pub fn outline(lines: &[Vec<Point>], least_margin: f64) -> Option<Vec<Point>> {
    let span = |axis: usize| {
        let (least, most) = lines.iter().flatten().map(|point| point[axis]).minmax().into_option()?;
        Some(most - least)
    };
    let cell = (span(0)?.max(span(1)?) / CELLS).max(least_margin / 2.0);

    let lengths = lines.iter().map(|line| line.array_windows().map(length).sum::<f64>());
    let lengths = lengths.sorted_by(f64::total_cmp).collect_vec();
    let typical = lengths[lengths.len() / 2];

    // Two more points give even a single stop or a straight street an area.
    let mut points = thinned(lines, cell);
    let [x, y] = points[0];
    points.extend([[x - cell, y], [x, y - cell]]);

    let length_threshold = (NARROWEST_BAY * typical).max(10.0 * cell);
    let options = ConcaveHullOptions { concavity: CONCAVITY, length_threshold };
    let hull = MultiPoint::from(points).concave_hull_with_options(options);

    // No part of a street is as far as two cells from the points that stand for it.
    let margin = (MARGIN * typical).max(2.5 * cell);
    let parts = hull.buffer(margin).into_iter();
    let district = parts.max_by(|one, other| one.unsigned_area().total_cmp(&other.unsigned_area()))?;

    let district = district.simplify(margin / 8.0).orient(Direction::Default);
    Some(district.exterior().coords().map(|point| [point.x, point.y]).collect())
}

/// One point for each cell that the lines run through.
fn thinned(lines: &[Vec<Point>], cell: f64) -> Vec<Point> {
    let mut cells = BTreeMap::new();
    let mut add = |point: Point| {
        cells.entry(point.map(|at| (at / cell).floor() as i64)).or_insert(point);
    };

    for line in lines {
        for stretch @ [from, to] in line.array_windows() {
            checkpoint();
            let steps = (length(stretch) / cell).ceil();
            for step in 0..steps as usize {
                add([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / steps));
            }
        }
        if let Some(&last) = line.last() {
            add(last);
        }
    }
    cells.into_values().collect()
}

fn length([from, to]: &[Point; 2]) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}

#[cfg(test)]
mod tests {
    use geo::{Contains, Polygon, Validation};

    use super::*;

    fn polygon(lines: &[Vec<Point>]) -> Polygon {
        let polygon = Polygon::new(outline(lines, 0.01).unwrap().into(), Vec::new());
        assert!(polygon.is_valid() && polygon.signed_area() > 0.0);
        assert!(lines.iter().flatten().all(|&point| polygon.contains(&geo::Point::from(point))));
        polygon
    }

    #[test]
    fn a_district_in_the_form_of_an_l_leaves_its_inner_corner_out() {
        let mut lines = Vec::new();
        for (x, y) in itertools::iproduct!(0..12, 0..12).filter(|&(x, y)| x < 3 || y < 3) {
            let [x, y] = [f64::from(x), f64::from(y)];
            lines.extend([vec![[x, y], [x + 1.0, y]], vec![[x, y], [x, y + 1.0]]]);
        }

        let polygon = polygon(&lines);
        assert!(polygon.contains(&geo::Point::new(1.5, 8.5)));
        assert!(!polygon.contains(&geo::Point::new(5.0, 5.0)));
    }

    #[test]
    fn a_single_stop_and_a_straight_street_have_a_district() {
        polygon(&[vec![[3.0, 4.0]]]);
        polygon(&[vec![[0.0, 0.0], [9.0, 0.0]]]);
        polygon(&[vec![[0.0, 0.0], [0.0, 9.0]], vec![[0.0, 30.0]]]);
        assert_eq!(outline(&[], 0.01), None);
    }
}
