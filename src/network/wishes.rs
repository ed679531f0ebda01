//! What a job asks of its plan's shape, in the instance's own terms.

use crate::model::{Amount, PartialRoute, UncheckedRoute, Work};

/// Routes are named by their index in `earlier`.
#[derive(Clone, Default)]
pub struct Wishes {
    /// How strongly each route keeps to a district. 1 is the usual strength.
    pub compact: Option<f64>,
    /// The most imbalance that is wanted.
    pub balance: Option<f64>,
    /// On each working day.
    pub routes: Option<usize>,
    pub keep: Option<Keep>,
    /// The plan that `keep`, `pins` and `locked` refer to.
    pub earlier: Vec<PartialRoute>,
    pub pins: Vec<(Work, usize)>,
    /// Each with all its steps.
    pub locked: Vec<(usize, UncheckedRoute)>,
}

/// What a service pays for changing its route or its day.
#[derive(Clone, Copy)]
pub enum Keep {
    Usual,
    Price(Amount),
}

impl Wishes {
    pub fn is_empty(&self) -> bool {
        self.compact.is_none() && self.balance.is_none() && self.routes.is_none() && !self.keeps_numbers()
    }

    /// Whether routes keep the numbers and the vehicle types that they have in `earlier`.
    pub fn keeps_numbers(&self) -> bool {
        self.keep.is_some() || !self.pins.is_empty() || !self.locked.is_empty()
    }
}
