//! A route in the form that searches edit: with its gaps, load and cost kept up to date.

use std::ops::Range;

use crate::network::{Cost, Distance, Label, Load, Mode, Port, Problem, TaskId};

/// A gap in a route and the visit that follows it. Pricing an insertion reads only this and the table
/// rows of the task being inserted.
#[derive(Clone, Copy)]
pub struct Leg {
    pub before: Port,
    pub after: Port,
    /// The cost of the drive from `before` to `after`; nothing in an empty route.
    pub gap: Distance,
    /// Meaningless in a route's last leg, whose gap leads to the end.
    pub mode: Mode,
    pub load: Load,
}

#[derive(Clone, Default)]
pub struct WorkingRoute {
    /// One more than it has visits.
    pub legs: Vec<Leg>,
    pub day: usize,
    /// An index into the vehicle types.
    pub vehicle: usize,
    pub label: Option<Label>,
    /// All that it collects.
    pub load: Load,
    /// Of its drives and visits, before the vehicle's fixed cost and factor.
    pub cost: Cost,
}

impl WorkingRoute {
    /// With the first vehicle type.
    pub fn empty(problem: &Problem, day: usize) -> Self {
        Self::new(problem, day, std::iter::empty())
    }

    /// With the first vehicle type.
    pub fn new(problem: &Problem, day: usize, visits: impl Iterator<Item = (Mode, Load)>) -> Self {
        let mut route = Self { legs: Vec::with_capacity(visits.size_hint().0 + 1), day, ..Self::default() };
        route.fill(problem, visits);
        route
    }

    pub fn len(&self) -> usize {
        self.legs.len() - 1
    }

    /// The legs that end in a visit: all but the last.
    pub fn visits(&self) -> &[Leg] {
        &self.legs[..self.len()]
    }

    pub fn modes(&self) -> Vec<Mode> {
        self.visits().iter().map(|leg| leg.mode).collect()
    }

    /// In a plain problem.
    pub fn overload(&self, problem: &Problem) -> Load {
        (self.load - problem.only_vehicle().route_capacity).max(0)
    }

    /// `task` must be on this route.
    pub fn position(&self, task: TaskId) -> usize {
        let position = self.legs.iter().position(|leg| leg.mode.task() == task);
        debug_assert!(position.is_some());
        position.unwrap_or(0)
    }

    /// Becomes a copy of `other`, in its own memory.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.legs.clone_from(&other.legs);
        self.day = other.day;
        self.vehicle = other.vehicle;
        self.label = other.label;
        self.load = other.load;
        self.cost = other.cost;
    }

    /// Takes visits out, and hands each to `removed`.
    #[inline]
    pub fn remove(&mut self, problem: &Problem, range: Range<usize>, mut removed: impl FnMut(&Leg)) {
        let first = range.start;
        let before = self.legs[first].before;
        for leg in self.legs.drain(range) {
            self.load -= leg.load;
            self.cost -= Cost::from(leg.gap) + problem.service(leg.mode).cost;
            removed(&leg);
        }

        let is_empty = self.len() == 0;
        let travel = &problem.vehicle_types[self.vehicle].travel;
        let next = &mut self.legs[first];
        let gap = if is_empty { 0 } else { travel.between(before, next.after) };
        self.cost += Cost::from(gap - next.gap);
        next.before = before;
        next.gap = gap;
    }

    #[inline]
    pub fn insert(&mut self, problem: &Problem, position: usize, mode: Mode, load: Load) {
        let travel = &*problem.vehicle_types[self.vehicle].travel;
        let service = problem.service(mode);
        let next = &mut self.legs[position];

        let gap = travel.between(next.before, service.entry);
        let onward = travel.between(service.exit, next.after);
        let leg = Leg { before: next.before, after: service.entry, gap, mode, load };
        self.cost += Cost::from(gap + onward - next.gap) + service.cost;
        self.load += load;

        next.before = service.exit;
        next.gap = onward;
        self.legs.insert(position, leg);
    }

    pub fn set_load(&mut self, position: usize, load: Load) {
        self.load += load - std::mem::replace(&mut self.legs[position].load, load);
    }

    /// Drives a stretch of visits backwards.
    pub fn reverse(&mut self, problem: &Problem, stretch: Range<usize>) {
        self.legs[stretch.clone()].reverse();
        for leg in &mut self.legs[stretch] {
            leg.mode = leg.mode.flipped();
        }

        let vehicle = &problem.vehicle_types[self.vehicle];
        let last = self.len();
        let mut here = vehicle.start;
        self.cost = 0;
        for (position, leg) in self.legs.iter_mut().enumerate() {
            leg.before = here;
            if position < last {
                let service = problem.service(leg.mode);
                leg.after = service.entry;
                here = service.exit;
                self.cost += service.cost;
            }
            leg.gap = vehicle.travel.between(leg.before, leg.after);
            self.cost += Cost::from(leg.gap);
        }
    }

    /// Gives the route a whole new list of visits.
    pub fn fill(&mut self, problem: &Problem, visits: impl Iterator<Item = (Mode, Load)>) {
        let vehicle = &problem.vehicle_types[self.vehicle];
        let travel = &*vehicle.travel;
        self.legs.clear();
        self.load = 0;
        self.cost = 0;

        let mut here = vehicle.start;
        for (mode, load) in visits {
            let service = problem.service(mode);
            let gap = travel.between(here, service.entry);
            self.legs.push(Leg { before: here, after: service.entry, gap, mode, load });
            self.load += load;
            self.cost += Cost::from(gap) + service.cost;
            here = service.exit;
        }

        let gap = if self.legs.is_empty() { 0 } else { travel.between(here, vehicle.end) };
        self.legs.push(Leg { before: here, after: vehicle.end, gap, mode: Mode(u32::MAX), load: 0 });
        self.cost += Cost::from(gap);
    }
}

pub fn forwards(legs: &[Leg]) -> impl Iterator<Item = (Mode, Load)> + Clone {
    legs.iter().map(|leg| (leg.mode, leg.load))
}

pub fn backwards(legs: &[Leg]) -> impl Iterator<Item = (Mode, Load)> {
    legs.iter().rev().map(|leg| (leg.mode.flipped(), leg.load))
}
