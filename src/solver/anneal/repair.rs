//! Makes a plan for an earlier version of the instance into a feasible solution of this one.

use super::Annealing;
use super::chain::Chain;
use super::prices::Prices;
use super::routes::Totals;
use super::start::spread_over_days;
use crate::model::PartialRoute;
use crate::network::{Solution, TaskId, Tour};
use crate::solver::{Objective, Search};

/// The share of the budget after which a plan that cannot be mended is given up for a fresh start.
const REPAIR_SHARE: f64 = 0.3;
/// At this multiple of the usual prices, a new service breaks a limit only where it must.
const STRICTNESS: f64 = 1e5;

/// What is left of the plans that a search was given.
#[derive(Default)]
pub struct WarmStart {
    /// Feasible, and worth building on.
    pub solutions: Vec<Solution>,
    /// Whether each plan was either mended or shown to be worse than a fresh solution.
    pub judged_all: bool,
}

/// Mends each plan and offers it to the search. Gives up, with `None`, if the job is cancelled.
pub fn warm_start(search: &Search<'_>, plans: &[&[PartialRoute]]) -> Option<WarmStart> {
    let mut warm = WarmStart::default();
    if plans.is_empty() {
        return Some(warm);
    }

    let problem = search.problem;
    let mut annealing = Annealing::new(search);
    let fresh = annealing.first_solution(problem)?;
    let fresh_score = fresh.score(problem);
    let fresh_fits = problem.vehicles.is_none_or(|fleet| fresh_score.vehicles <= fleet);
    search.offer(&fresh);

    // A plan may have long drives anywhere, which only the hierarchy finds quickly.
    if search.network.atlas.contract(&|| search.progress.interrupted()).is_none() {
        return Some(warm);
    }

    let is_outdone = |solution: &Solution| {
        let score = solution.score(problem);
        fresh_fits && fresh_score.cost < score.cost && search.objective.covers(fresh_score, score)
    };
    warm.judged_all = true;
    for routes in plans {
        // Mending seldom lowers a cost, so a plan that is too dear already is not worth the time. The
        // exception is a dump that it puts back, where a vehicle may turn as it likes.
        let partial = search.network.partial_solution(routes);
        let may_turn_at_dumps = problem.dumping.is_some() && !search.network.instance.turns.is_empty();
        if search.objective == Objective::Cost && !may_turn_at_dumps && is_outdone(&partial) {
            continue;
        }
        match repair(&mut annealing, partial) {
            Some(mended) if is_outdone(&mended) => {}
            Some(mended) => warm.solutions.push(mended),
            None => warm.judged_all = false,
        }
    }
    Some(warm)
}

/// Adds the missing services, then anneals away what breaks a limit. A plan that is feasible as it stands
/// comes back no dearer. The result is offered to the search.
fn repair(annealing: &mut Annealing<'_>, mut partial: Solution) -> Option<Solution> {
    let search = annealing.search;
    let problem = search.problem;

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
        let missing = problem.tasks().filter(|task| !is_settled[task.index()]).collect();
        for (day, work) in spread_over_days(problem, missing).into_iter().enumerate() {
            for mut ways in annealing.scan(problem, work)? {
                ways.retain(|&way| !problem.is_dump(way));
                partial.tours.push(Tour { day, ways });
            }
        }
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
