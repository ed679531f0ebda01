//! How often, when and on which side a plan serves each street and stop.

use std::collections::HashMap;

use super::directory::Directory;
use super::violations::Violation;
use crate::model::{Amount, Day, Direction, Instance, UncheckedRoute, Unserved, Work, checkpoint};

/// One step that serves some work.
#[derive(Clone, Copy)]
struct Visit {
    day: Day,
    /// `None` for a stop, and for a direction that the street does not have.
    direction: Option<Direction>,
}

/// What each service collects, which under a horizon depends on the days of the others.
#[derive(Default)]
pub(super) struct Collected(HashMap<(Work, Day), Amount>);

/// What a plan does of an instance's work.
#[derive(Default)]
pub(super) struct Services {
    pub collected: Collected,
    pub unserved: Vec<Unserved>,
    pub skipped_cost: Option<Amount>,
    pub violations: Vec<Violation>,
}

impl Collected {
    /// Notes that the work is served on these days, given in rising order.
    pub fn add(&mut self, instance: &Instance, work: Work, mut days: Vec<Day>) {
        days.dedup();
        days.retain(|&day| day <= instance.calendar().days);

        for (&day, load) in days.iter().zip(instance.loads(work, &days)) {
            self.0.insert((work, day), load);
        }
    }

    /// By compartment, for one pass.
    pub fn on(&self, instance: &Instance, work: Work, day: Day) -> Vec<Amount> {
        instance.by_compartment(work, self.0.get(&(work, day)).copied().unwrap_or_default())
    }
}

impl Services {
    pub fn of(directory: &Directory<'_>, routes: &[UncheckedRoute]) -> Self {
        let instance = directory.instance;

        let mut visits: HashMap<Work, Vec<Visit>> = HashMap::new();
        for route in routes {
            for step in &route.steps {
                checkpoint();
                if let Some(work) = directory.work(step) {
                    let direction = directory.pass(step).map(|(_, direction)| direction);
                    visits.entry(work).or_default().push(Visit { day: route.day.unwrap_or(1), direction });
                }
            }
        }

        let mut services = Self::default();
        for work in instance.streets_and_stops() {
            checkpoint();
            services.add(instance, work, visits.remove(&work).unwrap_or_default());
        }
        services
    }

    fn add(&mut self, instance: &Instance, work: Work, mut visits: Vec<Visit>) {
        let duty = instance.duty(work);
        let (is_required, is_closed) = match work {
            Work::Street(index) => (instance.streets[index].required, instance.streets[index].closed),
            Work::Stop(_) => (true, false),
        };

        // A closed street is nobody's to serve, so leaving it out is free.
        if is_required
            && !is_closed
            && let Some(price) = duty.skip_cost
        {
            let total = self.skipped_cost.get_or_insert_default();
            if visits.is_empty() {
                *total += price;
            }
        }

        let reason = match (duty.unserved, duty.skip_cost) {
            (Some(reason), _) => Some(reason.into()),
            _ if !is_required || !visits.is_empty() => None,
            (None, Some(price)) => Some(format!("{duty} is skipped, at its skip_cost of {price}")),
            (None, None) if instance.serve_what_fits => {
                Some(format!("{duty} does not fit in the fleet's routes"))
            }
            (None, None) => None,
        };
        let wanted = if is_required && reason.is_none() { duty.services() * duty.visits } else { 0 };
        if let Some(reason) = reason {
            self.unserved.push(Unserved::new(instance, work, reason));
        }

        visits.sort_unstable_by_key(|visit| (visit.day, visit.direction.map(|direction| direction as u8)));
        let days: Vec<Day> = visits.iter().step_by(duty.visits).map(|visit| visit.day).collect();
        if let Err(violation) = check(instance, work, &visits, &days, wanted) {
            self.violations.push(violation);
        }
        self.collected.add(instance, work, days);
    }
}

/// Takes the visits in order of day and direction, and the day of each service.
fn check(
    instance: &Instance,
    work: Work,
    visits: &[Visit],
    days: &[Day],
    wanted: usize,
) -> Result<(), Violation> {
    let duty = instance.duty(work);
    let broken = |code, message| Err(Violation::of_plan(code, message));

    if visits.len() != wanted {
        let code = if visits.len() < wanted { "not_served" } else { "served_too_often" };
        return broken(code, format!("{duty} is served {} times, not {wanted}", visits.len()));
    }

    if let Work::Street(index) = work {
        let street = &instance.streets[index];
        if visits.chunks(duty.visits).any(|service| service[0].day != service[duty.visits - 1].day) {
            let parts = if street.passes > Some(1) { "passes" } else { "two sides" };
            return broken("wrong_days", format!("the {parts} of {duty} are served on different days"));
        }

        for (side, visit) in street.sides().cycle().zip(visits) {
            if visit.direction.is_some_and(|direction| !side.contains(&direction)) {
                return broken(
                    "wrong_side",
                    format!("{duty} is not served in the directions that it asks for"),
                );
            }
        }
    }

    if wanted > 0 && instance.horizon.as_ref().is_some_and(|horizon| !horizon.allows(duty, days)) {
        return broken("wrong_days", format!("{duty} may not be served on days {days:?}"));
    }
    Ok(())
}
