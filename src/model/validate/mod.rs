//! Finds the reasons why no plan can exist, before any solver runs.

mod reach;

use std::collections::HashMap;

pub(super) use reach::set_aside;

use super::{Amount, Demand, Fault, Faults, Horizon, Id, Instance, Roads, Serve, Shapes, Street, checkpoint};

/// Turns are kept pair by pair, so a node with rules may join at most this many streets.
const MOST_AT_A_CORNER: usize = 100;

/// Which parts of an instance hold no stand-ins for bad values.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub network: bool,
    pub calendar: bool,
    pub fleet: bool,
}

pub(super) fn check(instance: &mut Instance, known: Known, faults: &mut Faults) {
    check_parts(instance, known, faults);
    if faults.count() == 0 {
        set_aside(instance);
        fleet_size(instance).into_iter().for_each(|fault| faults.push(fault));
    }
}

fn check_parts(instance: &Instance, known: Known, faults: &mut Faults) {
    unique_ids("street", instance.streets.iter().map(|street| &street.id), faults);
    unique_ids("node", instance.nodes.iter().map(|node| &node.id), faults);
    if known.network && turns(instance, faults) {
        network(instance, faults);
    }
    for (index, street) in instance.streets.iter().enumerate().filter(|_| known.calendar) {
        checkpoint();
        let overload = || reach::overload(instance, street).filter(|_| !instance.skip_unreachable);
        let checked = side(street).and_then(|()| schedule(instance, street));
        if let Err(fault) =
            checked.and_then(|()| overload().map_or(Ok(()), |fault| Err(fault.at("/demand").into())))
        {
            faults.append(fault.under(&format!("/streets/{index}")));
        }
    }
    // Otherwise it is checked last, when it is known which streets are left out.
    if faults.count() > 0 && known.calendar && !instance.skip_unreachable {
        fleet_size(instance).into_iter().for_each(|fault| faults.push(fault));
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

/// Whether the network can be built with these rules.
fn turns(instance: &Instance, faults: &mut Faults) -> bool {
    if instance.turns.is_empty() {
        return true;
    }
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
    if let Some(street) =
        instance.turns.go_by_geometry().then(|| Shapes::new(instance).gap(instance)).flatten()
    {
        let cause = format!("left and right turns need coordinates, and street {} has none", street.id);
        faults.push(
            Fault::new("no_coordinates", cause, "give its geometry, or its nodes' positions").at("/turns"),
        );
    }
    let degrees =
        itertools::Itertools::counts(instance.streets.iter().flat_map(|street| [&street.from, &street.to]));
    let Some((node, degree)) = degrees.into_iter().filter(|&(_, degree)| degree > MOST_AT_A_CORNER).max()
    else {
        return true;
    };
    let cause =
        format!("node {node} joins {degree} streets, above the limit of {MOST_AT_A_CORNER} under turn rules");
    faults.push(Fault::new("out_of_range", cause, "split the node, or remove the turn rules").at("/turns"));
    false
}

fn network(instance: &Instance, faults: &mut Faults) {
    let (roads, before) = (Roads::new(instance), faults.count());
    let mut check = |code, what: &str, node: &Id, pointer: String| {
        if !roads.has_node(node) {
            faults.push(
                Fault::new(
                    code,
                    format!("no street touches the {what} {node}"),
                    "use a node at the end of a street",
                )
                .at(pointer),
            );
        }
    };
    check("unknown_depot", "depot", &instance.depot, "/depot".into());
    instance.fleet.end_at.iter().for_each(|end| check("unknown_node", "end", end, "/fleet/end_at".into()));
    (0..)
        .zip(&instance.dumps)
        .for_each(|(index, dump)| check("unknown_node", "dump", &dump.at, format!("/dumps/{index}/at")));
    if instance.fleet.end_at.is_some() && instance.fleet.open_routes {
        faults.push(
            Fault::new(
                "conflicting_fields",
                "routes cannot both be open and end at a node",
                "remove one of the two",
            )
            .at("/fleet/end_at"),
        );
    }
    if faults.count() == before && !instance.skip_unreachable {
        reach::unservable(instance, &roads)
            .into_iter()
            .for_each(|(index, fault)| faults.push(fault.at(format!("/streets/{index}"))));
    }
}

fn side(street: &Street) -> StreetCheck {
    if street.one_way && street.serve == Serve::Backward {
        let cause = format!("street {} is one-way, so it cannot be served backward", street.id);
        return refuse("serve", "conflicting_fields", cause, "swap its from and to, or change serve");
    }
    Ok(())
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

pub(super) fn fleet_size(instance: &Instance) -> Option<Fault> {
    // With dumps, one vehicle can carry any number of loads.
    let (capacity, vehicles) =
        (instance.plain_capacity().filter(|_| instance.dumps.is_empty())?, instance.fleet.vehicles?);
    let calendar = instance.calendar();
    let demand: Amount = instance
        .tasks()
        .map(|(_, street)| calendar.loads(street.duty(), &[1])[0].times(street.sides().count()))
        .sum();
    let each = capacity.times(calendar.working_days().len());
    (demand > each.times(vehicles)).then(|| {
        let needed = (demand.billionths() as u128).div_ceil(each.billionths() as u128);
        let cause = format!(
            "the demand is {demand}, but the fleet of {vehicles} carries only {}",
            each.times(vehicles)
        );
        Fault::new("fleet_too_small", cause, format!("use at least {needed} vehicles, or raise the capacity"))
            .at("/fleet/vehicles")
    })
}
