//! The two units of cost: one for drives and services, and one for whole routes and plans.
//!
//! A vehicle type's factor turns the first into the second. In a plain problem the two are the same.

use super::scale::Scale;
use crate::model::{Amount, Instance, Roads, Vehicle, Work};
use crate::network::units::Cost;

/// The longest drive counts at most this many units, which leaves room for rounding below `FAR`.
pub const DISTANCE_ROOM: i64 = 1 << 28;
/// That drive with the dearest type, a fixed cost or a skip cost counts at most this many units of money.
const MONEY_ROOM: i64 = 1 << 44;
const BILLION: i128 = 1_000_000_000;

pub struct Costs {
    pub driving: Scale,
    pub money: Scale,
    /// What every plan pays for skipping work that no vehicle can do.
    pub set_aside: Amount,
    /// Whether each factor times the unit of driving has nine decimals at most.
    factors_are_exact: bool,
}

impl Costs {
    pub fn new(instance: &Instance, roads: &Roads<'_>) -> Self {
        let driving = driving_scale(instance, roads);
        let vehicles = instance.vehicles();

        let rates = vehicles.iter().map(|vehicle| rate(driving, vehicle));
        let fixed_costs = vehicles.iter().map(|vehicle| vehicle.fixed_cost);
        let skip_costs = instance.work().filter_map(|work| instance.duty(work).skip_cost);
        let sums: Vec<Amount> = fixed_costs.chain(skip_costs).collect();
        let largest = rates.clone().map(|rate| rate.times(DISTANCE_ROOM as usize)).chain(sums.clone()).max();

        Self {
            driving,
            money: Scale::fitting(rates.chain(sums), largest.unwrap_or_default(), MONEY_ROOM),
            set_aside: set_aside_cost(instance),
            factors_are_exact: vehicles.iter().all(|vehicle| product(driving, vehicle) % BILLION == 0),
        }
    }

    pub fn is_exact(&self) -> bool {
        self.driving.is_exact() && self.money.is_exact() && self.factors_are_exact
    }

    /// What one unit of driving costs with this type, in units of money.
    pub fn factor(&self, vehicle: &Vehicle) -> Cost {
        self.money.round_up(rate(self.driving, vehicle))
    }
}

/// A closed street is nobody's to serve, so leaving it out is free.
fn set_aside_cost(instance: &Instance) -> Amount {
    let is_closed = |work: &Work| matches!(*work, Work::Street(street) if instance.streets[street].closed);
    let duties = instance.required_work().filter(|work| !is_closed(work)).map(|work| instance.duty(work));
    duties.filter(|duty| duty.unserved.is_some()).filter_map(|duty| duty.skip_cost).sum()
}

/// What one unit of driving costs with this type, rounded up.
fn rate(driving: Scale, vehicle: &Vehicle) -> Amount {
    Amount::from_billionths((product(driving, vehicle) - 1) / BILLION + 1)
}

fn product(driving: Scale, vehicle: &Vehicle) -> i128 {
    driving.amount(1).billionths().saturating_mul(vehicle.cost_factor.billionths())
}

fn driving_scale(instance: &Instance, roads: &Roads<'_>) -> Scale {
    let mut serving = Vec::new();
    for work in instance.work() {
        match work {
            Work::Street(street) => {
                let street = &instance.streets[street];
                serving.extend(street.directions().iter().map(|&direction| street.serving_cost(direction)));
            }
            Work::Stop(stop) => serving.push(instance.stops[stop].service_cost),
        }
    }

    // Service costs are kept in 64 bits, so they need less of the room.
    let dearest_service = serving.iter().copied().max().unwrap_or_default();
    let largest = roads.longest_drive().max(Amount::from_billionths(dearest_service.billionths() >> 6));

    let others = roads.links.iter().map(|link| link.cost).chain(instance.dumps.iter().map(|dump| dump.cost));
    Scale::fitting(others.chain(serving), largest, DISTANCE_ROOM)
}
