//! OpenStreetMap extracts: drivable roads, split at junctions.

pub mod pbf;
mod restrictions;
mod tags;
pub mod xml;

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use serde_json::{Map, json};

pub use tags::CLASSES;

use super::Document;
use super::hints::Hints;
use super::map::{self, Road};
use crate::model::{Fault, Faults, Position, SizeLimits, checkpoint};
use restrictions::Restriction;
use tags::{Driving, Tags};

/// What either encoding yields.
#[derive(Default)]
pub struct Extract {
    /// Longitude and latitude in ten-millionths of a degree, as OpenStreetMap keeps them.
    nodes: Vec<(i64, [i32; 2])>,
    ways: Vec<Way>,
    restrictions: Vec<Restriction>,
    /// Nodes of ways so far.
    references: usize,
    /// Ways so far that are sure to give a street, and the highest id among them.
    sure_streets: usize,
    highest_sure: Option<i64>,
}

struct Way {
    id: i64,
    nodes: Vec<i64>,
    driving: Driving,
}

/// A stretch of a way between two junctions.
struct Piece {
    id: String,
    ends: [i64; 2],
}

impl Extract {
    fn add_way(&mut self, id: i64, tags: &Tags<'_>, nodes: impl Iterator<Item = i64>) {
        if let Some(driving) = Driving::of(tags) {
            let nodes: Vec<i64> = nodes.dedup().collect();
            self.references += nodes.len();

            // A way may be repeated or clipped. In a file in the usual order, this finds nearly all the others.
            let is_new = Some(id) > self.highest_sure;
            if is_new && nodes.len() > 1 && nodes[..2].iter().all(|&node| self.position(node).is_some()) {
                self.sure_streets += 1;
                self.highest_sure = Some(id);
            }
            self.ways.push(Way { id, nodes, driving });
        }
    }

    /// Refuses an extract that is past the street limit already, whatever the rest of the file holds.
    fn admit(&self, limits: SizeLimits) -> Result<(), Fault> {
        limits.admit(self.sure_streets).map_err(|fault| {
            let cause = format!("there are more streets than the limit of {}", limits.streets);
            Fault { cause, ..fault }
        })
    }

    /// About the memory that it takes.
    fn bytes(&self) -> u64 {
        (16 * self.nodes.len() + 8 * self.references + 100 * (self.ways.len() + self.restrictions.len()))
            as u64
    }

    fn position(&self, node: i64) -> Option<Position> {
        let index = self.nodes.binary_search_by_key(&node, |node| node.0).ok()?;
        Some(self.nodes[index].1.map(|angle| f64::from(angle) / 1e7))
    }

    pub fn into_document(mut self, hints: &Hints, limits: SizeLimits) -> Result<Document, Faults> {
        self.nodes.sort_unstable();
        // Merged extracts hold a way twice.
        self.ways.sort_by_key(|way| way.id);
        self.ways.dedup_by_key(|way| way.id);
        let served = hints.road_classes.clone().unwrap_or_else(|| {
            CLASSES.iter().filter(|class| class.is_served).map(|class| class.name).collect()
        });
        // A clipped way lacks some of its nodes. What is left of it are stretches of their own.
        let stretches: Vec<(&Way, &[i64])> = self
            .ways
            .iter()
            .flat_map(|way| {
                checkpoint();
                way.nodes
                    .split(|&node| self.position(node).is_none())
                    .filter(|stretch| stretch.len() > 1)
                    .map(move |stretch| (way, stretch))
            })
            .collect();
        let shared = repeated(stretches.iter().flat_map(|(_, nodes)| *nodes).copied().collect());
        let junctions =
            |nodes: &[i64]| nodes[1..nodes.len() - 1].iter().filter(|node| shared.contains(node)).count();
        limits.admit(stretches.iter().map(|(_, nodes)| 1 + junctions(nodes)).sum())?;

        let (mut roads, mut pieces) = (Vec::new(), HashMap::<i64, Vec<Piece>>::new());
        for (way, nodes) in stretches {
            checkpoint();
            let cuts = (0..nodes.len())
                .filter(|&index| index == 0 || index + 1 == nodes.len() || shared.contains(&nodes[index]));
            for (start, end) in cuts.tuple_windows() {
                let (mut nodes, own) = (nodes[start..=end].to_vec(), pieces.entry(way.id).or_default());
                if way.driving.direction < 0 {
                    nodes.reverse();
                }
                let Driving { class, direction, name } = &way.driving;
                let piece = Piece {
                    id: format!("{}-{}", way.id, own.len() + 1),
                    ends: [nodes[0], nodes[nodes.len() - 1]],
                };
                let fields = [
                    ("id", json!(piece.id)),
                    ("from", json!(piece.ends[0])),
                    ("to", json!(piece.ends[1])),
                    ("one_way", json!(*direction != 0)),
                    ("name", json!(name)),
                ];
                roads.push(Road {
                    fields: Map::from_iter(fields.map(|(key, value)| (key.into(), value))),
                    geometry: nodes.iter().filter_map(|&node| self.position(node)).collect(),
                    class: Some((class.name, class.speed)),
                    needs_service: served.contains(&class.name),
                });
                own.push(piece);
            }
        }
        if roads.is_empty() {
            return Err(Fault::new(
                "no_streets",
                "the extract holds no drivable road",
                "export the highways together with their nodes",
            )
            .at("")
            .into());
        }

        let mut warnings =
            vec![format!("served are the road classes {}; road_classes changes them", served.join(", "))];
        let clipped = self
            .ways
            .iter()
            .filter(|way| way.nodes.iter().any(|&node| self.position(node).is_none()))
            .count();
        if clipped > 0 {
            warnings.push(format!("{clipped} roads leave the extract, and end where it does"));
        }
        let banned = restrictions::bans(&self.restrictions, &pieces, &mut warnings);
        let mut document = map::document(roads, hints, warnings);
        document.value["turns"] = json!({"banned": banned});
        Ok(document)
    }
}

/// The nodes that occur more than once. Sorting takes far less memory than counting each node would.
fn repeated(mut nodes: Vec<i64>) -> HashSet<i64> {
    nodes.sort_unstable();
    nodes.chunk_by(i64::eq).filter(|same| same.len() > 1).map(|same| same[0]).collect()
}
