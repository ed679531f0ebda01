//! From a draft to a valid instance.

use std::collections::HashSet;

use super::Draft;
use super::sources::Sources;
use crate::model::validate::{self, Known};
use crate::model::{Fault, Faults, Horizon, Instance, Record, SizeLimits};

/// A draft to which nothing more is added.
struct Closed {
    instance: Instance,
    /// `None` if there is too little to validate.
    known: Option<Known>,
    faults: Faults,
}

impl Draft {
    /// Validates the instance, and reports every fault at its place in the file.
    pub fn finish(mut self) -> Result<Instance, Faults> {
        self.limits.admit(self.streets.length)?;
        let sources = std::mem::take(&mut self.sources);
        let reported = std::mem::take(&mut self.reported);

        let Closed { mut instance, known, mut faults } = self.close();
        if let Some(known) = known {
            validate::check(&mut instance, known, &mut faults);
        }
        merged(reported, faults, &sources).or(instance)
    }

    /// Finishes an instance that was valid when it was stored.
    pub(super) fn finish_stored(self) -> Result<Instance, Faults> {
        let Closed { instance, faults, .. } = self.close();
        let mut instance = faults.or(instance)?;
        validate::set_aside(&mut instance);
        Ok(instance)
    }

    fn close(self) -> Closed {
        let needs_depot = self.needs_depot();
        let Self { mut instance, limits, header_faults, streets, nodes, names, .. } = self;
        drop(names);

        let is_spoilt = |field, member| header_faults.spoil(field, Some(member));
        let mut known = Known {
            network: !needs_depot && !header_faults.spoil("depot", None),
            calendar: !is_spoilt("horizon", "days") && !is_spoilt("horizon", "idle"),
            fleet: !is_spoilt("fleet", "types"),
        };
        known.network &=
            instance.streets.iter().all(|street| !street.from.is_blank() && !street.to.is_blank());

        let mut faults = header_faults.into_faults();
        if needs_depot && let Some(remedy) = Instance::remedy("depot") {
            faults.push(Fault::missing("depot", remedy).at("/depot"));
        }
        if instance.depot.is_blank() {
            instance.depot =
                instance.fleet.types.iter().find_map(|own| own.depot.clone()).unwrap_or_default();
        }

        known.network &= !instance.depot.is_blank();

        if known.calendar
            && let Some(horizon) = &mut instance.horizon
            && let Err(found) = settle_horizon(horizon, limits)
        {
            faults.append(found);
            known.calendar = false;
        }
        if !known.calendar {
            instance.horizon = None;
        }

        // With a node missing, the others would be reported at the wrong positions.
        if instance.nodes.len() < nodes.length {
            instance.nodes.clear();
        }
        faults.append(nodes.faults);
        faults.append(streets.faults);

        let too_many_stops = instance.stops.len() > limits.streets;
        if too_many_stops {
            let cause =
                format!("there are {} stops, above the limit of {}", instance.stops.len(), limits.streets);
            let remedy = "split the area, or raise ARCROUTE_MAX_STREETS";
            faults.push(Fault::new("too_many_stops", cause, remedy).at("/stops"));
        }

        instance.streets.shrink_to_fit();
        instance.derive();
        let can_validate = !streets.is_unreadable && !too_many_stops;
        Closed { instance, known: can_validate.then_some(known), faults }
    }
}

/// Checks the horizon's fields against each other, and sorts its idle days.
fn settle_horizon(horizon: &mut Horizon, limits: SizeLimits) -> Result<(), Faults> {
    let days = horizon.days;
    if days == 0 {
        return Err(Fault::missing("days", Horizon::remedy("days").unwrap_or_default())
            .at("/horizon/days")
            .into());
    }
    if days > limits.horizon {
        let cause = format!("the horizon has {days} days, above the limit of {}", limits.horizon);
        let fault = Fault::new("horizon_too_long", cause, "shorten it, or raise ARCROUTE_MAX_HORIZON");
        return Err(fault.at("/horizon/days").into());
    }

    let mut faults = Faults::default();
    for (index, day) in horizon.idle.iter().enumerate() {
        if !(1..=days).contains(day) {
            let cause = format!("an item is {day}, which is out of range");
            let fault = Fault::new("out_of_range", cause, format!("use a value from 1 to {days}"));
            faults.push(fault.at(format!("/horizon/idle/{index}")));
        }
    }
    faults.or(())?;

    horizon.idle.sort_unstable();
    horizon.idle.dedup();
    if horizon.idle.len() == usize::from(days) {
        let remedy = "leave at least one day out of idle";
        return Err(Fault::new("no_working_day", "every day of the horizon is idle", remedy)
            .at("/horizon")
            .into());
    }
    Ok(())
}

/// A reader's own faults, and then the others in the terms of the file.
fn merged(mut reported: Faults, mut found: Faults, sources: &Sources) -> Faults {
    // A position that did not resolve, for one, would only be reported again as an unknown node.
    let taken: HashSet<&str> =
        reported.as_slice().iter().filter_map(|fault| fault.pointer.as_deref()).collect();
    found.retain(|fault| fault.pointer.as_deref().is_none_or(|pointer| !taken.contains(pointer)));

    for fault in found.iter_mut() {
        sources.locate(fault);
    }
    reported.append(found);
    reported
}
