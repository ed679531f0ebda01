//! Routes that remember their drives, which without a table would take a search to find again.

use rayon::prelude::*;

use crate::network::{BareRoute, Cost, Drive, Load, Mode, Problem, RouteHead, Solution};

/// A visit, with the drive that leads to it.
#[derive(Clone, Copy, Default)]
pub struct DetailedLeg {
    pub mode: Mode,
    pub load: Load,
    pub drive: Drive,
    /// The same drive when the route is turned round: from this visit to the one before, both flipped.
    pub drive_back: Drive,
}

#[derive(Default)]
pub struct DetailedRoute {
    pub day: usize,
    pub vehicle: usize,
    pub legs: Vec<DetailedLeg>,
    pub cost: Cost,
    /// Whether it keeps every rule and limit.
    pub is_feasible: bool,
}

impl DetailedRoute {
    pub fn all_of(problem: &Problem, solution: &Solution) -> Vec<Self> {
        let is_symmetric = problem.is_reversible() && problem.timetable.is_none();
        let loads = solution.loads(problem);

        let detailed = |route: &BareRoute| {
            Self::new(problem, route.day, route.vehicle, legs_of(problem, route, &loads, is_symmetric))
        };
        solution.routes.par_iter().map(detailed).collect()
    }

    pub fn new(problem: &Problem, day: usize, vehicle: usize, legs: Vec<DetailedLeg>) -> Self {
        let mut head = RouteHead::new(problem, vehicle);
        for leg in &legs {
            head.visit_by(problem, leg.drive, leg.mode, leg.load);
        }

        let whole = head.finish(problem);
        Self {
            day,
            vehicle,
            legs,
            cost: whole.cost,
            is_feasible: whole.is_feasible(&problem.vehicle_types[vehicle]),
        }
    }

    pub fn bare(&self) -> BareRoute {
        BareRoute {
            day: self.day,
            vehicle: self.vehicle,
            modes: self.legs.iter().map(|leg| leg.mode).collect(),
        }
    }

    pub fn load(&self) -> Load {
        self.legs.iter().map(|leg| leg.load).sum()
    }
}

/// `loads` is as `Solution::loads` gives it. Where drives are symmetric, those back need no looking up.
pub fn legs_of(problem: &Problem, route: &BareRoute, loads: &[Load], is_symmetric: bool) -> Vec<DetailedLeg> {
    let vehicle = &problem.vehicle_types[route.vehicle];
    let join =
        |from: Mode, to: Mode| vehicle.travel.drive(problem.service(from).exit, problem.service(to).entry);

    let mut legs: Vec<DetailedLeg> = Vec::with_capacity(route.modes.len());
    for (mode, load) in route.with_loads(problem, loads) {
        let mut leg = DetailedLeg { mode, load, ..DetailedLeg::default() };
        match legs.last() {
            None => leg.drive = vehicle.travel.drive(vehicle.start, problem.service(mode).entry),
            Some(before) => {
                leg.drive = join(before.mode, mode);
                leg.drive_back =
                    if is_symmetric { leg.drive } else { join(mode.flipped(), before.mode.flipped()) };
            }
        }
        legs.push(leg);
    }
    legs
}
