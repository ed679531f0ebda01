//! Makes a plan for an earlier version of the instance into a feasible solution of this one.

use super::Annealing;
use super::chain::Chain;
use super::prices::Prices;
use super::routes::Totals;
use crate::network::{Solution, TaskId, Way};
use crate::solver::Search;

/// The share of the budget after which a plan that cannot be mended is given up for a fresh start.
const REPAIR_SHARE: f64 = 0.3;
/// At this multiple of the usual prices, a new service breaks a limit only where it must.
const STRICTNESS: f64 = 1e5;

/// Adds the missing services, then anneals away what breaks a limit. A plan that is feasible as it stands
/// comes back no dearer. The result is offered to the search.
pub fn repair(search: &Search<'_>, mut partial: Solution) -> Option<Solution> {
    let (problem, mut annealing) = (search.problem, Annealing::new(search));

    if problem.is_periodic() {
        let patterns = partial.patterns(problem);
        let has_valid_days = |task: TaskId| {
            patterns[task.index()]
                .is_some_and(|own| problem.twin(task).is_none_or(|twin| patterns[twin.index()] == Some(own)))
        };
        partial.tours.iter_mut().for_each(|tour| tour.ways.retain(|way| has_valid_days(way.task())));
        partial.tours.retain(|tour| !tour.ways.is_empty());
    }
    if !problem.travel.is_tabulated() {
        // Pricing every gap would take a table, so the missing tasks get routes that groups later merge.
        let mut is_settled = vec![false; problem.task_count()];
        partial
            .tours
            .iter()
            .flat_map(|tour| &tour.ways)
            .for_each(|way| is_settled[way.task().index()] = true);
        let missing = problem.tasks().filter(|task| !is_settled[task.index()]);
        let routes = annealing.scan(problem, missing.map(|task| (task, problem.demand(task))).collect());
        let tasks_only = |ways: Vec<Way>| ways.into_iter().filter(|&way| !problem.is_dump(way)).collect();
        partial.tours.extend(Solution::from_routes(routes.into_iter().map(tasks_only)).tours);
    }

    let mut prices = Prices::new(problem, annealing.settings.scale);
    prices.press(Totals { cost: 0, overload: 1, overrun: 1 }, STRICTNESS);
    let mut chain =
        Chain::new(problem, annealing.settings, &Solution::default(), prices, annealing.random.fork());
    chain.restart(&partial, None);
    let mut whole = Solution::default();
    chain.routes.copy_to(&mut whole);

    let fits = chain.routes.totals.is_feasible()
        && problem.vehicles.is_none_or(|fleet| whole.vehicles(problem) <= fleet);
    let repaired =
        if fits { whole } else { annealing.fit(problem, &whole, search.progress.spent() + REPAIR_SHARE)? };
    search.offer(&repaired);
    Some(repaired)
}
