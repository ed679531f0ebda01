//! Path scanning for one day: each route grows by the nearest task that fits. It begins at the farthest task
//! left, so that no remote task is left over for a route of its own.

use std::ops::ControlFlow;

use crate::network::{
    BareRoute, Cost, Drive, FAR, Load, Mode, Port, Problem, RouteHead, Solution, TaskId, Time, VehicleType,
    Window,
};
use crate::solver::anneal::neighbours::Surroundings;
use crate::solver::progress::Progress;

/// A route is full once this many modes nearby do not fit. Going farther for a small task does not pay.
const MOST_REFUSALS: usize = 400;
/// With a task in hand that would do, it looks at this many more modes for a better one, served ones included.
const MOST_PASSED: usize = 4000;

pub struct PathScanning<'a> {
    problem: &'a Problem,
    surroundings: &'a Surroundings<'a>,
    progress: &'a Progress,
    day: usize,
    work: Vec<(TaskId, Load)>,
    /// By task: its load, until it is served.
    waiting: Vec<Option<Load>>,
    /// By vehicle type: its routes on this day.
    used: Vec<usize>,
    /// The day's load, and what serving it costs.
    total_load: f64,
    total_serving: f64,
}

/// A task that a route could go on with.
#[derive(Clone, Copy)]
struct Candidate {
    mode: Mode,
    drive: Drive,
    /// The route with that task.
    head: RouteHead,
    /// Whether it takes no long wait, and passes over no more urgent work.
    is_prompt: bool,
}

impl<'a> PathScanning<'a> {
    /// `so_far` has the routes that other work has already.
    pub fn new(
        problem: &'a Problem,
        surroundings: &'a Surroundings<'a>,
        progress: &'a Progress,
        so_far: &Solution,
        day: usize,
        work: Vec<(TaskId, Load)>,
    ) -> Self {
        let mut waiting = vec![None; problem.task_count()];
        for &(task, load) in &work {
            waiting[task.index()] = Some(load);
        }
        let mut used = vec![0; problem.vehicle_types.len()];
        for route in so_far.routes.iter().filter(|route| route.day == day) {
            used[route.vehicle] += 1;
        }

        let total_load = work.iter().map(|&(_, load)| load as f64).sum::<f64>().max(1.0);
        let total_serving = work.iter().map(|(task, _)| problem.service(task.modes()[0]).cost as f64).sum();
        Self { problem, surroundings, progress, day, work, waiting, used, total_load, total_serving }
    }

    /// With `wanted_routes`, each route stops at an even share of the tasks that are left. Gives up, with `None`,
    /// if the job is cancelled.
    pub fn run(mut self, wanted_routes: Option<usize>) -> Option<Vec<BareRoute>> {
        let mut seeds = std::mem::take(&mut self.work);
        seeds.sort_by_cached_key(|&(task, _)| self.seed_rank(task));

        let mut routes = Vec::new();
        let mut left = seeds.len();
        for (task, load) in seeds {
            if self.waiting[task.index()].is_some()
                && let Some((first, head)) = self.open_route(task, load)
            {
                self.used[head.vehicle] += 1;
                let routes_left =
                    wanted_routes.map_or(1, |wanted| wanted.saturating_sub(routes.len()).max(1));
                let route = self.grow(first, head, left.div_ceil(routes_left))?;
                left -= route.modes.iter().filter(|&&mode| !self.problem.is_dump(mode)).count();
                routes.push(route);
            }
        }
        Some(routes)
    }

    /// Required and urgent tasks go first. Those with a window go late, since most are served on the way. Where
    /// not all will fit, near tasks go before far ones.
    fn seed_rank(&self, task: TaskId) -> impl Ord + use<> {
        let problem = self.problem;
        let mode = task.modes()[0];

        let is_optional = problem.prize(task).is_some_and(|prize| !prize.is_shortfall);
        let window = problem.timetable.as_ref().map(|timetable| timetable.span(mode));
        let closes = window.filter(|&window| window != Window::ALWAYS).map(|window| window.closes);
        let drives = problem
            .vehicle_types
            .iter()
            .map(|vehicle| problem.drive(vehicle.start, problem.service(mode).entry));
        let distance = drives.min().unwrap_or(0);

        let type_choice = problem.servers.get(task.index()).map(|servers| servers.iter().count());
        (
            is_optional,
            problem.priority(task),
            type_choice,
            closes,
            if problem.serves_what_fits { distance } else { -distance },
        )
    }

    /// A route with only this task, on the type that promises the lowest cost for its load. A required task
    /// gets one even if no vehicle is left.
    fn open_route(&self, task: TaskId, load: Load) -> Option<(Mode, RouteHead)> {
        let problem = self.problem;
        let has_spare = self.used.iter().sum::<usize>() < problem.vehicles_on(self.day);
        let is_required = problem.prize(task).is_none();

        let mut options = Vec::new();
        for (index, vehicle) in problem.vehicle_types.iter().enumerate() {
            let is_available = has_spare && self.used[index] < vehicle.count_on(self.day);
            if !problem.can_serve(index, task) || !is_available && !is_required {
                continue;
            }

            for mode in task.modes() {
                let mut head = RouteHead::new(problem, index);
                head.visit(problem, mode, load);
                let alone = head.finish(problem);
                if alone.is_feasible(vehicle) || is_required {
                    let drawbacks = (!alone.is_feasible(vehicle), !is_available);
                    options.push((drawbacks, self.cost_by_load(vehicle, alone.cost), mode, head));
                }
            }
        }

        let best =
            options.into_iter().min_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
        best.map(|(_, _, mode, head)| (mode, head))
    }

