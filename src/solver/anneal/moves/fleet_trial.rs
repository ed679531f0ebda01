//! Opens and closes routes under fixed costs.
//!
//! No small change pays for a vehicle, or saves one. So a trial closes a route or two, puts other vehicles at
//! the search's disposal, and for a while treats that fleet as given and paid for. By the time that fixed
//! costs count again, the routes have settled into it. Only the true costs ever decide the best solution.

use itertools::Itertools;

use crate::network::Load;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::Evaluator;

/// A trial closes up to this many routes, and adds up to as many vehicles.
const MOST_CHANGES: usize = 3;
/// Random changes that are drawn in search of possible ones.
const DRAWS: usize = 30;
/// The most promising of this many possible changes is tried.
const RIVALS: usize = 3;

struct FleetChange {
    closed: Vec<usize>,
    /// By vehicle type: the routes that it may then have.
    fleet: Vec<usize>,
    /// What the change would add if each route drove as much as the mean one.
    estimate: f64,
}

impl<E: Evaluator> Chain<'_, E> {
    /// Whether fixed costs make the choice of a fleet a search of its own.
    pub fn has_fleet_choice(&self) -> bool {
        let problem = self.problem;
        !E::IS_PLAIN
            && !problem.is_periodic()
            && self.routes.all.iter().all(|route| route.label.is_none())
            && problem.vehicle_types.iter().any(|vehicle| vehicle.fixed_cost > 0)
    }

    /// Tries another fleet for this many iterations, if a possible one is found.
    pub fn begin_fleet_trial(&mut self, iterations: u64) {
        let changes = (0..DRAWS).filter_map(|_| self.draw_fleet_change()).take(RIVALS);
        let Some(change) = changes.min_by(|one, other| one.estimate.total_cmp(&other.estimate)) else {
            return;
        };

        self.fleet_trial = Some((iterations, self.penalties));
        self.penalties.waives_fixed_costs = true;
        self.routes.fleet_by_type = change.fleet;

        self.removed.clear();
        for index in change.closed {
            self.dissolve(index);
        }
        self.reinsert(true, f64::INFINITY);
        self.keep();
    }

    #[inline]
    pub fn count_down_fleet_trial(&mut self) {
        match &mut self.fleet_trial {
            Some((0, _)) => self.end_fleet_trial(),
            Some((left, _)) => *left -= 1,
            None => {}
        }
    }

    /// A fleet that was too small has driven the penalties up, so they go back to where they were.
    pub fn end_fleet_trial(&mut self) {
        if let Some((_, penalties)) = self.fleet_trial.take() {
            self.penalties = penalties;
            self.routes.fleet_by_type.clear();
        }
    }

    /// `None` if the draw changes nothing, passes a limit, or leaves too little capacity.
    fn draw_fleet_change(&mut self) -> Option<FleetChange> {
        let problem = self.problem;
        let types = &problem.vehicle_types;
        let all = &self.routes.all;

        let mut open = (0..all.len()).filter(|&index| all[index].len() > 0).collect_vec();
        let mean_driving =
            open.iter().map(|&index| all[index].cost as f64).sum::<f64>() / open.len().max(1) as f64;
        let load: Load = open.iter().map(|&index| all[index].load).sum();
        let before = (0..types.len()).map(|vehicle| self.routes.used(0, vehicle)).collect_vec();

        self.random.shuffle(&mut open);
        open.truncate(self.random.below(MOST_CHANGES + 1));
        let mut fleet = before.clone();
        for &index in &open {
            fleet[all[index].vehicle] -= 1;
        }
        for _ in 0..self.random.below(MOST_CHANGES + 1) {
            fleet[self.random.below(types.len())] += 1;
        }

        let counted = || fleet.iter().zip(types);
        let capacity: f64 =
            counted().map(|(&count, vehicle)| count as f64 * vehicle.route_capacity as f64).sum();
        let is_possible = fleet != before
            && counted().all(|(&count, vehicle)| count <= vehicle.count_on(0))
            && fleet.iter().sum::<usize>() <= problem.vehicles_on(0)
            && (capacity >= load as f64 || !problem.prizes.is_empty());
        if !is_possible {
            return None;
        }

        let estimate = counted()
            .map(|(&count, vehicle)| {
                count as f64 * (vehicle.fixed_cost as f64 + vehicle.cost_factor as f64 * mean_driving)
            })
            .sum();
        Some(FleetChange { closed: open, fleet, estimate })
    }
}
