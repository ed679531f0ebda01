//! The algorithms by name, with what each can do.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::params::{Param, Params};
use super::{Objective, Solver, anneal, idmaens, maens, mard, path_scanning, rdg_maens, sahid};
use crate::model::{Instance, Serve, Street};

/// Every algorithm that a job can name.
pub static ALGORITHMS: &[Algorithm] = &[
    Algorithm {
        name: "auto",
        description: "The best algorithm for the instance, which today is always anneal.",
        ..anneal::ALGORITHM
    },
    anneal::ALGORITHM,
    path_scanning::ALGORITHM,
    maens::ALGORITHM,
    rdg_maens::RDG,
    rdg_maens::IRDG,
    sahid::ALGORITHM,
    mard::ALGORITHM,
    idmaens::PLAIN,
    idmaens::GROUPED,
];

/// An algorithm and what it supports.
#[derive(Serialize, ToSchema)]
pub struct Algorithm {
    pub name: &'static str,
    pub description: &'static str,
    pub objectives: &'static [Objective],
    /// The rules of an instance that it can honour.
    pub rules: &'static [Rule],
    pub params: &'static [Param],
    /// The iterations that it runs when a job sets no limit; `None` to go by time.
    #[serde(skip)]
    pub(super) own_length: OwnLength,
    #[serde(skip)]
    pub(super) solver: &'static dyn Solver,
}

type OwnLength = fn(&Params) -> Option<u64>;

/// A feature of an instance that an algorithm must know about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    Capacity,
    OneWay,
    ReverseCost,
    ServiceCost,
    Vehicles,
    MaxRouteCost,
    Periodic,
    /// A street's `serve`.
    Sides,
    /// Both sides of a street, on the same days of a horizon.
    PeriodicSides,
    Turns,
    /// `fleet.end_at` and `fleet.open_routes`.
    RouteEnd,
    /// A dump at the end of each route.
    LastDump,
    /// Dumps on the way, with several loads in a route.
    Dumps,
}

impl Rule {
    /// In an order that lets each algorithm take as many from the start as it supports.
    pub const ALL: &[Self] = &[
        Self::Capacity,
        Self::OneWay,
        Self::ReverseCost,
        Self::ServiceCost,
        Self::Vehicles,
        Self::Sides,
        Self::Turns,
        Self::RouteEnd,
        Self::LastDump,
        Self::Periodic,
        Self::PeriodicSides,
        Self::MaxRouteCost,
        Self::Dumps,
    ];
    /// What every algorithm supports, most of it because it is compiled into ways and travel.
    pub const BASIC: &[Self] = Self::ALL.split_at(9).0;
    pub const BASIC_AND_PERIODIC: &[Self] = Self::ALL.split_at(10).0;

    /// The rules that an instance uses.
    pub fn used_by(instance: &Instance) -> Vec<Self> {
        let any = |has: fn(&Street) -> bool| instance.streets.iter().any(has);
        let is_used = |rule: &Self| match rule {
            Self::Capacity => instance.fleet.capacity.is_some(),
            Self::OneWay => any(|street| street.one_way),
            Self::ReverseCost => any(|street| street.reverse_cost.is_some()),
            Self::ServiceCost => any(|street| street.service_cost.is_some()),
            Self::Vehicles => instance.fleet.vehicles.is_some(),
            Self::MaxRouteCost => instance.fleet.max_route_cost.is_some(),
            Self::Periodic => instance.horizon.is_some(),
            Self::Sides => any(|street| street.serve != Serve::Either),
            Self::PeriodicSides => instance.horizon.is_some() && any(|street| street.serve == Serve::Both),
            Self::Turns => !instance.turns.is_empty(),
            Self::RouteEnd => instance.end() != Some(&instance.depot),
            Self::LastDump => !instance.dumps.is_empty(),
            Self::Dumps => !instance.single_loads_suffice(),
        };
        Self::ALL.iter().copied().filter(is_used).collect()
    }
}

impl Algorithm {
    /// Whether its memory grows only with the network, and not with its square.
    pub fn scales(&self) -> bool {
        self.solver.scales()
    }
}

impl PartialEq for Algorithm {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Algorithm {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name)
    }
}
