//! The annealer's working solution. A change is made in place, then kept or undone.

use std::ops::Range;

use crate::network::{Cost, Load, Problem, Solution, TaskId, Tour, Way};
use crate::solver::route::{Route, Stop};

/// The cost, and by how much the soft limits are broken.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub cost: Cost,
    pub overload: Load,
    pub overrun: Cost,
}

impl Totals {
    pub fn is_feasible(self) -> bool {
        self.overload == 0 && self.overrun == 0
    }

    fn add(&mut self, problem: &Problem, route: &Route, sign: i64) {
        self.cost += sign * route.cost;
        self.overload += sign * route.overload(problem);
        self.overrun += sign * (route.cost - problem.max_route_cost).max(0);
    }
}

const NOWHERE: u32 = u32::MAX;

pub struct Routes<'a> {
    pub problem: &'a Problem,
    /// Some may be empty.
    pub all: Vec<Route>,
    /// By day: indices into `all`.
    pub on_day: Vec<Vec<usize>>,
    /// The most routes on one day, where that is fewer than the problem allows.
    pub fleet: usize,
    /// As of the last `keep`.
    pub totals: Totals,
    /// The routes changed since then, and how they were.
    pub changed: Vec<usize>,
    saved: Vec<Route>,
    /// By route.
    is_changed: Vec<bool>,
    /// At `day * tasks + task`, as of the last `keep`.
    route_of: Vec<u32>,
}

impl<'a> Routes<'a> {
    /// `solution` may break the limits on load and cost, but must keep within the fleet.
    pub fn new(problem: &'a Problem, solution: &Solution) -> Self {
        let (tasks, loads) = (problem.task_count(), solution.loads(problem));
        let (on_day, route_of) = (vec![Vec::new(); problem.days], vec![NOWHERE; problem.days * tasks]);
        let mut routes = Self {
            problem,
            all: Vec::new(),
            on_day,
            fleet: usize::MAX,
            totals: Totals::default(),
            changed: Vec::new(),
            saved: Vec::new(),
            is_changed: Vec::new(),
            route_of,
        };
        for tour in &solution.tours {
            let index = routes.add_empty(tour.day);
            routes.replace(
                index,
                tour.ways.iter().map(|&way| {
                    (way, loads[tour.day * tasks..][..tasks].get(way.task().index()).copied().unwrap_or(0))
                }),
            );
        }
        routes.keep();
        routes
    }

    pub fn route_of(&self, task: TaskId, day: usize) -> Option<usize> {
        let route = self.route_of[day * self.problem.task_count() + task.index()];
        (route != NOWHERE).then_some(route as usize)
    }

    /// Lists, once each, the routes that served these tasks on that day as of the last `keep`.
    #[inline]
    pub fn list_serving<'t>(
        &self,
        tasks: impl Iterator<Item = &'t TaskId>,
        day: usize,
        list: &mut Vec<usize>,
    ) {
        let today = &self.route_of[day * self.problem.task_count()..];
        // Routes whose numbers differ by a multiple of 128 pass for each other, which only skips a scan.
        let (mut seen, mut count) = (0u128, 0);
        list.resize(tasks.size_hint().0, 0);
        for route in tasks.map(|task| today[task.index()]) {
            let bit = u128::from(route != NOWHERE) << (route % 128);
            list[count] = route as usize;
            count += usize::from(bit & !seen != 0);
            seen |= bit;
        }
        list.truncate(count);
    }

    pub fn is_changed(&self, route: usize) -> bool {
        self.is_changed[route]
    }

    /// An empty route on that day, if the fleet has a vehicle left.
    pub fn spare(&mut self, day: usize) -> Option<usize> {
        let known = self.on_day[day].iter().rev().copied().find(|&route| self.all[route].len() == 0);
        known.or_else(|| {
            (self.on_day[day].len() < self.fleet.min(self.problem.vehicles_on(day)))
                .then(|| self.add_empty(day))
        })
    }

    pub fn remove(&mut self, index: usize, range: Range<usize>, removed: impl FnMut(&Stop)) {
        let problem = self.problem;
        self.edit(index).remove(problem, range, removed);
    }

    pub fn insert(&mut self, index: usize, position: usize, way: Way, load: Load) {
        let problem = self.problem;
        self.edit(index).insert(problem, position, way, load);
    }

    pub fn replace(&mut self, index: usize, services: impl Iterator<Item = (Way, Load)>) {
        let problem = self.problem;
        self.edit(index).fill(problem, services);
    }

    /// The totals with the pending change.
    pub fn pending(&self) -> Totals {
        let mut totals = self.totals;
        for (&index, saved) in self.changed.iter().zip(&self.saved) {
            totals.add(self.problem, saved, -1);
            totals.add(self.problem, &self.all[index], 1);
        }
        totals
    }

    pub fn keep(&mut self) {
        self.totals = self.pending();
        let tasks = self.problem.task_count();
        let mut mark = |route: &Route, index: u32| {
            let today = &mut self.route_of[route.day * tasks..][..tasks];
            for stop in route.services() {
                // A dump has no entry.
                if let Some(entry) = today.get_mut(stop.way.task().index()) {
                    *entry = index;
                }
            }
        };
        if self.problem.is_periodic() {
            self.saved[..self.changed.len()].iter().for_each(|route| mark(route, NOWHERE));
        }
        for index in self.changed.drain(..) {
            mark(&self.all[index], index as u32);
            self.is_changed[index] = false;
        }
    }

    pub fn undo(&mut self) {
        for (index, saved) in self.changed.drain(..).zip(&mut self.saved) {
            std::mem::swap(&mut self.all[index], saved);
            self.is_changed[index] = false;
        }
    }

    /// Writes the routes over `solution`, whose memory it reuses.
    pub fn copy_to(&self, solution: &mut Solution) {
        let used = || self.all.iter().filter(|route| route.len() > 0);
        solution.tours.resize_with(used().count(), Tour::default);
        for (tour, route) in solution.tours.iter_mut().zip(used()) {
            tour.day = route.day;
            tour.ways.clear();
            tour.ways.extend(route.services().iter().map(|stop| stop.way));
        }
    }

    fn add_empty(&mut self, day: usize) -> usize {
        self.on_day[day].push(self.all.len());
        self.all.push(Route::empty(self.problem, day));
        self.is_changed.push(false);
        self.all.len() - 1
    }

    /// The route, after saving it if this is its first change.
    #[inline]
    fn edit(&mut self, index: usize) -> &mut Route {
        let route = &mut self.all[index];
        if !self.is_changed[index] {
            if self.saved.len() == self.changed.len() {
                self.saved.push(Route::default());
            }
            let saved = &mut self.saved[self.changed.len()];
            saved.stops.clone_from(&route.stops);
            (saved.day, saved.load, saved.cost) = (route.day, route.load, route.cost);
            self.changed.push(index);
            self.is_changed[index] = true;
        }
        route
    }
}
