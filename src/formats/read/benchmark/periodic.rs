//! The periodic benchmark format of Chu, Labadi and Prins: a week with days 6 and 7 idle, and one
//! `arc=` line for each direction of each street.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use serde_json::{Value, json};

use super::header::{self, Header, Key, keyword};
use crate::formats::read::Document;
use crate::model::{Fault, Faults, SizeLimits, checkpoint};

pub fn recognises(text: &str) -> bool {
    header::announces(text, &[Key::ArcLines])
}

pub fn read(text: &str, limits: SizeLimits) -> Result<Document, Faults> {
    limits.admit(count_streets(text))?;

    let (mut document, mut header) = (Document::default(), Header::default());
    let (mut arcs, mut last_line) = (Vec::new(), 1);
    for (line, text) in (1..).zip(text.lines()) {
        checkpoint();
        last_line = line;
        if is_arc(text) {
            match ArcLine::read(text) {
                Ok(arc) => arcs.push((line, arc)),
                Err(fault) => document.faults.push(fault.on_line(line)),
            }
        } else {
            header.take(text, line, &mut document.faults);
        }
    }
    if document.faults.count() == 0 {
        header.check_count(Key::ArcLines, "arcs", arcs.len(), &mut document.faults);
    }
    if document.faults.count() > 0 {
        return Err(document.faults);
    }

    let listed: HashSet<i64> = arcs.iter().map(|(_, arc)| arc.number).collect();
    let (mut streets, mut seen) = (Vec::new(), HashSet::new());
    for (line, ArcLine { number, inverse, mut street }) in arcs {
        let is_dummy = number == inverse;
        if !is_dummy && !seen.contains(&inverse) {
            seen.insert(number);
            street["one_way"] = (!listed.contains(&inverse)).into();
            streets.push(street);
            document.street_lines.push(line);
        }
    }
    header.fill(&mut document, streets, last_line);
    document.value["horizon"] = json!({"days": 7, "idle": [6, 7]});
    Ok(document)
}

/// Counts each street once, by the numbers of its arcs alone, before any is built.
fn count_streets(text: &str) -> usize {
    let mut seen = HashSet::new();
    let mut count = 0;
    for line in text.lines().filter(|line| is_arc(line)) {
        checkpoint();
        let whole = |wanted: &str| {
            let (_, value) = fields(line).find(|(key, _)| key.eq_ignore_ascii_case(wanted))?;
            value.parse::<i64>().ok()
        };

        // A line without its numbers is reported when it is read.
        if let (Some(number), Some(inverse)) = (whole("arc"), whole("inv"))
            && number != inverse
            && !seen.contains(&inverse)
        {
            seen.insert(number);
            count += 1;
        }
    }
    count
}

fn is_arc(line: &str) -> bool {
    line.split_once('=').is_some_and(|(key, _)| keyword(key) == "ARC")
}

/// The keys and values of a line such as `arc=2, From=1, to=2`.
fn fields(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_gap = |letter: char| letter.is_whitespace() || letter == ',' || letter == ';';
    let pieces = line.split('=').map(str::trim).tuple_windows();
    pieces
        .filter_map(move |(before, after)| Some((before.rsplit(is_gap).next()?, after.split(is_gap).next()?)))
}

struct ArcLine {
    number: i64,
    /// The number of the same street's other direction.
    inverse: i64,
    street: Value,
}

impl ArcLine {
    fn read(text: &str) -> Result<Self, Fault> {
        let fields: HashMap<String, &str> = fields(text).map(|(key, value)| (keyword(key), value)).collect();
        let field = |key: &str| match fields.get(&keyword(key)) {
            Some(value) => crate::formats::text::number(value),
            None => Err(Fault::new(
                "invalid_street",
                format!("this arc has no {key}"),
                format!("add {key}= with its value"),
            )),
        };
        let mut street = json!({"from": field("From")?, "to": field("to")?, "cost": field("Trav")?});
        if field("Qty")?.as_f64() != Some(0.0) {
            street["demand"] = field("Qty")?;
            street["service_cost"] = field("Col")?;
            street["frequency"] = field("freq")?;
        }
        let index = |key| {
            let fault = || {
                Fault::new(
                    "invalid_number",
                    format!("{key} is not a whole number"),
                    "give the number of an arc",
                )
            };
            field(key)?.as_i64().ok_or_else(fault)
        };
        Ok(Self { number: index("arc")?, inverse: index("inv")?, street })
    }
}
