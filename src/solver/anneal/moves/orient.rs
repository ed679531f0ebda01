//! Orient: choose the best mode for every task of the changed routes, keeping their order. A route that
//! gains by it also gets its dumps placed afresh.

use crate::network::{Cost, Port, Travel};
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::Evaluator;

/// The cheapest ways to have made a visit: as it is, and flipped.
#[derive(Clone, Copy)]
struct Reached {
    costs: [Cost; 2],
    exits: [Port; 2],
}

impl<E: Evaluator> Chain<'_, E> {
    pub fn orient(&mut self) {
        for changed in 0..self.routes.changed.len() {
            self.orient_route(self.routes.changed[changed]);
        }
    }

    /// A shortest path through two states for each visit.
    fn orient_route(&mut self, index: usize) {
        let problem = self.problem;
        let route = &self.routes.all[index];
        let vehicle = &problem.vehicle_types[route.vehicle];
        let travel = &*vehicle.travel;

        let mut reached = Reached { costs: [0; 2], exits: [vehicle.start; 2] };
        self.scratch.flips.clear();
        for leg in route.visits() {
            let kept = problem.service(leg.mode);
            let flipped = problem.service(leg.mode.flipped());
            let (to_kept, kept_follows_flip) = reached.drive_to(travel, kept.entry);
            let (to_flipped, flipped_follows_flip) = reached.drive_to(travel, flipped.entry);

            self.scratch.flips.push([kept_follows_flip, flipped_follows_flip]);
            reached = Reached {
                costs: [to_kept + kept.cost, to_flipped + flipped.cost],
                exits: [kept.exit, flipped.exit],
            };
        }

        let (cost, mut flips) = reached.drive_to(travel, vehicle.end);
        if cost >= route.cost {
            return;
        }

        // The path is read off from the end.
        let visits = &mut self.scratch.visits[0];
        visits.clear();
        for (leg, before) in route.visits().iter().zip(&self.scratch.flips).rev() {
            visits.push((if flips { leg.mode.flipped() } else { leg.mode }, leg.load));
            flips = before[usize::from(flips)];
        }

        let visits = visits.iter().rev().copied();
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
