//! Fleets that are too small for their work, whatever the routes.

use std::cmp::Reverse;
use std::collections::HashMap;

use itertools::Itertools;

use crate::model::{Amount, Fault, Faults, Instance, Vehicle, VehicleSet, Work, checkpoint};

/// Something of which each vehicle has so much a day.
#[derive(Clone, Copy)]
enum Resource {
    /// The room in one compartment.
    Room(usize),
    /// The seconds of a shift.
    Time,
}

/// How far some types fall short of the work that only they may do.
struct Shortage {
    needed: Amount,
    available: Amount,
    vehicles: usize,
    /// How many vehicles could have enough, if those added were of the best type.
    enough_vehicles: usize,
}

/// Reports the first shortage, of the whole fleet or else of one type.
pub(super) fn check(instance: &Instance, faults: &mut Faults) {
    let is_limited =
        instance.fleet.vehicles.is_some() || instance.vehicles().iter().any(|own| own.count.is_some());
    if instance.serve_what_fits || !is_limited {
        return;
    }

    let mut resources = Vec::new();
    // With dumps, one vehicle can carry any number of loads.
    if instance.dumps.is_empty() {
        resources.extend((0..instance.compartments().len().max(1)).map(Resource::Room));
    }
    if instance.has_clock() {
        resources.push(Resource::Time);
    }

    let all = instance.all_vehicles();
    let groups: Vec<VehicleSet> =
        [all].into_iter().chain(all.iter().map(VehicleSet::only)).unique().collect();
    for resource in resources {
        let needs = resource.needs(instance);
        for &group in &groups {
            let theirs = needs.iter().filter(|(servers, _)| servers.without(group).is_empty());
            if let Some(shortage) = resource.shortage(instance, group, theirs.map(|(_, &need)| need).sum()) {
                return faults.push(resource.fault(instance, group, &shortage));
            }
        }
    }
}

impl Resource {
    /// What the work that must be done needs over the horizon, by the types that may do it.
    fn needs(self, instance: &Instance) -> HashMap<VehicleSet, Amount> {
        let mut needs = HashMap::new();
        for work in instance.work() {
            checkpoint();
            let servers = instance.servers(work);
            if instance.duty(work).skip_cost.is_none() && !servers.is_empty() {
                *needs.entry(servers).or_default() += self.need(instance, work);
            }
        }
        needs
    }

    fn need(self, instance: &Instance, work: Work) -> Amount {
        let duty = instance.duty(work);
        match (self, work) {
            (Self::Room(part), _) => {
                let whole_horizon = instance.loads(work, &[1])[0];
                instance.by_compartment(work, whole_horizon)[part].times(duty.visits)
            }
            (Self::Time, Work::Stop(index)) => instance.stops[index].service_time_s.times(duty.services()),
            (Self::Time, Work::Street(index)) => {
                let street = &instance.streets[index];
                let quickest =
                    |side: &[_]| side.iter().map(|&direction| street.serving_time(direction)).min();
                street.sides().filter_map(quickest).sum::<Amount>().times(duty.services())
            }
        }
    }

    /// What one vehicle has in a day; `None` if there is no limit.
    fn supply(self, vehicle: &Vehicle) -> Option<Amount> {
        match self {
            Self::Room(part) => vehicle.capacity.as_ref().map(|capacity| capacity[part]),
            Self::Time => vehicle.shift.map(|shift| shift.closes - shift.opens),
        }
    }

    fn shortage(self, instance: &Instance, group: VehicleSet, needed: Amount) -> Option<Shortage> {
        let days = instance.calendar().working_days().len();
        let mut types = Vec::new();
        for vehicle in group.iter().map(|number| &instance.vehicles()[number]) {
            let supply = self.supply(vehicle)?.times(days);
            if !supply.is_zero() {
                types.push((vehicle, supply));
            }
        }
        types.sort_by_key(|&(_, supply)| Reverse(supply));
        let &(_, best) = types.first()?;

        // Where not all vehicles may go out, the best do.
        let mut vehicles = 0;
        let mut available = Amount::ZERO;
        for (vehicle, supply) in types {
            let still_allowed = instance.fleet.vehicles.map(|most| most - vehicles);
            let count = [vehicle.count, still_allowed].into_iter().flatten().min()?;
            vehicles += count;
            available += supply.times(count);
        }
        if needed <= available {
            return None;
        }

        let more = ((needed - available).billionths() as u128).div_ceil(best.billionths() as u128);
        Some(Shortage {
            needed,
            available,
            vehicles,
            enough_vehicles: vehicles.saturating_add(more as usize),
        })
    }

    fn fault(self, instance: &Instance, group: VehicleSet, shortage: &Shortage) -> Fault {
        let Shortage { needed, available, vehicles, enough_vehicles } = *shortage;

        let mut whose = String::new();
        let mut fleet = "the fleet";
        let mut pointer =
            if instance.fleet.vehicles == Some(vehicles) { "/fleet/vehicles" } else { "/fleet/types" }
                .to_owned();
        if group != instance.all_vehicles()
            && let Some(number) = group.iter().next()
        {
            whose = format!(" that only {} may serve", instance.vehicles()[number]);
            fleet = "its fleet";
            pointer = format!("/fleet/types/{number}");
        }

        let (cause, other_remedy) = match self {
            Self::Room(part) => {
                let what = instance.of_compartment(part);
                let cause = format!(
                    "the demand{whose} is {needed}{what}, but {fleet} of {vehicles} carries only {available}"
                );
                (cause, "raise the capacity")
            }
            Self::Time => {
                let cause = format!(
                    "the work{whose} takes {needed} s without any driving, but {fleet} of {vehicles} has only {available} s"
                );
                (cause, "lengthen the shift")
            }
        };
        let remedy =
            format!("use at least {enough_vehicles} vehicles, or {other_remedy}, or set serve_what_fits");
        Fault::new("fleet_too_small", cause, remedy).at(pointer)
    }
}
