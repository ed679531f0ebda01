//! A plan that a job starts from, which may have been made for the instance as it was before a change.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::complete::{complete, work_of};
use super::directory::Directory;
use super::verdict::{evaluate, excess_routes};
use crate::model::{Day, Fault, Id, Instance, PartialRoute, Plan, UncheckedRoute, Work, checkpoint};

/// Routes are named by their index.
pub struct EarlierPlan<'a> {
    directory: Directory<'a>,
    routes: &'a [PartialRoute],
}

/// Some of its routes, with all their steps.
pub struct WholeRoutes {
    pub routes: Vec<UncheckedRoute>,
    /// Each reason why no plan can hold them as they are, with the index of the route that it is about.
    pub objections: Vec<(usize, String)>,
}

/// What some routes do of one piece of work.
#[derive(Default)]
struct Claim {
    /// The last of those routes.
    route: usize,
    /// By day, for each step: whether it goes forward along a street.
    steps: BTreeMap<Day, Vec<bool>>,
}

impl<'a> EarlierPlan<'a> {
    pub fn new(instance: &'a Instance, routes: &'a [PartialRoute]) -> Self {
        Self { directory: Directory::new(instance), routes }
    }

    /// The street with this id, or else the stop.
    pub fn work_named(&self, id: &Id) -> Option<Work> {
        let street = self.directory.street(id).map(Work::Street);
        street.or_else(|| self.directory.stop(id).map(Work::Stop))
    }

    /// What a route serves that the instance still has.
    pub fn work_on(&self, route: usize) -> impl Iterator<Item = Work> {
        self.routes[route].steps.iter().filter_map(|waypoint| work_of(&self.directory, waypoint))
    }

    /// `None` if the fleet has no such type, or has several and the route names none.
    pub fn vehicle_of(&self, route: usize) -> Option<usize> {
        self.directory.vehicle(self.routes[route].vehicle_type.as_ref())
    }

    /// `None` unless it is a working day.
    pub fn day_of(&self, route: usize) -> Option<Day> {
        match &self.directory.instance.horizon {
            Some(horizon) => self.routes[route].day.filter(|&day| horizon.works_on(day)),
            None => Some(1),
        }
    }

    /// The services of `plan` that are on another route or day than they were. A service that only one of the
    /// two plans has did not move.
    pub fn moved(&self, plan: &Plan) -> usize {
        let mut places: HashMap<(Work, usize), usize> = HashMap::new();
        let mut unclaimed: HashMap<Work, usize> = HashMap::new();
        for route in 0..self.routes.len() {
            for work in self.work_on(route) {
                *places.entry((work, route)).or_default() += 1;
                *unclaimed.entry(work).or_default() += 1;
            }
        }

        let mut kept = 0;
        let mut in_both = 0;
        for (index, route) in plan.routes.iter().enumerate() {
            let is_same_day = index < self.routes.len() && self.day_of(index) == Some(route.day.unwrap_or(1));
            for work in route.steps.iter().filter_map(|step| self.directory.work(step)) {
                in_both += take_one(unclaimed.get_mut(&work));
                if is_same_day {
                    kept += take_one(places.get_mut(&(work, index)));
                }
            }
        }
        in_both - kept
    }

    /// Fills in these routes, and judges them under the instance as it is now.
    pub fn whole(&self, wanted: &[usize]) -> Result<WholeRoutes, Fault> {
        let instance = self.directory.instance;
        // What a route collects depends on the days on which the others serve, so all are walked.
        let all = complete(instance, self.routes)?;
        let routes: Vec<UncheckedRoute> = wanted.iter().map(|&index| all[index].clone()).collect();

        let mut reasons = Vec::new();
        let is_wanted: HashSet<usize> = wanted.iter().copied().collect();
        for violation in evaluate(instance, all).violations {
            let route = violation.pointer.split('/').nth(2).and_then(|index| index.parse().ok());
            if let Some(route) = route.filter(|route| is_wanted.contains(route)) {
                reasons.push((route, violation.message));
            }
        }

        for (work, claim) in self.claims(wanted, &routes) {
            if let Some(reason) = self.objection(work, &claim) {
                reasons.push((claim.route, reason));
            }
        }
        if let Some(&last) = wanted.last() {
            for violation in excess_routes(&self.directory, &routes) {
                reasons.push((last, format!("of those that are locked, {}", violation.message)));
            }
        }
        Ok(WholeRoutes { routes, objections: reasons })
    }

    fn claims(&self, indices: &[usize], routes: &[UncheckedRoute]) -> BTreeMap<Work, Claim> {
        let mut claims: BTreeMap<Work, Claim> = BTreeMap::new();
        for (&index, route) in indices.iter().zip(routes) {
            for step in &route.steps {
                checkpoint();
                let Some(work) = self.directory.work(step) else { continue };
                let is_forward = self.directory.pass(step).is_some_and(|(street, direction)| {
                    direction == self.directory.instance.streets[street].directions()[0]
                });

                let claim = claims.entry(work).or_default();
                claim.route = index;
                claim.steps.entry(route.day.unwrap_or(1)).or_default().push(is_forward);
            }
        }
        claims
    }

    /// Why no other routes could complete the service of this work.
    fn objection(&self, work: Work, claim: &Claim) -> Option<String> {
        let instance = self.directory.instance;
        let duty = instance.duty(work);
        if !instance.needs_service(work) {
            return Some(format!("it serves {duty}, which is not to be served"));
        }
        if claim.steps.values().any(|steps| steps.len() > duty.visits) {
            return Some(format!("{duty} is served too often"));
        }

        let days: Vec<Day> = claim.steps.keys().copied().collect();
        if instance.horizon.is_some() && !instance.may_be_served_on(work, &days) {
            return Some(format!("{duty} may not be served on days {days:?}"));
        }

        let Work::Street(index) = work else { return None };
        let street = &instance.streets[index];
        let forward = street.directions()[0];
        let most_forward = street.sides().filter(|side| side.contains(&forward)).count();
        let most_backward = street.sides().filter(|side| *side != [forward]).count();
        for steps in claim.steps.values() {
            let forwards = steps.iter().filter(|&&is_forward| is_forward).count();
            if forwards > most_forward || steps.len() - forwards > most_backward {
                return Some(format!("{duty} is not served in the directions that it asks for"));
            }
        }
        None
    }
}

/// Lowers a count that is above zero, and says by how much.
fn take_one(count: Option<&mut usize>) -> usize {
    match count {
        Some(count) if *count > 0 => {
            *count -= 1;
            1
        }
        _ => 0,
    }
}
