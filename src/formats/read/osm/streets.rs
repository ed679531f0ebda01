//! Splits an extract's ways into streets.

use std::collections::HashSet;

use itertools::Itertools;

use super::extract::{Extract, Way};
use super::restrictions::{self, Piece};
use crate::formats::read::document::Document;
use crate::formats::read::map::{MapBuilder, Road};
use crate::formats::read::road_class::ROAD_CLASSES;
use crate::formats::read::settings::ReadingSettings;
use crate::formats::read::traffic::Traffic;
use crate::model::{Fault, Faults, Id, SizeLimits, Source, StreetDraft, checkpoint};

/// An unbroken run of two or more of a way's nodes.
struct Stretch<'a> {
    way: &'a Way,
    nodes: &'a [i64],
}

pub fn read(
    mut extract: Extract,
    settings: &ReadingSettings,
    limits: SizeLimits,
) -> Result<Document, Faults> {
    extract.sort();
    let stretches = stretches(&extract);
    if stretches.is_empty() {
        let remedy = "export the highways together with their nodes";
        return Err(Fault::new("no_streets", "the extract holds no drivable road", remedy).at("").into());
    }

    let junctions = junctions(&stretches);
    let streets = || stretches.iter().flat_map(|stretch| stretch.split_at(&junctions));
    limits.admit(streets().count())?;

    let served = served_classes(settings);
    let mut map = MapBuilder::new(settings, limits);
    let mut pieces = Vec::new();
    for (_, of_one_way) in &streets().chunk_by(|street| street.way.id) {
        for (index, street) in of_one_way.enumerate() {
            let piece = street.piece(index + 1);
            map.add(street.road(&piece, &extract, &served), Source::List);
            pieces.push(piece);
        }
    }

    map.draft.instance.turns.banned = restrictions::bans(&extract.restrictions, &pieces);
    Ok(map.finish(warnings(&extract, &served)))
}

/// A clipped way lacks some of its nodes. What is left of it are stretches of their own.
fn stretches(extract: &Extract) -> Vec<Stretch<'_>> {
    let mut stretches = Vec::new();
    for way in &extract.ways {
        checkpoint();
        for nodes in way.nodes.split(|&node| !extract.has_node(node)) {
            if nodes.len() > 1 {
                stretches.push(Stretch { way, nodes });
            }
        }
    }
    stretches
}

/// The nodes that occur more than once. Sorting takes far less memory than counting each node would.
fn junctions(stretches: &[Stretch<'_>]) -> HashSet<i64> {
    let mut nodes = stretches.iter().flat_map(|stretch| stretch.nodes).copied().collect_vec();
    nodes.sort_unstable();
    nodes.chunk_by(i64::eq).filter(|same| same.len() > 1).map(|same| same[0]).collect()
}

impl<'a> Stretch<'a> {
    fn split_at(&self, junctions: &HashSet<i64>) -> impl Iterator<Item = Stretch<'a>> {
        checkpoint();
        let Self { way, nodes } = *self;
        let last = nodes.len() - 1;

        let cuts =
            (0..=last).filter(move |&index| index == 0 || index == last || junctions.contains(&nodes[index]));
        cuts.tuple_windows().map(move |(start, end)| Stretch { way, nodes: &nodes[start..=end] })
    }

    /// `number` counts the streets of the way, from 1.
    fn piece(&self, number: usize) -> Piece {
        let street = Id::from(format!("{}-{number}", self.way.id).as_str());
        Piece { street, way: self.way.id, ends: [self.nodes[0], self.nodes[self.nodes.len() - 1]] }
    }

    fn road(&self, piece: &Piece, extract: &Extract, served: &[&str]) -> Road {
        let driving = &self.way.driving;
        let mut signs = driving.signs.as_deref().copied().unwrap_or_default();

        let mut draft = StreetDraft::default();
        let street = &mut draft.street;
        street.id = piece.street.clone();
        [street.from, street.to] = piece.ends.map(|node| Id::from(node.to_string().as_str()));
        street.one_way = driving.traffic != Traffic::TwoWay;
        street.name = driving.name.clone();
        street.geometry = self.nodes.iter().filter_map(|&node| extract.position(node)).collect();

        if driving.traffic == Traffic::Backward {
            std::mem::swap(&mut street.from, &mut street.to);
            street.geometry.reverse();
            signs.turn_round();
        }
        Road { draft, class: Some(driving.class), signs, needs_service: served.contains(&driving.class.name) }
    }
}

fn served_classes(settings: &ReadingSettings) -> Vec<&'static str> {
    match &settings.road_classes {
        Some(chosen) => chosen.clone(),
        None => ROAD_CLASSES.iter().filter(|class| class.is_served).map(|class| class.name).collect(),
    }
}

fn warnings(extract: &Extract, served: &[&str]) -> Vec<String> {
    let mut warnings =
        vec![format!("served are the road classes {}; road_classes changes them", served.join(", "))];

    let is_clipped = |way: &&Way| way.nodes.iter().any(|&node| !extract.has_node(node));
    let clipped = extract.ways.iter().filter(is_clipped).count();
    if clipped > 0 {
        warnings.push(format!("{clipped} roads leave the extract, and end where it does"));
    }

    let ignored = extract.restrictions.iter().filter(|restriction| restriction.runs_through_ways()).count();
    if ignored > 0 {
        warnings
            .push(format!("{ignored} turn restrictions run through a way, not a node, and are not honoured"));
    }
    warnings
}
