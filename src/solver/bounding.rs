//! The search for a lower bound beside the search for plans, on the same threads.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::bound::Prover;
use super::progress::{Progress, Proven, StopReason};
use crate::model::{Amount, Bound, Certificate, Instance};
use crate::network::Network;

/// With one thread, the bound gets this share of the time until it has nothing more to try.
const SHARE_OF_ONLY_THREAD: f64 = 0.35;
/// With more, it has one of them for this share of the time. The last of the cooling then has them all.
const SHARE_OF_OWN_THREAD: f64 = 0.75;

pub struct Bounding {
    instance: Arc<Instance>,
    target_gap: Option<f64>,
    seed: u64,
    /// Locked for as long as a round takes.
    work: Mutex<Work>,
    best: Mutex<Best>,
}

#[derive(Default)]
struct Work {
    prover: Option<Prover>,
    used: Duration,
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
    pub fn new(instance: Arc<Instance>, target_gap: Option<f64>, seed: u64, earlier: Option<Bound>) -> Self {
        let best = Mutex::new(Best { bound: earlier, certificate: None });
        Self { instance, target_gap, seed, work: Mutex::default(), best }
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

        let has_own_thread = rayon::current_num_threads() > 1;
        let share = if has_own_thread { SHARE_OF_OWN_THREAD } else { SHARE_OF_ONLY_THREAD };
        let time = progress.limits.time.unwrap_or(progress.limits.usual_time);
        let turn = Turn { progress, network, budget: time.saturating_sub(progress.elapsed()).mul_f64(share) };

        if !has_own_thread {
            self.take_turns(progress, network.clone(), turn.budget);
        }

        // With one thread the second part runs after the first, on what a solver that ends early has left.
        let search = || {
            let _guard = StopIfPlanless(progress);
            solve();
        };
        rayon::join(search, || {
            self.work(turn, Duration::MAX);
            self.wrap_up(turn);
        });
    }

    /// Makes the solver lend its thread between iterations, once it has a plan.
    fn take_turns(self: &Arc<Self>, progress: &Progress, network: Arc<Network>, budget: Duration) {
        let bounding = self.clone();
        let started = Instant::now();

        progress.between_iterations(Box::new(move |progress| {
            if !progress.slot().best.is_empty() {
                let allowance = started.elapsed().mul_f64(SHARE_OF_ONLY_THREAD);
                bounding.work(Turn { progress, network: &network, budget }, allowance);
            }
        }));
    }

    /// Makes rounds until the bound has used `allowance` in all, or has nothing more to try.
    fn work(&self, turn: Turn<'_>, allowance: Duration) {
        let mut work = locked(&self.work);

        while !work.is_over && work.used < allowance && !turn.progress.interrupted() {
            let started = Instant::now();
            let spent = work.used.div_duration_f64(turn.budget.max(Duration::from_millis(1)));

            let prover = work.prover.get_or_insert_with(|| Prover::new(&self.instance, self.seed, 1));
            self.keep(turn, prover.round(spent, &|| turn.progress.interrupted()));

            let is_over = prover.is_over() || spent >= 1.0;
            if is_over {
                self.keep(turn, prover.certify());
            }

            work.used += started.elapsed();
            if is_over {
                work.is_over = true;
                work.prover = None;
            }
        }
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
        let Some(certificate) = certificate else { return };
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
