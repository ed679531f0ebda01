//! Runs a search in the foreground: a progress bar on a terminal, and Ctrl-C to keep the best plan.

use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use tokio_util::sync::CancellationToken;

use super::Failure;
use crate::model::Figures;
use crate::solver::{Finished, Run, SolveError, StopReason};

/// The length of the bar for one search.
pub const STEPS: u64 = 1000;

pub struct Watcher {
    runtime: tokio::runtime::Runtime,
    interrupt: CancellationToken,
    pub bar: ProgressBar,
}

impl Watcher {
    pub fn new(searches: usize) -> Result<Self, Failure> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let style =
            ProgressStyle::with_template("{elapsed_precise} {bar:30} {percent:>3}% {prefix}{wide_msg}")?;

        let interrupt = CancellationToken::new();
        let signal = runtime.block_on(async { super::signals::shutdown() })?;
        let token = interrupt.clone();
        runtime.spawn(async move {
            signal.await;
            token.cancel();
        });
        Ok(Self { runtime, interrupt, bar: ProgressBar::new(searches as u64 * STEPS).with_style(style) })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.is_cancelled()
    }

    /// Runs other work, which is given a way to ask whether it should stop.
    pub fn until_interrupted<T: Send + 'static>(
        &self,
        work: impl FnOnce(&(dyn Fn() -> bool + Sync)) -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let interrupt = self.interrupt.clone();
        let task = self.runtime.spawn_blocking(move || work(&|| interrupt.is_cancelled()));
        Ok(self.runtime.block_on(task)?)
    }

    /// Runs the search to its end, and moves the bar on by one search.
    pub fn finish(&self, run: &Arc<Run>) -> Result<Finished, SolveError> {
        let start = self.bar.position();
        let searcher = run.clone();
        let mut search = self.runtime.spawn_blocking(move || searcher.finish());

        let result = self.runtime.block_on(async {
            loop {
                tokio::select! {
                    result = &mut search => break result,
                    () = tokio::time::sleep(Duration::from_millis(100)) => {}
                }
                if self.is_interrupted() {
                    run.stop(StopReason::Cancelled);
                }
                self.bar.set_position(start + (run.spent() * STEPS as f64) as u64);
                self.bar.set_message(match run.glance() {
                    None => "looking for a first plan".into(),
                    Some((Figures { cost, gap: Some(gap), .. }, 1)) => {
                        format!("cost {cost}, gap {:.2}%", 100.0 * gap)
                    }
                    Some((best, 1)) => format!("cost {}, {} vehicles", best.cost, best.vehicles),
                    Some((best, plans)) => format!("{plans} plans, from cost {}", best.cost),
                });
            }
        });

        self.bar.set_position(start + STEPS);
        result.map_err(|error| SolveError::Internal(error.to_string()))?
    }
}
