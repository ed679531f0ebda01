//! The first solution: within every limit but the size of the fleet.

use std::ops::ControlFlow;

use super::Annealing;
use super::postman::postman_tour;
use super::surroundings::Surroundings;
use crate::network::{Cost, FAR, Load, Pattern, Port, Problem, Solution, TaskId, Tour, Way};
use crate::solver::progress::Progress;

/// A route is full once this many ways nearby do not fit. Going farther for a small task does not pay.
const MOST_REFUSALS: usize = 400;

impl Annealing<'_> {
    /// Gives up, with `None`, if the job is cancelled.
    pub(super) fn first_solution(&self, problem: &Problem) -> Option<Solution> {
        let mut tours = Vec::new();
        for (day, work) in spread_over_days(problem, problem.tasks().collect()).into_iter().enumerate() {
            tours.extend(self.scan(problem, work)?.into_iter().map(|ways| Tour { day, ways }));
        }
        Some(Solution { tours })
    }

    /// For a solution of one route on two-way streets.
    pub(super) fn postman_if_cheaper(&self, first: Solution) -> Solution {
        let (search, problem) = (self.search, self.search.problem);
        let [only] = &first.tours[..] else { return first };
        let is_plain = !problem.is_periodic() && problem.is_reversible();
        let tour = is_plain.then(|| postman_tour(search, problem)).flatten();
        let cheaper = tour.filter(|tour| problem.route_cost(tour) < problem.route_cost(&only.ways));
        cheaper.map(|tour| Solution::from_routes([tour])).inspect(|tour| search.offer(tour)).unwrap_or(first)
    }

    /// Path scanning that begins each route at the farthest task left, so that no remote task is left over
    /// for a route of its own. Gives up, with `None`, if the job is cancelled.
    pub(super) fn scan(&self, problem: &Problem, mut work: Vec<(TaskId, Load)>) -> Option<Vec<Vec<Way>>> {
        let progress = self.search.progress;
        let mut waiting = vec![None; problem.task_count()];
        work.iter().for_each(|&(task, load)| waiting[task.index()] = Some(load));
        let mut scan = Scan { problem, surroundings: &self.surroundings, progress, waiting };
        work.sort_by_key(|(task, _)| -problem.drive(problem.start, problem.service(task.ways()[0]).entry));
        let routes = work.into_iter().filter_map(|(task, _)| scan.route_from(task)).collect();
        (!progress.cancelled()).then_some(routes)
    }
}

struct Scan<'a> {
    problem: &'a Problem,
    surroundings: &'a Surroundings<'a>,
    progress: &'a Progress,
    /// By task: its load, until it is served.
    waiting: Vec<Option<Load>>,
}

/// A vehicle on its way.
#[derive(Clone, Copy)]
struct State {
    here: Port,
    load: Load,
    cost: Cost,
}

impl Scan<'_> {
    /// `None` if the task is served already, or the job is cancelled.
    fn route_from(&mut self, task: TaskId) -> Option<Vec<Way>> {
        let problem = self.problem;
        self.waiting[task.index()]?;
        let first = task.ways().into_iter().min_by_key(|&way| problem.route_cost(&[way]))?;
        let (mut ways, mut state) = (Vec::new(), State { here: problem.start, load: 0, cost: 0 });
        let mut next = Some((first, problem.drive(problem.start, problem.service(first).entry)));
        while let Some((way, drive)) = next {
            if self.progress.cancelled() {
                return None;
            }
            let (service, load) = (problem.service(way), self.waiting[way.task().index()].take()?);
            state = State {
                here: service.exit,
                load: state.load + load,
                cost: state.cost + drive + service.cost,
            };
            ways.push(way);
            next = self.nearest(state, None).or_else(|| {
                let (dump, rise) = nearest_dump(problem, state.here).filter(|_| state.load > 0)?;
                state = State { load: 0, cost: state.cost + rise, ..state };
                self.nearest(state, Some(problem.service(dump).exit)).inspect(|_| ways.push(dump))
            });
        }
        Some(ways)
    }

    /// The nearest way that fits, and the drive to it, which after a dump starts there. Ties go away from
    /// home while the vehicle is less than half full, and then toward it.
    fn nearest(&self, state: State, dump: Option<Port>) -> Option<(Way, Cost)> {
        let problem = self.problem;
        let (mut best, mut radius, mut refusals) = (None, FAR, 0);
        self.surroundings.onward(state.here, |way, distance| {
            if distance > radius || refusals == MOST_REFUSALS {
                return ControlFlow::Break(());
            }
            let Some(load) = self.waiting[way.task().index()] else { return ControlFlow::Continue(()) };
            let service = problem.service(way);
            let drive = dump.map_or(distance, |dump| problem.travel.leaving(dump)[service.entry.index()]);
            let home = problem.drive(service.exit, problem.end);
            let cost = state.cost + Cost::from(drive) + service.cost + home;
            if state.load + load <= problem.load_limit() && cost <= problem.max_route_cost && drive < FAR {
                let preference = if 2 * state.load < problem.load_limit() { home } else { -home };
                (best, radius) = (best.max(Some((preference, way, drive))), distance);
            } else {
                refusals += 1;
            }
            ControlFlow::Continue(())
        });
        best.map(|(_, way, drive)| (way, drive.into()))
    }
}

/// The dump that is cheapest to reach and use, and that cost.
fn nearest_dump(problem: &Problem, here: Port) -> Option<(Way, Cost)> {
    let visit = |&way: &Way| {
        let dump = problem.service(way);
        let drive = problem.travel.arriving(dump.entry)[here.index()];
        (drive < FAR).then_some((way, Cost::from(drive) + dump.cost))
    };
    problem.dumping.as_ref()?.ways.iter().filter_map(visit).min_by_key(|&(_, cost)| cost)
}

/// Each day's share of `tasks` with their loads, with patterns chosen to level the days.
pub(super) fn spread_over_days(problem: &Problem, mut tasks: Vec<TaskId>) -> Vec<Vec<(TaskId, Load)>> {
    if !problem.is_periodic() {
        return vec![tasks.into_iter().map(|task| (task, problem.demand(task))).collect()];
    }
    let (mut work, mut totals) = (vec![Vec::new(); problem.days], vec![0.0; problem.days]);
    tasks.sort_by_key(|&task| (problem.patterns[task.index()].len() > 1, -problem.demand(task)));
    for task in tasks.into_iter().filter(|&task| problem.twin(task).is_none_or(|twin| task < twin)) {
        // The rise in the sum of the days' squared loads; a task without demand counts as a little.
        let unevenness = |pattern: &&Pattern| -> f64 {
            pattern.iter().map(|&(day, load)| load.max(1) as f64 * (2.0 * totals[day] + load as f64)).sum()
        };
        let best = problem.patterns[task.index()]
            .iter()
            .min_by(|one, other| unevenness(one).total_cmp(&unevenness(other)));
        for (&(day, load), task) in
            itertools::iproduct!(best.into_iter().flatten(), [task].into_iter().chain(problem.twin(task)))
        {
            work[day].push((task, load));
            totals[day] += load.max(1) as f64;
        }
    }
    work
}
