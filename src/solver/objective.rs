//! What makes one plan better than another.

use serde::Serialize;
use utoipa::ToSchema;

use crate::model::Figures;
use crate::network::Score;

/// What to minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// The cost of all routes.
    Cost,
    /// The most routes on one day, and then the cost.
    VehiclesThenCost,
    /// Keeps every plan that no other beats on both.
    CostAndMakespan,
}

impl Objective {
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("cost", Self::Cost),
        ("vehicles_then_cost", Self::VehiclesThenCost),
        ("cost_and_makespan", Self::CostAndMakespan),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// Whether having `one` makes `other` needless.
    pub(crate) fn covers(self, one: Score, other: Score) -> bool {
        self.covers_triple(
            (one.vehicles, one.cost, one.makespan),
            (other.vehicles, other.cost, other.makespan),
        )
    }

    /// The same for verified plans.
    pub(crate) fn covers_plan(self, one: Figures, other: Figures) -> bool {
        self.covers_triple(
            (one.vehicles, one.cost, one.makespan),
            (other.vehicles, other.cost, other.makespan),
        )
    }

    fn covers_triple<T: Ord>(self, (vehicles, cost, makespan): (usize, T, T), other: (usize, T, T)) -> bool {
        match self {
            Self::Cost => cost <= other.1,
            Self::VehiclesThenCost => (vehicles, cost) <= (other.0, other.1),
            Self::CostAndMakespan => cost <= other.1 && makespan <= other.2,
        }
    }
}
