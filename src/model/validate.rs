//! Finds the reasons why no plan can exist, before any solver runs.

use std::collections::HashMap;

use super::parse::Draft;
use super::{Amount, Demand, Fault, Faults, Horizon, Id, Instance, Roads, Street};

pub(super) fn check(draft: &Draft, faults: &mut Faults) {
    let instance = &draft.instance;
    unique_ids("street", instance.streets.iter().map(|street| &street.id), faults);
    unique_ids("node", instance.nodes.iter().map(|node| &node.id), faults);
    if draft.network_is_known {
        reach(instance, faults);
    }
    if draft.calendar_is_known {
        for (index, street) in instance.streets.iter().enumerate() {
            if let Err(fault) = schedule(instance, street).and_then(|()| load(instance, street)) {
                faults.append(fault.under(&format!("/streets/{index}")));
            }
        }
        fleet_size(instance, faults);
    }
}

fn unique_ids<'a>(kind: &str, ids: impl Iterator<Item = &'a Id>, faults: &mut Faults) {
    let mut seen = HashMap::new();
    for (index, id) in ids.enumerate() {
        let first = *seen.entry(id).or_insert(index);
        if first != index {
            let cause = format!("the id {id} is already used by /{kind}s/{first}");
            let fault = Fault::new("duplicate_id", cause, format!("give each {kind} its own id"));
            faults.push(fault.at(format!("/{kind}s/{index}/id")));
        }
    }
}

fn reach(instance: &Instance, faults: &mut Faults) {
    let roads = Roads::new(instance);
    if roads.number(&instance.depot).is_none() {
        let cause = format!("no street touches the depot {}", instance.depot);
        return faults
            .push(Fault::new("unknown_depot", cause, "use a node at the end of a street").at("/depot"));
    }
    for (index, street) in instance.streets.iter().enumerate().filter(|(_, street)| street.required) {
        let id = &street.id;
        let remedy = "add the missing street, check the one-way streets, or set required to false";
        let fault = match (roads.round_trip(street), instance.fleet.max_route_cost) {
            (None, _) if roads.drive_out(&street.from).is_none() => Fault::new(
                "unreachable_street",
                format!("street {id} cannot be reached from the depot"),
                remedy,
            ),
            (None, _) => Fault::new(
                "no_way_back",
                format!("street {id} cannot be left: no way leads back to the depot"),
                remedy,
            ),
            (Some(trip), Some(limit)) if trip > limit => Fault::new(
                "route_limit_too_low",
                format!(
                    "a route that serves only street {id} costs {trip}, above the max_route_cost of {limit}"
                ),
                "raise the limit or split the street",
            ),
            _ => continue,
        };
        faults.push(fault.at(format!("/streets/{index}")));
    }
}

/// The first fault of a street, with a pointer from that street.
type StreetCheck = Result<(), Faults>;

fn refuse(field: &str, code: &str, cause: String, remedy: &str) -> StreetCheck {
    Err(Fault::new(code, cause, remedy).at(format!("/{field}")).into())
}

fn schedule(instance: &Instance, street: &Street) -> StreetCheck {
    let id = &street.id;
    let Some(horizon) = &instance.horizon else {
        let field = match street {
            Street { demand: Demand::ByDay(_), .. } => "demand",
            Street { days: Some(_), .. } => "days",
            Street { frequency: Some(2..), .. } => "frequency",
            _ => return Ok(()),
        };
        let cause = format!("street {id} has a periodic {field}, but the instance has no horizon");
        return refuse(field, "missing_horizon", cause, "add one, such as \"horizon\": {\"days\": 7}");
    };
    if let Demand::ByDay(amounts) = &street.demand
        && amounts.len() != usize::from(horizon.days)
    {
        let cause =
            format!("street {id} has {} demands for a horizon of {} days", amounts.len(), horizon.days);
        return refuse("demand", "wrong_length", cause, "give one for each day, idle days included");
    }
    let working = usize::from(horizon.days) - horizon.idle.len();
    match &street.days {
        Some(patterns) => explicit_patterns(horizon, street, patterns),
        None if street.services() > working => {
            let cause = format!(
                "street {id} has frequency {}, but only {working} days are worked",
                street.services()
            );
            refuse("frequency", "no_pattern", cause, "lower the frequency or work more days")
        }
        None => Ok(()),
    }
}

fn explicit_patterns(horizon: &Horizon, street: &Street, patterns: &[Vec<super::Day>]) -> StreetCheck {
    let (id, services) = (&street.id, street.services());
    if patterns.is_empty() || services == 0 {
        return refuse(
            "days",
            "no_pattern",
            format!("street {id} has no days to be served on"),
            "list a pattern, or remove days",
        );
    }
    for (index, days) in patterns.iter().enumerate() {
        let field = format!("days/{index}");
        if let Some(day) = days.iter().find(|&&day| !horizon.works_on(day)) {
            let why = if *day > horizon.days { "past the end of the horizon" } else { "idle" };
            let cause = format!("street {id} has a pattern with day {day}, which is {why}");
            return refuse(&field, "pattern_on_idle_day", cause, "use working days only");
        }
        if days.len() != services || days.windows(2).any(|pair| pair[0] == pair[1]) {
            let cause =
                format!("street {id} has frequency {services}, which the pattern {days:?} does not meet");
            return refuse(
                &field,
                "no_pattern",
                cause,
                "give each pattern one different day for each service",
            );
        }
    }
    Ok(())
}

fn load(instance: &Instance, street: &Street) -> StreetCheck {
    let (Some(capacity), true) = (instance.fleet.capacity, street.required) else { return Ok(()) };
    let (id, calendar) = (&street.id, instance.calendar());
    let peak = |days: &Vec<_>| calendar.loads(street, days).into_iter().max().unwrap_or_default();
    let least = calendar.patterns(street, Some(capacity)).iter().map(peak).min().unwrap_or_default();
    if least <= capacity {
        Ok(())
    } else if instance.horizon.is_some() {
        let cause = format!(
            "street {id} builds up {least} or more under every pattern, above the capacity of {capacity}"
        );
        refuse(
            "demand",
            "demand_above_capacity",
            cause,
            "raise the capacity or the frequency, or split the street",
        )
    } else {
        let cause = format!("street {id} has demand {least}, above the capacity of {capacity}");
        refuse("demand", "demand_above_capacity", cause, "raise the capacity or split the street")
    }
}

fn fleet_size(instance: &Instance, faults: &mut Faults) {
    let (Some(capacity), Some(vehicles)) = (instance.fleet.capacity, instance.fleet.vehicles) else { return };
    let calendar = instance.calendar();
    let required = instance.streets.iter().filter(|street| street.required);
    let demand: Amount = required.flat_map(|street| calendar.loads(street, &[1])).sum();
    let each = capacity.times(calendar.working_days().len());
    if demand > each.times(vehicles) {
        let needed = (demand.billionths() as u128).div_ceil(each.billionths() as u128);
        let cause = format!(
            "the demand is {demand}, but the fleet of {vehicles} carries only {}",
            each.times(vehicles)
        );
        let remedy = format!("use at least {needed} vehicles, or raise the capacity");
        faults.push(Fault::new("fleet_too_small", cause, remedy).at("/fleet/vehicles"));
    }
}
