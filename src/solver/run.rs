//! One search from start to end: compiles the network, runs the solver on its own threads, and turns what
//! it finds into verified plans.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::progress::Progress;
use super::{Objective, Rule, Search, Spec, StopReason, anneal, memory};
use crate::model::{Amount, Faults, Figures, Instance, PartialRoute, Plan, UncheckedRoute, complete};
use crate::network::{Network, Score, Solution};

/// Why a search gave no plan.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The options are wrong, or do not suit the instance.
    #[error(transparent)]
    Invalid(#[from] Faults),
    /// No plan that was found keeps within the fleet.
    #[error(
        "no plan was found that fits the fleet of {vehicles}; add vehicles, raise their limits, or give anneal more time"
    )]
    #[non_exhaustive]
    NoPlanFits {
        /// The fleet's size.
        vehicles: usize,
    },
    /// A fault of arcroute itself.
    #[error("the solver failed: {0}; this is a fault of arcroute, so please report it")]
    Internal(String),
}

/// The best plan's figures at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct TracePoint {
    /// Solving time so far.
    pub elapsed_s: f64,
    pub iteration: u64,
    /// Under `vehicles_then_cost` it may rise when a vehicle is saved.
    pub best_cost: Amount,
    pub vehicles: usize,
}

/// What a search starts with: what an earlier attempt at the same job left behind, or a plan to improve.
#[derive(Default)]
pub struct Resume {
    pub elapsed: Duration,
    pub iterations: u64,
    /// Cheapest first.
    pub plans: Vec<Plan>,
    /// The job's `start_from`, which counts until there are plans.
    pub start_from: Option<Vec<PartialRoute>>,
}

/// What has changed since the sample before.
#[derive(Default)]
pub struct Sample {
    /// New plans, each of which replaces those that it covers.
    pub plans: Vec<Arc<Plan>>,
    pub points: Vec<TracePoint>,
    /// Whether the new plans replace all earlier ones, even cheaper ones, because they serve more.
    pub replaces_all: bool,
}

/// One thread calls `execute`; any other may sample or cancel meanwhile.
pub struct Run {
    instance: Arc<Instance>,
    spec: Spec,
    pub(super) needs_table: bool,
    /// The job's own, unless an earlier attempt has left plans.
    start_from: Option<Vec<PartialRoute>>,
    /// Those plans.
    resumed: Vec<Vec<PartialRoute>>,
    progress: Progress,
    network: OnceLock<Network>,
    verified: Mutex<Verified>,
}

#[derive(Default)]
struct Verified {
    /// Cheapest first.
    plans: Vec<Arc<Plan>>,
    /// What the slot held at the last sample.
    seen: Vec<Score>,
    /// The job's own plan, if it is feasible as it stands and has yet to be sampled.
    given: Option<Plan>,
}

impl Verified {
    /// Adds a plan, in place of those that it covers. Where costs had to be rounded, the solver's gain may
    /// not be a true one, and the plan is then dropped.
    fn admit(&mut self, objective: Objective, plan: Plan, sample: &mut Sample) {
        let figures = plan.figures();
        if self.plans.iter().any(|known| objective.covers_plan(known.figures(), figures)) {
            return;
        }

        let plan = Arc::new(plan);
        for plans in [&mut self.plans, &mut sample.plans] {
            plans.retain(|known| !objective.covers_plan(figures, known.figures()));
            plans.push(plan.clone());
        }
        self.plans.sort_by_key(|plan| plan.cost);
    }
}

impl Run {
    /// The time limit counts from `started`.
    pub fn new(
        instance: Arc<Instance>,
        spec: Spec,
        started: Instant,
        resume: Resume,
    ) -> Result<Self, Faults> {
        let rules = Rule::used_by(&instance);
        spec.check(&rules)?;
        let objective = spec.objective_for(&rules);
        let progress =
            Progress::new(spec.limits(&instance), objective, started, resume.elapsed, resume.iterations);
        let resumed: Vec<_> =
            resume.plans.iter().map(|plan| plan.routes.iter().map(PartialRoute::from).collect()).collect();
        let start_from = resume.start_from.filter(|_| resume.plans.is_empty());
        let verified =
            Verified { plans: resume.plans.into_iter().map(Arc::new).collect(), ..Verified::default() };
        let needs_table = !(spec.algorithm.scales() && memory::is_large(&instance));
        Ok(Self {
            instance,
            spec,
            needs_table,
            start_from,
            resumed,
            progress,
            network: OnceLock::new(),
            verified: verified.into(),
        })
    }

    pub fn objective(&self) -> Objective {
        self.progress.objective
    }

