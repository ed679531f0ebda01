//! One search from start to end: compiles the network, runs the solver on its own threads, and turns what
//! it finds into verified plans.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::bounding::Bounding;
use super::objective::Objective;
use super::pool::in_own_pool;
use super::progress::{Improvement, Progress, StopReason};
use super::rule::Rule;
use super::search::Search;
use super::solve_error::SolveError;
use super::spec::Spec;
use super::verified::{Sample, TracePoint, Verified};
use super::{anneal, memory, wishes};
use crate::model::{
    Amount, Bound, Certificate, EarlierPlan, Faults, Figures, Instance, PartialRoute, Plan, UncheckedRoute,
    complete,
};
use crate::network::{Network, Solution, Wishes};

/// What a search starts with: what an earlier attempt at the same job left behind, or a plan to improve.
#[derive(Default)]
pub struct Resume {
    pub elapsed: Duration,
    pub iterations: u64,
    /// Cheapest first.
    pub plans: Vec<Plan>,
    /// The job's `start_from`. The search starts from it until there are plans.
    pub start_from: Option<Vec<PartialRoute>>,
    pub bound: Option<Bound>,
}

/// How a search ended.
#[derive(Debug)]
pub struct Finished {
    pub reason: StopReason,
    pub plans: Vec<Arc<Plan>>,
    /// The points that no earlier sample has taken.
    pub trace: Vec<TracePoint>,
}

/// One thread calls `execute`; any other may sample or cancel meanwhile.
pub struct Run {
    instance: Arc<Instance>,
    spec: Spec,
    pub(super) needs_table: bool,
    start_from: Option<Vec<PartialRoute>>,
    /// The plans that an earlier attempt has left.
    resumed: Vec<Vec<PartialRoute>>,
    wishes: Wishes,
    /// Whether the solver has been given the plans to start from, so that its best is no worse than those.
    is_warm: AtomicBool,
    progress: Progress,
    network: OnceLock<Arc<Network>>,
    /// Present if the job asks for a lower bound.
    bounding: Option<Arc<Bounding>>,
    verified: Mutex<Verified>,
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
        let wishes = spec.wishes(&instance, resume.start_from.as_deref())?;

        let progress =
            Progress::new(spec.limits(&instance), objective, started, resume.elapsed, resume.iterations);
        let resumed: Vec<_> =
            resume.plans.iter().map(|plan| plan.routes.iter().map(PartialRoute::from).collect()).collect();
        let plans = resume.plans.into_iter().map(Arc::new).collect();
        let verified = Verified { plans, bound: resume.bound.clone(), ..Verified::default() };
        let bounding =
            spec.bound.then(|| Arc::new(Bounding::new(instance.clone(), &spec, &wishes, resume.bound)));

