//! A picture of a plan: a colour for each route, serving solid and driving dashed, with a panel for each day.
//!
//! Writing to a string cannot fail, so the results of `write!` are dropped.

use std::collections::HashSet;
use std::fmt::Write;

use itertools::Itertools;

use super::details::{Detail, clock, summary};
use super::district;
use super::layout::Point;
use super::legs::{Journey, Journeys, LeftOut, Leg};
use super::page::{MARGIN, Page, path};
use super::xml::escaped;
use crate::model::{Id, Step, Street, checkpoint};

/// A shorter stretch has no room for an arrow.
const ARROW_ROOM: f64 = 18.0;
/// With more routes than this, the legend would dwarf the map, so it is left out.
const MOST_IN_LEGEND: usize = 40;
const LEGEND_LINE_HEIGHT: f64 = 18.0;
/// About the width of a letter of the legend.
const LEGEND_LETTER_WIDTH: f64 = 7.0;

struct Picture<'a> {
    svg: String,
    journeys: &'a Journeys<'a>,
    page: Page<'a>,
    details: Vec<Detail<'a>>,
    left_out: Vec<LeftOut<'a>>,
    /// The width of a street's line.
    weight: f64,
    has_districts: bool,
}

struct LegendLine {
    colour: &'static str,
    text: String,
}

pub fn write(journeys: &Journeys<'_>, has_districts: bool) -> String {
    let instance = journeys.instance;
    let mut picture = Picture {
        svg: String::new(),
        journeys,
        page: Page::new(instance, &journeys.shapes),
        details: Detail::all_of(instance),
        left_out: journeys.left_out(),
        weight: (120.0 / (instance.streets.len() as f64).sqrt()).clamp(1.0, 4.0),
        has_districts,
    };

    // A plan without routes still gets a panel.
    let mut days = journeys.all.chunk_by(|one, other| one.route.day == other.route.day).collect_vec();
    days.resize(days.len().max(1), &[]);
    let columns = (days.len() as f64).sqrt().ceil() as usize;
    let width = picture.page.width * columns as f64;
    let height = picture.page.height * days.len().div_ceil(columns) as f64 + MARGIN;

    let legend = picture.legend(width);
    picture.write_heading(width, height + legend.len() as f64 * LEGEND_LINE_HEIGHT);
    picture.write_streets();
    for (index, day) in days.iter().enumerate() {
        let x = (index % columns) as f64 * picture.page.width;
        let y = (index / columns) as f64 * picture.page.height + MARGIN;
        picture.write_panel(day, [x, y]);
    }
    picture.write_legend(&legend, height);
    picture.write_credit(width);
    picture.svg + "</svg>\n"
}

