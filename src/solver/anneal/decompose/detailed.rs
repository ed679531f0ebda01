//! Routes that remember their drives, which without a table would take a search to find again.

use rayon::prelude::*;

use crate::network::{BareRoute, Cost, Drive, Label, Load, Mode, Problem, RouteHead, Solution};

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
    pub label: Option<Label>,
    pub legs: Vec<DetailedLeg>,
    pub cost: Cost,
    /// As `Balance` defines it.
    pub effort: i64,
    pub preference: Cost,
    /// Whether it keeps every rule and limit.
    pub is_feasible: bool,
}

impl DetailedRoute {
    pub fn all_of(problem: &Problem, solution: &Solution) -> Vec<Self> {
        let is_symmetric = problem.is_reversible() && problem.timetable.is_none();
        let loads = solution.loads(problem);

        let detailed = |route: &BareRoute| {
            Self::new(problem, route, route.day, legs_of(problem, route, &loads, is_symmetric))
        };
        solution.routes.par_iter().map(detailed).collect()
    }

    /// With the vehicle and the label of `like`.
    pub fn new(problem: &Problem, like: &BareRoute, day: usize, legs: Vec<DetailedLeg>) -> Self {
        let BareRoute { vehicle, label, .. } = *like;
        let mut head = RouteHead::new(problem, vehicle);
        for leg in &legs {
            head.visit_by(problem, leg.drive, leg.mode, leg.load);
        }

        let whole = head.finish(problem);
        let mut is_feasible = whole.is_feasible(&problem.vehicle_types[vehicle]);
        let mut preference = 0;
        if let Some(shaping) = &problem.shaping {
            let tasks = || legs.iter().map(|leg| leg.mode.task());
            is_feasible &= tasks().all(|task| shaping.admits(task, day, label));
            preference = shaping.preference(tasks(), day, label);
        }
        Self { day, vehicle, label, legs, cost: whole.cost, effort: whole.effort, preference, is_feasible }
    }

    pub fn bare(&self) -> BareRoute {
        let modes = self.legs.iter().map(|leg| leg.mode).collect();
        BareRoute { day: self.day, vehicle: self.vehicle, label: self.label, modes }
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
