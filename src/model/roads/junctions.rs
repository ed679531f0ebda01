//! What it costs to go from one street into the next.

use std::collections::{HashMap, HashSet};

use crate::model::{Amount, Direction, Id, Instance, Pass, Position, Shapes, UTurn};

/// A change of heading of more degrees than this is a turn to the left or the right.
const STRAIGHT_ON: f64 = 45.0;

/// An instance's turn rules, ready to be asked.
pub struct Junctions<'a> {
    instance: &'a Instance,
    /// Empty when there are no rules.
    exits: HashMap<&'a Id, Vec<Pass>>,
    banned: HashSet<[&'a Id; 3]>,
    /// By street, where turns go by geometry: the heading into it from its `from` end, and from its `to` end.
    headings: Vec<[Option<f64>; 2]>,
}

impl<'a> Junctions<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut exits: HashMap<_, Vec<_>> = HashMap::new();
        for pass in instance.passes().filter(|_| !instance.turns.is_empty()) {
            exits.entry(instance.ends(pass).0).or_default().push(pass);
        }
        let mut headings = Vec::new();
        if instance.turns.go_by_geometry() {
            let shapes = Shapes::new(instance);
            let from_ends = |street| {
                [Direction::Forward, Direction::Backward]
                    .map(|direction| heading(&shapes.street(street, direction)?))
            };
            headings.extend(instance.streets.iter().map(from_ends));
        }
        let banned = instance.turns.banned.iter().map(|ban| [&ban.from, &ban.at, &ban.to]).collect();
        Self { instance, exits, banned, headings }
    }

    /// The passes that start where this one ends; none if turns have no rules.
    pub fn onward(&self, pass: Pass) -> &[Pass] {
        self.exits.get(self.instance.ends(pass).1).map_or(&[], Vec::as_slice)
    }

    /// The cost of following one pass by another; `None` if that is not allowed.
    pub fn cost(&self, arriving: Pass, leaving: Pass) -> Option<Amount> {
        let turns = &self.instance.turns;
        if self.is_banned(arriving, leaving) {
            return None;
        }
        if arriving.0 == leaving.0 && arriving.1 != leaving.1 {
            let has_other_way = || {
                self.onward(arriving)
                    .iter()
                    .any(|&other| other != leaving && !self.is_banned(arriving, other))
            };
            return match turns.u_turn {
                Some(UTurn::Costs(cost)) => Some(cost),
                Some(UTurn::Forbidden) if has_other_way() => None,
                _ => Some(Amount::ZERO),
            };
        }
        Some(match self.bend(arriving, leaving) {
            Some(degrees) if degrees > STRAIGHT_ON => turns.right.unwrap_or_default(),
            Some(degrees) if degrees < -STRAIGHT_ON => turns.left.unwrap_or_default(),
            _ => Amount::ZERO,
        })
    }

    fn is_banned(&self, arriving: Pass, leaving: Pass) -> bool {
        let streets = &self.instance.streets;
        self.banned.contains(&[
            &streets[arriving.0].id,
            self.instance.ends(arriving).1,
            &streets[leaving.0].id,
        ])
    }

    /// Degrees clockwise, from -180 to 180.
    fn bend(&self, arriving: Pass, leaving: Pass) -> Option<f64> {
        let (back, onward) = (
            self.headings.get(arriving.0)?[1 - arriving.1 as usize]?,
            self.headings.get(leaving.0)?[leaving.1 as usize]?,
        );
        Some((onward - back).rem_euclid(360.0) - 180.0)
    }
}

/// Degrees clockwise from north, at the start of a line that has any length.
fn heading(points: &[Position]) -> Option<f64> {
    let (&[lon, lat], rest) = points.split_first()?;
    let [to_lon, to_lat] = rest.iter().find(|&&point| point != [lon, lat])?;
    let east = ((to_lon - lon + 540.0) % 360.0 - 180.0) * lat.to_radians().cos();
    Some(east.atan2(to_lat - lat).to_degrees())
}
