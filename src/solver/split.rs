//! Ulusoy's split: the cheapest way to cut an order of services into routes.

use std::ops::Range;

use crate::network::{Cost, Load, Mode, Problem};

/// Keeps its memory from one split to the next.
#[derive(Default)]
pub struct Splitter {
    /// For each prefix of the order: the least cost of routes that serve it, and where the last starts.
    best: Vec<(Cost, usize)>,
    /// Each service's load, and the costs of a route's way up to it and onward from it.
    stops: Vec<Stop>,
    /// Starts that can still win, in rising order of position and of cost.
    starts: Vec<usize>,
}

struct Stop {
    load_before: Load,
    load_after: Load,
    /// A route from service i to service j costs `opening` of i plus `closing` of j.
    opening: Cost,
    closing: Cost,
}

impl Splitter {
    /// The cost of the best split within the capacity, in linear time. Each service must fit alone.
    pub fn split(&mut self, problem: &Problem, order: &[Mode], demands: &[Load]) -> Cost {
        self.measure(problem, order, demands);
        self.solve(problem, 0)
    }

    /// The best split that the fleet allows, if there is one.
    ///
    /// It charges for each route just enough to keep within the fleet. That finds the optimum unless the
    /// charge skips the fleet's exact size, and it always finds a split when one fits.
    pub fn split_within(
        &mut self,
        problem: &Problem,
        order: &[Mode],
        demands: &[Load],
        vehicles: usize,
    ) -> Option<Cost> {
        let cost = self.split(problem, order, demands);
        if self.count() <= vehicles {
            return Some(cost);
        }

        // No split costs more than serving every task alone, so this charge puts fewest routes first.
        let mut low = 0;
        let mut high = order.iter().map(|&mode| problem.route_cost(&[mode])).sum::<Cost>() + 1;
        self.solve(problem, high);
        if self.count() > vehicles {
            return None;
        }

        while high - low > 1 {
            let charge = low.midpoint(high);
            self.solve(problem, charge);
            if self.count() <= vehicles { high = charge } else { low = charge }
        }
        Some(self.solve(problem, high) - high * self.count() as Cost)
    }

    /// The best split within the fleet, or else the one with the fewest routes.
    pub fn split_for_fleet(&mut self, problem: &Problem, order: &[Mode], demands: &[Load]) {
        self.split_within(problem, order, demands, problem.vehicles.unwrap_or(usize::MAX));
    }

    /// The cost of the last split's dearest route.
    pub fn dearest(&self) -> Cost {
        self.routes()
            .map(|route| self.stops[route.start].opening + self.stops[route.end - 1].closing)
            .max()
            .unwrap_or(0)
    }

    /// The routes of the last split, from the last to the first.
    pub fn routes(&self) -> impl Iterator<Item = Range<usize>> {
        let ending_at = |end: usize| (end > 0).then(|| self.best[end].1..end);
        std::iter::successors(ending_at(self.best.len() - 1), move |route| ending_at(route.start))
    }

    pub fn count(&self) -> usize {
        self.routes().count()
    }

    fn measure(&mut self, problem: &Problem, order: &[Mode], demands: &[Load]) {
        let mut here = problem.only_vehicle().start;
        let mut load = 0;
        let mut cost = 0;
        self.stops.clear();
        self.stops.extend(order.iter().map(|&mode| {
            let service = problem.service(mode);
            let load_before = load;
            cost += problem.drive(here, service.entry);
            let opening = problem.drive(problem.only_vehicle().start, service.entry) - cost;
            (here, load, cost) = (service.exit, load + demands[mode.task().index()], cost + service.cost);
            Stop {
                load_before,
                load_after: load,
                opening,
                closing: cost + problem.drive(here, problem.only_vehicle().end),
            }
        }));
    }

    fn solve(&mut self, problem: &Problem, charge: Cost) -> Cost {
        let Self { best, stops, starts } = self;
        best.clear();
        best.push((0, 0));
        starts.clear();
        let mut oldest = 0;
        for (index, stop) in stops.iter().enumerate() {
            let from = |start: usize| best[start].0 + stops[start].opening;
            while starts.len() > oldest && starts.last().is_some_and(|&start| from(start) > from(index)) {
                starts.pop();
            }
            starts.push(index);
            while starts[oldest] < index
                && stop.load_after - stops[starts[oldest]].load_before > problem.only_vehicle().capacity
            {
                oldest += 1;
            }

            let cost = from(starts[oldest]) + stop.closing + charge;
            best.push((cost, starts[oldest]));
        }
        best[stops.len()].0
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    use crate::testing::{instance, mixed_graph, seeded};

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn the_split_is_the_best_of_all_cuts(document in mixed_graph(6, 1..=9), vehicles in 1..5usize) {
            let problem = crate::testing::problem(instance(document));
            let order: Vec<Mode> = problem.tasks().map(|task| task.modes()[0]).collect();
            let fits = |route: &[Mode]| route.iter().map(|mode| problem.demand(mode.task())).sum::<Load>() <= problem.only_vehicle().capacity;
            let outcomes = (0..1u32 << order.len()).filter_map(|cuts| {
                let routes: Vec<_> = order.split_inclusive(|mode| cuts >> mode.task().0 & 1 == 1).collect();
                routes.iter().all(|route| fits(route)).then(|| (routes.iter().map(|route| problem.route_cost(route)).sum::<Cost>(), routes.len()))
            });
            let mut splitter = Splitter::default();
            prop_assert_eq!(splitter.split(&problem, &order, &problem.demands), outcomes.clone().min().unwrap().0);
            let within = splitter.split_within(&problem, &order, &problem.demands, vehicles);
            prop_assert_eq!(within.is_some(), outcomes.clone().any(|(_, routes)| routes <= vehicles));
            prop_assert!(within.is_none_or(|cost| splitter.count() <= vehicles && outcomes.clone().any(|other| other == (cost, splitter.count()))));
        }
    }
}
