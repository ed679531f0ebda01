//! Makes a plan for an earlier version of the instance into a feasible solution of this one.

use crate::model::PartialRoute;
use crate::network::{FAR, Problem, Solution};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::{Evaluator, Penalties};
use crate::solver::objective::Objective;

/// The share of the budget after which a plan that cannot be mended is given up for a fresh start.
const REPAIR_SHARE: f64 = 0.3;
/// At this multiple of the usual penalties, a new service breaks a limit only where it must.
const STRICTNESS: f64 = 1e5;

/// What is left of the plans that a search was given.
#[derive(Default)]
pub struct WarmStart {
    /// Feasible, and worth building on.
    pub solutions: Vec<Solution>,
    /// Whether each plan was either mended or shown to be worse than a fresh solution.
    pub judged_all: bool,
}

impl<E: Evaluator> Annealing<'_, E> {
    /// Mends each plan and offers it to the search. Gives up, with `None`, if the job is cancelled.
    pub fn warm_start(&mut self, plans: &[&[PartialRoute]]) -> Option<WarmStart> {
        let search = self.search;
        let problem = search.problem;
        let mut warm = WarmStart::default();

        let fresh = self.first_solution(problem)?;
        let fresh_score = fresh.score(problem);
        let fresh_fits = fresh.is_feasible(problem, 0) && !search.network.keeps_numbers();
        if fresh_fits {
            search.offer(&fresh);
        }

        // A plan may have long drives anywhere, which only the hierarchy finds quickly.
        if search.network.contract(&|| search.progress.interrupted()).is_none() {
            return Some(warm);
        }

        let is_outdone = |solution: &Solution| {
            let score = solution.score(problem);
            fresh_fits && fresh_score.beats(score) && search.objective.covers(fresh_score, score)
        };
        // Mending seldom lowers the cost of a plain solution, so one that is too dear already is not worth
        // the time. The exception is a dump that it puts back, where a vehicle may turn as it likes.
        let may_turn_at_dumps = problem.reloads && !search.network.instance.turns.is_empty();
        let may_judge_early = E::IS_PLAIN && search.objective == Objective::Cost && !may_turn_at_dumps;

        warm.judged_all = true;
        for routes in plans {
            let partial = search.network.partial_solution(routes);
            if may_judge_early && is_outdone(&partial) {
                continue;
            }
            match self.repair(partial) {
                Some(mended) if is_outdone(&mended) => {}
                Some(mended) => warm.solutions.push(mended),
                None => warm.judged_all = false,
            }
        }
        Some(warm)
    }

    /// Adds the missing services, then anneals away what breaks a limit. A plan that is feasible as it stands
    /// comes back no dearer. The result is offered to the search.
    fn repair(&mut self, mut partial: Solution) -> Option<Solution> {
        let search = self.search;
        let problem = search.problem;

        if !E::IS_PLAIN {
            drop_forbidden_visits(problem, &mut partial);
        }
        if problem.is_periodic() || !E::IS_PLAIN {
            partial.drop_partial_work(problem);
        }

        let mut penalties = Penalties::new(problem, self.settings.scale);
        penalties.press_all(STRICTNESS);
        let mut chain =
            Chain::<E>::new(problem, self.settings, &Solution::default(), penalties, self.random.fork());
        if problem.travel.is_tabulated() {
            chain.restart(&partial, None);
        } else {
            // Pricing every gap would take a table, so the missing tasks get routes that groups later merge.
            let mut missing = partial.unassigned(problem);
            missing.retain(|&task| problem.prize(task).is_none());
            self.add_routes(problem, &mut partial, missing, None)?;
            chain = Chain::new(problem, self.settings, &partial, penalties, chain.random);
        }

        let whole = chain.routes.solution();
        let fits = chain.routes.totals.is_feasible() && whole.extra_vehicles(problem) == 0;

        // A fresh solution has no numbered routes, so it could never honour a pin.
        let end = if has_pins(problem) { f64::INFINITY } else { search.progress.spent() + REPAIR_SHARE };
        let repaired = if fits { whole } else { self.fit(problem, &whole, end)? };
        search.offer(&repaired);
        Some(repaired)
    }
}

fn has_pins(problem: &Problem) -> bool {
    problem.shaping.as_ref().is_some_and(|shaping| shaping.tasks.iter().any(|task| !task.pins.is_empty()))
}

/// Unassigns each task that its route's vehicle may not serve or cannot get to, and puts the others in order of
/// priority. No penalty would mend those faults.
fn drop_forbidden_visits(problem: &Problem, solution: &mut Solution) {
    for route in &mut solution.routes {
        let vehicle = &problem.vehicle_types[route.vehicle];
        route.modes.sort_by_key(|mode| problem.priority(mode.task()));

        let mut here = vehicle.start;
        route.modes.retain(|&mode| {
            let service = problem.service(mode);
            let is_possible = problem.can_serve(route.vehicle, mode.task())
                && vehicle.travel.between(here, service.entry) < FAR
                && vehicle.travel.between(service.exit, vehicle.end) < FAR;
            if is_possible {
                here = service.exit;
            }
            is_possible
        });
    }
    solution.routes.retain(|route| !route.modes.is_empty());
}
