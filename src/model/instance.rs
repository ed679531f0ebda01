//! A street network with the work to be done on it.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Amount, Day, Horizon, Id, Step, Turns, Unserved};

/// A street network, a depot and a fleet. It serialises to the JSON instance format.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Instance {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    /// The node where routes start, or a position `[lon, lat]` near it.
    #[schema(value_type = serde_json::Value)]
    pub(crate) depot: Id,
    #[schema(required = false)]
    pub(crate) fleet: Fleet,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) horizon: Option<Horizon>,
    /// Where a vehicle is emptied. If there are any, every route dumps after its last service.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) dumps: Vec<Dump>,
    #[serde(skip_serializing_if = "Turns::is_empty")]
    #[schema(required = false)]
    pub(crate) turns: Turns,
    /// List the streets that cannot be served under `unserved`, in place of refusing the instance.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) skip_unreachable: bool,
    pub(crate) streets: Vec<Street>,
    /// Positions, for maps.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) nodes: Vec<Node>,
}

/// The vehicles. Each limit is lifted when absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
pub struct Fleet {
    /// The most that a vehicle holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<Amount>,
    /// The most routes on one day.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicles: Option<usize>,
    /// The most that one route may cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_route_cost: Option<Amount>,
    /// The node or position where routes end. Default: the depot.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<serde_json::Value>)]
    pub end_at: Option<Id>,
    /// Routes end wherever their work ends.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub open_routes: bool,
}

/// A place that empties a vehicle.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Dump {
    /// A node or a position.
    #[schema(value_type = serde_json::Value)]
    pub at: Id,
    /// Of each visit.
    #[schema(required = false)]
    pub cost: Amount,
}

/// In which direction a street is served.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Serve {
    #[default]
    Either,
    Forward,
    Backward,
    /// One pass for each side: in opposite directions, unless the street is one-way.
    Both,
}

impl Serve {
    pub const NAMES: &[(&str, Self)] = &[
        ("either", Self::Either),
        ("forward", Self::Forward),
        ("backward", Self::Backward),
        ("both", Self::Both),
    ];

    fn is_either(&self) -> bool {
        *self == Self::Either
    }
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
    #[serde(skip_serializing_if = "Serve::is_either")]
    #[schema(required = false)]
    pub serve: Serve,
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
    /// Why plans leave it out although it is required.
    #[serde(skip)]
    pub unserved: Option<String>,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Forward,
    Backward,
}

/// A street, by its position in the instance, in one direction.
pub type Pass = (usize, Direction);

impl Instance {
    /// The name in the file or its settings.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// How many streets need service and can have it.
    pub fn task_count(&self) -> usize {
        self.tasks().count()
    }

    /// The streets that plans serve, with their positions.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = (usize, &Street)> {
        self.streets.iter().enumerate().filter(|(_, street)| street.is_task())
    }

    pub(crate) fn unserved(&self) -> Vec<Unserved> {
        let entry =
            |street: &Street| Some(Unserved { street: street.id.clone(), reason: street.unserved.clone()? });
        self.streets.iter().filter_map(entry).collect()
    }

    pub(crate) fn street_numbers(&self) -> HashMap<&Id, usize> {
        self.streets.iter().enumerate().map(|(index, street)| (&street.id, index)).collect()
    }

    /// Every legal pass.
    pub(crate) fn passes(&self) -> impl Iterator<Item = Pass> {
        self.streets
            .iter()
            .enumerate()
            .flat_map(|(index, street)| street.directions().iter().map(move |&direction| (index, direction)))
    }

    pub(crate) fn ends(&self, (street, direction): Pass) -> (&Id, &Id) {
        self.streets[street].ends(direction)
    }

    pub(crate) fn step(&self, pass: Pass, serves: bool) -> Step {
        let (from, to) = self.ends(pass);
        Step::along(self.streets[pass.0].id.clone(), from.clone(), to.clone(), serves)
    }

    /// Where routes end; `None` if they are open.
    pub(crate) fn end(&self) -> Option<&Id> {
        (!self.fleet.open_routes).then(|| self.fleet.end_at.as_ref().unwrap_or(&self.depot))
    }

    /// The nodes at which a vehicle stops: the depot, the end and the dumps.
    pub(crate) fn sites(&self) -> impl Iterator<Item = &Id> {
        [&self.depot].into_iter().chain(&self.fleet.end_at).chain(self.dumps.iter().map(|dump| &dump.at))
    }

    /// Whether routes of one load each can do all that longer ones can, at no more cost. Any algorithm
    /// can plan those.
    pub(crate) fn single_loads_suffice(&self) -> bool {
        let is_at_depot = self.sites().all(|site| *site == self.depot) && self.fleet.vehicles.is_none();
        self.dumps.is_empty() || self.fleet.capacity.is_none() || is_at_depot
    }

    /// The horizon; a single-period instance has one of a single day.
    pub(crate) fn calendar(&self) -> &Horizon {
        static ONE_DAY: Horizon = Horizon { days: 1, idle: Vec::new() };
        self.horizon.as_ref().unwrap_or(&ONE_DAY)
    }
}

impl Street {
    pub fn is_task(&self) -> bool {
        self.required && self.unserved.is_none()
    }

    /// The directions in which it may be driven. A step cannot say which way round a loop it goes, so a
    /// loop has only its cheaper one.
    pub fn directions(&self) -> &'static [Direction] {
        match (self.one_way, self.from == self.to) {
            (false, false) => &[Direction::Forward, Direction::Backward],
            (false, true) if self.driving_cost(Direction::Backward) < self.cost => &[Direction::Backward],
            _ => &[Direction::Forward],
        }
    }

    /// For each pass that a service takes, the directions that it may have.
    pub fn sides(&self) -> impl Iterator<Item = &'static [Direction]> + Clone + use<> {
        let all = self.directions();
        let (first, last) = (&all[..1], &all[all.len() - 1..]);
        let (one, other) = match self.serve {
            Serve::Either => (all, None),
            Serve::Forward => (first, None),
            Serve::Backward => (last, None),
            Serve::Both => (first, Some(last)),
        };
        std::iter::once(one).chain(other)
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
