//! The rules that an instance may have, and that an algorithm may support.

use serde::{Deserialize, Serialize};
use strum::VariantArray;
use utoipa::ToSchema;

use crate::model::{Amount, Duty, Instance, Serve, Street, Vehicle};

/// A feature of an instance that an algorithm must know about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, VariantArray)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    Capacity,
    OneWay,
    ReverseCost,
    ServiceCost,
    Vehicles,
    /// A street's `serve`.
    Sides,
    Turns,
    /// `fleet.end_at` and `fleet.open_routes`.
    RouteEnd,
    /// A dump at the end of each route.
    LastDump,
    Periodic,
    /// Both sides of a street, on the same days of a horizon.
    PeriodicSides,
    MaxRouteCost,
    /// Dumps on the way, with several loads in a route.
    Dumps,
    /// `fleet.types`.
    VehicleTypes,
    /// `fixed_cost` and `cost_factor`.
    VehicleCosts,
    Compartments,
    Shifts,
    Breaks,
    Windows,
    Priorities,
    Passes,
    /// Streets that are closed to some vehicles or to all, by name or by size.
    Closures,
    SkipCost,
    Stops,
    ServeWhatFits,
}

impl Rule {
    pub const ALL: &[Self] = Self::VARIANTS;

    /// What every algorithm supports, most of it because it is compiled into service modes and travel.
    pub const BASIC: &[Self] = &[
        Self::Capacity,
        Self::OneWay,
        Self::ReverseCost,
        Self::ServiceCost,
        Self::Vehicles,
        Self::Sides,
        Self::Turns,
        Self::RouteEnd,
        Self::LastDump,
    ];

    pub const BASIC_AND_PERIODIC: &[Self] = &[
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
    ];

    /// The rules that an instance uses.
    pub fn used_by(instance: &Instance) -> Vec<Self> {
        Self::ALL.iter().copied().filter(|rule| rule.is_used_by(instance)).collect()
    }

    fn is_used_by(self, instance: &Instance) -> bool {
        let any_street = |has: fn(&Street) -> bool| instance.streets.iter().any(has);
        let any_vehicle = |has: fn(&Vehicle) -> bool| instance.vehicles().iter().any(has);
        let any_work = |has: fn(Duty<'_>) -> bool| instance.work().any(|work| has(instance.duty(work)));

        match self {
            Self::Capacity => any_vehicle(|vehicle| vehicle.capacity.is_some()),
            Self::OneWay => any_street(|street| street.one_way),
            Self::ReverseCost => any_street(|street| street.reverse_cost.is_some()),
            Self::ServiceCost => any_street(|street| street.service_cost.is_some()),
            Self::Vehicles => {
                instance.fleet.vehicles.is_some() || any_vehicle(|vehicle| vehicle.count.is_some())
            }
            Self::Sides => any_street(|street| street.serve != Serve::Either),
            Self::Turns => !instance.turns.is_empty(),
            Self::RouteEnd => any_vehicle(|vehicle| vehicle.end.as_ref() != Some(&vehicle.depot)),
            Self::LastDump => !instance.dumps.is_empty(),
            Self::Periodic => instance.horizon.is_some(),
            Self::PeriodicSides => {
                instance.horizon.is_some() && any_street(|street| street.serve == Serve::Both)
            }
            Self::MaxRouteCost => any_vehicle(|vehicle| vehicle.max_route_cost.is_some()),
            Self::Dumps => !instance.single_loads_suffice(),
            Self::VehicleTypes => any_vehicle(|vehicle| vehicle.id.is_some()),
            Self::VehicleCosts => {
                any_vehicle(|vehicle| vehicle.fixed_cost > Amount::ZERO || vehicle.cost_factor != Amount::ONE)
            }
            Self::Compartments => !instance.compartments().is_empty(),
            Self::Shifts => any_vehicle(|vehicle| vehicle.shift.is_some()),
            Self::Breaks => any_vehicle(|vehicle| vehicle.rest.is_some()),
            Self::Windows => {
                any_work(|duty| !duty.windows.is_empty())
                    || instance.dumps.iter().any(|dump| !dump.windows.is_empty())
            }
            Self::Priorities => any_work(|duty| duty.priority.is_some()),
            Self::Passes => any_street(|street| street.passes > Some(1)),
            Self::Closures => instance.has_closures(),
            Self::SkipCost => any_work(|duty| duty.skip_cost.is_some()),
            Self::Stops => !instance.stops.is_empty(),
            Self::ServeWhatFits => instance.serve_what_fits,
        }
    }
}
