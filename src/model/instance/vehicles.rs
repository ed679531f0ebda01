//! Vehicle types with every default filled in, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr};

use super::{Break, Capacity, Fleet, VehicleType, Window};
use crate::model::{Amount, Id, Record};

/// A type of the fleet. Without `fleet.types` there is exactly one, which has no id and no count.
#[derive(Clone, Debug, PartialEq)]
pub struct Vehicle {
    pub id: Option<Id>,
    pub depot: Id,
    /// `None` if its routes are open.
    pub end: Option<Id>,
    /// By compartment.
    pub capacity: Option<Vec<Amount>>,
    /// Its own limit on the routes of one day. `fleet.vehicles` limits all types together.
    pub count: Option<usize>,
    pub max_route_cost: Option<Amount>,
    pub fixed_cost: Amount,
    /// More than zero.
    pub cost_factor: Amount,
    pub shift: Option<Window>,
    pub rest: Option<Break>,
    pub weight_t: Option<Amount>,
    pub height_m: Option<Amount>,
    pub width_m: Option<Amount>,
}

impl Vehicle {
    pub(super) fn all_of(fleet: &Fleet, depot: &Id, compartments: &[Id]) -> Vec<Self> {
        if fleet.types.is_empty() {
            return vec![Self { id: None, ..Self::new(&VehicleType::blank(), fleet, depot, compartments) }];
        }
        fleet.types.iter().map(|own| Self::new(own, fleet, depot, compartments)).collect()
    }

    fn new(own: &VehicleType, fleet: &Fleet, depot: &Id, compartments: &[Id]) -> Self {
        let depot = own.depot.as_ref().unwrap_or(depot);

        // A type that names its own end does not inherit open routes.
        let is_open = own.open_routes.unwrap_or(fleet.open_routes && own.end_at.is_none());
        let end = own.end_at.as_ref().or(fleet.end_at.as_ref()).unwrap_or(depot);

        let by_compartment = |capacity: &Capacity| match capacity {
            Capacity::Plain(amount) => vec![*amount; compartments.len().max(1)],
            Capacity::Named(amounts) => compartments.iter().map(|name| amounts.of(name)).collect(),
        };

        Self {
            id: Some(own.id.clone()),
            depot: depot.clone(),
            end: if is_open { None } else { Some(end.clone()) },
            capacity: own.capacity.as_ref().or(fleet.capacity.as_ref()).map(by_compartment),
            count: own.vehicles,
            max_route_cost: own.max_route_cost.or(fleet.max_route_cost),
            fixed_cost: own.fixed_cost.or(fleet.fixed_cost).unwrap_or_default(),
            cost_factor: own.cost_factor.or(fleet.cost_factor).unwrap_or(Amount::ONE),
            shift: own.shift.or(fleet.shift),
            rest: own.r#break.or(fleet.r#break),
            weight_t: own.weight_t.or(fleet.weight_t),
            height_m: own.height_m.or(fleet.height_m),
            width_m: own.width_m.or(fleet.width_m),
        }
    }

    /// The cost of a route whose steps, turns and dumps cost this much.
    pub fn route_cost(&self, steps: Amount) -> Amount {
        self.fixed_cost + steps.scaled_by(self.cost_factor)
    }

    /// When its routes leave.
    pub fn departure(&self) -> Amount {
        self.shift.map_or(Amount::ZERO, |shift| shift.opens)
    }
}

/// How messages name it: "type large", or "the vehicle" in a fleet without types.
impl fmt::Display for Vehicle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.id {
            Some(id) => write!(out, "type {id}"),
            None => out.write_str("the vehicle"),
        }
    }
}

/// Vehicle types, by their positions in `Instance::vehicles`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VehicleSet(pub u64);

impl VehicleSet {
    pub fn only(vehicle: usize) -> Self {
        Self(1 << vehicle)
    }

    /// The first `count` types.
    pub fn first(count: usize) -> Self {
        Self(u64::MAX.unbounded_shr(u64::BITS - count as u32))
    }

    pub fn contains(self, vehicle: usize) -> bool {
        self.0 >> vehicle & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// In rising order.
    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let end = (u64::BITS - self.0.leading_zeros()) as usize;
        (0..end).filter(move |&vehicle| self.contains(vehicle))
    }
}

impl BitAnd for VehicleSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for VehicleSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<usize> for VehicleSet {
    fn from_iter<I: IntoIterator<Item = usize>>(vehicles: I) -> Self {
        vehicles.into_iter().map(Self::only).fold(Self::default(), BitOr::bitor)
    }
}
