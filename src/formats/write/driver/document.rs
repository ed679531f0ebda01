//! The HTML of the sheets: for each route a heading, its map, and its directions in short runs.
//!
//! Writing to a string cannot fail, so the results of `write!` are dropped.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use itertools::Itertools;

use super::directions::{Direction, Guide};
use super::maps::{Atlas, Mark};
use super::measures::{distance, duration, load, time_of_day};
use super::words::{Narrator, Sentence};
use crate::formats::write::legs::{Journey, Journeys};
use crate::formats::write::xml::escaped;
use crate::model::{Instance, Step};

/// The whole content of the sheet's `style` and `script` elements, so that a security policy can name them.
pub const SHEET_STYLE: &str = include_str!("sheet.css");
pub const SHEET_SCRIPT: &str = include_str!("ticks.js");

/// Two runs of this many directions fill a page of A4 or Letter.
const LONGEST_RUN: usize = 11;
/// A drive of more metres than this, in at least so many directions, gets maps of its own. On a map with it, the
/// work before and after would be too small to read.
const LONG_DRIVE_M: f64 = 800.0;
const LONG_DRIVE_DIRECTIONS: usize = 4;
/// A longer direction counts to such a drive even if it serves.
const LONG_DIRECTION_M: f64 = 600.0;

const WHOLE_MAP: [f64; 2] = [760.0, 380.0];
const CLOSE_MAP: [f64; 2] = [360.0, 400.0];

struct Sheet<'a> {
    journey: &'a Journey<'a>,
    directions: Vec<Direction>,
    sentences: Vec<Sentence>,
    /// Indices of the directions that share a map.
    runs: Vec<Range<usize>>,
}

pub fn write(journeys: &Journeys<'_>) -> String {
    let instance = journeys.instance;
    let guide = Guide::new(journeys);
    let driven = journeys.all.iter().filter(|journey| !journey.legs.is_empty());
    let sheets = driven.map(|journey| Sheet::new(&guide, journey)).collect_vec();
    let atlas = Atlas::new(journeys, sheets.iter().map(|sheet| sheet.runs.len() + 1).sum());

    let mut title = escaped(instance.name().unwrap_or("Routes"));
    if let [only] = &sheets[..] {
        title += &format!(": {}", only.journey.name());
    }
    let mut html = format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>{title}</title><style>{SHEET_STYLE}</style></head><body>\n"
    );

    write_menu(&mut html, &sheets);
    for sheet in &sheets {
        sheet.write(&mut html, instance, &atlas);
    }
    if sheets.is_empty() {
        html += "<p>There are no routes to drive.</p>\n";
    }
    html + "<script type=\"module\">" + SHEET_SCRIPT + "</script></body></html>\n"
}

