//! The annealer's working solution. A change is made in place, then kept or undone.

use std::ops::Range;

use super::evaluate::{Evaluator, Penalties, PricedRoute, Totals};
use crate::network::{BareRoute, Label, Load, Mode, Omissions, Problem, Solution, TaskId};
use crate::solver::route::Leg;

const NOWHERE: u32 = u32::MAX;

pub struct Routes<'a, E: Evaluator> {
    pub problem: &'a Problem,
    /// Some may be empty.
    pub all: Vec<PricedRoute<E>>,
    /// By day: indices into `all`.
    pub on_day: Vec<Vec<usize>>,
    /// By vehicle type: an empty route, for pricing a new one.
    pub blanks: Vec<PricedRoute<E>>,
    /// The most routes on one day, where that is fewer than the problem allows.
    pub fleet: usize,
    /// The same by vehicle type. Empty where the problem's own limits hold.
    pub fleet_by_type: Vec<usize>,

    /// These three are as of the last `keep`.
    pub totals: Totals,
    /// At `day * tasks + task`.
    route_of: Vec<u32>,
    /// At `day * types + type`: the routes that are not empty.
    used: Vec<usize>,

    /// The routes changed since then, and how they were.
    pub changed: Vec<usize>,
    saved: Vec<PricedRoute<E>>,
    /// By route.
    is_changed: Vec<bool>,
    /// What leaving tasks out, and taking them up again, has added since then.
    omitted: Omissions,
    /// Memory for a route that is only tried.
    trial: PricedRoute<E>,
}

impl<'a, E: Evaluator> Routes<'a, E> {
    /// `solution` may break the limits on load, cost and time, but must keep within the fleet.
    pub fn new(problem: &'a Problem, solution: &Solution) -> Self {
        let types = problem.vehicle_types.len();
        let mut routes = Self {
            problem,
            all: Vec::new(),
            on_day: vec![Vec::new(); problem.days],
            blanks: (0..types).map(|vehicle| PricedRoute::empty(problem, 0, vehicle)).collect(),
            fleet: usize::MAX,
            fleet_by_type: Vec::new(),
            totals: Totals::default(),
            route_of: vec![NOWHERE; problem.days * problem.task_count()],
            used: vec![0; problem.days * types],
            changed: Vec::new(),
            saved: Vec::new(),
            is_changed: Vec::new(),
            omitted: if E::IS_PLAIN { Omissions::default() } else { solution.omissions(problem) },
            trial: PricedRoute::default(),
        };

        let loads = solution.loads(problem);
        for route in &solution.routes {
            let index = routes.add_empty(route.day);
            routes.set_label(index, route.label);
            routes.replace_with(index, route.vehicle, route.with_loads(problem, &loads));
        }
        routes.keep();
        routes
    }

    /// As of the last `keep`.
    #[inline]
    pub fn route_of(&self, task: TaskId, day: usize) -> Option<usize> {
        let route = self.route_of[day * self.problem.task_count() + task.index()];
        (route != NOWHERE).then_some(route as usize)
    }

    /// As of the last `keep`.
    pub fn is_unassigned(&self, task: TaskId) -> bool {
        (0..self.problem.days).all(|day| self.route_of(task, day).is_none())
    }

