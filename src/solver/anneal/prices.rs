//! What it costs to break the limits on load and on route cost. Letting the search break them, at a price,
//! opens paths between plans whose routes are all full.

use super::routes::Totals;
use crate::network::{Cost, Load, Problem};

/// Prices are reviewed after this many iterations.
const REVIEW_PERIOD: u32 = 256;

/// At first a typical task's worth of excess costs this many typical drives, which keeps most states feasible.
const FIRST_PRICE: f64 = 5.0;
/// The share of states that should keep a limit at the end of a cooling, where the best plans are found.
const COLD_SHARE: f64 = 0.3;
/// That share falls by this power of the heat, to about a tenth at the start, so that full routes trade freely.
const SHARE_BY_HEAT: f64 = -0.3;
const HOT_SHARE: f64 = 0.1;
/// The share for strict prices. With fewer, long routes end several percent worse.
const STRICT_SHARE: f64 = 0.5;
/// How far a review moves a price. Larger steps make it swing.
const STEP: f64 = 0.015;
/// After this many reviews in a row that saw the limit never kept, the step grows by `HASTE` with each.
/// A young search waits only a tenth of its age, or a short one would end before its prices were right.
const PATIENCE: u32 = 10;
const HASTE: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Prices {
    overload: Price,
    overrun: Price,
    iterations: u64,
    is_strict: bool,
}

#[derive(Clone, Copy)]
struct Price {
    /// Of one unit of excess.
    value: f64,
    first: f64,
    /// Iterations since the last review that ended within the limit.
    kept: u32,
    /// Reviews in a row without one such iteration.
    failures: u32,
}

impl Prices {
    /// `scale` is the size of a typical change in cost.
    pub fn new(problem: &Problem, scale: f64) -> Self {
        let mean_demand = (problem.demands.iter().sum::<Load>() as f64
            / (problem.task_count() * problem.days) as f64)
            .max(1.0);
        let price = |value| Price { value, first: value, kept: 0, failures: 0 };
        Self {
            overload: price(FIRST_PRICE * scale / mean_demand),
            overrun: price(FIRST_PRICE),
            iterations: 0,
            is_strict: false,
        }
    }

    /// For short searches that must each end within the limits, and would open routes to get there.
    pub fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    /// The cost with the penalties.
    pub fn value(&self, totals: Totals) -> f64 {
        totals.cost as f64
            + self.overload.value * totals.overload as f64
            + self.overrun.value * totals.overrun as f64
    }

    #[inline]
    pub fn of_load(&self, problem: &Problem, load: Load) -> f64 {
        self.overload.value * (load - problem.capacity).max(0) as f64
    }

    /// What adding `more` to a route's `load` adds to its penalty.
    #[inline]
    pub fn of_more_load(&self, problem: &Problem, load: Load, more: Load) -> f64 {
        self.overload.value * (load + more - problem.capacity).max(0).min(more) as f64
    }

    #[inline]
    pub fn of_cost(&self, problem: &Problem, cost: Cost) -> f64 {
        self.overrun.value * (cost - problem.max_route_cost).max(0) as f64
    }

    /// Counts an iteration, and now and then moves each price toward keeping its limit often enough.
    /// `heat` is the temperature as a multiple of the last one.
    pub fn observe(&mut self, totals: Totals, heat: f64) {
        self.overload.kept += u32::from(totals.overload == 0);
        self.overrun.kept += u32::from(totals.overrun == 0);
        self.iterations += 1;
        if self.iterations.is_multiple_of(REVIEW_PERIOD.into()) {
            let (wanted, patience) = match self.is_strict {
                true => (STRICT_SHARE, 0),
                false => (
                    (COLD_SHARE * heat.powf(SHARE_BY_HEAT)).clamp(HOT_SHARE, COLD_SHARE),
                    (self.iterations / u64::from(10 * REVIEW_PERIOD)).min(PATIENCE.into()) as u32,
                ),
            };
            for price in [&mut self.overload, &mut self.overrun] {
                let share = f64::from(std::mem::take(&mut price.kept)) / f64::from(REVIEW_PERIOD);
                price.failures = if share == 0.0 { price.failures + 1 } else { 0 };
                // Saving a whole route can make overload pay at any ordinary price, so a stuck search hurries.
                let haste = 1.0 + HASTE * f64::from(price.failures.saturating_sub(patience));
                price.multiply((STEP * haste * (1.0 - share / wanted).max(-3.0)).exp());
            }
        }
    }

    /// Raises the price of each limit that is broken.
    pub fn press(&mut self, totals: Totals, factor: f64) {
        self.overload.multiply(if totals.overload > 0 { factor } else { 1.0 });
        self.overrun.multiply(if totals.overrun > 0 { factor } else { 1.0 });
    }
}

impl Price {
    /// The floor lets a price that was long unneeded recover soon; the ceiling keeps costs from vanishing
    /// in its rounding error.
    fn multiply(&mut self, factor: f64) {
        self.value = (self.value * factor).clamp(self.first * 1e-2, self.first * 1e7);
    }
}
