//! The link between a solver and whoever runs it: the budget, the stop flag, and the slot that holds the
//! best solutions. The solver never waits on it.

use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::objective::Objective;
use crate::network::{Cost, Problem, Score, Solution};

/// Where a plan's shape has a price, the share of the budget before which no plan meets the target cost.
const SHAPING_SHARE: f64 = 0.1;

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// Its time was up.
    TimeLimit,
    /// It had made all its iterations.
    MaxIterations,
    /// It had gone too long without a better plan.
    Stall,
    /// A plan was cheap enough.
    TargetCost,
    /// The algorithm had nothing more to try.
    Completed,
    /// It was told to stop.
    Cancelled,
    /// A plan was proven to be within the target gap.
    TargetGap,
    /// A plan was proven to be the cheapest.
    Optimal,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Option<Duration>,
    pub iterations: Option<u64>,
    pub stall: Option<Duration>,
    /// What to plan for when neither time nor iterations are limited.
    pub usual_time: Duration,
    /// The search is then meant to end long before its other limits.
    pub has_target_gap: bool,
}

/// The moment at which the best solution improved.
#[derive(Clone, Copy, Debug)]
pub struct Improvement {
    pub elapsed: Duration,
    pub iteration: u64,
    pub score: Score,
}

/// The costs at which a lower bound lets the search stop.
#[derive(Clone, Copy)]
pub struct Proven {
    pub optimal: Cost,
    /// `None` without a target gap.
    pub within_gap: Option<Cost>,
}

/// The work on a lower bound, which borrows the solver's thread.
pub type Interlude = Box<dyn Fn(&Progress) + Send + Sync>;

#[derive(Default)]
pub struct Slot {
    /// The solutions that no other covers, cheapest first: one, unless the objective gives a front.
    pub best: Vec<(Score, Arc<Solution>)>,
    /// Those since the slot was last sampled.
    pub improvements: Vec<Improvement>,
    proven: Option<Proven>,
}

pub struct Progress {
    pub limits: Limits,
    pub objective: Objective,
    started: Instant,
    /// Time that earlier attempts used.
    head_start: Duration,
    iterations: AtomicU64,
    improved_at_ms: AtomicU64,
    target: AtomicI64,
    /// The fewest extra vehicles that would have made some solution fit.
    shortage: AtomicU64,
    stop: OnceLock<StopReason>,
    slot: Mutex<Slot>,
    interlude: OnceLock<Interlude>,
}

impl Progress {
    pub fn new(
        limits: Limits,
        objective: Objective,
        started: Instant,
        head_start: Duration,
        iterations: u64,
    ) -> Self {
        Self {
            limits,
            objective,
            started,
            head_start,
            iterations: iterations.into(),
            improved_at_ms: 0.into(),
            target: Cost::MIN.into(),
            shortage: u64::MAX.into(),
            stop: OnceLock::new(),
            slot: Mutex::default(),
            interlude: OnceLock::new(),
        }
    }

    /// Marks the end of preparation, which does not count as stalling.
    pub fn begin(&self, target: Option<Cost>) {
        self.target.store(target.unwrap_or(Cost::MIN), Relaxed);
        self.improved_at_ms.store(self.elapsed().as_millis() as u64, Relaxed);
    }

    pub fn elapsed(&self) -> Duration {
        self.head_start + self.started.elapsed()
    }

    pub fn iterations(&self) -> u64 {
        self.iterations.load(Relaxed)
    }

    pub fn iterations_left(&self) -> u64 {
        self.limits.iterations.map_or(u64::MAX, |limit| limit.saturating_sub(self.iterations()))
    }

    /// The iterations of each thread's next round: `wanted`, or fewer where a limit on iterations is near or
    /// too small to leave fifty steps of cooling.
    pub fn share_out(&self, wanted: u64, threads: usize) -> Vec<u64> {
        let threads = threads as u64;
        let step = self.limits.iterations.map_or(u64::MAX, |limit| limit.div_ceil(50));

        let total = (wanted * threads).min(step).min(self.iterations_left());
        (0..threads).map(|thread| (total + threads - 1 - thread) / threads).collect()
    }

    pub fn count(&self, iterations: u64) {
        self.iterations.fetch_add(iterations, Relaxed);
    }

    /// The share of the budget that is used. Without a limit on time or iterations it goes past 1.
    pub fn spent(&self) -> f64 {
        let of_time = |limit: Duration| self.elapsed().div_duration_f64(limit);
        let of_iterations = |limit: u64| self.iterations() as f64 / limit as f64;

        match (self.limits.time, self.limits.iterations) {
            (Some(time), Some(iterations)) => of_time(time).max(of_iterations(iterations)),
            (None, Some(iterations)) => of_iterations(iterations),
            (time, None) => of_time(time.unwrap_or(self.limits.usual_time)),
        }
    }

    /// Notes that a solution would fit with about this many more vehicles.
    pub fn note_shortage(&self, vehicles: usize) {
        self.shortage.fetch_min(vehicles as u64, Relaxed);
    }

