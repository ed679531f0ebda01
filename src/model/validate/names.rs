//! Ids that are used twice, and vehicle types that do not exist.

use std::collections::HashMap;

use crate::model::field::suggestion;
use crate::model::{Fault, Faults, Id, Instance, Work};

pub(super) fn check_ids(instance: &Instance, faults: &mut Faults) {
    unique("street", "/streets", instance.streets.iter().map(|street| &street.id), faults);
    unique("node", "/nodes", instance.nodes.iter().map(|node| &node.id), faults);
    unique("stop", "/stops", instance.stops.iter().map(|stop| &stop.id), faults);
    unique("type", "/fleet/types", instance.fleet.types.iter().map(|own| &own.id), faults);
}

fn unique<'a>(kind: &str, list: &str, ids: impl ExactSizeIterator<Item = &'a Id>, faults: &mut Faults) {
    let mut seen = HashMap::with_capacity(ids.len());
    for (index, id) in ids.enumerate() {
        let first = *seen.entry(id).or_insert(index);
        if first != index {
            let cause = format!("the id {id} is already used by {list}/{first}");
            let fault = Fault::new("duplicate_id", cause, format!("give each {kind} its own id"));
            faults.push(fault.at(format!("{list}/{index}/id")));
        }
    }
}

/// Whether every type that a street or a stop names is in the fleet.
pub(super) fn check_types(instance: &Instance, work: Work, faults: &mut Faults) -> bool {
    let duty = instance.duty(work);
    let closed_to: &[Id] = match work {
        Work::Street(index) => &instance.streets[index].closed_to,
        Work::Stop(_) => &[],
    };

    let before = faults.count();
    for (field, ids) in [("served_by", duty.served_by), ("closed_to", closed_to)] {
        for (index, id) in ids.iter().enumerate() {
            if instance.vehicle_number(id).is_none() {
                faults.push_with(|| {
                    let cause = format!("{duty} names the vehicle type {id}, which the fleet does not have");
                    let fault = Fault::new("unknown_vehicle_type", cause, remedy(instance, id));
                    fault.at(format!("{}/{field}/{index}", work.pointer()))
                });
            }
        }
    }
    faults.count() == before
}

fn remedy(instance: &Instance, id: &Id) -> String {
    let known: Vec<&str> = instance.fleet.types.iter().map(|own| own.id.as_str()).collect();
    if known.is_empty() {
        "remove it, or add it to fleet.types".into()
    } else {
        suggestion(id.as_str(), &known)
    }
}
