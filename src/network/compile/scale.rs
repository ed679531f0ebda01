//! Turns decimal amounts into the solvers' integers.

use crate::model::Amount;
use crate::network::problem::Problem;

/// One unit of a problem's costs, loads or times.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    billionths: i128,
    exact: bool,
}

impl Scale {
    /// The coarsest unit that measures all `amounts` exactly, or a coarser one if `largest` would
    /// otherwise count more than `room` units.
    pub fn fitting(amounts: impl Iterator<Item = Amount>, largest: Amount, room: i64) -> Self {
        let exact = amounts.map(Amount::billionths).fold(0, greatest_common_divisor).max(1);
        let needed = largest.billionths() / i128::from(room) + 1;
        Self { billionths: exact.max(needed), exact: needed <= exact }
    }

    /// Whether no amount was rounded.
    pub fn is_exact(self) -> bool {
        self.exact
    }

    /// For costs and demands. With limits rounded down, what fits in units also fits in truth.
    pub fn round_up(self, amount: Amount) -> i64 {
        self.round_down(Amount::from_billionths(amount.billionths() + self.billionths - 1))
    }

    pub fn round_down(self, amount: Amount) -> i64 {
        (amount.billionths() / self.billionths).min(Problem::UNLIMITED.into()) as i64
    }

    pub fn amount(self, units: i64) -> Amount {
        Amount::from_billionths(i128::from(units) * self.billionths)
    }
}

fn greatest_common_divisor(one: i128, other: i128) -> i128 {
    if other == 0 { one } else { greatest_common_divisor(other, one % other) }
}
