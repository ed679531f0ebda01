//! What makes one plan better than another.

use std::cmp::Ordering;

use serde::Serialize;
use strum::{IntoStaticStr, VariantArray};
use utoipa::ToSchema;

use crate::model::Figures;
use crate::network::Score;

/// What to minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema, IntoStaticStr, VariantArray)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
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
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    /// Whether having `one` makes `other` needless. Serving more comes before any objective, and so do the wanted
    /// number of routes and their balance.
    pub(crate) fn covers(self, one: Score, other: Score) -> bool {
        let needs = (one.shortfall, one.unmet).cmp(&(other.shortfall, other.unmet));
        if needs.is_ne() {
            return needs.is_lt();
        }

        let cost = (one.cost + one.preference).cmp(&(other.cost + other.preference));
        self.is_as_good(one.vehicles.cmp(&other.vehicles), cost, one.makespan.cmp(&other.makespan))
    }

    /// The same for verified plans that serve as much.
    pub(crate) fn covers_plan(self, one: Figures, other: Figures) -> bool {
        self.is_as_good(
            one.vehicles.cmp(&other.vehicles),
            one.cost.cmp(&other.cost),
            one.makespan.cmp(&other.makespan),
        )
    }

    fn is_as_good(self, vehicles: Ordering, cost: Ordering, makespan: Ordering) -> bool {
        match self {
            Self::Cost => cost.is_le(),
            Self::VehiclesThenCost => vehicles.then(cost).is_le(),
            Self::CostAndMakespan => cost.is_le() && makespan.is_le(),
        }
    }
}
