//! Gives a whole route another vehicle type, and so perhaps another depot.

use super::scratch::refill;
use super::two_opt_star::depends_on_order;
use crate::network::{Cost, VehicleType};
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::Evaluator;
use crate::solver::route::{WorkingRoute, forwards};

/// Where the wanted type has a vehicle left, the share of moves that still trade with one of its routes.
const TRADE_SHARE: f64 = 0.5;

impl<E: Evaluator> Chain<'_, E> {
    /// Offers a random route a random other type: a spare vehicle, or that of another route in exchange. A route
    /// that keeps its number keeps its type too.
    pub fn change_vehicle(&mut self, threshold: f64) {
        let seed = self.random_assignment();
        let Some(index) = seed.route else { return };
        if self.routes.all[index].label.is_some() {
            return;
        }

        let own = self.routes.all[index].vehicle;
        let types = self.problem.vehicle_types.len();
        let wanted = (own + 1 + self.random.below(types - 1)) % types;

        let routes = &self.routes;
        let has_wanted = |&other: &usize| {
            routes.all[other].len() > 0
                && routes.all[other].vehicle == wanted
                && routes.all[other].label.is_none()
        };
        self.scratch.nearby.clear();
        self.scratch.nearby.extend(routes.on_day[seed.day].iter().copied().filter(has_wanted));

        let has_spare = routes.has_vehicle(seed.day, wanted);
        if !self.scratch.nearby.is_empty() && (!has_spare || self.random.chance(TRADE_SHARE)) {
            let partner = *self.random.pick(&self.scratch.nearby);
            self.give_vehicle(partner, own);
        } else if !has_spare {
            return;
        }
        self.give_vehicle(index, wanted);

        self.place_dumps();
        self.keep_if_within(self.price() + threshold);
    }

    fn give_vehicle(&mut self, index: usize, vehicle: usize) {
        let problem = self.problem;
        let route = &self.routes.all[index];
        let new = &problem.vehicle_types[vehicle];

        let may_rotate = !problem.reloads && !depends_on_order(problem);
        let has_moved = new.start != problem.vehicle_types[route.vehicle].start;
        let first = if may_rotate && has_moved { best_first_visit(route, new) } else { 0 };

        let (later, earlier) = route.visits().split_at(first);
        refill(&mut self.scratch.visits[0], forwards(earlier).chain(forwards(later)));
        self.routes.replace_with(index, vehicle, self.scratch.visits[0].iter().copied());
    }
}

/// Takes the visits as a ring, and finds where a vehicle from another depot best enters it.
fn best_first_visit(route: &WorkingRoute, vehicle: &VehicleType) -> usize {
    let drive = |from, to| Cost::from(vehicle.travel.between(from, to));
    let last_exit = route.legs[route.len()].before;

    let detour = |&position: &usize| {
        let leg = &route.legs[position];
        let before = if position == 0 { last_exit } else { leg.before };
        drive(before, vehicle.end) + drive(vehicle.start, leg.after) - drive(before, leg.after)
    };
    (0..route.len()).min_by_key(detour).unwrap_or(0)
}
