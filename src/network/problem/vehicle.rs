//! A kind of vehicle, with its depot, limits and costs.

use std::sync::Arc;

use super::cargo::Cargo;
use super::clock::Hours;
use crate::network::travel::Travel;
use crate::network::units::{Cost, Drive, Load, Port};

#[derive(Clone)]
pub struct VehicleType {
    /// Types that may enter the same streets have the same profile. Profile 0 has every street.
    pub profile: usize,
    /// That profile's drives.
    pub travel: Arc<Travel>,
    pub start: Port,
    /// The drive to it includes the cheapest last dump, if there are dumps, and is nothing for an open route.
    pub end: Port,
    /// Where routes really end, after any last dump; `None` if they are open.
    pub home: Option<Port>,

    /// Of one load, summed over the compartments.
    pub capacity: Load,
    /// Of one load, by compartment.
    pub room: Cargo,
    /// Of a whole route: unlimited where it may dump on the way.
    pub route_capacity: Load,

    pub fixed_cost: Cost,
    /// What each unit of driving and serving costs with this type.
    pub cost_factor: Cost,
    /// One over that, which saves the search a division.
    pub inverse_factor: f64,
    pub max_route_cost: Cost,
    pub hours: Hours,

    /// The most routes of this type on one day.
    pub count: Option<usize>,
    /// By day: how many of those work on routes outside this problem. Empty if none do.
    pub busy: Vec<usize>,
}

impl VehicleType {
    /// The cost of a route whose drives, services and dumps add up to `driving`.
    #[inline]
    pub fn cost_of(&self, driving: Cost) -> Cost {
        self.fixed_cost + self.cost_factor * driving
    }

    /// The drive after a route's last dump.
    #[inline]
    pub fn drive_home(&self, from: Port) -> Drive {
        self.home.map_or(Drive::default(), |home| self.travel.drive(from, home))
    }

    pub fn count_on(&self, day: usize) -> usize {
        self.count.map_or(usize::MAX, |count| count - self.busy.get(day).unwrap_or(&0))
    }

    /// Whether both have the same drives from and to the same places.
    pub fn drives_like(&self, other: &Self) -> bool {
        self.profile == other.profile && self.start == other.start && self.end == other.end
    }
}
