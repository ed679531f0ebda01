//! 2-opt: drive a stretch of one route backwards.

use super::cuts::{BestCut, Cut};
use super::scratch::refill;
use crate::network::Cost;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::{Evaluator, Segment};
use crate::solver::route::{backwards, forwards};

impl<E: Evaluator> Chain<'_, E> {
    /// Reverses the best stretch that ends at this gap, if there is one below the bound of `best`.
    pub(super) fn reverse(&mut self, index: usize, gap: usize, best: &mut BestCut) {
        self.find_reversal(index, gap, best);
        let Some(Cut { gaps: [_, other_gap], .. }) = best.cut else { return };

        let start = gap.min(other_gap);
        let end = gap.max(other_gap);
        let visits = self.routes.all[index].visits();
        let reversed =
            forwards(&visits[..start]).chain(backwards(&visits[start..end])).chain(forwards(&visits[end..]));

        refill(&mut self.scratch.visits[0], reversed);
        self.routes.replace(index, self.scratch.visits[0].iter().copied());
    }

    fn find_reversal(&mut self, index: usize, gap: usize, best: &mut BestCut) {
        let Self { problem, routes, penalties, random, .. } = self;
        let route = &routes.all[index];
        let vehicle = &problem.vehicle_types[route.vehicle];
        let travel = &*vehicle.travel;
        let at = route.legs[gap];

        // The load stays as it is, so it is left out of the price.
        let price = |cost: Cost| E::price(vehicle, penalties, Segment { cost, load: 0, visits: route.len() });
        let present = price(route.cost);
        let mut consider = |change: Cost, other_gap: usize| {
            if change as f64 <= best.change.max(0.0) {
                let cut = Cut { gaps: [gap, other_gap], head_to_head: true };
                best.consider(price(route.cost + change) - present, cut, random);
            }
        };

        if self.reversible {
            // Where capacity is the only limit, turning the whole route round changes nothing, and as a free move
            // it would hide those that do.
            let longest = route.len() - usize::from(E::IS_PLAIN && problem.has_only_capacity());

            let onward = travel.leaving(at.before);
            let inward = travel.arriving(at.after);
            for (position, leg) in route.legs.iter().enumerate() {
                if position != gap && position.abs_diff(gap) <= longest {
                    consider(
                        (onward[leg.before.index()] + inward[leg.after.index()] - at.gap - leg.gap).into(),
                        position,
                    );
                }
            }
            return;
        }

        // Carries along what the stretch so far costs more when it is driven backwards.
        let Some(first) = route.visits().get(gap) else { return };
        let new_exit = problem.service(first.mode.flipped()).exit;
        let mut extra = 0;
        let mut new_entry = None;
        for (position, leg) in route.visits().iter().enumerate().skip(gap) {
            let flipped = problem.service(leg.mode.flipped());
            extra += flipped.cost - problem.service(leg.mode).cost - Cost::from(leg.gap);
            if let Some(next) = new_entry.replace(flipped.entry) {
                extra += Cost::from(travel.between(flipped.exit, next));
            }

            let after = &route.legs[position + 1];
            let joins = travel.between(at.before, flipped.entry) + travel.between(new_exit, after.after);
            consider(extra + Cost::from(joins - after.gap), position + 1);
        }
    }
}
