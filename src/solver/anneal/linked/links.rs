//! Routes as rings of linked visits. A change is made in place, then kept or undone.

use crate::network::{BareRoute, Cost, Distance, Load, Mode, Port, Problem, Solution, TaskId};
use crate::solver::anneal::evaluate::Totals;
use crate::solver::route::WorkingRoute;

/// The gap of a task that is out of its route. Any insertion there has an infinite price.
const REMOVED: f64 = f64::NEG_INFINITY;

/// A task's link has the task's number. Each route has a link for its depot, and those are numbered after the tasks.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct LinkId(pub u32);

/// A visit, and the gap that follows it.
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub mode: Mode,
    pub route: u32,
    pub previous: LinkId,
    pub next: LinkId,
    pub before: Port,
    pub after: Port,
    /// The cost of the drive from `before` to `after`; nothing in an empty route.
    pub gap: f64,
}

#[derive(Default)]
pub struct Links {
    pub now: State,
    /// As of the last `keep`.
    kept: State,
    /// By mode: the gap at that end of the task by which this mode enters it.
    gap_at: Vec<LinkId>,
    task_count: usize,

    /// The gaps that the pending change has made.
    pub new_gaps: Vec<LinkId>,
    /// The other links that it has written to.
    touched: Vec<LinkId>,
    /// By route: whether a change to it was kept since `read`.
    pub is_altered: Vec<bool>,
}

#[derive(Default)]
pub struct State {
    pub links: Vec<Link>,
    /// By route: the load that it could still take. Below zero if it is overloaded.
    pub room: Vec<Load>,
    pub cost: Cost,
    pub overload: Load,
}

