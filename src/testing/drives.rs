//! The best drives of one vehicle type in a tiny network, by relaxing every turn until nothing changes.

use std::collections::HashMap;

use crate::model::{Effort, Id, Instance, Junctions, Pass};

/// Where a drive starts or ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place<'a> {
    /// Arriving at a site and leaving it are no turns.
    Site(&'a Id),
    /// A drive ends at the start of a pass, after the turn into it, and starts at its end.
    Pass(Pass),
}

pub struct Drives<'a> {
    instance: &'a Instance,
    junctions: Junctions<'a>,
    vehicle: usize,
    /// Those that the type may make.
    passes: Vec<Pass>,
    known: HashMap<(Place<'a>, Place<'a>), Option<Effort>>,
}

impl<'a> Drives<'a> {
    pub fn new(instance: &'a Instance, vehicle: usize) -> Self {
        let passes =
            instance.passes().filter(|&(street, _)| instance.streets[street].open_to.contains(vehicle));
        Self {
            instance,
            junctions: Junctions::new(instance),
            vehicle,
            passes: passes.collect(),
            known: HashMap::new(),
        }
    }

    /// The cheapest drive, and among those the quickest.
    pub fn between(&mut self, from: Place<'a>, to: Place<'a>) -> Option<Effort> {
        if let Some(&known) = self.known.get(&(from, to)) {
            return known;
        }

        let mut arrivals = self.arrivals(from);
        arrivals.push((from, Effort::default()));
        let best =
            arrivals.into_iter().filter_map(|(place, so_far)| Some(so_far + self.onto(place, to)?)).min();
        self.known.insert((from, to), best);
        best
    }

    /// The best drive to the end of each pass that can be reached.
    fn arrivals(&self, from: Place<'a>) -> Vec<(Place<'a>, Effort)> {
        let mut best: HashMap<Place<'a>, Effort> = HashMap::new();
        let mut improved = vec![(from, Effort::default())];

        while let Some((place, so_far)) = improved.pop() {
            for &(index, direction) in &self.passes {
                let next = Place::Pass((index, direction));
                let Some(turn) = self.onto(place, next) else { continue };

                let street = &self.instance.streets[index];
                let along =
                    Effort { cost: street.driving_cost(direction), time: street.driving_time(direction) };
                let effort = so_far + turn + along;
                if best.get(&next).is_none_or(|&known| effort < known) {
                    best.insert(next, effort);
                    improved.push((next, effort));
                }
            }
        }
        best.into_iter().collect()
    }

    /// What it takes to go from one place to the other without driving along a street.
    fn onto(&self, from: Place<'a>, to: Place<'a>) -> Option<Effort> {
        let here = match from {
            Place::Site(node) => node,
            Place::Pass(pass) => self.instance.ends(pass).1,
        };
        let there = match to {
            Place::Site(node) => node,
            Place::Pass(pass) => self.instance.ends(pass).0,
        };
        if here != there {
            return None;
        }

        let (Place::Pass(arriving), Place::Pass(leaving)) = (from, to) else {
            return Some(Effort::default());
        };
        let turn = self.junctions.turn(arriving, leaving);
        turn.open_to.contains(self.vehicle).then_some(turn.effort)
    }
}