    /// Lists, once each, the routes that served these tasks on that day as of the last `keep`.
    #[inline]
    pub fn list_serving(&self, tasks: &[TaskId], day: usize, list: &mut Vec<usize>) {
        let today = &self.route_of[day * self.problem.task_count()..];
        list.resize(tasks.len(), 0);

        // Routes whose numbers differ by a multiple of 128 pass for each other, which only skips a scan.
        let mut seen = 0u128;
        let mut count = 0;
        for task in tasks {
            let route = today[task.index()];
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

    /// Of the route that was changed in this turn: its visits from the first that differs from before to the last.
    /// Where visits were only taken out, this is the empty range at their gap.
    #[inline]
    pub fn altered_visits(&self, turn: usize) -> Option<Range<usize>> {
        let now = self.all[self.changed[turn]].visits();
        let before = self.saved[turn].visits();
        let is_same = |(one, other): &(&Leg, &Leg)| one.mode == other.mode;

        let head = now.iter().zip(before).take_while(is_same).count();
        if head == now.len() && head == before.len() {
            return None;
        }
        let tail = now[head..].iter().rev().zip(before[head..].iter().rev()).take_while(is_same).count();
        Some(head..now.len() - tail)
    }

    /// An empty route on that day, if the fleet as a whole has a vehicle left. It may take any type.
    pub fn spare(&mut self, day: usize) -> Option<usize> {
        self.date_blanks(day);

        let known = self.on_day[day].iter().rev().copied().find(|&route| self.all[route].len() == 0);
        if known.is_none() && self.on_day[day].len() < self.fleet.min(self.problem.vehicles_on(day)) {
            return Some(self.add_empty(day));
        }
        known
    }

    /// A new route's shape may have another price on another day.
    #[inline]
    pub fn date_blanks(&mut self, day: usize) {
        if !E::IS_PLAIN && self.problem.shaping.is_some() {
            for blank in &mut self.blanks {
                blank.set_day(day);
            }
        }
    }

    /// The routes of this type on that day, with the pending change.
    pub fn used(&self, day: usize, vehicle: usize) -> usize {
        let counts = |route: &PricedRoute<E>| {
            usize::from(route.len() > 0 && route.day == day && route.vehicle == vehicle)
        };

        let mut used = self.used[day * self.blanks.len() + vehicle];
        for (&index, saved) in self.changed.iter().zip(&self.saved) {
            used = used + counts(&self.all[index]) - counts(saved);
        }
        used
    }

    /// Whether one more route may have this type.
    #[inline]
    pub fn has_vehicle(&self, day: usize, vehicle: usize) -> bool {
        let own_limit = self.fleet_by_type.get(vehicle).copied();
        E::IS_PLAIN
            || self.used(day, vehicle)
                < own_limit.unwrap_or(self.problem.vehicle_types[vehicle].count_on(day))
    }

    /// Takes `count` visits out, and hands each task among them to `removed`.
    #[inline]
    pub fn remove(&mut self, index: usize, position: usize, count: usize, removed: impl FnMut(Mode, Load)) {
        let problem = self.problem;
        self.edit(index).remove(problem, position, count, removed);
    }

    #[inline]
    pub fn insert(&mut self, index: usize, position: usize, mode: Mode, load: Load) {
        let problem = self.problem;
        self.edit(index).insert(problem, position, mode, load);
    }

    pub fn replace(&mut self, index: usize, visits: impl Iterator<Item = (Mode, Load)>) {
        self.replace_with(index, self.all[index].vehicle, visits);
    }

    /// The same with another vehicle type.
    pub fn replace_with(&mut self, index: usize, vehicle: usize, visits: impl Iterator<Item = (Mode, Load)>) {
        let problem = self.problem;
        self.edit(index).fill(problem, vehicle, visits);
    }

    /// For a route that is empty.
    pub fn set_label(&mut self, index: usize, label: Option<Label>) {
        self.edit(index).set_label(label);
    }

    /// Replaces a route's visits unless that raises its price, and says whether it did. Its shape does not count,
    /// or `balance` would keep a needless dump that fills a short shift.
    pub fn improve(
        &mut self,
        index: usize,
        visits: impl Iterator<Item = (Mode, Load)>,
        penalties: &Penalties,
    ) -> bool {
        let problem = self.problem;
        let mut trial = std::mem::take(&mut self.trial);
        trial.set_day(self.all[index].day);
        trial.set_label(self.all[index].label);
        trial.fill(problem, self.all[index].vehicle, visits);

        let price = |route| {
            let totals = E::totals(problem, route);
            penalties.price(totals) - totals.preference as f64
        };
        let is_no_worse = price(&trial) <= price(&self.all[index]);
        if is_no_worse {
            std::mem::swap(self.edit(index), &mut trial);
        }
        self.trial = trial;
        is_no_worse
    }

    /// Takes whatever services a task and its siblings have out of the routes, and pays for leaving them out.
    pub fn leave_out(&mut self, task: TaskId) {
        let problem = self.problem;
        for sibling in problem.with_siblings(task) {
            let earlier = (0..problem.days).filter_map(|day| self.route_of(sibling, day));
            for index in earlier.chain(self.changed.iter().copied()).collect::<Vec<_>>() {
                if let Some(position) =
                    self.all[index].visits().iter().position(|leg| leg.mode.task() == sibling)
                {
                    self.remove(index, position, 1, |_, _| ());
                }
            }
        }
        self.skip(task);
    }

    /// Pays for leaving out a task and its siblings, none of which is on a route.
    pub fn skip(&mut self, task: TaskId) {
        self.omitted.add(self.problem.prize(task), 1);
    }

    /// Takes that back for an unassigned task, which must then be inserted or skipped anew.
    pub fn unskip(&mut self, task: TaskId) {
        self.omitted.add(self.problem.prize(task), -1);
    }

    /// The totals with the pending change.
    #[inline]
    pub fn pending(&self) -> Totals {
        let mut totals = self.totals;
        for (&index, saved) in self.changed.iter().zip(&self.saved) {
            totals.add(E::totals(self.problem, saved), -1);
            totals.add(E::totals(self.problem, &self.all[index]), 1);
        }
        if !E::IS_PLAIN {
            totals.add_omissions(self.omitted);
        }
        totals
    }

    pub fn keep(&mut self) {
        self.totals = self.pending();

        // Where a task can leave a day for good, its old entry must go.
        let may_have_left = self.problem.is_periodic()
            || !E::IS_PLAIN && (!self.problem.prizes.is_empty() || self.totals.faults > 0);
        if may_have_left {
            for saved in &self.saved[..self.changed.len()] {
                mark(self.problem, &mut self.route_of, saved, NOWHERE);
            }
        }

        for (index, saved) in self.changed.drain(..).zip(&self.saved) {
            let route = &self.all[index];
            mark(self.problem, &mut self.route_of, route, index as u32);
            self.is_changed[index] = false;

            if !E::IS_PLAIN {
                let today = &mut self.used[route.day * self.blanks.len()..];
                today[saved.vehicle] -= usize::from(saved.len() > 0);
                today[route.vehicle] += usize::from(route.len() > 0);
            }
        }
        self.omitted = Omissions::default();
    }

    pub fn undo(&mut self) {
        for (index, saved) in self.changed.drain(..).zip(&mut self.saved) {
            std::mem::swap(&mut self.all[index], saved);
            self.is_changed[index] = false;
        }
        self.omitted = Omissions::default();
    }

    pub fn solution(&self) -> Solution {
        let mut solution = Solution::default();
        self.copy_to(&mut solution);
        solution
    }

    /// Writes the routes over `solution`, whose memory it reuses.
    pub fn copy_to(&self, solution: &mut Solution) {
        let used = || self.all.iter().filter(|route| route.len() > 0);
        solution.routes.resize_with(used().count(), BareRoute::default);

        for (copy, route) in solution.routes.iter_mut().zip(used()) {
            copy.day = route.day;
            copy.vehicle = route.vehicle;
            copy.label = route.label;
            copy.modes.clear();
            copy.modes.extend(route.visits().iter().map(|leg| leg.mode));
        }
    }

    fn add_empty(&mut self, day: usize) -> usize {
        self.on_day[day].push(self.all.len());
        self.all.push(PricedRoute::empty(self.problem, day, 0));
        self.is_changed.push(false);
        self.all.len() - 1
    }

    /// The route, after saving it if this is its first change.
    #[inline]
    fn edit(&mut self, index: usize) -> &mut PricedRoute<E> {
        let route = &mut self.all[index];
        if !self.is_changed[index] {
            if self.saved.len() == self.changed.len() {
                self.saved.push(PricedRoute::default());
            }
            self.saved[self.changed.len()].copy_from(route);
            self.changed.push(index);
            self.is_changed[index] = true;
        }
        route
    }
}

/// Enters `index` as the route of each task of `route` on its day.
#[inline]
fn mark<E: Evaluator>(problem: &Problem, route_of: &mut [u32], route: &PricedRoute<E>, index: u32) {
    let tasks = problem.task_count();
    let today = &mut route_of[route.day * tasks..][..tasks];
    for leg in route.visits() {
        // A dump has no entry.
        if let Some(entry) = today.get_mut(leg.mode.task().index()) {
            *entry = index;
        }
    }
}