        // Without a clock, the memory that is reserved for the job has no room for a table of times.
        let adds_times = spec.balance.is_some() && instance.has_times() && !instance.has_clock();
        let needs_table = !(spec.algorithm.scales() && (adds_times || memory::is_large(&instance)));
        Ok(Self {
            instance,
            spec,
            needs_table,
            start_from: resume.start_from,
            resumed,
            wishes,
            is_warm: AtomicBool::new(false),
            progress,
            network: OnceLock::new(),
            bounding,
            verified: verified.into(),
        })
    }

    pub fn objective(&self) -> Objective {
        self.progress.objective
    }

    /// Blocks until the search ends, using at most `threads` threads. A panic fails this run alone.
    pub fn execute(&self, threads: usize) -> Result<StopReason, SolveError> {
        in_own_pool(threads.clamp(1, self.spec.threads), || self.search())?;

        let reason = self.progress.stop_reason().unwrap_or(StopReason::Completed);
        if reason != StopReason::Cancelled && self.is_empty_handed() {
            return Err(self.no_plan_fits());
        }
        Ok(reason)
    }

    fn is_empty_handed(&self) -> bool {
        let verified = self.verified();
        verified.plans.is_empty() && verified.given.is_none() && self.progress.slot().best.is_empty()
    }

    fn no_plan_fits(&self) -> SolveError {
        let problem = self.network.get().map(|network| &network.problem);
        let vehicles = problem.and_then(|problem| problem.fleet_size()).unwrap_or(1);
        let proven = problem.map_or(0, |problem| problem.fewest_vehicles().saturating_sub(vehicles));

        SolveError::NoPlanFits { vehicles, missing: self.progress.shortage().unwrap_or(1).max(proven).max(1) }
    }

    /// The job's own plan, unless an earlier attempt has gone on from it.
    fn given(&self) -> Option<&[PartialRoute]> {
        if self.resumed.is_empty() { self.start_from.as_deref() } else { None }
    }

    fn search(&self) {
        if let Some(whole) = self.given().and_then(PartialRoute::as_whole) {
            self.keep_if_feasible(whole);
        }

        let Some(network) = self.compile() else { return };
        let network = self.network.get_or_init(|| Arc::new(network));
        self.progress.begin(self.spec.target_cost.map(|cost| network.cost_within(cost)));

        match &self.bounding {
            Some(bounding) => bounding.beside(&self.progress, network, || self.solve(network)),
            None => self.solve(network),
        }
    }

    fn solve(&self, network: &Network) {
        let problem = &network.problem;
        let search = Search {
            problem,
            network,
            objective: self.objective(),
            params: &self.spec.params,
            seed: self.spec.seed,
            threads: self.spec.threads,
            start: &[],
            progress: &self.progress,
        };
        if problem.task_count() == 0 {
            return search.offer(&Solution::default());
        }

        let earlier: Vec<&[PartialRoute]> =
            self.resumed.iter().map(Vec::as_slice).chain(self.given()).collect();
        let Some(warm) = anneal::warm_start(&search, &earlier) else { return };
        if warm.judged_all || !self.progress.interrupted() {
            self.is_warm.store(true, Ordering::Release);
        }

        // The solver's view of a plan is inexact where costs are rounded, and it knows only some of the
        // patterns of a long horizon and places its own dumps. The evaluator then decides whether the job's
        // plan is feasible.
        let was_judged_exactly =
            warm.judged_all && network.is_exact() && !problem.is_periodic() && problem.is_plain;
        if let Some(routes) = self.given()
            && !was_judged_exactly
            && PartialRoute::as_whole(routes).is_none()
            && let Ok(completed) = complete(&self.instance, routes)
        {
            self.keep_if_feasible(completed);
        }

        self.spec.algorithm.solver.solve(&Search { start: &warm.solutions, ..search });
    }

    /// `None` if the job is cancelled meanwhile.
    fn compile(&self) -> Option<Network> {
        let cancelled = || self.progress.cancelled();
        let mut network = Network::compile(self.instance.clone(), self.wishes.clone(), &cancelled)?;
        if !self.wishes.is_empty() && network.problem.task_count() > 0 {
            network.shape(anneal::typical_change(&network), &cancelled)?;
        }
        if self.needs_table {
            network = network.tabulated(&cancelled)?;
        }

        let saves_vehicles = self.objective() == Objective::VehiclesThenCost
            && self.spec.algorithm.rules.contains(&Rule::Dumps);
        if network.problem.is_plain && self.instance.single_loads_suffice() && !saves_vehicles {
            network.forbid_reloading();
        }
        Some(network)
    }

    /// Makes sure that the job ends with a plan at least as good as this one, whatever the solver does. Under
    /// wishes only the solver can compare plans, so this one stands in until the solver has one.
    fn keep_if_feasible(&self, mut routes: Vec<UncheckedRoute>) {
        if !self.wishes.keeps_numbers() {
            routes.retain(|route| !route.steps.is_empty());
            routes.sort_by_key(|route| route.day);
        }

        let plan = Plan::verified(&self.instance, routes).ok();
        self.verified().given = plan.filter(|plan| wishes::honours_pins(&self.wishes, &self.instance, plan));
    }

    /// Adds what only the job knows: how much has moved since its `start_from`, and which wishes are unmet.
    fn annotated(&self, mut plan: Plan) -> Plan {
        let moved =
            self.start_from.as_ref().map(|routes| EarlierPlan::new(&self.instance, routes).moved(&plan));
        if let Some(shape) = &mut plan.shape {
            shape.moved = moved;
        }
        plan.warnings = wishes::warnings(&self.wishes, &plan);
        plan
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
        let mut sample = Sample::default();
        let mut verified = self.verified();
        let earlier = verified.best();

        if let Some(given) = verified.given.take()
            && (self.wishes.is_empty() || verified.plans.is_empty())
        {
            verified.admit(&self.instance, self.objective(), self.annotated(given), &mut sample);
        }

        // Under wishes each plan of the solver replaces the one before, which its first, fresh plan must not do.
        let is_warm = self.is_warm.load(Ordering::Acquire);
        let holds_back = !self.wishes.is_empty() && !verified.plans.is_empty() && !is_warm;
        let improvements = if holds_back { Vec::new() } else { self.take_best(&mut verified, &mut sample)? };

        if let Some(latest) = verified.best()
            && Some(latest) != earlier
        {
            sample.points = self.trace(&improvements, earlier, latest, verified.lower_bound());
        }

        if let Some(certificate) = self.certificate()
            && Some(certificate.lower_bound) > verified.lower_bound()
        {
            verified.bound = Some(certificate.bound());
            sample.certificate = Some(certificate);

            if let Some(best) = verified.best() {
                let figures = best.with_bound(verified.lower_bound());
                sample.points.push(TracePoint::new(self.elapsed(), self.iterations(), figures));
            }
        }
        Ok(sample)
    }

    /// Verifies the solver's new solutions, and returns the improvements that led to them.
    fn take_best(
        &self,
        verified: &mut Verified,
        sample: &mut Sample,
    ) -> Result<Vec<Improvement>, SolveError> {
        let mut slot = self.progress.slot();
        let best = slot.best.clone();
        let improvements = std::mem::take(&mut slot.improvements);
        drop(slot);

        let seen = std::mem::replace(&mut verified.seen, best.iter().map(|&(score, _)| score).collect());
        for (score, solution) in best.iter().filter(|(score, _)| !seen.contains(score)) {
            let Some(network) = self.network.get() else { break };
            let plan = self.annotated(network.plan(solution, *score).map_err(SolveError::Internal)?);

            if self.wishes.is_empty() {
                verified.admit(&self.instance, self.objective(), plan, sample);
            } else {
                verified.replace(plan, sample);
            }
        }
        Ok(improvements)
    }

    /// The points from the `earlier` best plan to the `latest`.
    fn trace(
        &self,
        improvements: &[Improvement],
        earlier: Option<Figures>,
        latest: Figures,
        lower_bound: Option<Amount>,
    ) -> Vec<TracePoint> {
        let latest = latest.with_bound(lower_bound);
        let (Some((last, before)), Some(network)) = (improvements.split_last(), self.network.get()) else {
            return vec![TracePoint::new(self.elapsed(), self.iterations(), latest)];
        };

        let mut points = Vec::new();
        for improvement in before {
            let figures = network.figures(improvement.score).with_bound(lower_bound);
            let is_news = if self.wishes.is_empty() {
                earlier.is_none_or(|earlier| !self.objective().covers_plan(earlier, figures))
            } else {
                // What the solver had before it was given an earlier plan was never the job's best.
                earlier.is_none() || self.resumed.is_empty() && self.start_from.is_none()
            };
            if is_news {
                points.push(TracePoint::new(improvement.elapsed, improvement.iteration, figures));
            }
        }

        // The last improvement is the plan that was just verified, whose true figures are known.
        points.push(TracePoint::new(last.elapsed, last.iteration, latest));
        points
    }

    /// The figures of the best solution so far, not yet verified, and the size of the front.
    pub fn glance(&self) -> Option<(Figures, usize)> {
        let slot = self.progress.slot();
        let figures = self.network.get()?.figures(slot.best.first()?.0);
        let plans = slot.best.len();
        drop(slot);

        let bound = self.bounding.as_ref().and_then(|bounding| bounding.bound());
        Some((figures.with_bound(bound.map(|bound| bound.lower_bound)), plans))
    }

    /// The best plans as of the last sample, cheapest first.
    pub fn plans(&self) -> Vec<Arc<Plan>> {
        self.verified().plans.clone()
    }

    /// The lower bound as of the last sample.
    pub fn bound(&self) -> Option<Bound> {
        self.verified().bound.clone()
    }

    /// The best proof that this run has found.
    pub fn certificate(&self) -> Option<Arc<Certificate>> {
        self.bounding.as_ref()?.certificate()
    }

    /// Like `plans`, with the lower bound and the gap written into each.
    pub fn plans_with_bound(&self) -> Vec<Arc<Plan>> {
        let mut plans = self.plans();
        if let Some(bound) = self.bound() {
            for plan in &mut plans {
                bound.mark(Arc::make_mut(plan));
            }
        }
        plans
    }

    /// Runs to the end on this thread's behalf, and gives the best plans.
    pub fn finish(&self) -> Result<Finished, SolveError> {
        let reason = self.execute(self.spec.threads)?;
        let trace = self.sample()?.points;
        Ok(Finished { reason, plans: self.plans_with_bound(), trace })
    }
}
