//! The parts of an OpenStreetMap file that matter to a lorry, as either encoding yields them.

use itertools::Itertools;

use super::driving::Driving;
use super::restrictions::{Member, Restriction};
use super::tags::Tags;
use crate::formats::read::globe::is_in_degrees;
use crate::model::{Fault, Position, SizeLimits};

/// OpenStreetMap keeps angles as whole numbers of this many to a degree.
pub const STEPS_A_DEGREE: f64 = 1e7;

#[derive(Default)]
pub struct Extract {
    nodes: Vec<Node>,
    pub ways: Vec<Way>,
    pub restrictions: Vec<Restriction>,
    /// The nodes that the ways so far refer to.
    references: usize,
    /// Ways so far that are sure to give a street.
    sure_streets: usize,
    highest_sure_id: Option<i64>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub id: i64,
    pub lon: i32,
    pub lat: i32,
}

pub struct Way {
    pub id: i64,
    pub nodes: Vec<i64>,
    pub driving: Driving,
}

impl Extract {
    pub fn add_node(&mut self, node: Node) {
        self.nodes.push(node);
    }

    /// Keeps the way if a lorry can drive it.
    pub fn add_way(&mut self, id: i64, tags: Tags<'_>, nodes: impl Iterator<Item = i64>) {
        let Some(driving) = Driving::of(tags) else { return };
        let nodes: Vec<i64> = nodes.dedup().collect();
        self.references += nodes.len();

        // A way may be repeated or clipped. In a file in the usual order, this finds nearly all the others.
        let is_new = Some(id) > self.highest_sure_id;
        if is_new && nodes.len() > 1 && nodes[..2].iter().all(|&node| self.has_node(node)) {
            self.sure_streets += 1;
            self.highest_sure_id = Some(id);
        }

        self.ways.push(Way { id, nodes, driving });
    }

    /// Keeps the relation if it restricts a lorry's turns.
    pub fn add_relation<'a>(&mut self, tags: Tags<'_>, members: impl Iterator<Item = Member<'a>>) {
        if let Some(restriction) = Restriction::of(tags, members) {
            self.restrictions.push(restriction);
        }
    }

    /// Refuses an extract that is past the street limit already, whatever the rest of the file holds.
    pub fn admit(&self, limits: SizeLimits) -> Result<(), Fault> {
        limits.admit(self.sure_streets).map_err(|fault| {
            let cause = format!("there are more streets than the limit of {}", limits.streets);
            Fault { cause, ..fault }
        })
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> u64 {
        (16 * self.nodes.len() + 8 * self.references + 100 * (self.ways.len() + self.restrictions.len()))
            as u64
    }

    /// Orders nodes and ways by id, once all are read. Merged extracts hold a way twice.
    pub fn sort(&mut self) {
        self.nodes.sort_unstable();
        self.ways.sort_by_key(|way| way.id);
        self.ways.dedup_by_key(|way| way.id);
    }

    /// A clipped extract lacks some nodes of the ways that leave it.
    pub fn has_node(&self, id: i64) -> bool {
        self.position(id).is_some()
    }

    pub fn position(&self, id: i64) -> Option<Position> {
        let node = &self.nodes[self.nodes.binary_search_by_key(&id, |node| node.id).ok()?];
        let position = [node.lon, node.lat].map(|angle| f64::from(angle) / STEPS_A_DEGREE);

        // Only a damaged file has a node off the globe, and it then counts as missing.
        is_in_degrees(position).then_some(position)
    }
}
