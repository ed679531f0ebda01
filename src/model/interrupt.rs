//! Ends long work that nobody waits for any more.
//!
//! Loops over an input call [`checkpoint`]. Once the flag of the [`Interrupt`] that runs them is raised, that call
//! unwinds to [`Interrupt::run`], as a cancelled query does in rust-analyzer. So no function in between can
//! return a partial result. Outside `Interrupt::run`, as in the command and the solvers, a checkpoint does nothing.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    /// The flag of the work that this thread is doing.
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

/// A flag that another thread raises to end some work. Clones share it.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

/// What a checkpoint unwinds with, to tell it from a panic.
struct Interrupted;

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Does the work on this thread. `None` if it was stopped at a checkpoint.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = CURRENT.replace(Some(self.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);

        match outcome {
            Ok(result) => Some(result),
            Err(payload) if payload.is::<Interrupted>() => None,
            Err(panic) => resume_unwind(panic),
        }
    }
}

/// Leaves the current work if it was told to stop. It is cheap enough to call for each street or step.
pub fn checkpoint() {
    if CURRENT.with_borrow(|interrupt| interrupt.as_ref().is_some_and(Interrupt::is_raised)) {
        resume_unwind(Box::new(Interrupted));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_ends_at_the_first_checkpoint_after_the_flag_is_raised() {
        let interrupt = Interrupt::default();
        let mut done = 0;

        let result = interrupt.run(|| {
            for round in 1..=10 {
                checkpoint();
                done = round;
                if round == 3 {
                    interrupt.raise();
                }
            }
        });

        assert_eq!((result, done), (None, 3));
        // The thread's next work is not affected.
        checkpoint();
    }

    #[test]
    #[should_panic(expected = "a real fault")]
    fn a_panic_is_not_taken_for_an_interrupt() {
        Interrupt::default().run(|| panic!("a real fault"));
    }
}