impl Picture<'_> {
    fn write_heading(&mut self, width: f64, height: f64) {
        let name = escaped(self.journeys.instance.name().unwrap_or("Routes"));
        let plan = self.journeys.plan;
        let title = format!("{name}: cost {}, vehicles {}", plan.cost, plan.vehicles);

        let _ = writeln!(
            self.svg,
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0} {height:.0}" font-family="sans-serif" font-size="20">
<title>{title}</title><rect width="100%" height="100%" fill="#fff"/><text x="{MARGIN}" y="30">{title}</text>"##
        );
    }

    /// In the top margin, under the title's line.
    fn write_credit(&mut self, width: f64) {
        if let Some(credit) = &self.journeys.instance.credit {
            let credit = escaped(credit);
            let right = width - MARGIN;
            let _ = writeln!(
                self.svg,
                r#"<text x="{right:.0}" y="50" font-size="13" text-anchor="end">{credit}</text>"#
            );
        }
    }

    /// Defines the network once, for every panel to use.
    fn write_streets(&mut self) {
        let mut unserved_ids: HashSet<&Id> = HashSet::new();
        for work in &self.left_out {
            if let LeftOut::Street { street, .. } = work {
                unserved_ids.insert(&street.id);
            }
        }

        let (unserved, others): (Vec<_>, Vec<_>) =
            self.journeys.instance.streets.iter().partition(|street| unserved_ids.contains(&street.id));
        let draw =
            |streets: Vec<&Street>| streets.iter().map(|street| path(&self.page.street(street))).join("");
        let unserved = draw(unserved);
        let others = draw(others);

        let weight = self.weight;
        let _ = writeln!(
            self.svg,
            r##"<defs><g id="streets" fill="none" stroke-width="{weight:.1}"><path stroke="#dde1e6" d="{others}"/><path class="unserved" stroke="#111" stroke-dasharray="1 3" d="{unserved}"/>{}</g></defs>"##,
            self.unserved_stops(),
        );
    }

    fn unserved_stops(&self) -> String {
        let mut marks = String::new();
        for work in &self.left_out {
            if let LeftOut::Stop { stop, reason } = work {
                marks += &self.mark("unserved", &stop.at, "#fff", "#111", reason);
            }
        }
        marks
    }

    fn write_panel(&mut self, day: &[Journey<'_>], [x, y]: Point) {
        let _ = writeln!(self.svg, r##"<g transform="translate({x:.0} {y:.0})"><use href="#streets"/>"##);
        if let Some(number) = day.first().and_then(|journey| journey.route.day) {
            let _ = write!(self.svg, r#"<text x="{MARGIN}" y="22">Day {number}</text>"#);
        }

        if self.has_districts {
            for journey in day {
                self.write_district(journey);
            }
        }
        for journey in day {
            self.write_route(journey);
        }
        for journey in day {
            self.write_halts(journey);
        }

        for dump in &self.journeys.instance.dumps {
            self.write_site("Dump", &dump.at, "#fff");
        }
        for depot in self.journeys.depots() {
            self.write_site("Depot", depot, "#111");
        }
        self.svg += "</g>\n";
    }

    fn write_district(&mut self, journey: &Journey<'_>) {
        let line = |leg: &Leg<'_>| match leg.street {
            Some(_) => self.page.leg(leg),
            None => vec![self.page.node(leg.from)],
        };
        let lines = district::services(journey).map(line).collect_vec();
        let Some(ring) = district::outline(&lines, 2.0 * self.weight) else { return };

        let colour = journey.colour;
        let _ = writeln!(
            self.svg,
            r#"<path class="district" fill="{colour}" fill-opacity="0.16" stroke="{colour}" stroke-opacity="0.5" stroke-linejoin="round" d="{}Z"><title>District of route {}</title></path>"#,
            path(&ring),
            journey.number,
        );
    }

    fn write_route(&mut self, journey: &Journey<'_>) {
        let route = journey.route;
        let mut title = format!("Route {}: cost {}, load {}", journey.number, route.cost, route.load);
        if !self.details.is_empty() {
            title += &format!("; {}", escaped(&summary(route, &self.details)));
        }

        let (served, driven): (Vec<_>, Vec<_>) =
            journey.legs.iter().partition(|leg| matches!(leg.step, Step::Serve { .. }));
        let draw = |legs: &[&Leg<'_>], shape: fn(&[Point]) -> String| {
            legs.iter().map(|leg| shape(&self.page.leg(leg))).join("")
        };
        let drives = draw(&driven, path);
        let services = draw(&served, path);
        let arrows = draw(&served, arrow);

        let colour = journey.colour;
        let thick = self.weight;
        let thin = self.weight / 2.0;
        let _ = writeln!(
            self.svg,
            r#"<g class="route" fill="none" stroke="{colour}" stroke-linecap="round" stroke-linejoin="round"><title>{title}</title><path stroke-width="{thin:.1}" stroke-dasharray="4 5" opacity="0.6" d="{drives}"/><path stroke-width="{thick:.1}" d="{services}"/><path stroke-width="{thin:.1}" d="{arrows}"/></g>"#
        );
    }

    /// A stop is a filled square in the route's colour, and the break a hollow one.
    fn write_halts(&mut self, journey: &Journey<'_>) {
        let colour = journey.colour;
        for leg in &journey.legs {
            let (mut title, fill) = match leg.step {
                Step::Stop { stop, .. } => (format!("Stop {}", stop.as_str()), colour),
                Step::Break { .. } => ("Break".into(), "#fff"),
                _ => continue,
            };

            if let Some(start) = leg.tally.start_s {
                title += &format!(" at {}", clock(start));
            }
            let mark = self.mark(leg.action(), leg.from, fill, colour, &title);
            self.svg += &mark;
        }
    }

    fn mark(&self, class: &str, node: &Id, fill: &str, stroke: &str, title: &str) -> String {
        checkpoint();
        let side = 3.0 * self.weight;
        let [x, y] = self.page.node(node).map(|at| at - side / 2.0);

        let title = escaped(title);
        format!(
            r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{side:.1}" height="{side:.1}" fill="{fill}" stroke="{stroke}" stroke-width="2"><title>{title}</title></rect>"#
        )
    }

    fn write_site(&mut self, kind: &str, node: &Id, fill: &str) {
        let [x, y] = self.page.node(node);
        let _ = writeln!(
            self.svg,
            r##"<circle cx="{x:.1}" cy="{y:.1}" r="8" fill="{fill}" stroke="#111" stroke-width="3"><title>{kind}</title></circle>"##
        );
    }

    /// Each route's summary, broken into lines that fit the picture's width.
    fn legend(&self, width: f64) -> Vec<LegendLine> {
        let mut lines = Vec::new();
        if self.details.is_empty() || self.journeys.all.len() > MOST_IN_LEGEND {
            return lines;
        }

        let room = ((width - 2.0 * MARGIN) / LEGEND_LETTER_WIDTH) as usize;
        for journey in &self.journeys.all {
            let mut text = format!("Route {}:", journey.number);
            for word in summary(journey.route, &self.details).split(' ') {
                if text.len() + word.len() >= room {
                    lines.push(LegendLine { colour: journey.colour, text: std::mem::take(&mut text) });
                }
                text += &format!(" {word}");
            }
            lines.push(LegendLine { colour: journey.colour, text });
        }
        lines
    }

    fn write_legend(&mut self, lines: &[LegendLine], top: f64) {
        for (index, LegendLine { colour, text }) in lines.iter().enumerate() {
            let y = top + index as f64 * LEGEND_LINE_HEIGHT;
            let text = escaped(text);
            let _ = writeln!(
                self.svg,
                r#"<text x="{}" y="{y:.0}" font-size="13" fill="{colour}">■</text><text x="{MARGIN}" y="{y:.0}" font-size="13">{text}</text>"#,
                MARGIN - LEGEND_LINE_HEIGHT,
            );
        }
    }
}

/// An arrowhead in the middle of the longest stretch.
fn arrow(line: &[Point]) -> String {
    let length = |[from, to]: &[Point; 2]| (to[0] - from[0]).hypot(to[1] - from[1]);
    let longest = line.array_windows().max_by(|one, other| length(one).total_cmp(&length(other)));
    let Some(stretch @ [from, to]) = longest.filter(|stretch| length(stretch) > ARROW_ROOM) else {
        return String::new();
    };

    let [x, y] = [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0);
    let [dx, dy] = [0, 1].map(|axis| (to[axis] - from[axis]) / length(stretch) * 5.0);
    path(&[[x - dx - dy, y - dy + dx], [x, y], [x - dx + dy, y - dy - dx]])
}
