//! The one problem type of every solver: tasks, the ways of serving them, and travel between ports.
//! Street rules are compiled into these, so they never reach solver code.

use std::sync::Arc;

use super::Travel;

/// A sum of costs, in the problem's own unit.
pub type Cost = i64;
/// The cost of one drive. Sums of up to six fit.
pub type Distance = i32;
/// A demand, in the problem's own unit.
pub type Load = i64;

/// Where a service starts or ends: a row of the travel table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Port(pub u32);

/// Work that must be done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(pub u32);

/// One of the two ways of serving a task. A task with only one has it twice, so flipping is always legal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Way(pub u32);

impl Port {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl TaskId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn ways(self) -> [Way; 2] {
        [Way(self.0 * 2), Way(self.0 * 2 + 1)]
    }
}

impl Way {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn task(self) -> TaskId {
        TaskId(self.0 / 2)
    }

    pub fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// What serving a task in one way involves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Service {
    pub entry: Port,
    pub exit: Port,
    pub cost: Cost,
}

/// A choice of days for a task, in rising order, each with the load that its service collects.
/// Days count the working days from 0.
pub type Pattern = Vec<(usize, Load)>;

#[derive(Clone, Debug)]
pub struct Problem {
    /// By way.
    pub services: Vec<Service>,
    /// By task. In a periodic problem it is the demand of the whole horizon.
    pub demands: Vec<Load>,
    /// By task, all within the capacity. Empty when there is only one day.
    pub patterns: Vec<Vec<Pattern>>,
    /// Working days.
    pub days: usize,
    pub travel: Arc<Travel>,
    pub start: Port,
    pub end: Port,
    pub capacity: Load,
    /// The most routes on one day.
    pub vehicles: Option<usize>,
    pub max_route_cost: Cost,
}

impl Problem {
    /// Stands for a capacity or a route cost without a limit, and leaves room to add to it.
    pub const UNLIMITED: i64 = i64::MAX / 4;

    pub fn task_count(&self) -> usize {
        self.demands.len()
    }

    pub fn tasks(&self) -> impl ExactSizeIterator<Item = TaskId> + Clone + use<> {
        (0..self.task_count() as u32).map(TaskId)
    }

    #[inline]
    pub fn service(&self, way: Way) -> Service {
        self.services[way.index()]
    }

    #[inline]
    pub fn demand(&self, task: TaskId) -> Load {
        self.demands[task.index()]
    }

    #[inline]
    pub fn drive(&self, from: Port, to: Port) -> Cost {
        self.travel.between(from, to).into()
    }

    pub fn is_periodic(&self) -> bool {
        self.days > 1
    }

    /// Whether every route costs the same when it is driven backwards.
    pub fn is_reversible(&self) -> bool {
        let mirrored =
            |pair: &[Service]| pair[1] == Service { entry: pair[0].exit, exit: pair[0].entry, ..pair[0] };
        self.travel.is_symmetric() && self.start == self.end && self.services.chunks(2).all(mirrored)
    }

    /// The cost of a route that serves `ways` in order; nothing if there are none.
    pub fn route_cost(&self, ways: &[Way]) -> Cost {
        let (mut here, mut cost) = (self.start, 0);
        for service in ways.iter().map(|&way| self.service(way)) {
            cost += self.drive(here, service.entry) + service.cost;
            here = service.exit;
        }
        if ways.is_empty() { 0 } else { cost + self.drive(here, self.end) }
    }

    /// The cheapest route that serves this task alone.
    pub fn round_trip(&self, task: TaskId) -> Cost {
        let [one, other] = task.ways();
        self.route_cost(&[one]).min(self.route_cost(&[other]))
    }

    /// A number of vehicles that no plan can do with fewer than.
    pub fn fewest_vehicles(&self) -> usize {
        let needed =
            |load: Load, days: usize| (load as u128).div_ceil(self.capacity as u128 * days as u128) as usize;
        // A day has at least the load that no choice of patterns can move off it.
        let mut unavoidable = vec![0; self.days];
        for patterns in &self.patterns {
            for &(day, _) in &patterns[0] {
                let on_day = |pattern: &Pattern| {
                    pattern.iter().find(|visit| visit.0 == day).map_or(0, |visit| visit.1)
                };
                unavoidable[day] += patterns.iter().map(on_day).min().unwrap_or(0);
            }
        }
        let busiest = unavoidable.into_iter().map(|load| needed(load, 1)).max().unwrap_or(0);
        needed(self.demands.iter().sum(), self.days).max(busiest).max(1)
    }
}
