//! Turn restrictions that run through ways, such as no U-turn across a central reservation.
//!
//! A ban knows only two streets. So where other traffic uses the ways in between too, the restricted traffic
//! gets a one-way twin of each, which is never served, and the ban is put on the twin.

use std::collections::{HashMap, HashSet};

use super::restrictions::{Bans, MOST_AT_A_NODE, Piece, Restriction};
use crate::formats::read::traffic::Traffic;
use crate::model::{Id, checkpoint};

/// Real restrictions run through one to three streets.
const LONGEST_CHAIN: usize = 12;
/// Real streets carry one or two such restrictions.
const MOST_TWINS: usize = 6;

/// A piece, driven from one of its ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Leg {
    pub piece: usize,
    pub start: i64,
    pub end: i64,
}

pub struct Twin {
    pub street: Id,
    pub leg: Leg,
    /// The street whose traffic must use it.
    after: Id,
}

pub struct Outcome {
    pub twins: Vec<Twin>,
    /// Restrictions on roads that were kept, whose ways do not form a chain.
    pub ignored: usize,
}

/// Adds the bans of these restrictions, and puts every ban on the twins too.
pub fn add_bans(
    restrictions: &[Restriction],
    pieces: &[Piece],
    barriers: &HashSet<i64>,
    bans: &mut Bans,
) -> Outcome {
    let mut outcome = Outcome { twins: Vec::new(), ignored: 0 };
    if !restrictions.iter().any(Restriction::runs_through_ways) {
        return outcome;
    }

    let mut builder =
        Builder { map: Map::new(pieces, barriers), twins: HashMap::new(), diversions: Bans::new(), bans };
    for restriction in restrictions.iter().filter(|restriction| restriction.runs_through_ways()) {
        checkpoint();
        let mut is_honoured = false;
        for chain in builder.map.chains(restriction) {
            is_honoured |= builder.restrict(restriction, &chain).is_some();
        }

        let mut ways =
            [&restriction.from_ways, &restriction.via_ways, &restriction.to_ways].into_iter().flatten();
        outcome.ignored += usize::from(!is_honoured && ways.all(|way| builder.map.of_way.contains_key(way)));
    }

    builder.extend_to_twins();
    outcome.twins = builder.twins.into_values().flatten().collect();
    outcome.twins.sort_by(|one, other| one.street.cmp(&other.street));
    outcome
}

struct Map<'a> {
    pieces: &'a [Piece],
    /// Without barriers, and without nodes that are too crowded for turn rules.
    at_node: HashMap<i64, Vec<usize>>,
    of_way: HashMap<i64, Vec<usize>>,
}

impl<'a> Map<'a> {
    fn new(pieces: &'a [Piece], barriers: &HashSet<i64>) -> Self {
        let mut map = Self { pieces, at_node: HashMap::new(), of_way: HashMap::new() };
        for (index, piece) in pieces.iter().enumerate() {
            map.of_way.entry(piece.way).or_default().push(index);
            for end in piece.ends {
                map.at_node.entry(end).or_default().push(index);
            }
        }
        map.at_node.retain(|node, meeting| meeting.len() <= MOST_AT_A_NODE && !barriers.contains(node));
        map
    }

    /// The legal directions of a piece.
    fn legs(&self, piece: usize) -> impl Iterator<Item = Leg> + use<> {
        let Piece { ends: [first, last], traffic, .. } = self.pieces[piece];
        let forward = (traffic != Traffic::Backward).then_some(Leg { piece, start: first, end: last });
        let backward = (traffic != Traffic::Forward).then_some(Leg { piece, start: last, end: first });
        [forward, backward].into_iter().flatten()
    }

    fn legs_at(&self, node: i64) -> impl Iterator<Item = Leg> {
        self.at_node.get(&node).into_iter().flatten().flat_map(|&piece| self.legs(piece))
    }

    fn exits(&self, node: i64) -> impl Iterator<Item = Leg> {
        self.legs_at(node).filter(move |leg| leg.start == node)
    }

    /// Each is a leg of a `from` way, the legs of the `via` ways, and a leg of a `to` way.
    fn chains(&self, restriction: &Restriction) -> Vec<Vec<Leg>> {
        let pieces = restriction.from_ways.iter().filter_map(|way| self.of_way.get(way)).flatten();
        pieces
            .flat_map(|&piece| self.legs(piece))
            .filter_map(|first| self.chain(restriction, first))
            .collect()
    }

