//! The threads of one run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::solve_error::SolveError;

/// Each run has a pool of its own. In a shared one, a thread that waits for its job's other threads would pick
/// up a whole other job, and hold the first one up for as long as that takes.
pub fn in_own_pool<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T, SolveError> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "solver".into());
    let pool = builder.build().map_err(|error| SolveError::Internal(error.to_string()))?;

    catch_unwind(AssertUnwindSafe(|| pool.install(work))).map_err(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        SolveError::Internal(message.unwrap_or("it panicked").into())
    })
}
