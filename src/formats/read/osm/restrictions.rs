//! Turn restrictions as bans from one street to another.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::tags::Tags;
use crate::formats::read::road_class::Travel;
use crate::formats::read::traffic::Traffic;
use crate::model::{Id, checkpoint};

/// No real restriction has more than a handful of members.
const MOST_MEMBERS: usize = 20;
/// Past this many streets at a node, turn rules are refused anyway.
pub const MOST_AT_A_NODE: usize = 100;

/// Each is a node, the street before it and the street after it.
pub type Bans = BTreeSet<(i64, Id, Id)>;

/// A member of a relation.
pub struct Member<'a> {
    pub role: Cow<'a, str>,
    pub is_node: bool,
    pub id: i64,
}

/// A street, as one stretch of a way between two junctions.
pub struct Piece {
    pub street: Id,
    pub way: i64,
    pub ends: [i64; 2],
    pub traffic: Traffic,
}

#[derive(Default)]
pub struct Restriction {
    pub from_ways: Vec<i64>,
    /// `None` when it runs through ways.
    via_node: Option<i64>,
    pub via_ways: Vec<i64>,
    pub to_ways: Vec<i64>,
    /// Whether it names the only turn that is allowed, and not one that is banned.
    pub is_only: bool,
    is_u_turn: bool,
}

impl Restriction {
    /// `None` for any other relation, and for one that spares this way of travelling.
    pub fn of<'a>(tags: Tags<'_>, members: impl Iterator<Item = Member<'a>>, travel: Travel) -> Option<Self> {
        let rule = rule_for(tags, travel)?;
        let mut restriction = Self {
            is_only: rule.starts_with("only_"),
            is_u_turn: rule.ends_with("u_turn"),
            ..Self::default()
        };

        for member in members.take(MOST_MEMBERS) {
            match member.role.as_ref() {
                "from" if !member.is_node => restriction.from_ways.push(member.id),
                "to" if !member.is_node => restriction.to_ways.push(member.id),
                "via" if !member.is_node => restriction.via_ways.push(member.id),
                "via" if member.is_node && restriction.via_node.is_none() => {
                    restriction.via_node = Some(member.id);
                }
                _ => {}
            }
        }
        Some(restriction)
    }

    pub fn runs_through_ways(&self) -> bool {
        self.via_node.is_none()
    }

    /// Whether this is the turn that the restriction speaks of.
    fn names(&self, from: &Piece, to: &Piece) -> bool {
        if !self.to_ways.contains(&to.way) {
            return false;
        }

        // Where one way runs through the node, a U-turn on it is into the same piece, and anything else is not.
        to.way != from.way || (to.street == from.street) == self.is_u_turn
    }
}

fn rule_for(tags: Tags<'_>, travel: Travel) -> Option<&str> {
    // The most specific first.
    let vehicles: &[&str] = match travel {
        Travel::Lorry => &["hgv", "motorcar", "motor_vehicle"],
        Travel::Car => &["motorcar", "motor_vehicle"],
        Travel::Bicycle => &["bicycle"],
        Travel::Foot => return None,
    };

    let kind = tags.get("type")?.strip_prefix("restriction")?;
    let mut exempt = tags.get("except").unwrap_or_default().split(';');
    let is_for_others = !kind.is_empty() && !vehicles.contains(&kind.trim_start_matches(':'));
    if is_for_others || exempt.any(|kind| vehicles.contains(&kind.trim())) {
        return None;
    }

    let specific = vehicles.iter().find_map(|vehicle| tags.get(&format!("restriction:{vehicle}")));
    let rule = specific.or(tags.get("restriction"))?;
    let is_about_a_turn = rule.starts_with("no_") || rule.starts_with("only_");
    (is_about_a_turn && !rule.ends_with("on_red")).then_some(rule)
}

/// In order of node. Restrictions on roads that were not kept come to nothing.
pub fn bans(restrictions: &[Restriction], pieces: &[Piece], barriers: &HashSet<i64>) -> Bans {
    let via_nodes = restrictions.iter().filter_map(|restriction| restriction.via_node);
    let mut at_node: HashMap<i64, Vec<&Piece>> = via_nodes.map(|node| (node, Vec::new())).collect();
    for piece in pieces {
        for end in piece.ends {
            at_node.entry(end).and_modify(|meeting| meeting.push(piece));
        }
    }

    let mut bans = BTreeSet::new();
    for restriction in restrictions {
        checkpoint();
        let Some(via) = restriction.via_node else { continue };
        let meeting = &at_node[&via];
        if meeting.len() > MOST_AT_A_NODE || barriers.contains(&via) {
            continue;
        }

        for from in meeting.iter().filter(|piece| restriction.from_ways.contains(&piece.way)) {
            // If the only turn allowed leads to a road that was not kept, banning the rest would be a trap.
            if !meeting.iter().any(|to| restriction.names(from, to)) {
                continue;
            }
            for to in meeting.iter().filter(|to| restriction.names(from, to) != restriction.is_only) {
                bans.insert((via, from.street.clone(), to.street.clone()));
            }
        }
    }

    bans
}
