//! The required streets that no route can serve.

use crate::model::{Direction, Fault, Instance, Roads, Street, checkpoint};

/// Each such street's position, and why. The instance's sites must be on its streets.
pub(super) fn unservable(instance: &Instance, roads: &Roads<'_>) -> Vec<(usize, Fault)> {
    let required = instance.streets.iter().enumerate().filter(|(_, street)| street.required);
    let fault = |(index, street): (usize, &Street)| {
        street.sides().find_map(|side| obstacle(instance, roads, index, side)).map(|fault| (index, fault))
    };
    required.filter_map(fault).collect()
}

fn obstacle(instance: &Instance, roads: &Roads<'_>, index: usize, side: &[Direction]) -> Option<Fault> {
    let (id, passes) = (&instance.streets[index].id, || side.iter().map(|&direction| (index, direction)));
    let remedy = "add the missing street, check the one-way streets and turns, or set skip_unreachable";
    match (passes().filter_map(|pass| roads.round_trip(pass)).min(), instance.fleet.max_route_cost) {
        (None, _) if passes().all(|pass| roads.drive_out(roads.pass(pass).arrive).is_none()) => Some(
            Fault::new("unreachable_street", format!("street {id} cannot be reached from the depot"), remedy),
        ),
        (None, _) => {
            let end = if instance.end() == Some(&instance.depot) {
                "back to the depot"
            } else {
                "to the end of the route"
            };
            let by_dump = if instance.dumps.is_empty() { "" } else { " by a dump" };
            Some(Fault::new(
                "no_way_back",
                format!("street {id} cannot be left: no way leads {end}{by_dump}"),
                remedy,
            ))
        }
        (Some(trip), Some(limit)) if trip > limit => {
            let cause = format!(
                "a route that serves only street {id} costs {trip}, above the max_route_cost of {limit}"
            );
            Some(Fault::new("route_limit_too_low", cause, "raise the limit or split the street"))
        }
        _ => None,
    }
}

/// Why a required street with a valid schedule does not fit the vehicle, if it does not.
pub(super) fn overload(instance: &Instance, street: &Street) -> Option<Fault> {
    checkpoint();
    let capacity = instance.plain_capacity().filter(|_| street.required)?;
    let least = instance.calendar().overload(street.duty(), capacity)?;

    let id = &street.id;
    Some(if instance.horizon.is_some() {
        let cause = format!(
            "street {id} builds up {least} or more under every pattern, above the capacity of {capacity}"
        );
        Fault::new("demand_above_capacity", cause, "raise the capacity or the frequency, or split the street")
    } else {
        let cause = format!("street {id} has demand {least}, above the capacity of {capacity}");
        Fault::new("demand_above_capacity", cause, "raise the capacity or split the street")
    })
}

/// Under `skip_unreachable`, marks the streets of a valid instance that plans leave out.
pub fn set_aside(instance: &mut Instance) {
    if instance.skip_unreachable {
        let overloads = instance
            .streets
            .iter()
            .enumerate()
            .filter_map(|(index, street)| Some((index, overload(instance, street)?)));
        for (index, fault) in overloads.chain(unservable(instance, &Roads::new(instance))).collect::<Vec<_>>()
        {
            instance.streets[index].unserved = Some(fault.cause.into());
        }
    }
}
