//! A step along a street, and what it is like to go from one into the next.

use std::ops::{Add, Sub};

use crate::model::{Amount, Direction, Instance, Junctions, Pass};

#[derive(Clone, Copy)]
pub struct Link {
    pub pass: Pass,
    pub serves: bool,
    /// Whether it may go the other way, at the same cost and time.
    pub is_reversible: bool,
}

/// What some turns amount to, or the change in that.
#[derive(Clone, Copy, Default)]
pub struct Turning {
    pub strain: Strain,
    pub rules: Rules,
}

/// What a driver minds, the worst first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Strain {
    pub u_turns: i32,
    left_turns: i32,
    /// The corners at which the route does not go on serving a street of the same name.
    breaks: i32,
}

/// What the turn rules say. No move may change any of it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Rules {
    illegal: i32,
    cost: Amount,
    time: Amount,
}

/// Judges the turns of one type of vehicle.
pub struct Judge<'a> {
    pub instance: &'a Instance,
    pub junctions: &'a Junctions<'a>,
    pub vehicle: usize,
}

impl Link {
    pub fn reversed(self) -> Self {
        let direction = match self.pass.1 {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
        };
        Self { pass: (self.pass.0, direction), ..self }
    }
}

impl Judge<'_> {
    /// There is no link on one side at a depot, a stop or a dump, and then no turn.
    pub fn turn(&self, arriving: Option<Link>, leaving: Option<Link>) -> Turning {
        let (Some(arriving), Some(leaving)) = (arriving, leaving) else {
            return Turning { strain: Strain { breaks: 1, ..Strain::default() }, rules: Rules::default() };
        };

        let name = |link: Link| self.instance.streets[link.pass.0].name.as_deref();
        let goes_on =
            arriving.serves && leaving.serves && name(arriving).is_some() && name(arriving) == name(leaving);
        let strain = Strain {
            u_turns: Junctions::is_u_turn(arriving.pass, leaving.pass).into(),
            left_turns: self.junctions.is_left_turn(arriving.pass, leaving.pass).into(),
            breaks: (!goes_on).into(),
        };
        if self.instance.turns.is_empty() {
            return Turning { strain, rules: Rules::default() };
        }

        let turn = self.junctions.turn(arriving.pass, leaving.pass);
        let illegal = (!turn.open_to.contains(self.vehicle)).into();
        Turning { strain, rules: Rules { illegal, cost: turn.effort.cost, time: turn.effort.time } }
    }
}

impl Turning {
    /// Whether this change eases the drive, whatever the rules say.
    pub fn eases(&self) -> bool {
        self.strain < Strain::default()
    }

    /// Whether this change is worth making, and may be made.
    pub fn is_improvement(&self) -> bool {
        self.eases() && self.rules == Rules::default()
    }

    fn negated(self) -> Self {
        let Self { strain, rules } = self;
        Self {
            strain: Strain {
                u_turns: -strain.u_turns,
                left_turns: -strain.left_turns,
                breaks: -strain.breaks,
            },
            rules: Rules {
                illegal: -rules.illegal,
                cost: Amount::ZERO - rules.cost,
                time: Amount::ZERO - rules.time,
            },
        }
    }
}

impl Add for Turning {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let strain = Strain {
            u_turns: self.strain.u_turns + other.strain.u_turns,
            left_turns: self.strain.left_turns + other.strain.left_turns,
            breaks: self.strain.breaks + other.strain.breaks,
        };
        let rules = Rules {
            illegal: self.rules.illegal + other.rules.illegal,
            cost: self.rules.cost + other.rules.cost,
            time: self.rules.time + other.rules.time,
        };
        Self { strain, rules }
    }
}

impl Sub for Turning {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(other.negated())
    }
}
