//! The running totals that exports show beside each step.

use crate::model::{Amount, Pass};

/// Where a route stands after a step.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// So far, with the vehicle's fixed cost and cost factor.
    pub cost: Amount,
    /// On board, over all compartments.
    pub load: Amount,
    /// On board, by compartment. It is empty unless they have names.
    pub cargo: Vec<Amount>,
    /// The step's own, if it goes along a street.
    pub pass: Option<Pass>,
    /// When the step starts, after any turn and any waiting. `None` unless the streets have times.
    pub start_s: Option<Amount>,
    pub end_s: Option<Amount>,
    /// Just before this step.
    pub waiting_s: Amount,
    /// So far. `None` unless the streets have lengths.
    pub length_m: Option<Amount>,
}
