//! A route in the form that searches edit: with its gaps, load and cost kept up to date.

use std::ops::Range;

use crate::network::{Cost, Distance, Load, Port, Problem, Service, TaskId, Way};

/// A gap in a route and the service that follows it. Pricing an insertion reads only this and the table
/// rows of the task being inserted.
#[derive(Clone, Copy)]
pub struct Stop {
    pub before: Port,
    pub after: Port,
    /// The drive from `before` to `after`; nothing in an empty route.
    pub gap: Distance,
    /// Meaningless in a route's last stop, whose gap leads home.
    pub way: Way,
    pub load: Load,
}

#[derive(Clone, Default)]
pub struct Route {
    /// One more than it has services.
    pub stops: Vec<Stop>,
    pub day: usize,
    pub load: Load,
    pub cost: Cost,
}

impl Route {
    pub fn empty(problem: &Problem, day: usize) -> Self {
        Self::new(problem, day, std::iter::empty())
    }

    pub fn new(problem: &Problem, day: usize, services: impl Iterator<Item = (Way, Load)>) -> Self {
        let mut route = Self { stops: Vec::with_capacity(services.size_hint().0 + 1), day, load: 0, cost: 0 };
        route.fill(problem, services);
        route
    }

    pub fn len(&self) -> usize {
        self.stops.len() - 1
    }

    pub fn services(&self) -> &[Stop] {
        &self.stops[..self.len()]
    }

    pub fn ways(&self) -> Vec<Way> {
        self.services().iter().map(|stop| stop.way).collect()
    }

    pub fn overload(&self, problem: &Problem) -> Load {
        (self.load - problem.capacity).max(0)
    }

    /// `task` must be on this route.
    pub fn position(&self, task: TaskId) -> usize {
        self.stops.iter().position(|stop| stop.way.task() == task).unwrap_or(0)
    }

    /// Takes services out, and hands each to `removed`.
    #[inline]
    pub fn remove(&mut self, problem: &Problem, range: Range<usize>, mut removed: impl FnMut(&Stop)) {
        let (first, before) = (range.start, self.stops[range.start].before);
        for stop in self.stops.drain(range) {
            self.load -= stop.load;
            self.cost -= Cost::from(stop.gap) + problem.service(stop.way).cost;
            removed(&stop);
        }
        let is_empty = self.len() == 0;
        let next = &mut self.stops[first];
        let gap = if is_empty { 0 } else { problem.travel.between(before, next.after) };
        self.cost += Cost::from(gap - next.gap);
        (next.before, next.gap) = (before, gap);
    }

    #[inline]
    pub fn insert(&mut self, problem: &Problem, position: usize, way: Way, load: Load) {
        let (travel, service) = (&*problem.travel, problem.service(way));
        let next = &mut self.stops[position];
        let stop = Stop {
            before: next.before,
            after: service.entry,
            gap: travel.between(next.before, service.entry),
            way,
            load,
        };
        let onward = travel.between(service.exit, next.after);
        self.cost += Cost::from(stop.gap + onward - next.gap) + service.cost;
        self.load += load;
        (next.before, next.gap) = (service.exit, onward);
        self.stops.insert(position, stop);
    }

    pub fn set_load(&mut self, position: usize, load: Load) {
        self.load += load - std::mem::replace(&mut self.stops[position].load, load);
    }

    /// Drives a stretch of services backwards.
    pub fn reverse(&mut self, problem: &Problem, stretch: Range<usize>) {
        self.stops[stretch.clone()].reverse();
        self.stops[stretch.clone()].iter_mut().for_each(|stop| stop.way = stop.way.flipped());
        let (last, mut here) = (self.len(), problem.start);
        self.cost = 0;
        for (position, stop) in self.stops.iter_mut().enumerate() {
            let service = if position < last {
                problem.service(stop.way)
            } else {
                Service { entry: problem.end, exit: problem.end, cost: 0 }
            };
            (stop.before, stop.after, stop.gap) =
                (here, service.entry, problem.travel.between(here, service.entry));
            self.cost += Cost::from(stop.gap) + service.cost;
            here = service.exit;
        }
    }

    /// Gives the route a whole new list of services.
    pub fn fill(&mut self, problem: &Problem, services: impl Iterator<Item = (Way, Load)>) {
        let mut here = problem.start;
        self.stops.clear();
        (self.load, self.cost) = (0, 0);
        for (way, load) in services {
            let service = problem.service(way);
            let gap = problem.travel.between(here, service.entry);
            self.stops.push(Stop { before: here, after: service.entry, gap, way, load });
            (here, self.load, self.cost) =
                (service.exit, self.load + load, self.cost + Cost::from(gap) + service.cost);
        }
        let gap = if self.stops.is_empty() { 0 } else { problem.travel.between(here, problem.end) };
        self.stops.push(Stop { before: here, after: problem.end, gap, way: Way(u32::MAX), load: 0 });
        self.cost += Cost::from(gap);
    }
}

pub fn forwards(stops: &[Stop]) -> impl Iterator<Item = (Way, Load)> {
    stops.iter().map(|stop| (stop.way, stop.load))
}

pub fn backwards(stops: &[Stop]) -> impl Iterator<Item = (Way, Load)> {
    stops.iter().rev().map(|stop| (stop.way.flipped(), stop.load))
}
