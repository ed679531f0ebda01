//! What it takes to go from one street into the next.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use super::search::Effort;
use crate::model::{Amount, Direction, Id, Instance, Pass, Position, Shapes, UTurn, VehicleSet};

/// A change of heading of more degrees than this is a turn to the left or the right.
const STRAIGHT_ON: f64 = 45.0;

/// Following one pass by another.
#[derive(Clone, Copy)]
pub struct Turn {
    pub effort: Effort,
    /// The types that may enter both streets, and may turn so.
    pub open_to: VehicleSet,
}

/// An instance's turn rules, ready to be asked.
pub struct Junctions<'a> {
    instance: &'a Instance,
    /// By node. Without turn rules it is seldom needed, so it is made on first use.
    exits: OnceLock<HashMap<Id, Vec<Pass>>>,
    banned: HashSet<[&'a Id; 3]>,
    /// By street, where turns go by geometry: the heading into it from its `from` end, and from its `to` end.
    headings: Vec<[Option<f64>; 2]>,
}

impl<'a> Junctions<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        if instance.turns.go_by_geometry() { Self::with_headings(instance) } else { Self::bare(instance) }
    }

    /// Tells left from right wherever streets have coordinates, even if no rule asks for that.
    pub fn with_headings(instance: &'a Instance) -> Self {
        let shapes = Shapes::new(instance);
        let mut junctions = Self::bare(instance);
        for street in &instance.streets {
            let directions = [Direction::Forward, Direction::Backward];
            junctions.headings.push(directions.map(|direction| heading(&shapes.street(street, direction)?)));
        }
        junctions
    }

    fn bare(instance: &'a Instance) -> Self {
        let banned = instance.turns.banned.iter().map(|ban| [&ban.from, &ban.at, &ban.to]).collect();
        Self { instance, exits: OnceLock::new(), banned, headings: Vec::new() }
    }

    /// The passes that start where this one ends; none if turns have no rules.
    pub fn onward(&self, pass: Pass) -> &[Pass] {
        if self.instance.turns.is_empty() { &[] } else { self.exits(pass) }
    }

    fn exits(&self, arriving: Pass) -> &[Pass] {
        let instance = self.instance;
        let exits = self.exits.get_or_init(|| {
            let mut exits: HashMap<_, Vec<_>> = HashMap::new();
            for pass in instance.passes() {
                exits.entry(instance.ends(pass).0.clone()).or_default().push(pass);
            }
            exits
        });
        exits.get(instance.ends(arriving).1).map_or(&[], Vec::as_slice)
    }

    pub fn turn(&self, arriving: Pass, leaving: Pass) -> Turn {
        if self.is_banned(arriving, leaving) {
            return Turn { effort: Effort::default(), open_to: VehicleSet::default() };
        }

        let turns = &self.instance.turns;
        let mut open_to = self.entrants(arriving) & self.entrants(leaving);

        let (cost, time) = match (Self::is_u_turn(arriving, leaving), turns.u_turn) {
            (true, None) => (None, turns.u_turn_time_s),
            (true, Some(UTurn::Costs(cost))) => (Some(cost), turns.u_turn_time_s),
            (true, Some(UTurn::Forbidden)) => {
                open_to = open_to.without(self.with_another_way(arriving, leaving));
                (None, turns.u_turn_time_s)
            }
            (false, _) => match self.bend(arriving, leaving) {
                Some(degrees) if degrees > STRAIGHT_ON => (turns.right, turns.right_time_s),
                Some(degrees) if degrees < -STRAIGHT_ON => (turns.left, turns.left_time_s),
                _ => (None, None),
            },
        };
        let effort = Effort { cost: cost.unwrap_or(Amount::ZERO), time: time.unwrap_or(Amount::ZERO) };
        Turn { effort, open_to }
    }

    pub fn is_u_turn(arriving: Pass, leaving: Pass) -> bool {
        arriving.0 == leaving.0 && arriving.1 != leaving.1
    }

    /// Always false unless headings are known.
    pub fn is_left_turn(&self, arriving: Pass, leaving: Pass) -> bool {
        !Self::is_u_turn(arriving, leaving)
            && self.bend(arriving, leaving).is_some_and(|degrees| degrees < -STRAIGHT_ON)
    }

    /// Whether this type can go on from `arriving` by some other pass than `leaving`.
    pub fn has_another_way(&self, vehicle: usize, arriving: Pass, leaving: Pass) -> bool {
        self.exits(arriving).iter().any(|&other| {
            other != leaving && self.entrants(other).contains(vehicle) && !self.is_banned(arriving, other)
        })
    }

    /// Whether a turn takes nothing, and is open to every type that may enter both streets.
    pub(super) fn is_free(&self, arriving: Pass, leaving: Pass) -> bool {
        let turn = self.turn(arriving, leaving);
        turn.effort == Effort::default() && turn.open_to == self.entrants(arriving) & self.entrants(leaving)
    }

    fn entrants(&self, (street, _): Pass) -> VehicleSet {
        self.instance.streets[street].open_to
    }

    /// The types that can go on from `arriving` by some other pass than `leaving`.
    fn with_another_way(&self, arriving: Pass, leaving: Pass) -> VehicleSet {
        let mut types = VehicleSet::default();
        for &other in self.onward(arriving) {
            if other != leaving && !self.is_banned(arriving, other) {
                types = types | self.entrants(other);
            }
        }
        types
    }

    fn is_banned(&self, arriving: Pass, leaving: Pass) -> bool {
        let streets = &self.instance.streets;
        let (_, node) = self.instance.ends(arriving);
        self.banned.contains(&[&streets[arriving.0].id, node, &streets[leaving.0].id])
    }

    /// Degrees clockwise, from -180 to 180.
    fn bend(&self, arriving: Pass, leaving: Pass) -> Option<f64> {
        let back = self.headings.get(arriving.0)?[1 - arriving.1 as usize]?;
        let onward = self.headings.get(leaving.0)?[leaving.1 as usize]?;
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
