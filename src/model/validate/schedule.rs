//! The sides and the days on which a street or a stop asks to be served.

use crate::model::{Day, Demand, Duty, Fault, Faults, Horizon, Instance, Serve, Street, Work};

/// Whether the work can be served as it asks. Only its first fault is reported.
pub(super) fn check(instance: &Instance, work: Work, faults: &mut Faults) -> bool {
    let Err(fault) = first_fault(instance, work) else { return true };
    faults.append(Faults::from(fault).under(&work.pointer()));
    false
}

fn first_fault(instance: &Instance, work: Work) -> Result<(), Fault> {
    if let Work::Street(index) = work {
        check_side(&instance.streets[index])?;
    }
    match &instance.horizon {
        Some(horizon) => check_within(horizon, instance.duty(work)),
        None => check_single_day(instance.duty(work)),
    }
}

/// A fault with a pointer that starts at the street or the stop.
fn refuse(field: &str, code: &str, cause: String, remedy: &str) -> Result<(), Fault> {
    Err(Fault::new(code, cause, remedy).at(format!("/{field}")))
}

fn check_side(street: &Street) -> Result<(), Fault> {
    if street.one_way && street.serve == Serve::Backward {
        let cause = format!("street {} is one-way, so it cannot be served backward", street.id);
        return refuse("serve", "conflicting_fields", cause, "swap its from and to, or change serve");
    }
    Ok(())
}

fn check_single_day(duty: Duty<'_>) -> Result<(), Fault> {
    let field = match duty {
        Duty { demand: Demand::ByDay(_), .. } => "demand",
        Duty { days: Some(_), .. } => "days",
        Duty { frequency: Some(2..), .. } => "frequency",
        _ => return Ok(()),
    };
    let cause = format!("{duty} has a periodic {field}, but the instance has no horizon");
    refuse(field, "missing_horizon", cause, "add one, such as \"horizon\": {\"days\": 7}")
}

fn check_within(horizon: &Horizon, duty: Duty<'_>) -> Result<(), Fault> {
    if let Demand::ByDay(amounts) = duty.demand
        && amounts.len() != usize::from(horizon.days)
    {
        let cause = format!("{duty} has {} demands for a horizon of {} days", amounts.len(), horizon.days);
        return refuse("demand", "wrong_length", cause, "give one for each day, idle days included");
    }
    if let Some(patterns) = duty.days {
        return check_patterns(horizon, duty, patterns);
    }

    let working = usize::from(horizon.days) - horizon.idle.len();
    if duty.services() > working {
        let cause = format!("{duty} has frequency {}, but only {working} days are worked", duty.services());
        return refuse("frequency", "no_pattern", cause, "lower the frequency or work more days");
    }
    Ok(())
}

fn check_patterns(horizon: &Horizon, duty: Duty<'_>, patterns: &[Vec<Day>]) -> Result<(), Fault> {
    let services = duty.services();
    if patterns.is_empty() || services == 0 {
        let cause = format!("{duty} has no days to be served on");
        return refuse("days", "no_pattern", cause, "list a pattern, or remove days");
    }

    for (index, days) in patterns.iter().enumerate() {
        let field = format!("days/{index}");
        if let Some(day) = days.iter().find(|&&day| !horizon.works_on(day)) {
            let why = if *day > horizon.days { "past the end of the horizon" } else { "idle" };
            let cause = format!("{duty} has a pattern with day {day}, which is {why}");
            return refuse(&field, "pattern_on_idle_day", cause, "use working days only");
        }
        if days.len() != services || days.windows(2).any(|pair| pair[0] == pair[1]) {
            let cause = format!("{duty} has frequency {services}, which the pattern {days:?} does not meet");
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
