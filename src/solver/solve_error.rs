//! The ways in which a search can fail.

use crate::model::Faults;

/// Why a search gave no plan.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The options are wrong, or do not suit the instance.
    #[error(transparent)]
    Invalid(#[from] Faults),
    /// No plan that was found keeps within the fleet.
    #[error(
        "no plan was found that fits the fleet of {vehicles}, which is about {missing} too few; add vehicles, \
         raise their limits, give anneal more time, or set serve_what_fits to plan as much as fits. \
         If the job sets routes, that number is its fleet"
    )]
    #[non_exhaustive]
    NoPlanFits {
        /// The fleet's size.
        vehicles: usize,
        /// An estimate of how many more vehicles it would take.
        missing: usize,
    },
    /// A fault of arcroute itself.
    #[error("the solver failed: {0}; this is a fault of arcroute, so please report it")]
    Internal(String),
}
