//! A picture of a plan: a colour for each route, serving solid and driving dashed, with a panel for each day.

use std::collections::BTreeMap;
use std::fmt::Write;

use itertools::Itertools;

use super::{Drive, Export, Leg, xml_text};
use crate::formats::layout::{Point, layout};
use crate::model::{Direction, Id, Shapes, Step, Street, checkpoint};

/// The longer side of a panel's map, and the space round it.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 40.0;
/// A shorter stretch has no room for an arrow.
const ARROW_ROOM: f64 = 18.0;

/// Puts nodes and streets on the page.
struct Page<'a> {
    shapes: Shapes<'a>,
    layout: Option<BTreeMap<&'a Id, Point>>,
    corner: Point,
    scale: Point,
}

pub(super) fn write(export: &Export<'_>, drives: &[Drive<'_>]) -> String {
    let (instance, plan) = (export.instance, export.plan);
    let (page, [width, height]) = Page::new(export);
    let mut days = drives.chunk_by(|one, other| one.route.day == other.route.day).collect_vec();
    days.resize(days.len().max(1), &[]);
    let columns = (days.len() as f64).sqrt().ceil() as usize;
    let size = [width * columns as f64, height * days.len().div_ceil(columns) as f64 + MARGIN];
    let name = xml_text(instance.name().unwrap_or("Routes"));
    let title = format!("{name}: cost {}, vehicles {}", plan.cost, plan.vehicles);
    let weight = (120.0 / (instance.streets.len() as f64).sqrt()).clamp(1.0, 4.0);
    let streets = |is_wanted: fn(&&Street) -> bool| {
        instance.streets.iter().filter(is_wanted).map(|street| path(&page.street(street))).join("")
    };
    // Writing to a string cannot fail.
    let mut svg = String::new();
    let _ = write!(
        svg,
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {:.0} {:.0}" font-family="sans-serif" font-size="20">
<title>{title}</title><rect width="100%" height="100%" fill="#fff"/><text x="{MARGIN}" y="30">{title}</text>
<defs><g id="streets" fill="none" stroke-width="{weight:.1}"><path stroke="#dde1e6" d="{}"/><path class="unserved" stroke="#d12" stroke-dasharray="1 3" d="{}"/></g></defs>
"##,
        size[0],
        size[1],
        streets(|street| street.unserved.is_none()),
        streets(|street| street.unserved.is_some()),
    );
    for (index, drives) in days.iter().enumerate() {
        let [x, y] = [(index % columns) as f64 * width, (index / columns) as f64 * height + MARGIN];
        let _ = writeln!(svg, r##"<g transform="translate({x:.0} {y:.0})"><use href="#streets"/>"##);
        svg.extend(
            drives
                .first()
                .and_then(|drive| drive.route.day)
                .map(|day| format!(r#"<text x="{MARGIN}" y="22">Day {day}</text>"#)),
        );
        svg.extend(drives.iter().map(|drive| route(&page, drive, weight)));
        let dumps = instance.dumps.iter().map(|dump| ("Dump", "#fff", &dump.at));
        for (what, fill, node) in dumps.chain([("Depot", "#111", &instance.depot)]) {
            let [x, y] = page.node(node);
            let _ = writeln!(
                svg,
                r##"<circle cx="{x:.1}" cy="{y:.1}" r="8" fill="{fill}" stroke="#111" stroke-width="3"><title>{what}</title></circle>"##
            );
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

fn route(page: &Page<'_>, drive: &Drive<'_>, weight: f64) -> String {
    let (served, driven): (Vec<_>, Vec<_>) =
        drive.legs.iter().partition(|leg| matches!(leg.step, Step::Serve { .. }));
    let draw = |legs: &[&Leg<'_>], shape: fn(&[Point]) -> String| {
        legs.iter().map(|leg| shape(&page.leg(leg))).join("")
    };
    // Steps of the golden angle keep eight hues apart, and the next eight are muted.
    let hue = (drive.number as f64 * 137.5 + 75.0) % 360.0;
    let saturation = if (drive.number + 15) & 8 == 0 { 70 } else { 35 };
    format!(
        r#"<g class="route" fill="none" stroke="hsl({hue:.0},{saturation}%,42%)" stroke-linecap="round" stroke-linejoin="round"><title>Route {}: cost {}, load {}</title><path stroke-width="{:.1}" stroke-dasharray="4 5" opacity="0.6" d="{}"/><path stroke-width="{weight:.1}" d="{}"/><path stroke-width="{:.1}" d="{}"/></g>
"#,
        drive.number,
        drive.route.cost,
        drive.route.load,
        weight / 2.0,
        draw(&driven, path),
        draw(&served, path),
        weight / 2.0,
        draw(&served, arrow),
    )
}

fn path(line: &[Point]) -> String {
    checkpoint();
    let command = |index| if index == 0 { 'M' } else { 'L' };
    line.iter().enumerate().map(|(index, [x, y])| format!("{}{x:.1} {y:.1}", command(index))).join("")
}

/// In the middle of the longest stretch.
fn arrow(line: &[Point]) -> String {
    let stretches =
        line.array_windows().map(|&[from, to]| ((to[0] - from[0]).hypot(to[1] - from[1]), from, to));
    let longest =
        stretches.filter(|stretch| stretch.0 > ARROW_ROOM).max_by(|one, other| one.0.total_cmp(&other.0));
    longest.map_or_else(String::new, |(length, from, to)| {
        let [x, y] = [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0);
        let [ahead, aside] = [0, 1].map(|axis| (to[axis] - from[axis]) / length * 5.0);
        path(&[[x - ahead - aside, y - aside + ahead], [x, y], [x - ahead + aside, y - aside - ahead]])
    })
}

impl<'a> Page<'a> {
    /// With the size of a panel.
    fn new(export: &Export<'a>) -> (Self, Point) {
        let instance = export.instance;
        let mut page = Self {
            shapes: Shapes::new(instance),
            layout: layout(instance),
            corner: [0.0; 2],
            scale: [1.0; 2],
        };
        let points = instance.streets.iter().flat_map(|street| page.street(street)).collect_vec();
        let range = |axis: usize| {
            points.iter().map(|point| point[axis] - MARGIN).minmax().into_option().unwrap_or_default()
        };
        let ((west, east), (south, north)) = (range(0), range(1));
        let squeeze = if page.layout.is_some() { 1.0 } else { north.to_radians().cos() };
        let span = [(east - west) * squeeze, north - south];
        let scale = SIDE / span[0].max(span[1]).max(1e-9);
        (page.corner, page.scale) = ([west, north], [scale * squeeze, -scale]);
        (page, span.map(|span| (span * scale).max(SIDE / 3.0) + 2.0 * MARGIN))
    }

    fn place(&self, point: Point) -> Point {
        [0, 1].map(|axis| (point[axis] - self.corner[axis]) * self.scale[axis] + MARGIN)
    }

    fn node(&self, node: &Id) -> Point {
        let point =
            self.layout.as_ref().map_or_else(|| self.shapes.node(node), |layout| layout.get(node).copied());
        self.place(point.unwrap_or(self.corner))
    }

    fn street(&self, street: &Street) -> Vec<Point> {
        self.line(
            &self.shapes.street(street, Direction::Forward).unwrap_or_default(),
            [&street.from, &street.to],
        )
    }

    fn leg(&self, leg: &Leg<'_>) -> Vec<Point> {
        match leg.step {
            Step::Serve { from, to, .. } | Step::Drive { from, to, .. } => self.line(&leg.line, [from, to]),
            Step::Dump { .. } | Step::Stop { .. } | Step::Break { .. } => Vec::new(),
        }
    }

    fn line(&self, on_the_globe: &[Point], ends: [&Id; 2]) -> Vec<Point> {
        match self.layout {
            Some(_) => ends.map(|node| self.node(node)).to_vec(),
            None => on_the_globe.iter().map(|&point| self.place(point)).collect(),
        }
    }
}