    fn chain(&self, restriction: &Restriction, first: Leg) -> Option<Vec<Leg>> {
        let way = |leg: &Leg| self.pieces[leg.piece].way;

        let mut chain = vec![first];
        while chain.len() <= LONGEST_CHAIN {
            let here = chain.last()?.end;
            let is_through = chain.len() > 1
                && restriction.via_ways.iter().all(|&via| chain.iter().any(|leg| way(leg) == via));
            if is_through
                && let Some(last) = self.exits(here).find(|leg| restriction.to_ways.contains(&way(leg)))
            {
                chain.push(last);
                return Some(chain);
            }

            let is_new = |leg: &Leg| chain.iter().all(|earlier| earlier.piece != leg.piece);
            let next =
                self.exits(here).find(|leg| restriction.via_ways.contains(&way(leg)) && is_new(leg))?;
            chain.push(next);
        }
        None
    }
}

struct Builder<'a> {
    map: Map<'a>,
    /// By the original's id.
    twins: HashMap<Id, Vec<Twin>>,
    /// The bans that send traffic from an original to its twin.
    diversions: Bans,
    bans: &'a mut Bans,
}

impl Builder<'_> {
    fn restrict(&mut self, restriction: &Restriction, chain: &[Leg]) -> Option<()> {
        let pieces = self.map.pieces;
        let mut street = pieces[chain[0].piece].street.clone();

        for (index, &[before, leg]) in chain.array_windows().enumerate() {
            let node = leg.start;
            let original = &pieces[leg.piece].street;
            if restriction.is_only {
                for other in self.map.exits(node).filter(|other| other.piece != leg.piece) {
                    self.bans.insert((node, street.clone(), pieces[other.piece].street.clone()));
                }
            }

            if index + 2 == chain.len() {
                if !restriction.is_only {
                    self.bans.insert((node, street, original.clone()));
                }
                break;
            }

            let is_shared = street != pieces[before.piece].street
                || self
                    .map
                    .legs_at(node)
                    .any(|other| other.end == node && other != before && other.piece != leg.piece);
            street = if is_shared { self.twin(leg, street)? } else { original.clone() };
        }
        Some(())
    }

    /// The twin of a leg for the traffic from one street.
    fn twin(&mut self, leg: Leg, after: Id) -> Option<Id> {
        let original = &self.map.pieces[leg.piece].street;
        let twins = self.twins.entry(original.clone()).or_default();
        if let Some(known) = twins.iter().find(|twin| twin.leg == leg && twin.after == after) {
            return Some(known.street.clone());
        }
        if twins.len() == MOST_TWINS {
            return None;
        }

        let street = Id::from(format!("{original}-via{}", twins.len() + 1).as_str());
        self.diversions.insert((leg.start, after.clone(), original.clone()));

        // Between a street and its twin, a U-turn would not be seen as one.
        self.bans.insert((leg.end, street.clone(), original.clone()));
        self.bans.insert((leg.start, original.clone(), street.clone()));
        twins.push(Twin { street: street.clone(), leg, after });
        Some(street)
    }

    /// What holds for a street holds for its twins, except that diverted traffic may enter its own.
    fn extend_to_twins(&mut self) {
        let twins_of = |street: &Id| self.twins.get(street).into_iter().flatten();
        let real = self.bans.iter().map(|ban| (ban, false));

        let mut all = Bans::new();
        for (&(node, ref from, ref to), is_diversion) in
            real.chain(self.diversions.iter().map(|ban| (ban, true)))
        {
            checkpoint();
            let arriving = twins_of(from).filter(|twin| twin.leg.end == node).map(|twin| &twin.street);
            for before in arriving.chain([from]) {
                all.insert((node, before.clone(), to.clone()));

                for twin in twins_of(to).filter(|twin| twin.leg.start == node) {
                    let is_its_own = is_diversion && (twin.after == *from || twin.after == *before);
                    if !is_its_own {
                        all.insert((node, before.clone(), twin.street.clone()));
                    }
                }
            }
        }
        *self.bans = all;
    }
}