    /// Blocks until the search ends, using at most `threads` threads. A panic fails this run alone.
    ///
    /// Each run has a pool of its own. In a shared one, a thread that waits for its job's other threads
    /// would pick up a whole other job, and hold the first one up for as long as that takes.
    pub fn execute(&self, threads: usize) -> Result<StopReason, SolveError> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.clamp(1, self.spec.threads));
        let pool = builder
            .thread_name(|_| "solver".into())
            .build()
            .map_err(|error| SolveError::Internal(error.to_string()))?;
        catch_unwind(AssertUnwindSafe(|| pool.install(|| self.search()))).map_err(|panic| {
            let message =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            SolveError::Internal(message.unwrap_or("it panicked").into())
        })?;
        let reason = self.progress.stop_reason().unwrap_or(StopReason::Completed);
        let is_empty_handed = {
            let verified = self.verified();
            verified.plans.is_empty() && verified.given.is_none() && self.progress.slot().best.is_empty()
        };
        if reason != StopReason::Cancelled && is_empty_handed {
            return Err(SolveError::NoPlanFits { vehicles: self.instance.fleet.vehicles.unwrap_or(1) });
        }
        Ok(reason)
    }

    fn search(&self) {
        let cancelled = || self.progress.cancelled();

        if let Some(whole) = self.start_from.as_deref().and_then(PartialRoute::as_whole) {
            self.keep_if_feasible(whole);
        }

        let network = Network::compile(self.instance.clone(), &cancelled)
            .and_then(|network| if self.needs_table { network.tabulated(&cancelled) } else { Some(network) });
        let Some(mut network) = network else { return };
        let saves_vehicles = self.objective() == Objective::VehiclesThenCost
            && self.spec.algorithm.rules.contains(&Rule::Dumps);
        if self.instance.single_loads_suffice() && !saves_vehicles {
            network.forbid_reloading();
        }
        let network = self.network.get_or_init(|| network);
        self.progress.begin(self.spec.target_cost.map(|cost| network.cost_within(cost)));
        let Spec { algorithm, seed, threads, ref params, .. } = self.spec;
        let (problem, progress) = (&network.problem, &self.progress);
        let search = Search {
            problem,
            network,
            objective: self.objective(),
            params,
            seed,
            threads,
            start: &[],
            progress,
        };
        if problem.task_count() == 0 {
            return search.offer(&Solution::default());
        }

        let earlier: Vec<&[PartialRoute]> =
            self.resumed.iter().chain(&self.start_from).map(Vec::as_slice).collect();
        let Some(warm) = anneal::warm_start(&search, &earlier) else { return };

        // The solver's view of a plan is inexact where costs are rounded, and it knows only some of the
        // patterns of a long horizon. The evaluator then decides whether the job's plan is feasible.
        let was_judged_exactly = warm.judged_all && network.is_exact() && !problem.is_periodic();
        if let Some(routes) = &self.start_from
            && !was_judged_exactly
            && PartialRoute::as_whole(routes).is_none()
            && let Ok(completed) = complete(&self.instance, routes)
        {
            self.keep_if_feasible(completed);
        }

        algorithm.solver.solve(&Search { start: &warm.solutions, ..search });
    }

    /// Makes sure that the job ends with a plan at least as good as this one, whatever the solver does.
    fn keep_if_feasible(&self, mut routes: Vec<UncheckedRoute>) {
        routes.retain(|route| !route.steps.is_empty());
        routes.sort_by_key(|route| route.day);
        self.verified().given = Plan::verified(&self.instance, routes).ok();
    }

    fn verified(&self) -> MutexGuard<'_, Verified> {
        self.verified.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn stop(&self, reason: StopReason) {
        self.progress.stop(reason);
    }

    pub fn elapsed(&self) -> Duration {
        self.progress.elapsed()
    }

    pub fn iterations(&self) -> u64 {
        self.progress.iterations()
    }

    /// The share of the budget that is used, from 0 to 1.
    pub fn spent(&self) -> f64 {
        self.progress.spent().min(1.0)
    }

    /// Verifies what the solver has found since the last call.
    pub fn sample(&self) -> Result<Sample, SolveError> {
        let objective = self.objective();
        let mut sample = Sample::default();
        let mut verified = self.verified();
        let earlier = verified.plans.first().map(|plan| plan.figures());

        if let Some(given) = verified.given.take() {
            verified.admit(objective, given, &mut sample);
        }
        let (best, improvements) = {
            let mut slot = self.progress.slot();
            (slot.best.clone(), std::mem::take(&mut slot.improvements))
        };
        let seen = std::mem::replace(&mut verified.seen, best.iter().map(|&(score, _)| score).collect());
        let network = self.network.get();
        for (score, solution) in &best {
            if let Some(network) = network
                && !seen.contains(score)
            {
                let plan = network.plan(solution, *score).map_err(SolveError::Internal)?;
                verified.admit(objective, plan, &mut sample);
            }
        }

        let Some(latest) = verified.plans.first().map(|plan| plan.figures()) else { return Ok(sample) };
        if Some(latest) == earlier {
            return Ok(sample);
        }
        let point = |elapsed: Duration, iteration, figures: Figures| TracePoint {
            elapsed_s: elapsed.as_millis() as f64 / 1000.0,
            iteration,
            best_cost: figures.cost,
            vehicles: figures.vehicles,
        };
        // The last improvement is the plan that was just verified, whose true figures are known.
        let (Some((last, before)), Some(network)) = (improvements.split_last(), network) else {
            sample.points.push(point(self.elapsed(), self.iterations(), latest));
            return Ok(sample);
        };
        for improvement in before {
            let figures = network.figures(improvement.score);
            if earlier.is_none_or(|earlier| !objective.covers_plan(earlier, figures)) {
                sample.points.push(point(improvement.elapsed, improvement.iteration, figures));
            }
        }
        sample.points.push(point(last.elapsed, last.iteration, latest));
        Ok(sample)
    }

    /// The figures of the best solution so far, not yet verified, and the size of the front.
    pub fn glance(&self) -> Option<(Figures, usize)> {
        let slot = self.progress.slot();
        Some((self.network.get()?.figures(slot.best.first()?.0), slot.best.len()))
    }

    /// The best plans as of the last sample, cheapest first.
    pub fn plans(&self) -> Vec<Arc<Plan>> {
        self.verified().plans.clone()
    }

    /// Runs to the end on this thread's behalf, and gives the best plans.
    pub fn finish(&self) -> Result<(StopReason, Vec<Arc<Plan>>), SolveError> {
        let reason = self.execute(self.spec.threads)?;
        self.sample()?;
        Ok((reason, self.plans()))
    }
}
