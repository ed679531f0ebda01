//! Runs a search, and reports on it from the caller's thread.

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::SolveOptions;
use crate::formats;
use crate::model::{Amount, Certificate, Faults, Instance, Plan};
use crate::solver::{Resume, Run, SolveError, Spec, StopReason};

/// The time between two looks at the cancel flag.
const POLL: Duration = Duration::from_millis(20);
/// The shortest time between two reports.
const TICK: Duration = Duration::from_millis(100);
/// The pause after verifying plans is this many times as long, so that a city's plan leaves time to search.
const REST: u32 = 5;

/// Where a search stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The time since the search started.
    pub elapsed: Duration,
    /// The iterations of all threads together.
    pub iterations: u64,
    /// The share of the time or of the iterations that is used, from 0 to 1.
    pub spent: f64,
    /// The best plan so far; of a front, the cheapest. The evaluator has verified it.
    pub best: Option<&'a Plan>,
    /// Whether a better plan was found since the report before.
    pub improved: bool,
    /// The highest lower bound so far, if the options ask for one.
    pub lower_bound: Option<Amount>,
}

/// What a search found, and why it ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best plan, or a whole front from the cheapest. Only a cancelled search may have none.
    pub plans: Vec<Plan>,
    /// The limit that was reached.
    pub stop_reason: StopReason,
    /// The time that the search took.
    pub elapsed: Duration,
    /// The iterations of all threads together.
    pub iterations: u64,
    /// The proof of the plans' `lower_bound`, if the options ask for one.
    pub certificate: Option<Certificate>,
}

/// Searches until a limit is reached, and returns the best plan, or a whole front from the cheapest.
///
/// `options` is a JSON object with the solver's fields of a job spec: `algorithm`, `objective`,
/// `time_limit_s`, `max_iterations`, `stall_s`, `target_cost`, `bound`, `target_gap`, `compact`, `balance`,
/// `routes`, `seed`, `threads` and `params`.
/// `{}` takes every default. The list that is returned is never empty.
pub fn solve(instance: &Instance, options: &str) -> Result<Vec<Plan>, SolveError> {
    let document = formats::json::parse(options.as_bytes()).map_err(Faults::from)?;
    let spec = Spec::from_document(&document)?;

    let run = Run::new(Arc::new(instance.clone()), spec, Instant::now(), Resume::default())?;
    let plans = run.finish()?.plans;
    Ok(plans.into_iter().map(Arc::unwrap_or_clone).collect())
}

/// Like [`solve`], with typed options and reports of progress.
///
/// `on_progress` runs on the calling thread, at most ten times a second and once more at the end. The solver
/// has threads of its own and does not wait for it.
///
/// ```
/// use arcroute::{Cancel, SolveOptions};
///
/// let file = br#"{"depot": "a", "streets": [{"from": "a", "to": "b", "cost": 4, "demand": 1}]}"#;
/// let instance = arcroute::read(file)?;
///
/// let cancel = Cancel::new();
/// let options = SolveOptions::new().seed(7).cancel_with(&cancel);
/// let outcome = arcroute::solve_with(&instance, &options, |progress| {
///     if progress.best.is_some() {
///         cancel.cancel();
///     }
/// })?;
/// assert_eq!(outcome.plans[0].cost.to_f64(), 8.0);
/// # Ok::<(), arcroute::SolveError>(())
/// ```
pub fn solve_with(
    instance: &Instance,
    options: &SolveOptions,
    mut on_progress: impl FnMut(Progress<'_>),
) -> Result<Outcome, SolveError> {
    let started = Instant::now();
    let spec = options.spec()?;
    let threads = spec.threads;
    let run = &Run::new(Arc::new(instance.clone()), spec, started, options.resume()?)?;

    let stop_reason = std::thread::scope(|scope| {
        // Nothing is sent: the channel closes when the solver returns.
        let (solving, ended) = mpsc::channel::<()>();
        let solver = scope.spawn(move || {
            let _solving = solving;
            run.execute(threads)
        });

        let _guard = StopOnDrop(run);
        watch(run, options, &ended, &mut on_progress)?;
        solver.join().unwrap_or_else(|panic| resume_unwind(panic))
    })?;

    let improved = !run.sample()?.plans.is_empty();
    report(run, improved, &mut on_progress);

    Ok(Outcome {
        plans: run.plans_with_bound().into_iter().map(Arc::unwrap_or_clone).collect(),
        stop_reason,
        elapsed: run.elapsed(),
        iterations: run.iterations(),
        certificate: run.certificate().map(Arc::unwrap_or_clone),
    })
}

/// Reports progress and passes a cancel on, until the solver has returned.
fn watch(
    run: &Run,
    options: &SolveOptions,
    ended: &Receiver<()>,
    on_progress: &mut impl FnMut(Progress<'_>),
) -> Result<(), SolveError> {
    let mut next_report = Instant::now() + TICK;

    loop {
        if options.is_cancelled() {
            run.stop(StopReason::Cancelled);
        }
        if ended.recv_timeout(POLL) != Err(RecvTimeoutError::Timeout) {
            return Ok(());
        }

        let now = Instant::now();
        if now >= next_report {
            let improved = !run.sample()?.plans.is_empty();
            next_report = Instant::now() + TICK.max(now.elapsed() * REST);
            report(run, improved, on_progress);
        }
    }
}

fn report(run: &Run, improved: bool, on_progress: &mut impl FnMut(Progress<'_>)) {
    let plans = run.plans();
    on_progress(Progress {
        elapsed: run.elapsed(),
        iterations: run.iterations(),
        spent: run.spent(),
        best: plans.first().map(Arc::as_ref),
        improved,
        lower_bound: run.bound().map(|bound| bound.lower_bound),
    });
}

/// Keeps an error, or a panic in the callback, from waiting for the rest of the search.
struct StopOnDrop<'a>(&'a Run);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.stop(StopReason::Cancelled);
    }
}
