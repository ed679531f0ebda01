//! Filling a draft.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::header::HeaderFaults;
use super::sources::{Source, Sources};
use super::street::StreetDraft;
use crate::model::field::pointer_to;
use crate::model::{
    Demand, Fault, Faults, Field, Id, Instance, Node, Record, SizeLimits, Street, checkpoint,
};

/// An instance that is being read, with its faults so far and the source of each part.
pub struct Draft {
    /// Readers may look at it and change it, but add streets only by `push_street`. Its derived fields,
    /// such as `vehicles`, are not worked out yet.
    pub instance: Instance,
    pub(super) limits: SizeLimits,
    pub(super) sources: Sources,
    /// Those that a reader found itself.
    pub(super) reported: Faults,
    pub(super) header_faults: HeaderFaults,
    pub(super) streets: ListState,
    pub(super) nodes: ListState,
    /// Each name of a node, a type or a compartment is kept once, however many streets have it.
    pub(super) names: HashSet<Id>,
}

/// How the reading of the streets, or of the nodes, went.
#[derive(Default)]
pub(super) struct ListState {
    /// With the items that were not kept.
    pub length: usize,
    pub faults: Faults,
    /// The list is missing, or is no list.
    pub is_unreadable: bool,
}

impl Draft {
    pub fn new(limits: SizeLimits) -> Self {
        Self {
            instance: Instance::blank(),
            limits,
            sources: Sources::default(),
            reported: Faults::default(),
            header_faults: HeaderFaults::default(),
            streets: ListState::default(),
            nodes: ListState::default(),
            names: HashSet::new(),
        }
    }

    /// Reads one top-level field of the file, as in a JSON instance. An object is merged with the one before.
    pub fn set(&mut self, key: &str, value: &Value) {
        match key {
            "streets" => self.replace_streets(value),
            "nodes" => self.replace_nodes(value),
            _ => self.header_faults.read(&mut self.instance, key, value),
        }
    }

    /// Lays settings over the file: a field replaces the file's, an object is merged with it, and `null`
    /// removes it. The faults of a value that is replaced are dropped.
    pub fn apply(&mut self, settings: &Map<String, Value>) {
        for (key, value) in settings {
            self.set(key, value);

            let pointer = pointer_to("", key);
            match value.as_object() {
                Some(members) if key != "depot" => {
                    self.sources
                        .from_settings
                        .extend(members.keys().map(|member| pointer_to(&pointer, member)));
                }
                _ => {
                    self.sources.from_settings.insert(pointer);
                }
            }
        }
    }

    /// Says on which line of the file the field at this pointer stands, such as `/fleet/capacity`.
    pub fn note_line(&mut self, pointer: &'static str, line: usize) {
        self.sources.field_lines.push((pointer, line));
    }

    /// Adds a fault that a reader found. It hides those that validation finds at the same pointer.
    pub fn report(&mut self, faults: impl Into<Faults>) {
        self.reported.append(faults.into());
    }

    /// Adds a street. Those past the limit are only counted.
    pub fn push_street(&mut self, street: StreetDraft, source: Source) {
        let index = self.streets.length;
        let (street, faults) = street.finish(index);
        if faults.count() > 0 {
            self.streets.faults.append(faults.under(&format!("/streets/{index}")));
        }
        self.keep_street(street, source);
    }

    pub fn push_node(&mut self, mut node: Node) {
        share(&mut self.names, &mut node.id);
        self.instance.nodes.push(node);
        self.nodes.length += 1;
    }

    /// Adds the next item of a JSON list of streets.
    pub fn read_street(&mut self, value: &Value, source: Source) {
        if let Value::Object(fields) = value {
            return self.push_street(StreetDraft::from_object(fields), source);
        }

        let index = self.streets.length;
        let (_, faults) = Field::walk_at(format!("/streets/{index}"), value, |item| item.entries().is_some());
        self.streets.faults.append(faults);
        self.keep_street(StreetDraft::default().finish(index).0, source);
    }

    /// Adds the next item of a JSON list of nodes.
    pub fn read_node(&mut self, value: &Value) {
        checkpoint();
        let (node, faults) = Field::walk_at(format!("/nodes/{}", self.nodes.length), value, Node::read);
        self.nodes.faults.append(faults);
        match node {
            Some(node) => self.push_node(node),
            None => self.nodes.length += 1,
        }
    }

    fn keep_street(&mut self, mut street: Street, source: Source) {
        checkpoint();
        self.streets.length += 1;
        if self.streets.length > self.limits.streets {
            return;
        }

        let types = street.served_by.iter_mut().chain(&mut street.closed_to);
        for name in types.chain([&mut street.from, &mut street.to]) {
            share(&mut self.names, name);
        }
        if let Demand::Named(amounts) = &mut street.demand {
            for (name, _) in &mut amounts.0 {
                share(&mut self.names, name);
            }
        }

        self.instance.streets.push(street);
        self.sources.streets.push(source);
    }

    fn replace_streets(&mut self, list: &Value) {
        self.instance.streets.clear();
        self.sources.streets.clear();
        self.streets = ListState::new("streets", list);

        let items = list.as_array().map_or(&[][..], Vec::as_slice);
        if items.len() > self.limits.streets {
            self.streets.length = items.len();
            return;
        }
        for item in items {
            self.read_street(item, Source::List);
        }
    }

    fn replace_nodes(&mut self, list: &Value) {
        self.instance.nodes.clear();
        self.nodes = ListState::new("nodes", list);

        for item in list.as_array().into_iter().flatten() {
            self.read_node(item);
        }
    }
}

impl ListState {
    /// For a top-level list whose items are yet to be read.
    fn new(key: &str, list: &Value) -> Self {
        let pointer = pointer_to("", key);
        let faults = match (list, Instance::remedy(key)) {
            (Value::Null, None) => Faults::default(),
            (Value::Null, Some(remedy)) => Fault::missing(key, remedy).at(pointer).into(),
            _ => Field::walk_at(pointer, list, |list| list.items().is_some()).1,
        };
        Self { length: 0, is_unreadable: faults.count() > 0, faults }
    }
}

/// Replaces a name by the copy that is already kept, or keeps it.
fn share(names: &mut HashSet<Id>, name: &mut Id) {
    match names.get(name) {
        Some(kept) => *name = kept.clone(),
        None => {
            names.insert(name.clone());
        }
    }
}
