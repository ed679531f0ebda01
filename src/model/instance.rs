//! A street network with the work to be done on it.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Amount, Day, Horizon, Id};

/// A street network, a depot and a fleet. It serialises to the JSON instance format.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Instance {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    /// The node where routes start and end.
    pub(crate) depot: Id,
    #[schema(required = false)]
    pub(crate) fleet: Fleet,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) horizon: Option<Horizon>,
    pub(crate) streets: Vec<Street>,
    /// Positions, for maps.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) nodes: Vec<Node>,
}

/// The vehicles. Each limit is lifted when absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
pub struct Fleet {
    /// The most that one route may collect.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<Amount>,
    /// The most routes on one day.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicles: Option<usize>,
    /// The most that one route may cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_route_cost: Option<Amount>,
}

/// A stretch of road between two nodes.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Street {
    /// Default: the street's position in the list, from 1.
    #[schema(required = false)]
    pub id: Id,
    pub from: Id,
    pub to: Id,
    /// Driving it from `from` to `to`.
    pub cost: Amount,
    /// Driving it back. Default: `cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reverse_cost: Option<Amount>,
    /// Serving it, in place of driving it. Default: the driving cost in that direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_cost: Option<Amount>,
    #[schema(required = false)]
    pub demand: Demand,
    /// Default: whether it has demand.
    #[schema(required = false)]
    pub required: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub one_way: bool,
    /// Services in the horizon. Default: the length of the patterns in `days`, or 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency: Option<usize>,
    /// The allowed patterns, as lists of days from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Vec<u16>>>)]
    pub days: Option<Vec<Vec<Day>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// `[lon, lat]` points, in order from `from` to `to`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub geometry: Vec<[f64; 2]>,
}

/// What a street puts in the vehicle. Under a horizon it is one day's worth, or a list with each day's.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
pub enum Demand {
    Steady(Amount),
    ByDay(Vec<Amount>),
}

/// The position of a node.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Node {
    pub id: Id,
    pub lon: f64,
    pub lat: f64,
}

/// Along a street from `from` to `to`, or back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Instance {
    /// The name in the file or its settings.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// How many streets need service.
    pub fn task_count(&self) -> usize {
        self.streets.iter().filter(|street| street.required).count()
    }

    /// The horizon; a single-period instance has one of a single day.
    pub(crate) fn calendar(&self) -> &Horizon {
        static ONE_DAY: Horizon = Horizon { days: 1, idle: Vec::new() };
        self.horizon.as_ref().unwrap_or(&ONE_DAY)
    }
}

impl Street {
    pub fn directions(&self) -> &'static [Direction] {
        if self.one_way { &[Direction::Forward] } else { &[Direction::Forward, Direction::Backward] }
    }

    pub fn ends(&self, direction: Direction) -> (&Id, &Id) {
        match direction {
            Direction::Forward => (&self.from, &self.to),
            Direction::Backward => (&self.to, &self.from),
        }
    }

    pub fn driving_cost(&self, direction: Direction) -> Amount {
        match direction {
            Direction::Forward => self.cost,
            Direction::Backward => self.reverse_cost.unwrap_or(self.cost),
        }
    }

    pub fn serving_cost(&self, direction: Direction) -> Amount {
        self.service_cost.unwrap_or_else(|| self.driving_cost(direction))
    }

    /// How many times a required street is served in the horizon.
    pub fn services(&self) -> usize {
        self.frequency.or_else(|| Some(self.days.as_ref()?.first()?.len())).unwrap_or(1)
    }
}

impl Demand {
    pub fn on(&self, day: Day) -> Amount {
        match self {
            Self::Steady(amount) => *amount,
            Self::ByDay(amounts) => amounts.get(usize::from(day) - 1).copied().unwrap_or_default(),
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Steady(amount) => *amount == Amount::ZERO,
            Self::ByDay(amounts) => amounts.iter().all(|&amount| amount == Amount::ZERO),
        }
    }
}
