//! The `KEY : value` lines that all benchmark text formats share.

use serde_json::{Value, json};

use crate::formats::read::document::Document;
use crate::formats::text::{keyword, number};
use crate::model::{Draft, Fault, Faults};

/// How the keys of lines that only comment begin.
const REMARKS: [&str; 6] = ["COMENT", "COMMENT", "TIPO", "COSTE", "CUSTO", "TOTAL"];

/// What a header line tells, in any of the languages that these files circulate in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Name,
    Depot,
    Capacity,
    RequiredEdges,
    OtherEdges,
    RequiredArcs,
    OtherArcs,
    /// In periodic files: each direction of each street, and a dummy.
    ArcLines,
    DumpCost,
    DumpSites,
    RouteLimit,
    /// Known, and of no use: the vehicle count is never a limit.
    Remark,
}

/// The header lines of a file.
#[derive(Default)]
pub struct Header<'a> {
    entries: Vec<Entry<'a>>,
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    key: Key,
    value: &'a str,
    line: usize,
}

/// Splits a header line into its key and value.
pub fn entry(line: &str) -> Option<(Key, &str)> {
    let (key, value) = line.split_once([':', '='])?;
    let key = match keyword(key).as_str() {
        "NOMBRE" | "NOME" | "NAME" => Key::Name,
        "DEPOSITO" | "DEPOT" => Key::Depot,
        "CAPACIDAD" | "CAPACIDADE" | "CAPACITY" => Key::Capacity,
        "ARISTASREQ" | "ARESTASREQ" | "ARESTASREQUERIDAS" | "EDGESREQ" | "REQEDGES" | "REQUIREDEDGES"
        | "NBTASKS" => Key::RequiredEdges,
        "ARISTASNOREQ"
        | "ARESTASNAOREQ"
        | "ARESTASNAOREQUERIDAS"
        | "EDGESNOREQ"
        | "NOREQEDGES"
        | "NONREQEDGES"
        | "NONREQUIREDEDGES"
        | "NBNONREQ" => Key::OtherEdges,
        "REQARCS" | "ARCSREQ" | "REQUIREDARCS" => Key::RequiredArcs,
        "NOREQARCS" | "ARCSNOREQ" | "NONREQUIREDARCS" => Key::OtherArcs,
        "NBARCS" => Key::ArcLines,
        "DUMPINGCOST" => Key::DumpCost,
        "DUMPINGSITES" => Key::DumpSites,
        "MAXTRIP" => Key::RouteLimit,
        "VERTICES" | "NODES" | "NBNODES" | "NBTRUCKS" | "VEHICULOS" | "VEICULOS" | "VEHICLES"
        | "UPPERBOUND" => Key::Remark,
        other if REMARKS.iter().any(|start| other.starts_with(start)) => Key::Remark,
        _ => return None,
    };
    Some((key, value.trim().trim_end_matches([';', ',']).trim_end()))
}

/// Whether one of the file's first lines has this key.
pub fn announces(text: &str, keys: &[Key]) -> bool {
    let is_json = text.trim_start().starts_with('{');
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(100);
    !is_json && lines.filter_map(entry).any(|(key, _)| keys.contains(&key))
}

impl<'a> Header<'a> {
    /// Takes the line if it belongs to the header.
    pub fn take(&mut self, text: &'a str, line: usize, faults: &mut Faults) -> bool {
        let Some((key, value)) = entry(text) else { return false };

        match self.get(key) {
            None => self.entries.push(Entry { key, value, line }),
            Some(earlier) if earlier.value != value && !matches!(key, Key::Remark | Key::Name) => {
                let cause = format!("this line contradicts line {}", earlier.line);
                faults.push(Fault::new("duplicate_header", cause, "keep one of the two").on_line(line));
            }
            Some(_) => {}
        }
        true
    }

    /// Compares a count that the header promises with what the file holds.
    pub fn check_count(&self, key: Key, what: &str, found: usize, faults: &mut Faults) {
        let Some(promise) = self.get(key) else { return };

        if promise.value.parse() != Ok(found) {
            let cause = format!("the header promises {} {what}, but the file has {found}", promise.value);
            let remedy = "check that the file is complete, or correct the header";
            faults.push(Fault::new("wrong_count", cause, remedy).on_line(promise.line));
        }
    }

    /// Adds the name, the depot, the fleet's limits and the dumps to a document that has its streets.
    pub fn fill(&self, document: &mut Document, last_line: usize) {
        let draft = &mut document.draft;
        if let Some(name) = self.filled(Key::Name) {
            draft.instance.name = Some(name.value.into());
        }

        // The depot usually comes last, so that is where it is missed.
        let depot = self.filled(Key::Depot);
        draft.note_line("/depot", depot.map_or(last_line, |depot| depot.line));
        if let Some(depot) = depot {
            draft.set("depot", &node(depot.value));
        }

        let capacity = self.amount(Key::Capacity, "/fleet/capacity", draft);
        let route_limit = self.amount(Key::RouteLimit, "/fleet/max_route_cost", draft);
        draft.set("fleet", &json!({"capacity": capacity, "max_route_cost": route_limit}));
        self.fill_dumps(draft);

        if self.get(Key::Capacity).is_none() {
            document.warnings.push("the file gives no capacity".into());
        }
    }

    fn fill_dumps(&self, draft: &mut Draft) {
        let cost = self.number(Key::DumpCost, draft);

        // With a cost and no sites, vehicles dump at the depot.
        let mut sites = self.get(Key::DumpSites);
        if sites.is_none() && cost.is_some() {
            sites = self.filled(Key::Depot);
        }
        let Some(sites) = sites else { return };

        let names = sites.value.split([',', ';', ' ', '\t']).filter(|name| !name.is_empty());
        draft.set("dumps", &names.map(|name| json!({"at": node(name), "cost": cost})).collect());
        draft.note_line("/dumps", sites.line);
    }

    /// The number for the instance's field at `pointer`.
    fn amount(&self, key: Key, pointer: &'static str, draft: &mut Draft) -> Option<Value> {
        draft.note_line(pointer, self.get(key)?.line);
        self.number(key, draft)
    }

    fn number(&self, key: Key, draft: &mut Draft) -> Option<Value> {
        let entry = self.get(key)?;
        number(entry.value).map_err(|fault| draft.report(fault.on_line(entry.line))).ok()
    }

    fn get(&self, key: Key) -> Option<Entry<'a>> {
        self.entries.iter().copied().find(|entry| entry.key == key)
    }

    fn filled(&self, key: Key) -> Option<Entry<'a>> {
        self.get(key).filter(|entry| !entry.value.is_empty())
    }
}

/// A node's id, with `07` and `7` alike.
pub fn node(text: &str) -> Value {
    text.parse::<i64>().map_or_else(|_| text.into(), Value::from)
}
