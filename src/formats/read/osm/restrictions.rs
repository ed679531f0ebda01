//! Turn restrictions as bans from one street to another.

use std::collections::{BTreeSet, HashMap};

use serde_json::{Value, json};

use super::Piece;
use super::tags::{Tags, tag};

/// A relation's member: its role, whether it is a node, and its id.
pub type Member<'a> = (&'a str, bool, i64);

pub struct Restriction {
    from: Vec<i64>,
    /// `None` when it runs through ways.
    via: Option<i64>,
    to: Vec<i64>,
    /// Whether `to` is the only turn allowed.
    is_only: bool,
    is_u_turn: bool,
}

impl Restriction {
    /// `None` for any other relation, and for one that spares lorries.
    pub fn of<'a>(tags: &Tags<'_>, members: impl Iterator<Item = Member<'a>>) -> Option<Self> {
        tag(tags, "type").filter(|kind| kind.starts_with("restriction"))?;
        let rule = ["restriction:hgv", "restriction:motorcar", "restriction:motor_vehicle", "restriction"]
            .into_iter()
            .find_map(|key| tag(tags, key))?;
        let is_for_others = tag(tags, "type")
            .is_some_and(|kind| !["restriction", "restriction:hgv", "restriction:motorcar"].contains(&kind));
        let is_exempt = tag(tags, "except").is_some_and(|kinds| {
            kinds.split(';').any(|kind| ["hgv", "motorcar", "motor_vehicle"].contains(&kind.trim()))
        });
        if is_for_others
            || is_exempt
            || !(rule.starts_with("no_") || rule.starts_with("only_"))
            || rule.ends_with("on_red")
        {
            return None;
        }
        // No real one has more than a handful of members.
        let members: Vec<_> = members.take(20).collect();
        let ids = |wanted: &'static str, is_node| {
            members
                .iter()
                .filter(move |member| (member.0, member.1) == (wanted, is_node))
                .map(|member| member.2)
        };
        let (is_only, is_u_turn) = (rule.starts_with("only_"), rule.ends_with("u_turn"));
        Some(Self {
            from: ids("from", false).collect(),
            via: ids("via", true).next(),
            to: ids("to", false).collect(),
            is_only,
            is_u_turn,
        })
    }
}

/// `pieces` are by way. Restrictions on roads that were not kept come to nothing.
pub fn bans(
    restrictions: &[Restriction],
    pieces: &HashMap<i64, Vec<Piece>>,
    warnings: &mut Vec<String>,
) -> Vec<Value> {
    let mut at_node = HashMap::<i64, Vec<(i64, &str)>>::new();
    for (&way, piece) in pieces.iter().flat_map(|(way, pieces)| pieces.iter().map(move |piece| (way, piece)))
    {
        piece.ends.iter().for_each(|&end| at_node.entry(end).or_default().push((way, &piece.id)));
    }
    let mut bans = BTreeSet::new();
    for restriction in restrictions {
        // Past a hundred streets at a node, turn rules are refused anyway.
        let Some((via, streets)) = restriction
            .via
            .and_then(|via| Some((via, at_node.get(&via).filter(|streets| streets.len() <= 100)?)))
        else {
            continue;
        };
        for &(way, from) in streets.iter().filter(|(way, _)| restriction.from.contains(way)) {
            // Where one way runs through the node, a U-turn on it is into the same piece, and anything else is not.
            let is_named = |&(to_way, to): &(i64, &str)| {
                restriction.to.contains(&to_way) && (to_way != way || (to == from) == restriction.is_u_turn)
            };
            if streets.iter().any(is_named) {
                bans.extend(
                    streets
                        .iter()
                        .filter(|street| is_named(street) != restriction.is_only)
                        .map(|&(_, to)| (via, from, to)),
                );
            }
        }
    }
    let through_ways = restrictions.iter().filter(|restriction| restriction.via.is_none()).count();
    if through_ways > 0 {
        warnings.push(format!(
            "{through_ways} turn restrictions run through a way, not a node, and are not honoured"
        ));
    }
    bans.into_iter().map(|(at, from, to)| json!({"from": from, "at": at, "to": to})).collect()
}
