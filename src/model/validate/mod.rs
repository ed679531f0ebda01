//! Finds the reasons why no plan can exist, before any solver runs.

mod capacity;
mod clock;
mod fleet_size;
mod names;
mod network;
mod obstacle;
mod reach;
mod schedule;

use super::{Fault, Faults, Instance, Work, checkpoint};
use reach::Candidate;

/// Which parts of an instance hold no stand-ins for bad values. Nothing is said about the others.
#[derive(Clone, Copy)]
pub(super) struct Known {
    /// The depot and the ends of the streets.
    pub network: bool,
    pub calendar: bool,
    /// The vehicle types.
    pub fleet: bool,
}

/// Adds every fault of an instance to those found in reading it, and marks the work that plans leave out.
pub(super) fn check(instance: &mut Instance, known: Known, faults: &mut Faults) {
    names::check_ids(instance, faults);
    let amounts_agree = known.fleet && capacity::check_capacities(instance, faults);
    let clock_runs = clock::check(instance, faults);
    let can_drive = known.network && network::check(instance, faults) && known.fleet;

    // The faults of single streets and stops are listed after those of the network as a whole.
    let mut own_faults = Faults::default();
    let mut candidates = Vec::new();
    let mut left_out = closed_streets(instance);
    for work in instance.streets_and_stops() {
        checkpoint();
        let has_known_types = known.fleet && names::check_types(instance, work, &mut own_faults);
        let can_be_loaded = known.calendar
            && schedule::check(instance, work, &mut own_faults)
            && amounts_agree
            && capacity::check_demand(instance, work, &mut own_faults);
        if !has_known_types || !is_to_be_done(instance, work) {
            continue;
        }

        let overload = if can_be_loaded { capacity::overload(instance, work) } else { None };
        candidates.push(Candidate { work, fits_some_server: can_be_loaded && overload.is_none() });
        match overload {
            Some(fault) if may_be_left_out(instance, work) => left_out.push((work, fault.cause)),
            Some(fault) => own_faults.push(fault.at(format!("{}/demand", work.pointer()))),
            None => {}
        }
    }

    if can_drive {
        for (work, fault) in reach::unservable(instance, candidates, clock_runs) {
            if may_be_left_out(instance, work) {
                left_out.push((work, fault.cause));
            } else {
                faults.push(fault.at(work.pointer()));
            }
        }
    }
    faults.append(own_faults);
    mark(instance, left_out);

    // Where work may be left out, it is known only now, and only if all else is well, which work remains.
    let knows_the_work = faults.count() == 0 || !instance.skip_unreachable;
    if knows_the_work && known.calendar && amounts_agree {
        fleet_size::check(instance, faults);
    }
    if faults.count() == 0 {
        check_some_work_remains(instance, faults);
    }
}

/// Marks the work that plans leave out, in an instance that is known to be valid.
pub(super) fn set_aside(instance: &mut Instance) {
    let mut candidates = Vec::new();
    let mut left_out = closed_streets(instance);
    for work in instance.required_work() {
        if is_to_be_done(instance, work) && may_be_left_out(instance, work) {
            let overload = capacity::overload(instance, work);
            candidates.push(Candidate { work, fits_some_server: overload.is_none() });
            if let Some(fault) = overload {
                left_out.push((work, fault.cause));
            }
        }
    }

    if !candidates.is_empty() {
        let unservable = reach::unservable(instance, candidates, instance.has_clock());
        left_out.extend(unservable.into_iter().map(|(work, fault)| (work, fault.cause)));
    }
    mark(instance, left_out);
}

fn is_to_be_done(instance: &Instance, work: Work) -> bool {
    match work {
        Work::Street(index) => instance.streets[index].required && !instance.streets[index].closed,
        Work::Stop(_) => true,
    }
}

/// Whether work that no vehicle can do is listed as unserved, in place of being refused.
fn may_be_left_out(instance: &Instance, work: Work) -> bool {
    instance.skip_unreachable || instance.serve_what_fits || instance.duty(work).skip_cost.is_some()
}

fn closed_streets(instance: &Instance) -> Vec<(Work, String)> {
    let closed = instance.required_work().filter(|&work| !is_to_be_done(instance, work));
    closed.map(|work| (work, format!("{} is closed", instance.duty(work)))).collect()
}

/// Of two reasons for the same work, the later one stands.
fn mark(instance: &mut Instance, left_out: Vec<(Work, String)>) {
    for (work, reason) in left_out {
        let unserved = match work {
            Work::Street(index) => &mut instance.streets[index].unserved,
            Work::Stop(index) => &mut instance.stops[index].unserved,
        };
        *unserved = Some(reason.into());
    }
}

fn check_some_work_remains(instance: &Instance, faults: &mut Faults) {
    if instance.work().next().is_none()
        && let Some(first) = instance.required_work().next()
        && let Some(reason) = instance.duty(first).unserved
    {
        let cause = format!("none of the required work can be served; for one, {reason}");
        let remedy = "check the depot, the fleet's limits, and which streets are closed or one-way";
        faults.push(Fault::new("nothing_to_serve", cause, remedy).at(first.pointer()));
    }
}
