//! Finds what the steps of a plan refer to.

use std::collections::HashMap;

use crate::model::{Effort, Id, Instance, Junctions, Pass, Step, Work};

pub(super) struct Directory<'a> {
    pub instance: &'a Instance,
    pub junctions: Junctions<'a>,
    streets: HashMap<&'a Id, usize>,
    stops: HashMap<&'a Id, usize>,
}

impl<'a> Directory<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            junctions: Junctions::new(instance),
            streets: instance.street_numbers(),
            stops: instance.stop_numbers(),
        }
    }

    pub fn street(&self, id: &Id) -> Option<usize> {
        self.streets.get(id).copied()
    }

    pub fn stop(&self, id: &Id) -> Option<usize> {
        self.stops.get(id).copied()
    }

    /// A route's type. It need not be named if the fleet has only one.
    pub fn vehicle(&self, id: Option<&Id>) -> Option<usize> {
        match id {
            Some(id) if !self.instance.fleet.types.is_empty() => self.instance.vehicle_number(id),
            _ if self.instance.vehicles().len() == 1 => Some(0),
            _ => None,
        }
    }

    /// What a step serves.
    pub fn work(&self, step: &Step) -> Option<Work> {
        match step {
            Step::Serve { street, .. } => self.street(street).map(Work::Street),
            Step::Stop { stop, .. } => self.stop(stop).map(Work::Stop),
            _ => None,
        }
    }

    /// `None` unless the step goes along a street in a legal direction.
    pub fn pass(&self, step: &Step) -> Option<Pass> {
        let (Step::Serve { street, from, to, .. } | Step::Drive { street, from, to, .. }) = step else {
            return None;
        };
        self.pass_along(self.street(street)?, from, to)
    }

    pub fn pass_along(&self, index: usize, from: &Id, to: &Id) -> Option<Pass> {
        let street = &self.instance.streets[index];
        let direction =
            street.directions().iter().find(|&&direction| street.ends(direction) == (from, to))?;
        Some((index, *direction))
    }

    /// Whether the second pass starts where the first ends, so that there is a turn between them.
    pub fn meet(&self, arriving: Pass, leaving: Pass) -> bool {
        self.instance.ends(arriving).1 == self.instance.ends(leaving).0
    }

    /// What the turn between two steps takes, if both are passes that meet.
    pub fn turn_between(&self, arriving: Option<Pass>, leaving: Option<Pass>) -> Effort {
        match (arriving, leaving) {
            (Some(arriving), Some(leaving)) if self.meet(arriving, leaving) => {
                self.junctions.turn(arriving, leaving).effort
            }
            _ => Effort::default(),
        }
    }
}
