//! Splits an extract's ways into streets.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::driving::Driving;
use super::extract::{Extract, Way};
use super::restrictions::{self, Piece};
use super::via_ways;
use crate::formats::read::document::Document;
use crate::formats::read::map::{MapBuilder, Road};
use crate::formats::read::road_class::ROAD_CLASSES;
use crate::formats::read::settings::ReadingSettings;
use crate::formats::read::traffic::Traffic;
use crate::model::{Ban, Fault, Faults, Id, SizeLimits, Source, StreetDraft, checkpoint};

/// An unbroken run of two or more of a way's nodes.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    way: &'a Way,
    nodes: &'a [i64],
}

/// The values of `highway` that are served.
pub struct ServedClasses(Vec<&'static str>);

pub fn read(
    mut extract: Extract<'_>,
    settings: &ReadingSettings,
    limits: SizeLimits,
) -> Result<Document, Faults> {
    let served = ServedClasses::of(settings)?;
    extract.sort();
    let stretches = stretches(&extract);
    if stretches.is_empty() {
        let omitted =
            extract.omissions.warning(settings.travel).map(|text| format!(" ({text})")).unwrap_or_default();
        let remedy =
            "export the highways together with their tags and nodes, which in Overpass is \"out geom;\"";
        let cause = format!("the extract holds no drivable road{omitted}");
        return Err(Fault::new("no_streets", cause, remedy).at("").into());
    }

    let junctions = junctions(&stretches);
    let streets = || stretches.iter().flat_map(|stretch| stretch.split_at(&junctions));
    limits.admit(streets().count())?;
    let (parts, pieces) = number(streets(), &extract.barriers);

    let mut map = MapBuilder::new(settings, limits);
    map.credit_open_street_map();
    let mut arrivals = HashMap::new();
    for (part, piece) in parts.iter().zip(&pieces) {
        let ends = piece.ends.map(|node| end_name(node, &extract.barriers, &mut arrivals));
        let mut road = part.road(piece.street.clone(), ends, piece.traffic, &extract);
        road.needs_service = part.way.is_chosen && served.hold(&part.way.driving);
        map.add(road, Source::List);
    }

    let mut bans = restrictions::bans(&extract.restrictions, &pieces, &extract.barriers);
    let through_ways = via_ways::add_bans(&extract.restrictions, &pieces, &extract.barriers, &mut bans);
    for twin in through_ways.twins {
        let ends = pieces[twin.leg.piece].ends;
        let traffic = if twin.leg.start == ends[0] { Traffic::Forward } else { Traffic::Backward };
        map.add(parts[twin.leg.piece].road(twin.street, ends.map(name), traffic, &extract), Source::List);
    }
    map.draft.instance.turns.banned =
        bans.into_iter().map(|(at, from, to)| Ban { from, at: name(at), to }).collect();

    let mut warnings = vec![served.warning()];
    warnings.extend(extract.omissions.warning(settings.travel));
    warn_of_gaps(&extract, arrivals.len(), through_ways.ignored, &mut warnings);
    Ok(map.finish(warnings))
}

/// A street's id is its way's and a count. A barrier splits it further, and moves no other street's count.
fn number<'a>(
    streets: impl Iterator<Item = Stretch<'a>>,
    barriers: &HashSet<i64>,
) -> (Vec<Stretch<'a>>, Vec<Piece>) {
    let mut stretches = Vec::new();
    let mut pieces = Vec::new();
    for (way, of_one_way) in &streets.chunk_by(|street| street.way.id) {
        for (count, street) in (1..).zip(of_one_way) {
            let parts = street.split_at(barriers).collect_vec();

            for (number, part) in (1..).zip(&parts) {
                let id = if parts.len() == 1 {
                    format!("{way}-{count}")
                } else {
                    format!("{way}-{count}-{number}")
                };
                let ends = [part.nodes[0], part.nodes[part.nodes.len() - 1]];
                pieces.push(Piece {
                    street: id.as_str().into(),
                    way,
                    ends,
                    traffic: part.way.driving.traffic,
                });
            }
            stretches.extend(parts);
        }
    }
    (stretches, pieces)
}

fn name(id: i64) -> Id {
    id.to_string().as_str().into()
}

/// Each street that reaches a barrier ends at a node of its own: `7`, `7-2` and so on.
fn end_name(node: i64, barriers: &HashSet<i64>, arrivals: &mut HashMap<i64, usize>) -> Id {
    if !barriers.contains(&node) {
        return name(node);
    }

    let count = arrivals.entry(node).or_default();
    *count += 1;
    if *count == 1 { name(node) } else { format!("{node}-{count}").as_str().into() }
}

/// A clipped way lacks some of its nodes. What is left of it are stretches of their own.
fn stretches<'a>(extract: &'a Extract<'_>) -> Vec<Stretch<'a>> {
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

    /// It needs no service so far.
    fn road(&self, id: Id, ends: [Id; 2], traffic: Traffic, extract: &Extract<'_>) -> Road {
        let driving = &self.way.driving;
        let mut signs = driving.signs.as_deref().copied().unwrap_or_default();

        let mut draft = StreetDraft::default();
        let street = &mut draft.street;
        street.id = id;
        street.source_id = Some(name(self.way.id));
        [street.from, street.to] = ends;
        street.one_way = traffic != Traffic::TwoWay;
        street.closed = driving.is_for_emergencies;
        street.name = driving.name.clone();
        street.geometry = self.nodes.iter().filter_map(|&node| extract.position(node)).collect();

        if traffic == Traffic::Backward {
            std::mem::swap(&mut street.from, &mut street.to);
            street.geometry.reverse();
            signs.turn_round();
        }
        Road { draft, class: Some(driving.class), signs, needs_service: false }
    }
}

impl ServedClasses {
    pub fn of(settings: &ReadingSettings) -> Result<Self, Fault> {
        let Some(chosen) = &settings.road_classes else {
            return Ok(Self(
                ROAD_CLASSES.iter().filter(|class| class.is_served).map(|class| class.name).collect(),
            ));
        };

        let mut paths = ROAD_CLASSES.iter().filter(|class| !class.users.contains(&settings.travel));
        if settings.travel.has_motor()
            && let Some(path) = paths.find(|class| chosen.contains(&class.name))
        {
            let cause = format!("a motor vehicle cannot use the class {}", path.name);
            let remedy = r#"remove it, or give the settings {"travel":"foot"}"#;
            return Err(Fault::new("unknown_value", cause, remedy).at("/road_classes"));
        }
        Ok(Self(chosen.clone()))
    }

    pub fn hold(&self, driving: &Driving) -> bool {
        self.0.contains(&driving.class.name) && !driving.is_for_emergencies
    }

    pub fn warning(&self) -> String {
        format!("served are the road classes {}; road_classes changes them", self.0.join(", "))
    }
}

fn warn_of_gaps(extract: &Extract<'_>, barriers: usize, ignored: usize, warnings: &mut Vec<String>) {
    let is_clipped = |way: &&Way| way.nodes.iter().any(|&node| !extract.has_node(node));
    let clipped = extract.ways.iter().filter(is_clipped).count();
    if clipped > 0 {
        warnings.push(format!("{clipped} roads leave the extract, and end where it does"));
    }
    if barriers > 0 {
        warnings.push(format!("{barriers} barriers, such as bollards and private gates, end their streets"));
    }
    if ignored > 0 {
        warnings.push(format!(
            "{ignored} turn restrictions run through ways that cannot be followed, and are not honoured"
        ));
    }
}
