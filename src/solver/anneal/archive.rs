//! A Pareto archive: the solutions that a chain passes through and that may belong on the front.

use super::evaluate::Evaluator;
use super::routes::Routes;
use crate::network::{Cost, Solution};

/// Cheapest first, and none dominated.
#[derive(Default)]
pub struct ParetoArchive {
    points: Vec<Point>,
}

struct Point {
    cost: Cost,
    makespan: Cost,
    /// Until it has been taken.
    solution: Option<Solution>,
}

impl ParetoArchive {
    /// `routes` may break no limit but that on a route's cost.
    pub fn note<E: Evaluator>(&mut self, routes: &Routes<'_, E>) {
        let cost = routes.totals.cost;
        let makespan =
            routes.all.iter().map(|route| E::totals(routes.problem, route).cost).max().unwrap_or(0);

        let no_dearer = self.points.partition_point(|known| known.cost <= cost);
        if no_dearer > 0 && self.points[no_dearer - 1].makespan <= makespan {
            return;
        }

        self.points.retain(|known| known.cost < cost || known.makespan < makespan);
        let place = self.points.partition_point(|known| known.cost < cost);
        self.points.insert(place, Point { cost, makespan, solution: Some(routes.solution()) });
    }

    pub fn take_new(&mut self) -> impl Iterator<Item = Solution> {
        self.points.iter_mut().filter_map(|known| known.solution.take())
    }
}
