//! Puts nodes and streets on the page of a picture.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::layout::{Point, layout};
use super::legs::Leg;
use crate::model::{Direction, Id, Instance, Position, Shapes, Street, checkpoint};

/// The longer side of a panel's map.
const SIDE: f64 = 1000.0;
/// The space round it.
pub const MARGIN: f64 = 40.0;

pub struct Page<'a> {
    shapes: &'a Shapes<'a>,
    /// For a network without coordinates.
    layout: Option<BTreeMap<&'a Id, Point>>,
    north_west: Point,
    /// Units of the page for one of the map, across and down.
    scale: Point,
    /// Of a panel, with its margins.
    pub width: f64,
    pub height: f64,
}

impl<'a> Page<'a> {
    pub fn new(instance: &'a Instance, shapes: &'a Shapes<'a>) -> Self {
        let layout = layout(instance);
        let mut page =
            Self { shapes, layout, north_west: [0.0; 2], scale: [1.0; 2], width: 0.0, height: 0.0 };

        // So far the page only shifts the map by the margin, which shows the map's own extent.
        let points = instance.streets.iter().flat_map(|street| page.street(street)).collect_vec();
        let range = |axis: usize| {
            points.iter().map(|point| point[axis] - MARGIN).minmax().into_option().unwrap_or_default()
        };
        let (west, east) = range(0);
        let (south, north) = range(1);

        // Away from the equator, a degree of longitude is shorter than one of latitude.
        let squeeze = if page.layout.is_some() { 1.0 } else { north.to_radians().cos() };
        let span = [(east - west) * squeeze, north - south];
        let scale = SIDE / span[0].max(span[1]).max(1e-9);

        page.north_west = [west, north];
        page.scale = [scale * squeeze, -scale];
        [page.width, page.height] = span.map(|span| (span * scale).max(SIDE / 3.0) + 2.0 * MARGIN);
        page
    }

    pub fn node(&self, node: &Id) -> Point {
        let point = match &self.layout {
            Some(layout) => layout.get(node).copied(),
            None => self.shapes.node(node),
        };
        self.place(point.unwrap_or(self.north_west))
    }

    pub fn street(&self, street: &Street) -> Vec<Point> {
        let on_the_globe = self.shapes.street(street, Direction::Forward).unwrap_or_default();
        self.line(&on_the_globe, [&street.from, &street.to])
    }

    /// Empty for a step at one node.
    pub fn leg(&self, leg: &Leg<'_>) -> Vec<Point> {
        if leg.street.is_some() { self.line(&leg.line, [leg.from, leg.to]) } else { Vec::new() }
    }

    fn line(&self, on_the_globe: &[Position], ends: [&Id; 2]) -> Vec<Point> {
        match self.layout {
            Some(_) => ends.map(|node| self.node(node)).to_vec(),
            None => on_the_globe.iter().map(|&point| self.place(point)).collect(),
        }
    }

    fn place(&self, point: Point) -> Point {
        [0, 1].map(|axis| (point[axis] - self.north_west[axis]) * self.scale[axis] + MARGIN)
    }
}

/// A line as the data of an SVG path.
pub fn path(line: &[Point]) -> String {
    checkpoint();
    let command = |index| if index == 0 { 'M' } else { 'L' };
    line.iter().enumerate().map(|(index, [x, y])| format!("{}{x:.1} {y:.1}", command(index))).join("")
}
