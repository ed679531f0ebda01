//! The CARP benchmark text format, in its list form (`( 1, 2) coste 13 demanda 1`) and its table form
//! (`1 2 13 1` under `NODES COST DEMAND`).

use serde_json::{Value, json};

use super::header::{self, Header, Key, keyword, node};
use crate::formats::read::Document;
use crate::formats::text::number;
use crate::model::{Fault, Faults, SizeLimits, checkpoint};

/// Warnings about lines that were passed over stop at this many.
const MOST_WARNINGS: usize = 10;
/// A street has eight words at most. Splitting stops well past that, so that an endless row costs nothing.
const MOST_WORDS: usize = 100;

/// The kind of list that is being read.
#[derive(Clone, Copy)]
struct Section {
    /// `None` in the table form, where a street is required if it has demand.
    required: Option<bool>,
    one_way: bool,
}

pub fn recognises(text: &str) -> bool {
    header::announces(text, &[Key::RequiredEdges, Key::OtherEdges, Key::RequiredArcs, Key::Capacity])
}

pub fn read(text: &str, limits: SizeLimits) -> Result<Document, Faults> {
    limits.admit(count_rows(text))?;

    let (mut document, mut header) = (Document::default(), Header::default());
    let (mut streets, mut section, mut last_line) = (Vec::new(), None, 1);
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        checkpoint();
        if !text.contains(char::is_alphanumeric) {
            continue;
        }
        last_line = line;
        if let (true, Some(section)) = (is_row(text), section) {
            match street(text, section) {
                Ok(street) => {
                    streets.push(street);
                    document.street_lines.push(line);
                }
                Err(fault) => document.faults.push(fault.on_line(line)),
            }
        } else if header.take(text, line, &mut document.faults) {
        } else if let Some(next) = section_title(text) {
            section = Some(next);
        } else if !matches!(keyword(text).as_str(), "END" | "FIM" | "FIN" | "EOF")
            && document.warnings.len() < MOST_WARNINGS
        {
            document
                .warnings
                .push(format!("line {line} is neither a known header nor a street, and was passed over"));
        }
    }
    // With rows missing, any further fault would only be an echo.
    if document.faults.count() == 0 {
        check_counts(&header, &streets, &mut document.faults);
    }
    if document.faults.count() > 0 {
        return Err(document.faults);
    }
    header.fill(&mut document, streets, last_line);
    Ok(document)
}

/// Counting the streets takes a sliver of the time and none of the memory that building them does.
fn count_rows(text: &str) -> usize {
    let starts_a_list = |line: &str| header::entry(line).is_none() && section_title(line).is_some();
    let lines = text.lines().map(str::trim).inspect(|_| checkpoint());
    lines.skip_while(|line| !starts_a_list(line)).filter(|line| is_row(line)).count()
}

fn is_row(line: &str) -> bool {
    line.starts_with(|first: char| first.is_ascii_digit() || "(-".contains(first))
        && line.contains(char::is_alphanumeric)
}

fn section_title(line: &str) -> Option<Section> {
    let words = keyword(line);
    let has = |parts: &[&str]| parts.iter().any(|part| words.contains(part));
    if has(&["LIST"]) && has(&["REQ"]) {
        Some(Section { required: Some(!has(&["NOREQ", "NONREQ", "NAOREQ"])), one_way: has(&["ARC"]) })
    } else if has(&["NODES", "NODOS"]) && has(&["COST", "CUSTO"]) {
        Some(Section { required: None, one_way: false })
    } else {
        None
    }
}

fn street(row: &str, section: Section) -> Result<Value, Fault> {
    let malformed = |wanted: &str| {
        Fault::new(
            "invalid_street",
            format!("this street lacks {wanted}, or has too many values"),
            "write it as ( 1, 2) cost 13 demand 1",
        )
    };
    let words = words(row);
    let [from, to, rest @ ..] = words.as_slice() else { return Err(malformed("its two nodes")) };
    let (mut values, mut label) = (Vec::new(), String::new());
    for word in rest {
        if word.starts_with(char::is_alphabetic) {
            label = keyword(word);
        } else {
            values.push((std::mem::take(&mut label), number(word)?));
        }
    }
    // Labels overrule the usual order, which is service cost, cost, demand.
    values.sort_by_key(|(label, _)| match label.get(..3) {
        Some("SER") => 0,
        Some("DEM" | "PRO") => 2,
        _ => 1,
    });
    let values: Vec<Value> = values.into_iter().map(|(_, value)| value).collect();
    let mut street = match (values.as_slice(), section.required) {
        ([cost], Some(false)) => json!({"cost": cost}),
        ([cost, demand], _) => json!({"cost": cost, "demand": demand}),
        ([service, cost, demand], Some(_)) => {
            json!({"cost": cost, "service_cost": service, "demand": demand})
        }
        (_, Some(false)) => return Err(malformed("its cost")),
        _ => return Err(malformed("its cost or its demand")),
    };
    street["required"] = section.required.unwrap_or_else(|| street["demand"].as_f64() != Some(0.0)).into();
    street["one_way"] = section.one_way.into();
    street["from"] = node(from);
    street["to"] = node(to);
    Ok(street)
}

/// Splits a row. A comma separates the nodes, and the values too if nothing else does.
fn words(row: &str) -> Vec<&str> {
    let is_gap = |letter: char| letter.is_whitespace() || "();|".contains(letter);
    let (nodes, rest) =
        row.split_once(')').unwrap_or(if row.contains(is_gap) { ("", row) } else { (row, "") });
    let nodes = nodes.split(|letter| is_gap(letter) || letter == ',');
    nodes
        .chain(rest.split(is_gap).map(|word| word.trim_matches(',')))
        .filter(|word| !word.is_empty())
        .take(MOST_WORDS)
        .collect()
}

fn check_counts(header: &Header<'_>, streets: &[Value], faults: &mut Faults) {
    let lists = [
        (Key::RequiredEdges, "required edges", true, false),
        (Key::OtherEdges, "edges that are not required", false, false),
        (Key::RequiredArcs, "required arcs", true, true),
        (Key::OtherArcs, "arcs that are not required", false, true),
    ];
    for (key, what, required, one_way) in lists {
        let found =
            streets.iter().filter(|street| street["required"] == required && street["one_way"] == one_way);
        header.check_count(key, what, found.count(), faults);
    }
}
