//! What a driver does at a corner, told from the streets that meet there.

use std::collections::HashMap;

use crate::model::{Direction, Hand, Id, Instance, Junctions, Pass, Position, Shapes, Street};

/// A street's heading is taken this far from the corner, since its first metres are often drawn askew.
const SIGHT_M: f64 = 12.0;
/// Changes of heading, in degrees, up to which a driver goes straight on, bears, turns, and turns sharply.
const STRAIGHT: f64 = 25.0;
const BEAR: f64 = 50.0;
const TURN: f64 = 135.0;
const SHARP: f64 = 177.0;
/// Two streets ahead that part by fewer degrees are a fork.
const FORK: f64 = 40.0;
/// No real corner has more streets, and looking at all of a hub's would take long.
const MOST_BRANCHES: usize = 12;

const METRES_A_DEGREE: f64 = 111_195.0;
const COMPASS: [&str; 8] =
    ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manoeuvre {
    /// Where streets have no coordinates.
    Take,
    /// From the depot or a tip, towards a point of the compass.
    Head(&'static str),
    StraightOn,
    Keep(Hand),
    Bear(Hand),
    Turn(Hand),
    Sharp(Hand),
    UTurn,
    /// Exits count from 1.
    Roundabout {
        exit: usize,
    },
}

pub struct Corner {
    pub manoeuvre: Manoeuvre,
    /// Whether a driver who is told nothing would go this way.
    pub is_obvious: bool,
}

pub struct Corners<'a> {
    pub instance: &'a Instance,
    shapes: &'a Shapes<'a>,
    /// By node: the passes that start there, whether they are legal or not.
    branches: HashMap<&'a Id, Vec<Pass>>,
}

impl<'a> Corners<'a> {
    pub fn new(instance: &'a Instance, shapes: &'a Shapes<'a>) -> Self {
        let mut branches: HashMap<_, Vec<_>> = HashMap::new();
        for (index, street) in instance.streets.iter().enumerate() {
            branches.entry(&street.from).or_default().push((index, Direction::Forward));
            branches.entry(&street.to).or_default().push((index, Direction::Backward));
        }
        Self { instance, shapes, branches }
    }

    pub fn branches(&self, node: &Id) -> &[Pass] {
        let all = self.branches.get(node).map_or(&[][..], Vec::as_slice);
        &all[..all.len().min(MOST_BRANCHES)]
    }

    /// The branches that traffic may take.
    pub fn exits(&self, node: &Id) -> impl Iterator<Item = Pass> {
        let is_legal = |pass: &Pass| pass.1 == Direction::Forward || !self.street(*pass).one_way;
        self.branches(node).iter().copied().filter(is_legal)
    }

    pub fn street(&self, pass: Pass) -> &'a Street {
        &self.instance.streets[pass.0]
    }

    pub fn line(&self, pass: Pass) -> Option<Vec<Position>> {
        self.shapes.street(self.street(pass), pass.1)
    }

    /// Setting off from a place where the vehicle may face any way.
    pub fn departure(&self, leaving: Pass) -> Manoeuvre {
        match self.heading(leaving) {
            Some(degrees) => Manoeuvre::Head(COMPASS[((degrees + 360.0) / 45.0).round() as usize % 8]),
            None => Manoeuvre::Take,
        }
    }

    pub fn between(&self, arriving: Pass, leaving: Pass) -> Corner {
        let bend = self.bend(arriving, leaving);
        if Junctions::is_u_turn(arriving, leaving) || bend.is_some_and(|bend| bend.abs() > SHARP) {
            return Corner { manoeuvre: Manoeuvre::UTurn, is_obvious: false };
        }

        let node = self.instance.ends(arriving).1;
        let is_only_way = self.branches(node).len() <= 2;
        let mut others = self.exits(node).filter(|&other| other != leaving && other.0 != arriving.0);

        let Some(bend) = bend else {
            let name = &self.street(leaving).name;
            let is_only_so_named = name.is_some() && others.all(|other| self.street(other).name != *name);
            return Corner { manoeuvre: Manoeuvre::Take, is_obvious: is_only_way || is_only_so_named };
        };

        // A street on the very same line is a twin that stands for a turn restriction, and no choice.
        let other_bends = others.filter_map(|other| self.bend(arriving, other));
        let ahead: Vec<f64> =
            other_bends.filter(|other| other.abs() < BEAR && (other - bend).abs() > 1.0).collect();
        let is_straightest = ahead.iter().all(|other| other.abs() > bend.abs() + STRAIGHT);

        Corner {
            manoeuvre: manoeuvre(bend, &ahead, is_straightest),
            is_obvious: is_only_way || (bend.abs() < BEAR && is_straightest),
        }
    }

    /// Degrees clockwise, from -180 to 180.
    fn bend(&self, arriving: Pass, leaving: Pass) -> Option<f64> {
        let reverse = if arriving.1 == Direction::Forward { Direction::Backward } else { Direction::Forward };
        let back = self.heading((arriving.0, reverse))?;
        Some((self.heading(leaving)? - back).rem_euclid(360.0) - 180.0)
    }

    /// Degrees clockwise from north, at the start of a pass.
    fn heading(&self, pass: Pass) -> Option<f64> {
        let line = self.line(pass)?;

        let mut sighted = [0.0; 2];
        for &point in &line[1..] {
            sighted = offset(line[0], point);
            if sighted[0].hypot(sighted[1]) >= SIGHT_M {
                break;
            }
        }
        (sighted != [0.0; 2]).then(|| sighted[0].atan2(sighted[1]).to_degrees())
    }
}

/// `ahead` has the bends into the other streets that lead roughly onward.
fn manoeuvre(bend: f64, ahead: &[f64], is_straightest: bool) -> Manoeuvre {
    let hand = if bend < 0.0 { Hand::Left } else { Hand::Right };

    if bend.abs() < BEAR && !is_straightest {
        let has_fork_on_left = ahead.iter().any(|&other| other < bend && bend - other < FORK);
        let has_fork_on_right = ahead.iter().any(|&other| other > bend && other - bend < FORK);
        match (has_fork_on_left, has_fork_on_right) {
            (true, false) => return Manoeuvre::Keep(Hand::Right),
            (false, true) => return Manoeuvre::Keep(Hand::Left),
            _ => {}
        }
    }

    match bend.abs() {
        ..STRAIGHT => Manoeuvre::StraightOn,
        ..BEAR => Manoeuvre::Bear(hand),
        ..TURN => Manoeuvre::Turn(hand),
        _ => Manoeuvre::Sharp(hand),
    }
}

/// Metres east and north, between two points of one town.
pub fn offset([lon, lat]: Position, [to_lon, to_lat]: Position) -> [f64; 2] {
    let east = ((to_lon - lon + 540.0) % 360.0 - 180.0) * lat.to_radians().cos();
    [east * METRES_A_DEGREE, (to_lat - lat) * METRES_A_DEGREE]
}

/// In metres.
pub fn length(line: &[Position]) -> f64 {
    let offsets = line.array_windows().map(|&[from, to]| offset(from, to));
    offsets.map(|[east, north]| east.hypot(north)).sum()
}
