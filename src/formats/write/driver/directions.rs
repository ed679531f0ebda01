//! Merges a route's steps into directions, each of which is one thing that a driver must notice.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::corners::{Corners, Manoeuvre};
use super::roundabouts;
use crate::formats::write::legs::{Journey, Journeys, Leg};
use crate::model::{Hand, Pass, Serve, Step, checkpoint};

/// More changes between serving and driving would make a direction too long to take in.
const MOST_PHASES: usize = 3;
/// A shorter wait is not worth telling, in seconds.
const SHORTEST_WAIT_S: f64 = 60.0;

pub struct Direction {
    /// Indices of the route's legs. For a wait and the end there are none, and the range starts at the next leg.
    pub legs: Range<usize>,
    pub action: Action,
}

pub enum Action {
    /// Before its first phase, the legs may go round a roundabout.
    Follow {
        manoeuvre: Manoeuvre,
        phases: Vec<Phase>,
    },
    Wait,
    Stop,
    Dump,
    Break,
    End,
}

/// A stretch of one street on which the crew does one thing.
pub struct Phase {
    pub legs: Range<usize>,
    pub task: Task,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Drive,
    /// One side, or the whole street.
    Serve(Option<Hand>),
}

pub struct Guide<'a> {
    pub corners: Corners<'a>,
    pub roundabouts: HashSet<usize>,
    /// The numbers of route and step for each pass that serves the far side of a one-way street.
    far_sides: HashSet<[usize; 2]>,
}

impl<'a> Guide<'a> {
    pub fn new(journeys: &'a Journeys<'a>) -> Self {
        let corners = Corners::new(journeys.instance, &journeys.shapes);
        let legs = journeys.all.iter().flat_map(|journey| &journey.legs);
        let roundabouts = roundabouts::find(&corners, legs.filter_map(|leg| Some(leg.tally.pass?.0)));
        Self { corners, roundabouts, far_sides: far_sides(journeys) }
    }

    pub fn directions(&self, journey: &Journey<'_>) -> Vec<Direction> {
        let legs = &journey.legs;
        let mut directions = Vec::new();
        // The vehicle stays in the road for a stop or the break, so the next turn is from this pass.
        let mut arriving = None;

        let mut index = 0;
        while let Some(leg) = legs.get(index) {
            checkpoint();
            if waits(leg) {
                directions.push(Direction { legs: index..index, action: Action::Wait });
            }

            let halt = |action| Direction { legs: index..index + 1, action };
            let direction = match (leg.tally.pass, leg.step) {
                (Some(pass), _) => self.follow(journey, index, arriving, pass),
                (_, Step::Dump { .. }) => halt(Action::Dump),
                (_, Step::Stop { .. }) => halt(Action::Stop),
                _ => halt(Action::Break),
            };

            index = direction.legs.end;
            arriving = match direction.action {
                Action::Dump => None,
                _ => legs[index - 1].tally.pass.or(arriving),
            };
            directions.push(direction);
        }

        directions.push(Direction { legs: index..index, action: Action::End });
        directions
    }

    /// The direction that starts with the leg at `start`, which makes `pass`.
    fn follow(&self, journey: &Journey<'_>, start: usize, arriving: Option<Pass>, pass: Pass) -> Direction {
        let legs = &journey.legs;
        let (manoeuvre, first) = match (arriving, self.exit_from_roundabout(legs, start)) {
            (None, _) => (self.corners.departure(pass), start),
            (Some(arriving), Some(exit)) if !self.is_round(arriving) => exit,
            (Some(arriving), _) => (self.corners.between(arriving, pass).manoeuvre, start),
        };

        let mut phases = Vec::new();
        let mut phase = Phase { legs: first..first + 1, task: self.task(journey, &legs[first]) };
        for index in first + 1..legs.len() {
            let task = self.task(journey, &legs[index]);
            let is_full = task != phase.task && phases.len() + 1 == MOST_PHASES;
            if is_full || !self.goes_on(&legs[index - 1], &legs[index]) {
                break;
            }

            if task != phase.task {
                phases.push(std::mem::replace(&mut phase, Phase { legs: index..index, task }));
            }
            phase.legs.end = index + 1;
        }

        let legs = start..phase.legs.end;
        phases.push(phase);
        Direction { legs, action: Action::Follow { manoeuvre, phases } }
    }

    /// If the leg at `start` is on a roundabout and the route drives off it again: how, and by which leg.
    fn exit_from_roundabout(&self, legs: &[Leg<'_>], start: usize) -> Option<(Manoeuvre, usize)> {
        let mut exits = 0;
        for (index, leg) in legs.iter().enumerate().skip(start) {
            if index > start && waits(leg) {
                return None;
            }
            if !self.is_round(leg.tally.pass?) {
                return (index > start).then_some((Manoeuvre::Roundabout { exit: exits }, index));
            }
            exits += usize::from(self.corners.exits(leg.to).any(|pass| !self.is_round(pass)));
        }
        None
    }

    /// Whether a driver gets from one leg to the next without being told.
    fn goes_on(&self, before: &Leg<'_>, leg: &Leg<'_>) -> bool {
        let (Some(arriving), Some(leaving)) = (before.tally.pass, leg.tally.pass) else { return false };
        if waits(leg) || self.is_round(arriving) != self.is_round(leaving) {
            return false;
        }

        let is_same_street = before.street_name() == leg.street_name();
        self.is_round(leaving) || (is_same_street && self.corners.between(arriving, leaving).is_obvious)
    }

    fn is_round(&self, pass: Pass) -> bool {
        self.roundabouts.contains(&pass.0)
    }

    fn task(&self, journey: &Journey<'_>, leg: &Leg<'_>) -> Task {
        let (Step::Serve { .. }, Some(street)) = (leg.step, leg.street) else { return Task::Drive };
        let near_side = self.corners.instance.collecting_side.unwrap_or_default();

        if street.serve == Serve::Either {
            Task::Serve(None)
        } else if self.far_sides.contains(&[journey.number, leg.number]) {
            Task::Serve(Some(near_side.opposite()))
        } else {
            Task::Serve(Some(near_side))
        }
    }
}

fn waits(leg: &Leg<'_>) -> bool {
    leg.tally.waiting_s.to_f64() >= SHORTEST_WAIT_S
}

/// Both sides of a one-way street are served in the same direction, maybe by two routes. The plan does not say
/// which pass is which, so the day's first passes take the near side.
fn far_sides(journeys: &Journeys<'_>) -> HashSet<[usize; 2]> {
    let mut passes_a_side = HashMap::new();
    for street in &journeys.instance.streets {
        if street.one_way && street.serve == Serve::Both {
            passes_a_side.insert(&street.id, street.passes.unwrap_or(1));
        }
    }

    let mut made = HashMap::new();
    let mut far_sides = HashSet::new();
    for (route_number, route) in (1..).zip(&journeys.plan.routes) {
        for (step_number, step) in (1..).zip(&route.steps) {
            let Step::Serve { street, .. } = step else { continue };
            let Some(&near_passes) = passes_a_side.get(street) else { continue };

            let made = made.entry((route.day, street)).or_insert(0);
            *made += 1;
            if *made > near_passes {
                far_sides.insert([route_number, step_number]);
            }
        }
    }
    far_sides
}