    pub fn shortage(&self) -> Option<usize> {
        let vehicles = self.shortage.load(Relaxed);
        (vehicles < u64::MAX).then_some(vehicles as usize)
    }

    /// The first reason stands.
    pub fn stop(&self, reason: StopReason) {
        self.stop.get_or_init(|| reason);
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        self.stop.get().copied()
    }

    /// Only cancelling cuts short the work on a first plan: a late plan is better than none.
    pub fn cancelled(&self) -> bool {
        self.stop_reason() == Some(StopReason::Cancelled)
    }

    /// Whether to drop the work in hand. Cheap enough to ask every few microseconds.
    pub fn interrupted(&self) -> bool {
        if self.stop.get().is_none() {
            let elapsed = self.elapsed();
            let idle = elapsed.saturating_sub(Duration::from_millis(self.improved_at_ms.load(Relaxed)));
            if self.limits.time.is_some_and(|limit| elapsed >= limit) {
                self.stop(StopReason::TimeLimit);
            } else if self.limits.stall.is_some_and(|limit| idle >= limit) {
                self.stop(StopReason::Stall);
            }
        }
        self.stop.get().is_some()
    }

    /// Whether the search is over; to be asked between iterations.
    pub fn finished(&self) -> bool {
        if self.iterations_left() == 0 {
            self.stop(StopReason::MaxIterations);
        }
        if let Some(interlude) = self.interlude.get() {
            interlude(self);
        }
        self.interrupted()
    }

    /// Has `finished` run this each time.
    pub fn between_iterations(&self, interlude: Interlude) {
        self.interlude.get_or_init(|| interlude);
    }

    /// Whether a lower bound runs beside the search, which could prove a plan optimal.
    pub fn has_bound(&self) -> bool {
        self.interlude.get().is_some()
    }

    /// Takes note of a higher lower bound.
    pub fn prove(&self, problem: &Problem, proven: Proven) {
        let mut slot = self.slot();
        slot.proven = Some(proven);

        if let Some(&(score, _)) = slot.best.first() {
            self.stop_if_good_enough(problem, score, slot.proven);
        }
    }

    /// Keeps a solution that no known one covers. `solution` is called only if it would be kept, and gives
    /// nothing if it turns out to break a rule.
    pub fn offer(&self, problem: &Problem, score: Score, solution: impl FnOnce() -> Option<Solution>) {
        let is_covered =
            |slot: &Slot| slot.best.iter().any(|&(known, _)| self.objective.covers(known, score));
        if is_covered(&self.slot()) {
            return;
        }
        // Building a large solution takes a while, in which others must be able to read the slot.
        let Some(solution) = solution() else { return };
        let mut slot = self.slot();
        if is_covered(&slot) {
            return;
        }

        slot.best.retain(|&(known, _)| !self.objective.covers(score, known));
        let place = slot.best.partition_point(|(known, _)| known.cost < score.cost);
        slot.best.insert(place, (score, Arc::new(solution)));
        let elapsed = self.elapsed();
        self.improved_at_ms.store(elapsed.as_millis() as u64, Relaxed);
        if place == 0 {
            slot.record(Improvement { elapsed, iteration: self.iterations(), score });
        }
        self.stop_if_good_enough(problem, score, slot.proven);
    }

    fn stop_if_good_enough(&self, problem: &Problem, score: Score, proven: Option<Proven>) {
        // A front is not complete just because its cheapest plan cannot be beaten.
        let is_front = self.objective == Objective::CostAndMakespan;
        let reason = match proven {
            Some(Proven { optimal, .. }) if score.cost <= optimal && !is_front => StopReason::Optimal,
            Some(Proven { within_gap: Some(cost), .. }) if score.cost <= cost => StopReason::TargetGap,
            _ if score.cost <= self.target.load(Relaxed) => StopReason::TargetCost,
            _ => return,
        };

        let fleet_is_settled =
            self.objective != Objective::VehiclesThenCost || score.vehicles <= problem.fewest_vehicles();

        // A first plan is often cheap enough, and far from the shape that was asked for.
        let is_shaped = score.unmet == 0 && (score.preference == 0 || self.spent() >= SHAPING_SHARE);
        if score.shortfall == 0 && fleet_is_settled && is_shaped {
            self.stop(reason);
        }
    }

    /// Still usable after a solver has panicked, since no update leaves it half done.
    pub fn slot(&self) -> MutexGuard<'_, Slot> {
        self.slot.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Slot {
    /// Keeps points at least 10 ms and 1% of the time so far apart, and always the latest.
    fn record(&mut self, latest: Improvement) {
        let spacing = (latest.elapsed / 100).max(Duration::from_millis(10));
        if let [.., before, last] = self.improvements[..]
            && last.elapsed < before.elapsed + spacing
        {
            self.improvements.pop();
        }
        self.improvements.push(latest);
    }
}