impl LinkId {
    #[inline]
    pub fn of(task: TaskId) -> Self {
        Self(task.0)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl State {
    #[inline]
    pub fn totals(&self) -> Totals {
        Totals { cost: self.cost, overload: self.overload, ..Totals::default() }
    }

    #[inline]
    fn add_load(&mut self, route: u32, load: Load) {
        let room = &mut self.room[route as usize];
        self.overload += (*room).min(0) - (*room - load).min(0);
        *room -= load;
    }
}

impl Links {
    /// Starts afresh from these routes, which must serve every task once.
    pub fn read<'r>(&mut self, problem: &Problem, routes: impl ExactSizeIterator<Item = &'r WorkingRoute>) {
        self.task_count = problem.task_count();
        self.now.links.resize(self.task_count + routes.len(), Link::default());
        self.gap_at.resize(2 * self.now.links.len(), LinkId::default());
        self.is_altered.clear();
        self.is_altered.resize(routes.len(), false);

        self.now.room.clear();
        self.now.cost = 0;
        self.now.overload = 0;
        for (index, route) in (0..).zip(routes) {
            self.add_route(problem, index, route);
        }

        self.kept.links.clone_from(&self.now.links);
        self.kept.room.clone_from(&self.now.room);
        self.kept.cost = self.now.cost;
        self.kept.overload = self.now.overload;
    }

    fn add_route(&mut self, problem: &Problem, index: u32, route: &WorkingRoute) {
        let depot = TaskId(self.task_count as u32 + index).modes()[0];
        let mut previous = route.visits().last().map_or(depot, |leg| leg.mode);
        let mut mode = depot;

        for (position, leg) in route.legs.iter().enumerate() {
            let next = if position < route.len() { leg.mode } else { depot };
            self.set(Link {
                mode,
                route: index,
                previous: LinkId::of(previous.task()),
                next: LinkId::of(next.task()),
                before: leg.before,
                after: leg.after,
                gap: leg.gap.into(),
            });
            previous = mode;
            mode = next;
        }

        self.now.room.push(problem.only_vehicle().route_capacity);
        self.now.add_load(index, route.load);
        self.now.cost += route.cost;
    }

    #[inline]
    pub fn get(&self, id: LinkId) -> &Link {
        &self.now.links[id.index()]
    }

    /// The gap at that end of a task by which this mode enters it.
    #[inline]
    pub fn gap_at(&self, end: Mode) -> LinkId {
        self.gap_at[end.index()]
    }

    #[inline]
    pub fn is_task(&self, id: LinkId) -> bool {
        id.index() < self.task_count
    }

    #[inline]
    pub fn is_removed(&self, task: TaskId) -> bool {
        self.get(LinkId::of(task)).gap == REMOVED
    }

    /// Takes out the `count` visits after a link, or as many as its route has left, and lists them in `removed`.
    #[inline]
    pub fn remove_after(&mut self, problem: &Problem, id: LinkId, count: usize, removed: &mut Vec<TaskId>) {
        let start = *self.get(id);
        let mut next = start.next;
        let mut after = start.after;
        let mut saved = start.gap as Cost;
        let mut load = 0;

        for _ in 0..count {
            if !self.is_task(next) {
                break;
            }
            let visit = &mut self.now.links[next.index()];
            saved += problem.service(visit.mode).cost + visit.gap as Cost;
            load += problem.demand(visit.mode.task());
            removed.push(visit.mode.task());

            visit.gap = REMOVED;
            self.gap_at[visit.mode.index()] = next;
            next = visit.next;
            after = visit.after;
        }

        let is_empty = next == id;
        let gap = if is_empty { 0 } else { problem.travel.between(start.before, after) };
        self.now.cost += Cost::from(gap) - saved;
        self.now.add_load(start.route, -load);

        self.join(id, next, after, gap);
        self.new_gaps.push(id);
        self.touched.push(next);
    }

    /// `drives` are the costs of driving to the task and away from it.
    #[inline]
    pub fn insert_after(&mut self, problem: &Problem, id: LinkId, mode: Mode, drives: [Distance; 2]) {
        let inserted = LinkId::of(mode.task());
        let service = problem.service(mode);
        let old = *self.get(id);

        self.now.cost += Cost::from(drives[0] + drives[1]) + service.cost - old.gap as Cost;
        self.now.add_load(old.route, problem.demand(mode.task()));

        self.set(Link { mode, previous: id, before: service.exit, ..old });
        self.join(id, inserted, service.entry, drives[0]);
        self.join(inserted, old.next, old.after, drives[1]);
        self.new_gaps.push(inserted);
        self.touched.extend([id, old.next]);
    }

    /// Every removed task must be back on a route.
    #[inline]
    pub fn keep(&mut self) {
        let Self { now, kept, is_altered, .. } = self;
        let mut keep_link = |id: LinkId| {
            let new = now.links[id.index()];
            let old = std::mem::replace(&mut kept.links[id.index()], new);
            let route = new.route as usize;

            is_altered[route] |= (new.next != old.next) | (new.mode != old.mode);
            kept.room[route] = now.room[route];
        };
        self.new_gaps.drain(..).for_each(&mut keep_link);
        self.touched.drain(..).for_each(&mut keep_link);

        kept.cost = now.cost;
        kept.overload = now.overload;
    }

    /// `removed` are all the tasks that were taken out, whether or not they are back.
    #[inline]
    pub fn undo(&mut self, removed: &[TaskId]) {
        let Self { now, kept, gap_at, .. } = self;
        let mut restore = |id: LinkId| {
            let link = kept.links[id.index()];
            now.links[id.index()] = link;
            now.room[link.route as usize] = kept.room[link.route as usize];
            gap_at[link.mode.index()] = link.previous;
            gap_at[link.mode.flipped().index()] = id;
        };
        self.new_gaps.drain(..).for_each(&mut restore);
        self.touched.drain(..).for_each(&mut restore);
        removed.iter().copied().map(LinkId::of).for_each(restore);

        now.cost = kept.cost;
        now.overload = kept.overload;
    }

    /// A route's visits as of the last `keep`.
    pub fn kept_visits(&self, route: usize) -> impl Iterator<Item = Mode> {
        let mut here = &self.kept.links[self.task_count + route];
        std::iter::from_fn(move || {
            let next = here.next;
            here = &self.kept.links[next.index()];
            self.is_task(next).then_some(here.mode)
        })
    }

    /// Writes the routes as of the last `keep` over `solution`, whose memory it reuses.
    pub fn copy_kept_to(&self, solution: &mut Solution) {
        solution.routes.resize_with(self.kept.room.len(), BareRoute::default);
        for (index, route) in solution.routes.iter_mut().enumerate() {
            route.modes.clear();
            route.modes.extend(self.kept_visits(index));
        }
        solution.routes.retain(|route| !route.modes.is_empty());
    }

    #[inline]
    fn join(&mut self, id: LinkId, next: LinkId, after: Port, gap: Distance) {
        let first = &mut self.now.links[id.index()];
        first.next = next;
        first.after = after;
        first.gap = gap.into();

        let second = &mut self.now.links[next.index()];
        second.previous = id;
        self.gap_at[second.mode.index()] = id;
    }

    #[inline]
    fn set(&mut self, link: Link) {
        let id = LinkId::of(link.mode.task());
        self.now.links[id.index()] = link;
        self.gap_at[link.mode.index()] = link.previous;
        self.gap_at[link.mode.flipped().index()] = id;
    }
}
