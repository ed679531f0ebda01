//! OpenStreetMap extracts: drivable roads, split at junctions.

pub mod pbf;
mod restrictions;
mod tags;
pub mod xml;

use std::collections::HashMap;

use itertools::Itertools;
use serde_json::{Map, json};

pub use tags::CLASSES;

use super::Document;
use super::hints::Hints;
use super::map::{self, Road};
use crate::model::{Fault, Faults, Position, SizeLimits};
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
            self.ways.push(Way { id, nodes: nodes.dedup().collect(), driving });
            self.references += self.ways[self.ways.len() - 1].nodes.len();
        }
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
                way.nodes
                    .split(|&node| self.position(node).is_none())
                    .filter(|stretch| stretch.len() > 1)
                    .map(move |stretch| (way, stretch))
            })
            .collect();
        let uses = stretches.iter().flat_map(|(_, nodes)| *nodes).counts();
        let junctions =
            |nodes: &[i64]| nodes[1..nodes.len() - 1].iter().filter(|node| uses[node] > 1).count();
        limits.admit(stretches.iter().map(|(_, nodes)| 1 + junctions(nodes)).sum())?;

        let (mut roads, mut pieces) = (Vec::new(), HashMap::<i64, Vec<Piece>>::new());
        for (way, nodes) in stretches {
            let cuts = (0..nodes.len())
                .filter(|&index| index == 0 || index + 1 == nodes.len() || uses[&nodes[index]] > 1);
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