    /// What a full route would cost for each unit that it carries. Where the types share one limit on their
    /// number, only size counts.
    fn cost_by_load(&self, vehicle: &VehicleType, trip: Cost) -> f64 {
        if self.problem.vehicle_types.len() == 1 {
            return trip as f64;
        }

        let load = (vehicle.capacity as f64).clamp(1.0, self.total_load);
        let cost = trip as f64 / load + vehicle.cost_factor as f64 * self.total_serving / self.total_load;
        if self.problem.vehicles.is_some() { cost * 1e-12 - load } else { cost }
    }

    /// `None` if the job is cancelled.
    fn grow(&mut self, first: Mode, mut head: RouteHead, most_tasks: usize) -> Option<BareRoute> {
        let vehicle = &self.problem.vehicle_types[head.vehicle];
        let mut modes = Vec::new();
        let mut last = first;

        for tasks in 1.. {
            if self.progress.cancelled() {
                return None;
            }
            self.waiting[last.task().index()] = None;
            modes.push(last);
            if tasks == most_tasks {
                break;
            }

            let mut next = self.nearest(&head, head.here);
            let on_board = head.cargo.total();
            let is_time_to_dump = next.is_none_or(|next| !next.is_prompt && 2 * on_board >= vehicle.capacity);
            if is_time_to_dump
                && on_board > 0
                && let Some((dump, emptied)) = self.nearest_dump(&head)
                && let Some(after_dump) = self.nearest(&emptied, head.here)
            {
                modes.push(dump);
                next = Some(after_dump);
            }

            let Some(next) = next else { break };
            last = next.mode;
            head = next.head;
        }
        Some(BareRoute { day: self.day, vehicle: head.vehicle, label: None, modes })
    }

    /// The prompt task that is nearest to `centre`, or failing that the most urgent one that is done soonest.
    /// Ties go away from home while the vehicle is less than half full, and then toward it.
    fn nearest(&self, head: &RouteHead, centre: Port) -> Option<Candidate> {
        let problem = self.problem;
        let vehicle = &problem.vehicle_types[head.vehicle];
        let heads_home = 2 * head.cargo.total() >= vehicle.capacity;
        let preference = |candidate: &Candidate| {
            let home = vehicle.travel.between(candidate.head.here, vehicle.end);
            (if heads_home { -home } else { home }, candidate.mode, candidate.drive)
        };
        let delay = |candidate: &Candidate| (candidate.head.priority, candidate.head.clock.unrested.time);

        let mut best: Option<Candidate> = None;
        let mut fallback: Option<Candidate> = None;
        let mut radius = FAR;
        let mut refusals = 0;
        let mut passed = 0;
        self.surroundings.onward(vehicle.profile, centre, |mode, from_centre| {
            passed += usize::from(fallback.is_some());
            if from_centre.cost > radius || refusals == MOST_REFUSALS || passed == MOST_PASSED {
                return ControlFlow::Break(());
            }
            let Some(load) = self.waiting[mode.task().index()] else { return ControlFlow::Continue(()) };

            let entry = problem.service(mode).entry;
            let drive =
                if centre == head.here { from_centre } else { vehicle.travel.drive(head.here, entry) };
            match self.candidate(head, drive, mode, load) {
                Some(found) if found.is_prompt => {
                    radius = from_centre.cost;
                    if best.is_none_or(|best| preference(&best) < preference(&found)) {
                        best = Some(found);
                    }
                }
                Some(found) => {
                    refusals += 1;
                    if fallback.is_none_or(|fallback| delay(&found) < delay(&fallback)) {
                        fallback = Some(found);
                    }
                }
                None => refusals += 1,
            }
            ControlFlow::Continue(())
        });
        best.or(fallback)
    }

    /// `None` unless the route could end after this task.
    fn candidate(&self, head: &RouteHead, drive: Drive, mode: Mode, load: Load) -> Option<Candidate> {
        let problem = self.problem;
        let mut longer = *head;
        longer.visit_by(problem, drive, mode, load);
        if !longer.is_legal || !longer.finish(problem).is_feasible(&problem.vehicle_types[head.vehicle]) {
            return None;
        }

        let waits_long = problem.timetable.as_ref().is_some_and(|timetable| {
            let needed = Time::from(drive.time) + timetable.duration(mode);
            longer.clock.unrested.time - head.clock.unrested.time > 2 * needed
        });
        Some(Candidate {
            mode,
            drive,
            head: longer,
            is_prompt: longer.priority == head.priority && !waits_long,
        })
    }

    /// The open dump that is cheapest to reach and use, and the route with it.
    fn nearest_dump(&self, head: &RouteHead) -> Option<(Mode, RouteHead)> {
        let problem = self.problem;
        if !problem.reloads {
            return None;
        }

        let visit = |&dump: &Mode| {
            let mut emptied = *head;
            emptied.visit(problem, dump, 0);
            let is_on_time = emptied.clock.unrested.lateness == 0 || emptied.clock.rested.lateness == 0;
            (emptied.is_legal && is_on_time).then_some((dump, emptied))
        };
        problem.dumps.iter().filter_map(visit).min_by_key(|(_, emptied)| emptied.driving)
    }
}
