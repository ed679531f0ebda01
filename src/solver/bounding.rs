//! The search for a lower bound beside the search for plans, on the same threads.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::bound::Prover;
use super::progress::{Progress, Proven, StopReason};
use super::spec::Spec;
use crate::model::{Amount, Bound, Certificate, Instance};
use crate::network::{Network, Wishes};

/// With one thread, the bound gets this share of the time for as long as it rises quickly.
const SHARE_OF_ONLY_THREAD: f64 = 0.35;
/// With more, it has one of them meanwhile, for at most this share of the time.
const SHARE_OF_OWN_THREAD: f64 = 0.75;
/// After that it holds the solver up for this share of the time, divided by the threads that then wait.
const LATER_SHARE: f64 = 0.1;
const LONGEST_ARREARS: Duration = Duration::from_secs(2);

pub struct Bounding {
    instance: Arc<Instance>,
    target_gap: Option<f64>,
    seed: u64,
    /// What the job asks beyond the instance. The gap includes its price, so it counts as relaxed.
    wishes: Vec<String>,
    /// Locked for as long as a round takes.
    work: Mutex<Work>,
    best: Mutex<Best>,
}

#[derive(Default)]
struct Work {
    prover: Option<Prover>,
    used: Duration,
    /// The job's time before which the solver does not lend its thread again.
    next_turn: Duration,
    has_slowed: bool,
    is_over: bool,
}

#[derive(Default)]
struct Best {
    /// It may be an earlier attempt's, whose certificate is in the store.
    bound: Option<Bound>,
    certificate: Option<Arc<Certificate>>,
}

/// What one run of the bound works with.
#[derive(Clone, Copy)]
struct Turn<'a> {
    progress: &'a Progress,
    network: &'a Network,
    /// The time that the bound has in all.
    budget: Duration,
}

impl Bounding {
    pub fn new(instance: Arc<Instance>, spec: &Spec, wishes: &Wishes, earlier: Option<Bound>) -> Self {
        let best = Mutex::new(Best { bound: earlier, certificate: None });
        Self {
            instance,
            target_gap: spec.target_gap,
            seed: spec.seed,
            wishes: names_of(wishes),
            work: Mutex::default(),
            best,
        }
    }

    pub fn bound(&self) -> Option<Bound> {
        locked(&self.best).bound.clone()
    }

    /// The proof of `bound`, unless that is an earlier attempt's.
    pub fn certificate(&self) -> Option<Arc<Certificate>> {
        locked(&self.best).certificate.clone()
    }

    /// Runs `solve`, and raises the bound meanwhile. It must be called in the job's pool.
    pub fn beside(
        self: &Arc<Self>,
        progress: &Progress,
        network: &Arc<Network>,
        solve: impl FnOnce() + Send,
    ) {
        if let Some(earlier) = self.bound() {
            self.announce(progress, network, earlier.lower_bound);
        }

        let threads = rayon::current_num_threads();
        let share = if threads > 1 { SHARE_OF_OWN_THREAD } else { SHARE_OF_ONLY_THREAD };
        let time = progress.limits.time.unwrap_or(progress.limits.usual_time);
        let budget = time.saturating_sub(progress.elapsed()).mul_f64(share);
        let turn = Turn { progress, network, budget };

        let bounding = self.clone();
        let shared_network = network.clone();
        progress.between_iterations(Box::new(move |progress| {
            bounding.borrow_thread(Turn { progress, network: &shared_network, budget }, threads);
        }));

        let search = || {
            let _guard = StopIfPlanless(progress);
            solve();
        };
        let while_quick = || {
            let mut work = locked(&self.work);
            while threads > 1 && !work.has_slowed && self.round(&mut work, turn) {}
        };
        rayon::join(search, while_quick);

        // A solver that has nothing more to try leaves the bound its time.
        while self.round(&mut locked(&self.work), turn) {}
        self.wrap_up(turn);
    }

