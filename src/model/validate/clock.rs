//! Shifts, breaks and windows that cannot work, and the clock of a route that serves one thing.

use crate::model::{Amount, ClockTime, Fault, Faults, Instance, Vehicle, Window};

/// Whether the instance has a clock, and all that it takes to run it.
pub(super) fn check(instance: &Instance, faults: &mut Faults) -> bool {
    check_dumps(instance, faults);
    if !instance.has_clock() {
        return false;
    }

    let before = faults.count();
    check_times(instance, faults);
    check_breaks(instance, faults);
    faults.count() == before
}

/// A step names a dump by its node, so the dumps at one node must take the same time.
fn check_dumps(instance: &Instance, faults: &mut Faults) {
    for (index, dump) in instance.dumps.iter().enumerate() {
        if let Some(first) = instance.dumps.iter().find(|other| other.at == dump.at)
            && (first.time_s != dump.time_s || first.windows != dump.windows)
        {
            let cause = format!("two dumps at node {} differ in their time_s or windows", dump.at);
            let remedy = "make them one dump, or give each a node of its own";
            faults.push(Fault::new("conflicting_fields", cause, remedy).at(format!("/dumps/{index}")));
        }
    }
}

fn check_times(instance: &Instance, faults: &mut Faults) {
    let mut untimed = instance.streets.iter().enumerate().filter(|(_, street)| street.time_s.is_none());
    let Some((index, street)) = untimed.next() else { return };

    let which = match untimed.count() {
        0 => format!("street {} has", street.id),
        others => format!("street {} and {others} more have", street.id),
    };
    let rule = if instance.vehicles().iter().any(|vehicle| vehicle.shift.is_some()) {
        "a shift"
    } else if instance.vehicles().iter().any(|vehicle| vehicle.rest.is_some()) {
        "a break"
    } else {
        "a window"
    };
    let cause = format!("{rule} needs the time of every street, and {which} no time_s");
    let remedy = "give each street its time_s: the seconds that it takes to drive";
    faults.push(Fault::new("missing_time", cause, remedy).at(format!("/streets/{index}/time_s")));
}

fn check_breaks(instance: &Instance, faults: &mut Faults) {
    for (index, vehicle) in instance.vehicles().iter().enumerate() {
        if let Some(rule) = vehicle.rest
            && rule.window.closes < vehicle.departure()
        {
            let start = ClockTime(vehicle.departure());
            let cause =
                format!("the break of {vehicle} is due {}, before its shift starts at {start}", rule.window);
            let remedy = "move the break into the shift; for night work, count on past 24:00";

            let is_its_own = instance.fleet.types.get(index).is_some_and(|own| own.r#break.is_some());
            let owner = if is_its_own { format!("/fleet/types/{index}") } else { "/fleet".into() };
            // Types that share the break would only repeat it.
            return faults
                .push(Fault::new("break_outside_shift", cause, remedy).at(format!("{owner}/break/window")));
        }
    }
}

/// A drive, and the service or the dump that it leads to.
#[derive(Clone, Copy)]
pub(super) struct Leg<'a> {
    pub drive: Amount,
    pub windows: &'a [Window],
    pub duration: Amount,
}

/// Why a route fails by the clock.
#[derive(Clone, Copy)]
pub(super) enum Lateness {
    WorkWindow { arrival: Amount },
    DumpWindow { arrival: Amount },
    Shift { end: Amount },
    Break,
}

/// Runs the clock over a service, any dump after it, and the drive to the end. If the route needs a break,
/// that is tried just before and just after each of them.
pub(super) fn check_lone_route(vehicle: &Vehicle, legs: &[Leg<'_>], to_end: Amount) -> Result<(), Lateness> {
    let end = run(vehicle, legs, to_end, None)?;
    if vehicle.rest.is_none_or(|rule| end <= rule.window.closes) {
        return Ok(());
    }

    let has_room = (0..2 * legs.len()).any(|slot| run(vehicle, legs, to_end, Some(slot)).is_ok());
    if has_room { Ok(()) } else { Err(Lateness::Break) }
}

/// When the route ends. Each leg has two slots for the break: before its visit, and after it.
fn run(
    vehicle: &Vehicle,
    legs: &[Leg<'_>],
    to_end: Amount,
    break_slot: Option<usize>,
) -> Result<Amount, Lateness> {
    let pass_slot = |slot: usize, now: Amount| match vehicle.rest {
        Some(rule) if break_slot == Some(slot) => {
            let start = Window::earliest_start(&[rule.window], now).ok_or(Lateness::Break)?;
            Ok(start + rule.time_s)
        }
        _ => Ok(now),
    };

    let mut now = vehicle.departure();
    for (index, leg) in legs.iter().enumerate() {
        let arrival = pass_slot(2 * index, now + leg.drive)?;
        let too_late =
            if index == 0 { Lateness::WorkWindow { arrival } } else { Lateness::DumpWindow { arrival } };
        let start = Window::earliest_start(leg.windows, arrival).ok_or(too_late)?;
        now = pass_slot(2 * index + 1, start + leg.duration)?;
    }

    let end = now + to_end;
    if vehicle.shift.is_some_and(|shift| end > shift.closes) {
        return Err(Lateness::Shift { end });
    }
    Ok(end)
}
