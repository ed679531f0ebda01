//! Compartments that do not match, and work that fits no vehicle.

use itertools::Itertools;

use crate::model::field::{pointer_to, suggestion};
use crate::model::{Capacity, Demand, Fault, Faults, Id, Instance, MOST_COMPARTMENTS, Work, checkpoint};

/// Whether the capacities agree on how amounts are given.
pub(super) fn check_capacities(instance: &Instance, faults: &mut Faults) -> bool {
    let names = instance.compartments();
    if names.len() > MOST_COMPARTMENTS {
        let cause =
            format!("there are more than {MOST_COMPARTMENTS} compartments: {}", names.iter().join(", "));
        let remedy = format!("use at most {MOST_COMPARTMENTS} names in all capacities and demands together");
        faults.push(Fault::new("out_of_range", cause, remedy).at("/fleet"));
        return false;
    }

    let before = faults.count();
    for (pointer, capacity) in instance.fleet.capacities() {
        if matches!(capacity, Capacity::Plain(_)) && !names.is_empty() {
            let cause = "this capacity is a plain number, but another names its compartments";
            faults.push(Fault::new("mixed_amounts", cause, give_by_name(names)).at(pointer));
        }
    }
    faults.count() == before
}

/// Whether a demand names only compartments that exist, or is a plain number where there are none.
pub(super) fn check_demand(instance: &Instance, work: Work, faults: &mut Faults) -> bool {
    let duty = instance.duty(work);
    let names = instance.compartments();
    let pointer = || format!("{}/demand", work.pointer());

    let Demand::Named(amounts) = duty.demand else {
        if names.is_empty() || duty.demand.is_zero() {
            return true;
        }
        let cause = format!("{duty} has a demand without a name, but the instance has compartments");
        faults.push(Fault::new("mixed_amounts", cause, give_by_name(names)).at(pointer()));
        return false;
    };

    let Some(name) = amounts.names().find(|name| !names.contains(name)) else { return true };
    faults.push_with(|| {
        let known: Vec<&str> = names.iter().map(Id::as_str).collect();
        let remedy = if known.is_empty() {
            format!("give the capacity by name too, such as {{\"{name}\": 1000}}, or the demand as a number")
        } else {
            suggestion(name.as_str(), &known)
        };
        let cause = format!("{duty} has a demand for {name}, for which no vehicle has a compartment");
        Fault::new("unknown_compartment", cause, remedy).at(pointer_to(&pointer(), name.as_str()))
    });
    false
}

fn give_by_name(names: &[Id]) -> String {
    format!("give it as an object, with amounts for any of: {}", names.iter().join(", "))
}

/// Whether, on some allowed days, each service fits an empty vehicle of this type.
pub(super) fn fits(instance: &Instance, work: Work, vehicle: usize) -> bool {
    let room = instance.room_for(work, vehicle);
    room.is_none_or(|room| instance.calendar().overload(instance.duty(work), room).is_none())
}

/// Why work with a valid schedule fits none of the types that may serve it, if it does not.
pub(super) fn overload(instance: &Instance, work: Work) -> Option<Fault> {
    checkpoint();
    let duty = instance.duty(work);
    let servers = instance.servers(work);
    let whole_horizon = instance.loads(work, &[1])[0];

    let mut roomiest = None;
    for vehicle in servers.iter() {
        let room = instance.room_for(work, vehicle)?;
        if room >= whole_horizon {
            return None;
        }
        if roomiest.is_none_or(|(_, most)| room > most) {
            roomiest = Some((vehicle, room));
        }
    }
    let (number, room) = roomiest?;
    let least = instance.calendar().overload(duty, room)?;

    let vehicle = &instance.vehicles()[number];
    let amounts = instance.by_compartment(work, least);
    let capacities = vehicle.capacity.as_deref().unwrap_or_default();
    let part = amounts.iter().zip(capacities).position(|(amount, capacity)| amount > capacity).unwrap_or(0);

    let load = format!("{}{}", amounts[part], instance.of_compartment(part));
    let mut limit = format!("above the capacity of {}", capacities[part]);
    if vehicle.id.is_some() {
        limit += &format!(" of {vehicle}");
    }
    if servers.iter().count() > 1 {
        limit += ", and it fits no other type that may serve it";
    }

    let kind = duty.kind;
    Some(if instance.horizon.is_some() {
        let cause = format!("{duty} builds up {load} or more under every pattern, {limit}");
        let remedy = format!("raise the capacity or the frequency, or split the {kind}");
        Fault::new("demand_above_capacity", cause, remedy)
    } else {
        let cause = format!("{duty} has demand {load}, {limit}");
        Fault::new("demand_above_capacity", cause, format!("raise the capacity or split the {kind}"))
    })
}