    /// Makes the rounds that are due between two iterations of the solver, once that has a plan.
    fn borrow_thread(&self, turn: Turn<'_>, threads: usize) {
        // The lock is taken while the bound has a thread of its own.
        let Ok(mut work) = self.work.try_lock() else { return };
        let is_waiting_for_thread = threads > 1 && !work.has_slowed;
        if is_waiting_for_thread || turn.progress.slot().best.is_empty() {
            return;
        }

        while work.next_turn <= turn.progress.elapsed() {
            let used = work.used;
            if !self.round(&mut work, turn) {
                return;
            }
            let share = if work.has_slowed { LATER_SHARE / threads as f64 } else { SHARE_OF_ONLY_THREAD };
            let rest = (work.used - used).div_f64(share);

            // Turns that were missed long ago are not made up for.
            let earliest = turn.progress.elapsed().saturating_sub(LONGEST_ARREARS);
            work.next_turn = work.next_turn.max(earliest) + rest;
        }
    }

    /// Makes one round, unless the job or the bound is at its end.
    fn round(&self, work: &mut Work, turn: Turn<'_>) -> bool {
        if work.is_over || turn.progress.interrupted() {
            return false;
        }
        let started = Instant::now();
        let spent = work.used.div_duration_f64(turn.budget.max(Duration::from_millis(1)));

        let prover = work.prover.get_or_insert_with(|| Prover::new(&self.instance, self.seed, 1));
        self.keep(turn, prover.round(spent, &|| turn.progress.interrupted()));
        work.has_slowed |= prover.has_slowed();

        if prover.is_over() || spent >= 1.0 {
            self.keep(turn, prover.certify());
            work.is_over = true;
            work.prover = None;
        }
        work.used += started.elapsed();
        true
    }

    /// Proves what the last rounds have gained. Even the shortest job gets a bound, unless it is cancelled.
    fn wrap_up(&self, turn: Turn<'_>) {
        let mut work = locked(&self.work);
        let stands = matches!(
            turn.progress.stop_reason(),
            Some(StopReason::Cancelled | StopReason::Optimal | StopReason::TargetGap)
        );
        if work.is_over || stands {
            return;
        }

        let mut prover = work.prover.take().unwrap_or_else(|| Prover::new(&self.instance, self.seed, 1));
        self.keep(turn, prover.certify());
    }

    fn keep(&self, turn: Turn<'_>, certificate: Option<Certificate>) {
        let Some(mut certificate) = certificate else { return };
        certificate.relaxed.extend_from_slice(&self.wishes);
        let lower_bound = certificate.lower_bound;

        let mut best = locked(&self.best);
        if best.bound.as_ref().is_some_and(|known| known.lower_bound >= lower_bound) {
            return;
        }
        *best = Best { bound: Some(certificate.bound()), certificate: Some(Arc::new(certificate)) };
        drop(best);

        self.announce(turn.progress, turn.network, lower_bound);
    }

    /// Tells the search at which costs it may stop.
    fn announce(&self, progress: &Progress, network: &Network, lower_bound: Amount) {
        let within_gap = |gap: f64| {
            // The margin keeps rounding from stopping a search at a gap just above the target.
            let cost = Amount::from_f64(lower_bound.to_f64() / (1.0 - gap) * (1.0 - 1e-12));
            network.cost_within(cost.max(lower_bound))
        };
        let proven =
            Proven { optimal: network.cost_within(lower_bound), within_gap: self.target_gap.map(within_gap) };
        progress.prove(&network.problem, proven);
    }
}

/// The job's fields that these wishes come from.
fn names_of(wishes: &Wishes) -> Vec<String> {
    let fields = [
        ("compact", wishes.compact.is_some()),
        ("balance", wishes.balance.is_some()),
        ("routes", wishes.routes.is_some()),
        ("keep", wishes.keep.is_some()),
        ("pins", !wishes.pins.is_empty()),
        ("locked_routes", !wishes.locked.is_empty()),
    ];
    fields.into_iter().filter(|&(_, is_given)| is_given).map(|(name, _)| name.into()).collect()
}

/// Keeps a solver that has failed from waiting for the bound.
struct StopIfPlanless<'a>(&'a Progress);

impl Drop for StopIfPlanless<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() || self.0.slot().best.is_empty() {
            self.0.stop(StopReason::Completed);
        }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
