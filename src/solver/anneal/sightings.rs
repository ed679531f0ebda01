//! The solutions that a chain passes through and that may belong on the front.

use super::routes::Routes;
use crate::network::{Cost, Solution};

/// Cost and makespan, cheapest first, none dominated. The solution is dropped once it has been taken.
#[derive(Default)]
pub struct Sightings(Vec<(Cost, Cost, Option<Solution>)>);

impl Sightings {
    /// `routes` must overload no vehicle.
    pub fn note(&mut self, routes: &Routes<'_>) {
        let (cost, makespan) =
            (routes.totals.cost, routes.all.iter().map(|route| route.cost).max().unwrap_or(0));
        let place = self.0.partition_point(|known| known.0 <= cost);
        if place > 0 && self.0[place - 1].1 <= makespan {
            return;
        }
        let mut solution = Solution::default();
        routes.copy_to(&mut solution);
        self.0.retain(|known| known.0 < cost || known.1 < makespan);
        self.0.insert(self.0.partition_point(|known| known.0 < cost), (cost, makespan, Some(solution)));
    }

    pub fn take_new(&mut self) -> impl Iterator<Item = Solution> {
        self.0.iter_mut().filter_map(|known| known.2.take())
    }
}
