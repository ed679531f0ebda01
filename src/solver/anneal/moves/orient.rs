//! Orient: choose the best mode for the tasks round each change, keeping their order. A route that
//! gains by it also gets its dumps placed afresh.

use std::ops::Range;

use super::scratch::refill;
use crate::network::{Cost, Port, Travel};
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::Evaluator;
use crate::solver::route::forwards;

/// The visits on either side of a change that may be flipped with it. Farther ones seldom gain.
const MARGIN: usize = 3;

/// The cheapest ways to have made a visit: as it is, and flipped.
#[derive(Clone, Copy)]
struct Reached {
    costs: [Cost; 2],
    exits: [Port; 2],
}

impl<E: Evaluator> Chain<'_, E> {
    pub fn orient(&mut self) {
        for turn in 0..self.routes.changed.len() {
            let index = self.routes.changed[turn];
            if let Some(altered) = self.routes.altered_visits(turn) {
                let end = (altered.end + MARGIN).min(self.routes.all[index].len());
                self.orient_stretch(index, altered.start.saturating_sub(MARGIN)..end);
            }
        }
    }

    /// A shortest path through two states for each visit.
    fn orient_stretch(&mut self, index: usize, stretch: Range<usize>) {
        let problem = self.problem;
        let route = &self.routes.all[index];
        let travel = &*problem.vehicle_types[route.vehicle].travel;
        let legs = &route.legs[stretch.clone()];
        let onward = &route.legs[stretch.end];

        let mut present = Cost::from(onward.gap);
        let mut reached = Reached { costs: [0; 2], exits: [route.legs[stretch.start].before; 2] };
        self.scratch.flips.clear();
        for leg in legs {
            let kept = problem.service(leg.mode);
            let flipped = problem.service(leg.mode.flipped());
            let (to_kept, kept_follows_flip) = reached.drive_to(travel, kept.entry);
            let (to_flipped, flipped_follows_flip) = reached.drive_to(travel, flipped.entry);

            present += Cost::from(leg.gap) + kept.cost;
            self.scratch.flips.push([kept_follows_flip, flipped_follows_flip]);
            reached = Reached {
                costs: [to_kept + kept.cost, to_flipped + flipped.cost],
                exits: [kept.exit, flipped.exit],
            };
        }

        let (cost, mut flips) = reached.drive_to(travel, onward.after);
        if cost >= present {
            return;
        }

        // The path is read off from the end.
        let visits = &mut self.scratch.visits[0];
        refill(visits, forwards(route.visits()));
        for ((mode, _), before) in visits[stretch].iter_mut().zip(&self.scratch.flips).rev() {
            if flips {
                *mode = mode.flipped();
            }
            flips = before[usize::from(flips)];
        }

        let visits = visits.iter().copied();
        if problem.timetable.is_none() {
            self.routes.replace(index, visits);
        } else if !self.routes.improve(index, visits, &self.penalties) {
            return;
        }
        self.place_dumps_of(index);
    }
}

impl Reached {
    /// The cost so far on arriving at a port, and whether that way leads through the flipped visit.
    #[inline]
    fn drive_to(&self, travel: &Travel, port: Port) -> (Cost, bool) {
        let by_kept = self.costs[0] + Cost::from(travel.between(self.exits[0], port));
        let by_flipped = self.costs[1] + Cost::from(travel.between(self.exits[1], port));
        (by_kept.min(by_flipped), by_flipped < by_kept)
    }
}
