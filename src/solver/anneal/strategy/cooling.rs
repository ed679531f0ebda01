//! The fall of the temperature over a stretch of the budget.

use crate::solver::progress::Progress;

pub struct Cooling<'a> {
    progress: &'a Progress,
    hot: f64,
    cold: f64,
    /// Shares of the budget.
    start: f64,
    end: f64,
    first_iteration: u64,
    pub most_iterations: u64,
}

impl<'a> Cooling<'a> {
    /// Starts now, and ends at the share `end` of the budget or after `most_iterations`, whichever is first.
    pub fn new(progress: &'a Progress, hot: f64, cold: f64, end: f64, most_iterations: u64) -> Self {
        Self {
            progress,
            hot,
            cold,
            start: progress.spent(),
            end,
            first_iteration: progress.iterations(),
            most_iterations,
        }
    }

    /// Falls geometrically; `None` once the stretch is over.
    pub fn temperature(&self) -> Option<f64> {
        self.done().map(|done| self.temperature_at(done))
    }

    pub fn temperature_at(&self, done: f64) -> f64 {
        self.hot * (self.cold / self.hot).powf(done)
    }

    /// The share of the stretch that has passed; `None` once it is over.
    pub fn done(&self) -> Option<f64> {
        let by_budget = (self.progress.spent() - self.start) / (self.end - self.start);
        let by_iterations =
            (self.progress.iterations() - self.first_iteration) as f64 / self.most_iterations as f64;
        let done = by_budget.max(by_iterations);

        if self.start >= self.end || done >= 1.0 || self.progress.finished() {
            return None;
        }
        Some(done)
    }
}
