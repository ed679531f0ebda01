//! What a move does to a weighted sum of cost, makespan and overload.

use crate::network::{Cost, Load, Problem};
use crate::solver::route::WorkingRoute;

#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub cost: f64,
    pub makespan: f64,
    pub overload: f64,
}

impl Weights {
    pub const COST: Self = Self { cost: 1.0, makespan: 0.0, overload: 0.0 };

    pub fn value(self, cost: Cost, makespan: Cost, overload: Load) -> f64 {
        self.cost * cost as f64 + self.makespan * makespan as f64 + self.overload * overload as f64
    }
}

/// Valid until the routes change.
pub struct Pricing<'a> {
    pub weights: Weights,
    routes: &'a [WorkingRoute],
    capacity: Load,
    /// The three dearest routes, of which a move changes two at most.
    dearest: [(Cost, usize); 3],
}

impl<'a> Pricing<'a> {
    pub fn new(problem: &Problem, routes: &'a [WorkingRoute], weights: Weights) -> Self {
        let mut dearest = [(0, usize::MAX); 3];
        for (index, route) in routes.iter().enumerate().filter(|_| weights.makespan > 0.0) {
            dearest[2] = dearest[2].max((route.cost, index));
            dearest.sort_unstable_by(|one, other| other.cmp(one));
        }
        Self { weights, routes, capacity: problem.only_vehicle().capacity, dearest }
    }

    /// The change in penalty when `load` goes from one route to another.
    #[inline]
    pub fn of_shift(&self, from: usize, to: usize, load: Load) -> f64 {
        let excess = |load: Load| (load - self.capacity).max(0);
        let giver = self.routes[from].load;
        let taker = self.routes[to].load;
        let change = excess(giver - load) + excess(taker + load) - excess(giver) - excess(taker);
        if from == to { 0.0 } else { self.weights.overload * change as f64 }
    }

    /// The change in cost and makespan when two routes' costs rise by these amounts. They may be one route.
    #[inline]
    pub fn of_costs(&self, (one, rise): (usize, Cost), (other, other_rise): (usize, Cost)) -> f64 {
        let change = self.weights.cost * (rise + other_rise) as f64;
        if self.weights.makespan == 0.0 {
            return change;
        }

        let first = self.routes[one].cost + rise;
        let second = self.routes[other].cost + other_rise;
        let longer = if one == other { first + other_rise } else { first.max(second) };
        change
            + self.weights.makespan
                * (longer.max(self.makespan_without(one, other)) - self.dearest[0].0) as f64
    }

    /// No move on these routes whose total cost rises by `rise` or more gives less than this.
    #[inline]
    pub fn at_best(&self, one: usize, other: usize, rise: Cost) -> f64 {
        let change = self.weights.cost * rise as f64;
        if self.weights.makespan == 0.0 {
            return change;
        }
        change + self.weights.makespan * (self.makespan_without(one, other) - self.dearest[0].0) as f64
    }

    fn makespan_without(&self, one: usize, other: usize) -> Cost {
        self.dearest.iter().find(|&&(_, index)| index != one && index != other).map_or(0, |&(cost, _)| cost)
    }
}
