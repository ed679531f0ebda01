//! What solvers produce: the order of services, without the drives between them.

use super::{Cost, Load, Pattern, Problem, Way};

/// One route's services.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tour {
    /// The working day, from 0.
    pub day: usize,
    pub ways: Vec<Way>,
}

/// Routes, none of them empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Solution {
    pub tours: Vec<Tour>,
}

/// A solution's figures, in the problem's unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Score {
    pub cost: Cost,
    pub vehicles: usize,
    pub makespan: Cost,
}

impl Solution {
    /// A solution for a single day.
    pub fn from_routes(routes: impl IntoIterator<Item = Vec<Way>>) -> Self {
        let tours = routes.into_iter().filter(|ways| !ways.is_empty()).map(|ways| Tour { day: 0, ways });
        Self { tours: tours.collect() }
    }

    pub fn score(&self, problem: &Problem) -> Score {
        let costs = self.tours.iter().map(|tour| problem.route_cost(&tour.ways));
        let (cost, makespan) = costs.fold((0, 0), |(sum, most), cost| (sum + cost, most.max(cost)));
        Score { cost, makespan, vehicles: self.vehicles(problem) }
    }

    /// The most routes on one day.
    pub fn vehicles(&self, problem: &Problem) -> usize {
        let mut routes = vec![0; problem.days];
        self.tours.iter().for_each(|tour| routes[tour.day] += 1);
        routes.into_iter().max().unwrap_or(0)
    }

    /// What each task puts in the vehicle on each day, at `day * tasks + task`; nothing where its days
    /// are none of its patterns.
    pub fn loads(&self, problem: &Problem) -> Vec<Load> {
        if !problem.is_periodic() {
            return problem.demands.clone();
        }
        let tasks = problem.task_count();
        let mut loads = vec![0; problem.days * tasks];
        for (task, pattern) in self.patterns(problem).into_iter().enumerate() {
            for &(day, load) in pattern.map_or(&[][..], |pattern| &problem.patterns[task][pattern]) {
                loads[day * tasks + task] = load;
            }
        }
        loads
    }

    /// For each task of a periodic problem, which of its patterns it is served on.
    pub fn patterns(&self, problem: &Problem) -> Vec<Option<usize>> {
        let mut served = vec![Vec::new(); problem.task_count()];
        for tour in &self.tours {
            tour.ways
                .iter()
                .filter(|&&way| !problem.is_dump(way))
                .for_each(|way| served[way.task().index()].push(tour.day));
        }
        let find = |(mut days, patterns): (Vec<usize>, &Vec<Pattern>)| {
            days.sort_unstable();
            patterns.iter().position(|pattern| pattern.iter().map(|visit| visit.0).eq(days.iter().copied()))
        };
        served.into_iter().zip(&problem.patterns).map(find).collect()
    }
}