fn write_menu(html: &mut String, sheets: &[Sheet<'_>]) {
    *html += r#"<nav><button id="print">Print</button><button id="clear">Clear the ticks</button>"#;
    if sheets.len() > 1 {
        for Sheet { journey, .. } in sheets {
            let _ = write!(html, r##"<a href="#route-{}">{}</a>"##, journey.number, journey.name());
        }
    }
    *html += "</nav>\n";
}

impl<'a> Sheet<'a> {
    fn new(guide: &'a Guide<'a>, journey: &'a Journey<'a>) -> Self {
        let narrator = Narrator { guide, journey };
        let directions = guide.directions(journey);
        Self {
            journey,
            sentences: narrator.sentences(&directions),
            runs: runs(&narrator, &directions),
            directions,
        }
    }

    fn write(&self, html: &mut String, instance: &Instance, atlas: &Atlas<'_>) {
        let journey = self.journey;
        let plan = escaped(instance.name().unwrap_or_default());
        let credit = instance.credit.as_deref().map(escaped).unwrap_or_default();

        let _ = writeln!(
            html,
            r#"<article id="route-{}" data-key="{:x}"><h1>{} <small>{plan}</small></h1><p class="facts">{}</p><figure class="whole">{}<figcaption>Thick lines are served and dashed ones only driven. North is up. {credit}</figcaption></figure>"#,
            journey.number,
            self.fingerprint(),
            journey.name(),
            escaped(&self.facts(instance).join(" · ")),
            atlas.map(&journey.legs, &[], journey.colour, WHOLE_MAP),
        );

        for run in &self.runs {
            let _ = write!(
                html,
                r#"<section><figure>{}<figcaption>{}, directions {} to {} of {}. {credit}</figcaption></figure><ol start="{2}">"#,
                self.close_map(run, atlas),
                journey.name(),
                run.start + 1,
                run.end,
                self.directions.len(),
            );
            for (number, Sentence { time, sign, kind, html: text }) in
                (run.start + 1..).zip(&self.sentences[run.clone()])
            {
                let _ = writeln!(
                    html,
                    r#"<li class="{kind}"><label><input type="checkbox"><span class="number">{number}</span><span class="sign" aria-hidden="true">{sign}</span><span class="text"><time>{time}</time> {text}</span></label></li>"#
                );
            }
            *html += "</ol></section>\n";
        }
        *html += "</article>\n";
    }

    fn close_map(&self, run: &Range<usize>, atlas: &Atlas<'_>) -> String {
        let directions = &self.directions[run.clone()];
        let end = directions[directions.len() - 1].legs.end.max(1);
        let first = directions[0].legs.start.min(end - 1);

        let mark =
            |(number, direction): (usize, &Direction)| Mark { number, leg: direction.legs.start - first };
        let marks = (run.start + 1..).zip(directions).map(mark).collect_vec();
        atlas.map(&self.journey.legs[first..end], &marks, self.journey.colour, CLOSE_MAP)
    }

    fn facts(&self, instance: &Instance) -> Vec<String> {
        let route = self.journey.route;
        let mut facts = Vec::new();

        if let Some(vehicle_type) = &route.vehicle_type {
            facts.push(vehicle_type.as_str().to_owned());
        }
        if let (Some(start), Some(end)) = (route.start_s, route.end_s) {
            facts.push(format!("{} to {} ({})", time_of_day(start), time_of_day(end), duration(end - start)));
        }
        if let Some(length) = route.length_m {
            facts.push(distance(length.to_f64()));
        }
        if !route.load.is_zero() {
            facts.push(format!("load {}", load(route.load, instance)));
        }

        match route.steps.iter().filter(|step| matches!(step, Step::Dump { .. })).count() {
            0 => {}
            1 => facts.push("1 tip trip".into()),
            trips => facts.push(format!("{trips} tip trips")),
        }
        if let Some(rest) = route.rest {
            facts.push(format!("break at {}", time_of_day(rest.start_s)));
        }
        facts
    }

    /// A browser keeps ticks under it, so that those of one route never show on another.
    fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.journey.name().hash(&mut hasher);
        for sentence in &self.sentences {
            sentence.html.hash(&mut hasher);
        }
        hasher.finish()
    }
}

/// Cuts the directions at each end of a long drive, and then into runs of like length.
fn runs(narrator: &Narrator<'_>, directions: &[Direction]) -> Vec<Range<usize>> {
    let is_longer =
        |legs: &Range<usize>, least: f64| narrator.metres(legs).is_some_and(|metres| metres > least);
    let is_local = |each: &Direction| narrator.serves(each) && !is_longer(&each.legs, LONG_DIRECTION_M);

    let mut cuts = vec![0];
    let mut start = 0;
    for alike in directions.chunk_by(|one, other| is_local(one) == is_local(other)) {
        let legs = alike[0].legs.start..alike[alike.len() - 1].legs.end;
        if !is_local(&alike[0]) && alike.len() >= LONG_DRIVE_DIRECTIONS && is_longer(&legs, LONG_DRIVE_M) {
            cuts.extend([start, start + alike.len()]);
        }
        start += alike.len();
    }
    cuts.push(directions.len());

    let mut runs = Vec::new();
    for (start, end) in cuts.into_iter().dedup().tuple_windows() {
        let count = (end - start).div_ceil(LONGEST_RUN);
        let cut = |part: usize| start + (end - start) * part / count;
        runs.extend((0..count).map(|part| cut(part)..cut(part + 1)));
    }
    runs
}
