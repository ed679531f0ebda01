//! Orient: choose the best way for every service of the changed routes, keeping their order. A route that
//! gains by it also gets its dumps placed afresh.

use super::chain::Chain;
use crate::network::{Cost, Port};

impl Chain<'_> {
    /// A shortest path through two states a service: as it is, or flipped.
    pub(super) fn orient(&mut self) {
        let problem = self.problem;
        let reach = |costs: [Cost; 2], exits: [Port; 2], port| {
            (costs[0] + problem.drive(exits[0], port), costs[1] + problem.drive(exits[1], port))
        };
        for changed in 0..self.routes.changed.len() {
            let index = self.routes.changed[changed];
            let route = &self.routes.all[index];
            let (mut exits, mut costs) = ([problem.start; 2], [0; 2]);
            self.choices.clear();
            for stop in route.services() {
                let (kept, flipped) = (problem.service(stop.way), problem.service(stop.way.flipped()));
                let (to_kept, to_flipped) =
                    (reach(costs, exits, kept.entry), reach(costs, exits, flipped.entry));
                self.choices.push([to_kept.1 < to_kept.0, to_flipped.1 < to_flipped.0]);
                costs = [to_kept.0.min(to_kept.1) + kept.cost, to_flipped.0.min(to_flipped.1) + flipped.cost];
                exits = [kept.exit, flipped.exit];
            }
            let (kept, flipped) = reach(costs, exits, problem.end);
            if kept.min(flipped) < route.cost {
                let (services, mut flips) = (&mut self.services[0], flipped < kept);
                services.clear();
                for (stop, previous) in route.services().iter().zip(&self.choices).rev() {
                    services.push((if flips { stop.way.flipped() } else { stop.way }, stop.load));
                    flips = previous[usize::from(flips)];
                }
                self.routes.replace(index, services.iter().rev().copied());
                self.dumps.place(&mut self.routes, index);
            }
        }
    }
}
