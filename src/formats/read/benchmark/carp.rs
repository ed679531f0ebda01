//! The CARP benchmark text format, in its list form (`( 1, 2) coste 13 demanda 1`) and its table form
//! (`1 2 13 1` under `NODES COST DEMAND`).

use serde_json::Value;

use super::header::{self, Header, Key, node};
use crate::formats::read::document::Document;
use crate::formats::text::{keyword, number};
use crate::model::{Draft, Fault, Faults, SizeLimits, Source, Street, StreetDraft, checkpoint};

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

    let mut document = Document::new(Draft::new(limits));
    let mut faults = Faults::default();
    let mut header = Header::default();
    let mut section = None;
    let mut last_line = 1;
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        checkpoint();
        if !text.contains(char::is_alphanumeric) {
            continue;
        }
        last_line = line;

        if is_row(text)
            && let Some(section) = section
        {
            match street(text, section) {
                Ok(street) => document.draft.push_street(street, Source::Line(line)),
                Err(fault) => faults.push(fault.on_line(line)),
            }
            continue;
        }
        if header.take(text, line, &mut faults) {
            continue;
        }

        if let Some(next) = section_title(text) {
            section = Some(next);
        } else if !is_end(text) && document.warnings.len() < MOST_WARNINGS {
            let warning = format!("line {line} is neither a known header nor a street, and was passed over");
            document.warnings.push(warning);
        }
    }

    // With rows missing, any further fault would only be an echo.
    if faults.count() == 0 {
        check_counts(&header, &document.draft.instance.streets, &mut faults);
    }
    faults.or(())?;

    header.fill(&mut document, last_line);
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

fn is_end(line: &str) -> bool {
    matches!(keyword(line).as_str(), "END" | "FIM" | "FIN" | "EOF")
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

fn street(row: &str, section: Section) -> Result<StreetDraft, Fault> {
    let words = words(row);
    let [from, to, rest @ ..] = words.as_slice() else { return Err(malformed("its two nodes")) };

    let values = values(rest)?;
    let fields: &[&str] = match (values.len(), section.required) {
        (1, Some(false)) => &["cost"],
        (2, _) => &["cost", "demand"],
        (3, Some(_)) => &["service_cost", "cost", "demand"],
        (_, Some(false)) => return Err(malformed("its cost")),
        _ => return Err(malformed("its cost or its demand")),
    };
    let ends_in_a_demand = values.last().and_then(Value::as_f64) != Some(0.0);

    let mut draft = StreetDraft::default();
    draft.set("from", node(from));
    draft.set("to", node(to));
    for (field, value) in fields.iter().zip(values) {
        draft.set(field, value);
    }
    draft.set("required", section.required.unwrap_or(ends_in_a_demand));
    draft.street.one_way = section.one_way;
    Ok(draft)
}

fn malformed(wanted: &str) -> Fault {
    let cause = format!("this street lacks {wanted}, or has too many values");
    Fault::new("invalid_street", cause, "write it as ( 1, 2) cost 13 demand 1")
}

/// Splits a row. A comma separates the nodes, and the values too if nothing else does.
fn words(row: &str) -> Vec<&str> {
    let is_gap = |letter: char| letter.is_whitespace() || "();|".contains(letter);
    let (with_commas, with_gaps) = match row.split_once(')') {
        Some(nodes_and_values) => nodes_and_values,
        None if row.contains(is_gap) => ("", row),
        None => (row, ""),
    };

    let first = with_commas.split(|letter| is_gap(letter) || letter == ',');
    let rest = with_gaps.split(is_gap).map(|word| word.trim_matches(','));
    first.chain(rest).filter(|word| !word.is_empty()).take(MOST_WORDS).collect()
}

/// A row's numbers in the usual order: service cost, cost, demand. Labels overrule the row's own order.
fn values(words: &[&str]) -> Result<Vec<Value>, Fault> {
    let mut labelled = Vec::new();
    let mut label = String::new();
    for word in words {
        if word.starts_with(char::is_alphabetic) {
            label = keyword(word);
        } else {
            labelled.push((std::mem::take(&mut label), number(word)?));
        }
    }

    labelled.sort_by_key(|(label, _)| match label.get(..3) {
        Some("SER") => 0,
        Some("DEM" | "PRO") => 2,
        _ => 1,
    });
    Ok(labelled.into_iter().map(|(_, value)| value).collect())
}

fn check_counts(header: &Header<'_>, streets: &[Street], faults: &mut Faults) {
    let mut check = |key, what, is_counted: fn(&Street) -> bool| {
        header.check_count(key, what, streets.iter().filter(|street| is_counted(street)).count(), faults);
    };

    check(Key::RequiredEdges, "required edges", |street| street.required && !street.one_way);
    check(Key::OtherEdges, "edges that are not required", |street| !street.required && !street.one_way);
    check(Key::RequiredArcs, "required arcs", |street| street.required && street.one_way);
    check(Key::OtherArcs, "arcs that are not required", |street| !street.required && street.one_way);
}
