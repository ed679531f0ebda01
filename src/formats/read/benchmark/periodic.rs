//! The periodic benchmark format of Chu, Labadi and Prins: a week with days 6 and 7 idle, and one
//! `arc=` line for each direction of each street.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use serde_json::Value;

use super::header::{self, Header, Key};
use crate::formats::read::document::Document;
use crate::formats::text::{keyword, number};
use crate::model::{Draft, Fault, Faults, Horizon, SizeLimits, Source, StreetDraft, checkpoint};

pub fn recognises(text: &str) -> bool {
    header::announces(text, &[Key::ArcLines])
}

pub fn read(text: &str, limits: SizeLimits) -> Result<Document, Faults> {
    limits.admit(count_streets(text))?;

    let mut draft = Draft::new(limits);
    let mut faults = Faults::default();
    let mut header = Header::default();
    let mut arcs = Arcs::default();
    let mut last_line = 1;
    for (line, text) in (1..).zip(text.lines()) {
        checkpoint();
        last_line = line;
        if !is_arc(text) {
            header.take(text, line, &mut faults);
            continue;
        }

        match ArcLine::new(text).read() {
            Ok((street, numbers)) => {
                if arcs.add(numbers) {
                    draft.push_street(street, Source::Line(line));
                }
            }
            Err(fault) => faults.push(fault.on_line(line)),
        }
    }

    if faults.count() == 0 {
        header.check_count(Key::ArcLines, "arcs", arcs.count, &mut faults);
    }
    faults.or(())?;

    for (street, inverse) in draft.instance.streets.iter_mut().zip(&arcs.inverses) {
        street.one_way = !arcs.listed.contains(inverse);
    }
    draft.instance.horizon = Some(Horizon { days: 7, idle: vec![6, 7] });

    let mut document = Document::new(draft);
    header.fill(&mut document, last_line);
    Ok(document)
}

/// Counts each street once, by the numbers of its arcs alone, before any is built.
fn count_streets(text: &str) -> usize {
    let mut first_arcs = HashSet::new();
    let mut count = 0;
    for line in text.lines().filter(|line| is_arc(line)) {
        checkpoint();
        let whole = |wanted: &str| {
            let (_, value) = fields(line).find(|(key, _)| key.eq_ignore_ascii_case(wanted))?;
            value.parse::<i64>().ok()
        };

        // A line without its numbers is reported when it is read.
        if let (Some(own), Some(inverse)) = (whole("arc"), whole("inv"))
            && (ArcNumbers { own, inverse }).starts_a_street(&mut first_arcs)
        {
            count += 1;
        }
    }
    count
}

#[derive(Clone, Copy)]
struct ArcNumbers {
    own: i64,
    /// The same street's other direction. The dummy arc is its own inverse.
    inverse: i64,
}

impl ArcNumbers {
    /// Whether this is the first arc of a street, which is then added to those.
    fn starts_a_street(self, first_arcs: &mut HashSet<i64>) -> bool {
        let is_first = self.own != self.inverse && !first_arcs.contains(&self.inverse);
        if is_first {
            first_arcs.insert(self.own);
        }
        is_first
    }
}

/// The arcs so far.
#[derive(Default)]
struct Arcs {
    count: usize,
    listed: HashSet<i64>,
    first_arcs: HashSet<i64>,
    /// By street: the arc of its other direction.
    inverses: Vec<i64>,
}

impl Arcs {
    /// Says whether the arc starts a new street.
    fn add(&mut self, numbers: ArcNumbers) -> bool {
        self.count += 1;
        self.listed.insert(numbers.own);

        let is_new = numbers.starts_a_street(&mut self.first_arcs);
        if is_new {
            self.inverses.push(numbers.inverse);
        }
        is_new
    }
}

fn is_arc(line: &str) -> bool {
    line.split_once('=').is_some_and(|(key, _)| keyword(key) == "ARC")
}

/// The keys and values of a line such as `arc=2, From=1, to=2`.
fn fields(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_gap = |letter: char| letter.is_whitespace() || letter == ',' || letter == ';';

    // A key is the last word before an equals sign, and its value the first word after.
    let sides = line.split('=').map(str::trim).tuple_windows();
    sides
        .filter_map(move |(before, after)| Some((before.rsplit(is_gap).next()?, after.split(is_gap).next()?)))
}

/// A line's values by keyword.
struct ArcLine<'a>(HashMap<String, &'a str>);

impl<'a> ArcLine<'a> {
    fn new(text: &'a str) -> Self {
        Self(fields(text).map(|(key, value)| (keyword(key), value)).collect())
    }

    fn read(&self) -> Result<(StreetDraft, ArcNumbers), Fault> {
        let mut street = StreetDraft::default();
        street.set("from", self.number("From")?);
        street.set("to", self.number("to")?);
        street.set("cost", self.number("Trav")?);

        let demand = self.number("Qty")?;
        if demand.as_f64() != Some(0.0) {
            street.set("demand", demand);
            street.set("service_cost", self.number("Col")?);
            street.set("frequency", self.number("freq")?);
        }
        Ok((street, ArcNumbers { own: self.arc_number("arc")?, inverse: self.arc_number("inv")? }))
    }

    fn number(&self, key: &str) -> Result<Value, Fault> {
        let Some(value) = self.0.get(&keyword(key)) else {
            let remedy = format!("add {key}= with its value");
            return Err(Fault::new("invalid_street", format!("this arc has no {key}"), remedy));
        };
        number(value)
    }

    fn arc_number(&self, key: &str) -> Result<i64, Fault> {
        self.number(key)?.as_i64().ok_or_else(|| {
            Fault::new("invalid_number", format!("{key} is not a whole number"), "give the number of an arc")
        })
    }
}
