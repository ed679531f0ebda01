//! The one problem type of every solver: tasks, the ways of serving them, and travel between ports.
//! Street rules are compiled into these, so they never reach solver code.

use std::sync::Arc;

use super::Travel;

/// A sum of costs, in the problem's own unit.
pub type Cost = i64;
/// The cost of one drive.
pub type Distance = i32;
/// A demand, in the problem's own unit.
pub type Load = i64;

/// Stands for no legal drive. It is beyond any real one, and three of them still add up.
pub const FAR: Distance = 1 << 29;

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

/// Lets a route empty the vehicle on the way. A dump is then one more service in the route.
#[derive(Clone, Debug)]
pub struct Dumping {
    /// Of one load.
    pub capacity: Load,
    pub ways: Vec<Way>,
}

#[derive(Clone)]
pub struct Problem {
    /// By way: the tasks', and after them the dumps'.
    pub services: Vec<Service>,
    /// By task: the least that serving it adds to any route.
    pub floors: Vec<Cost>,
    /// By task. In a periodic problem it is the demand of the whole horizon.
    pub demands: Vec<Load>,
    /// By task, all within the capacity. Empty when there is only one day.
    pub patterns: Vec<Vec<Pattern>>,
    /// By task: the other side of its street, which must have the same days. Empty if no task has one.
    pub twins: Vec<Option<TaskId>>,
    /// Working days.
    pub days: usize,
    pub travel: Arc<Travel>,
    pub start: Port,
    /// The drive to it includes the last dump, if there are dumps.
    pub end: Port,
    /// Of a whole route, so unlimited under `dumping`.
    pub capacity: Load,
    pub dumping: Option<Dumping>,
    /// The most routes on one day.
    pub vehicles: Option<usize>,
    /// By day: how many of those vehicles work on routes outside this problem. Empty if none do.
    pub busy: Vec<usize>,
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

    #[inline]
    pub fn is_dump(&self, way: Way) -> bool {
        way.task().index() >= self.demands.len()
    }

    pub fn twin(&self, task: TaskId) -> Option<TaskId> {
        *self.twins.get(task.index())?
    }

    /// The most that a vehicle holds at once.
    pub fn load_limit(&self) -> Load {
        self.dumping.as_ref().map_or(self.capacity, |dumping| dumping.capacity)
    }

    /// The most routes that it may have on a day.
    pub fn vehicles_on(&self, day: usize) -> usize {
        self.vehicles.map_or(usize::MAX, |fleet| fleet - self.busy.get(day).unwrap_or(&0))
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

    /// Whether a legal drive leads from each service to the next.
    pub fn is_drivable(&self, ways: &[Way]) -> bool {
        ways.windows(2)
            .all(|pair| self.travel.between(self.service(pair[0]).exit, self.service(pair[1]).entry) < FAR)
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
                    pattern.binary_search_by_key(&day, |visit| visit.0).map_or(0, |visit| pattern[visit].1)
                };
                unavoidable[day] += patterns.iter().map(on_day).min().unwrap_or(0);
            }
        }
        let busiest = unavoidable.into_iter().map(|load| needed(load, 1)).max().unwrap_or(0);
        let visits =
            |task: TaskId| self.patterns.get(task.index()).map_or(1, |patterns| patterns[0].len()) as Cost;
        let serving = |task: TaskId| {
            visits(task) * self.service(task.ways()[0]).cost.min(self.service(task.ways()[1]).cost)
        };
        let shifts = (self.tasks().map(serving).sum::<Cost>() as u128)
            .div_ceil(self.max_route_cost.max(1) as u128 * self.days as u128);
        needed(self.demands.iter().sum(), self.days).max(busiest).max(shifts as usize).max(1)
    }
}
