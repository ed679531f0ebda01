//! The turn rules, and the nodes that depots, ends, dumps and stops name.

use std::collections::HashSet;

use itertools::Itertools;

use crate::model::{Fault, Faults, Id, Instance, Shapes};

/// Turns are kept pair by pair, so a node with rules may join at most this many streets.
const MOST_AT_A_CORNER: usize = 100;

/// Whether routes can be looked for on this network.
pub(super) fn check(instance: &Instance, faults: &mut Faults) -> bool {
    if !instance.turns.is_empty() {
        check_bans(instance, faults);
        check_coordinates(instance, faults);
        if let Some(fault) = crowded_corner(instance) {
            faults.push(fault);
            return false;
        }
    }

    let before = faults.count();
    check_sites(instance, faults);
    check_ends(instance, faults);
    faults.count() == before
}

fn check_bans(instance: &Instance, faults: &mut Faults) {
    let streets = instance.street_numbers();
    for (index, ban) in instance.turns.banned.iter().enumerate() {
        for (key, id) in [("from", &ban.from), ("to", &ban.to)] {
            let cause = match streets.get(id).map(|&street| &instance.streets[street]) {
                None => format!("there is no street {id}"),
                Some(street) if street.from != ban.at && street.to != ban.at => {
                    format!("street {id} does not touch node {}", ban.at)
                }
                Some(_) => continue,
            };
            let remedy = "name two streets, and the node where they meet";
            faults.push(Fault::new("unknown_turn", cause, remedy).at(format!("/turns/banned/{index}/{key}")));
        }
    }
}

fn check_coordinates(instance: &Instance, faults: &mut Faults) {
    if instance.turns.go_by_geometry()
        && let Some(street) = Shapes::new(instance).gap(instance)
    {
        let cause = format!("left and right turns need coordinates, and street {} has none", street.id);
        faults.push(
            Fault::new("no_coordinates", cause, "give its geometry, or its nodes' positions").at("/turns"),
        );
    }
}

fn crowded_corner(instance: &Instance) -> Option<Fault> {
    let degrees = instance.streets.iter().flat_map(|street| [&street.from, &street.to]).counts();
    let (node, degree) = degrees.into_iter().filter(|&(_, degree)| degree > MOST_AT_A_CORNER).max()?;

    let cause =
        format!("node {node} joins {degree} streets, above the limit of {MOST_AT_A_CORNER} under turn rules");
    Some(Fault::new("out_of_range", cause, "split the node, or remove the turn rules").at("/turns"))
}

fn check_sites(instance: &Instance, faults: &mut Faults) {
    let nodes: HashSet<&Id> = instance.streets.iter().flat_map(|street| [&street.from, &street.to]).collect();
    let mut check = |what: &str, node: Option<&Id>, pointer: String| {
        if let Some(node) = node
            && !nodes.contains(node)
        {
            let code = if what == "depot" { "unknown_depot" } else { "unknown_node" };
            let cause = format!("no street touches the {what} {node}");
            faults.push(Fault::new(code, cause, "use a node at the end of a street").at(pointer));
        }
    };

    // An instance without a depot of its own has taken a type's, which is checked as the type's.
    let types = &instance.fleet.types;
    if !types.iter().any(|own| own.depot.as_ref() == Some(&instance.depot)) {
        check("depot", Some(&instance.depot), "/depot".into());
    }
    check("end", instance.fleet.end_at.as_ref(), "/fleet/end_at".into());
    for (index, own) in types.iter().enumerate() {
        check("depot", own.depot.as_ref(), format!("/fleet/types/{index}/depot"));
        check("end", own.end_at.as_ref(), format!("/fleet/types/{index}/end_at"));
    }
    for (index, dump) in instance.dumps.iter().enumerate() {
        check("dump", Some(&dump.at), format!("/dumps/{index}/at"));
    }
    for (index, stop) in instance.stops.iter().enumerate() {
        check(&format!("stop {} at", stop.id), Some(&stop.at), format!("/stops/{index}/at"));
    }
}

fn check_ends(instance: &Instance, faults: &mut Faults) {
    let mut refuse = |pointer: String| {
        let cause = "routes cannot both be open and end at a node";
        faults.push(Fault::new("conflicting_fields", cause, "remove one of the two").at(pointer));
    };

    if instance.fleet.end_at.is_some() && instance.fleet.open_routes {
        refuse("/fleet/end_at".into());
    }
    for (index, own) in instance.fleet.types.iter().enumerate() {
        if own.end_at.is_some() && own.open_routes == Some(true) {
            refuse(format!("/fleet/types/{index}/end_at"));
        }
    }
}
