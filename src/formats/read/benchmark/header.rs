//! The `KEY : value` lines that all benchmark text formats share.

use serde_json::{Value, json};

use crate::formats::read::Document;
use crate::formats::text::number;
use crate::model::{Fault, Faults};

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
    entries: Vec<(Key, &'a str, usize)>,
}

/// A word or phrase as bare capitals, so that case, accents, spaces and underscores do not matter.
pub fn keyword(text: &str) -> String {
    let plain = |letter| match letter {
        'Á' | 'Ã' | 'Â' => 'A',
        'É' | 'Ê' => 'E',
        'Í' => 'I',
        'Ó' | 'Õ' => 'O',
        other => other,
    };
    text.chars()
        .take(80)
        .flat_map(char::to_uppercase)
        .map(plain)
        .filter(char::is_ascii_alphanumeric)
        .collect()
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
        other
            if ["COMENT", "COMMENT", "TIPO", "COSTE", "CUSTO", "TOTAL"]
                .iter()
                .any(|start| other.starts_with(start)) =>
        {
            Key::Remark
        }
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
            None => self.entries.push((key, value, line)),
            Some((earlier, first)) if earlier != value && !matches!(key, Key::Remark | Key::Name) => {
                let cause = format!("this line contradicts line {first}");
                faults.push(Fault::new("duplicate_header", cause, "keep one of the two").on_line(line));
            }
            Some(_) => {}
        }
        true
    }

    pub fn get(&self, key: Key) -> Option<(&'a str, usize)> {
        self.entries.iter().find(|(known, ..)| *known == key).map(|&(_, value, line)| (value, line))
    }

    /// Compares a count that the header promises with what the file holds.
    pub fn check_count(&self, key: Key, what: &str, found: usize, faults: &mut Faults) {
        let Some((promised, line)) = self.get(key) else { return };
        if promised.parse() != Ok(found) {
            let cause = format!("the header promises {promised} {what}, but the file has {found}");
            let remedy = "check that the file is complete, or correct the header";
            faults.push(Fault::new("wrong_count", cause, remedy).on_line(line));
        }
    }

    /// Completes a document with its streets and the header's name, depot and limits.
    pub fn fill(&self, document: &mut Document, streets: Vec<Value>, last_line: usize) {
        document.value = json!({"streets": streets});
        if let Some((name, _)) = self.get(Key::Name).filter(|(name, _)| !name.is_empty()) {
            document.value["name"] = name.into();
        }
        let depot = self.get(Key::Depot).filter(|(depot, _)| !depot.is_empty());
        document.value["depot"] = depot.map_or(Value::Null, |(depot, _)| node(depot));
        document.field_lines.push(("/depot", depot.map_or(last_line, |(_, line)| line)));
        let mut amount = |key, pointer| {
            let (text, line) = self.get(key)?;
            document.field_lines.push((pointer, line));
            number(text).map_err(|fault| document.faults.push(fault.on_line(line))).ok()
        };
        let fleet = json!({"capacity": amount(Key::Capacity, "/fleet/capacity"), "max_route_cost": amount(Key::RouteLimit, "/fleet/max_route_cost")});
        let dump_cost = amount(Key::DumpCost, "/dumps");
        document.value["fleet"] = fleet;
        if self.get(Key::Capacity).is_none() {
            document.warnings.push("the file gives no capacity".into());
        }
        // With a cost and no sites, vehicles dump at the depot.
        if let Some((sites, line)) = self.get(Key::DumpSites).or(depot.filter(|_| dump_cost.is_some())) {
            let sites = sites.split([',', ';', ' ', '\t']).filter(|site| !site.is_empty());
            document.value["dumps"] =
                sites.map(|site| json!({"at": node(site), "cost": dump_cost})).collect();
            document.field_lines.insert(0, ("/dumps", line));
        }
    }
}

/// A node's id, with `07` and `7` alike.
pub fn node(text: &str) -> Value {
    text.parse::<i64>().map_or_else(|_| text.into(), Value::from)
}
