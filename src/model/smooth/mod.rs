//! Makes a route easier to drive, by putting its steps in another order that costs and takes the same.
//!
//! Steps that a rule holds in place part the route into stretches. Each stretch is rearranged by itself.

mod link;
mod stretch;

use std::collections::HashMap;

use crate::model::{Direction, Id, Instance, Junctions, Serve, Step, UncheckedRoute};
use link::{Judge, Link};
use stretch::Stretch;

pub struct Smoother<'a> {
    instance: &'a Instance,
    junctions: Junctions<'a>,
    streets: HashMap<&'a Id, usize>,
}

impl<'a> Smoother<'a> {
    /// `None` for a network without coordinates and names, such as a benchmark, which nobody drives.
    pub fn new(instance: &'a Instance) -> Option<Self> {
        let is_real = !instance.nodes.is_empty()
            || instance.streets.iter().any(|street| street.name.is_some() || !street.geometry.is_empty());
        if !is_real {
            return None;
        }
        Some(Self {
            instance,
            junctions: Junctions::with_headings(instance),
            streets: instance.street_numbers(),
        })
    }

    /// Seeks fewer U-turns, then fewer left turns, and then fewer breaks in serving one named street. A route
    /// that keeps every rule still does.
    pub fn smooth(&self, route: &mut UncheckedRoute) {
        let vehicle =
            route.vehicle_type.as_ref().and_then(|id| self.instance.vehicle_number(id)).unwrap_or(0);
        let judge = Judge { instance: self.instance, junctions: &self.junctions, vehicle };
        let links: Vec<Option<Link>> = route.steps.iter().map(|step| self.link(step)).collect();
        let is_fixed = self.fixed_steps(&route.steps, &links);

        let mut start = 0;
        for end in (0..=links.len()).filter(|&end| end == links.len() || is_fixed[end]) {
            if end > start + 1 {
                let before = start.checked_sub(1).and_then(|position| links[position]);
                let after = links.get(end).copied().flatten();
                let free = links[start..end].iter().flatten().copied().collect();

                let smoothed = Stretch::new(&judge, before, free, after).smoothed();
                for (step, link) in route.steps[start..end].iter_mut().zip(smoothed) {
                    *step = self.instance.step(link.pass, link.serves);
                }
            }
            start = end + 1;
        }
    }

    /// `None` unless the step goes along a street.
    fn link(&self, step: &Step) -> Option<Link> {
        let (Step::Serve { street, from, .. } | Step::Drive { street, from, .. }) = step else { return None };
        let index = *self.streets.get(street)?;
        let street = &self.instance.streets[index];
        let direction = *street.directions().iter().find(|&&direction| street.ends(direction).0 == from)?;

        let serves = step.is_service();
        let effort = |direction| {
            if serves {
                (street.serving_cost(direction), street.serving_time(direction))
            } else {
                (street.driving_cost(direction), street.driving_time(direction))
            }
        };
        let is_reversible = street.directions().len() == 2
            && (!serves || street.serve == Serve::Either)
            && effort(Direction::Forward) == effort(Direction::Backward);
        Some(Link { pass: (index, direction), serves, is_reversible })
    }

    /// By step: whether it stays where it is, with nothing moving past it.
    fn fixed_steps(&self, steps: &[Step], links: &[Option<Link>]) -> Vec<bool> {
        let mut is_fixed: Vec<bool> = links.iter().map(Option::is_none).collect();
        let mut last_rank = None;

        for (position, step) in steps.iter().enumerate() {
            // The turn round a break is made before it or after, by the clock, so that turn must stay as it is.
            if matches!(step, Step::Break { .. }) {
                is_fixed[position.saturating_sub(1)..steps.len().min(position + 2)].fill(true);
            }

            if let Some(link) = links[position].filter(|link| link.serves) {
                let street = &self.instance.streets[link.pass.0];
                let changes_priority =
                    last_rank.replace(street.priority).is_some_and(|last| last != street.priority);
                is_fixed[position] |= changes_priority || !street.windows.is_empty();
            }
        }
        is_fixed
    }
}

#[cfg(test)]
mod tests;
