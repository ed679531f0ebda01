//! The parts of an OpenStreetMap file that matter to routes, as each encoding yields them.

use std::collections::HashSet;

use itertools::Itertools;

use super::access::is_barrier;
use super::driving::{Driving, Omissions};
use super::restrictions::{Member, Restriction};
use super::tags::Tags;
use crate::formats::read::conditions::Condition;
use crate::formats::read::globe::is_in_degrees;
use crate::formats::read::settings::ReadingSettings;
use crate::model::{Fault, Position, SizeLimits};

/// OpenStreetMap keeps angles as whole numbers of this many to a degree.
pub const STEPS_A_DEGREE: f64 = 1e7;

/// Stands in for a point of a way that Overpass has clipped away.
pub const MISSING_NODE: i64 = i64::MAX;

pub struct Extract<'s> {
    settings: &'s ReadingSettings,
    nodes: Vec<Node>,
    /// The nodes that stop the traffic.
    pub barriers: HashSet<i64>,
    pub omissions: Omissions,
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
    /// Whether `serve_where` lets it be served.
    pub is_chosen: bool,
}

impl Node {
    /// A node that Overpass gives inside its way may have no id. Then its position stands for one.
    pub fn within_way(id: Option<i64>, lon: i32, lat: i32) -> Self {
        let made_up = i64::MIN / 2 + (i64::from(lon) << 31) + i64::from(lat);
        Self { id: id.unwrap_or(made_up), lon, lat }
    }
}

/// An angle in degrees as it is kept, unless it is more than `most` either way.
pub fn steps(angle: f64, most: f64) -> Option<i32> {
    (angle.abs() <= most).then(|| (angle * STEPS_A_DEGREE).round() as i32)
}

/// Refuses an answer that Overpass gave up on. Its other remarks do no harm.
pub fn check_remark(remark: &str) -> Result<(), Fault> {
    if !remark.contains("error") {
        return Ok(());
    }
    let cause = format!("the map is incomplete, since Overpass says: {:.200}", remark.trim());
    Err(Fault::new("incomplete_file", cause, "ask for a smaller area, or raise the query's timeout").at(""))
}

pub fn history_fault() -> Fault {
    let cause = "this is a history or change file, which holds old and deleted versions of roads";
    Fault::new("history_file", cause, "make a map of one moment with: osmium time-filter FILE -o map.osm.pbf")
        .at("")
}

impl<'s> Extract<'s> {
    pub fn new(settings: &'s ReadingSettings) -> Self {
        Self {
            settings,
            nodes: Vec::new(),
            barriers: HashSet::new(),
            omissions: Omissions::default(),
            ways: Vec::new(),
            restrictions: Vec::new(),
            references: 0,
            sure_streets: 0,
            highest_sure_id: None,
        }
    }

    pub fn add_node_tags(&mut self, id: i64, tags: Tags<'_>) {
        if is_barrier(tags, self.settings.travel) {
            self.barriers.insert(id);
        }
    }

    pub fn add_node(&mut self, node: Node) {
        self.nodes.push(node);
    }

    /// Keeps the way if it is a road that can be used.
    pub fn add_way(&mut self, id: i64, tags: Tags<'_>, nodes: impl Iterator<Item = i64>) {
        if tags.get("highway").is_none() {
            return;
        }
        let holds = |condition: &Condition| {
            condition.holds_for(&tags.get(&condition.heading).unwrap_or_default().into())
        };
        if self.settings.drop_where.iter().any(holds) {
            return self.omissions.count("matched by drop_where");
        }
        let Some(driving) = self.omissions.sift(tags, self.settings.travel) else { return };
        let is_chosen = self.settings.serve_where.iter().all(holds);

        let nodes: Vec<i64> = nodes.dedup().collect();
        self.references += nodes.len();

        // A way may be repeated or clipped. In a file in the usual order, this finds nearly all the others.
        let is_new = Some(id) > self.highest_sure_id;
        if is_new && nodes.len() > 1 && nodes[..2].iter().all(|&node| self.has_node(node)) {
            self.sure_streets += 1;
            self.highest_sure_id = Some(id);
        }

        self.ways.push(Way { id, nodes, driving, is_chosen });
    }

    /// Keeps the relation if it restricts the vehicle's turns.
    pub fn add_relation<'a>(&mut self, tags: Tags<'_>, members: impl Iterator<Item = Member<'a>>) {
        if let Some(restriction) = Restriction::of(tags, members, self.settings.travel) {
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
        (16 * (self.nodes.len() + self.barriers.len())
            + 8 * self.references
            + 100 * (self.ways.len() + self.restrictions.len())) as u64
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
