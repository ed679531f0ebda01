//! Finds the work that each pin names, and refuses a pin that no plan could honour.

use std::collections::{HashMap, HashSet};

use crate::model::{
    Amount, Day, EarlierPlan, Fault, Faults, Instance, Roads, UncheckedRoute, Work, checkpoint,
};
use crate::solver::wish_fields::Pin;

pub fn no_such_route(number: usize, count: usize) -> Fault {
    let remedy = match count {
        0 => "start from a plan that has routes".into(),
        _ => format!("use a route from 1 to {count}"),
    };
    Fault::new("no_such_route", format!("start_from has no route {number}"), remedy)
}

struct Resolver<'a> {
    instance: &'a Instance,
    earlier: &'a EarlierPlan<'a>,
    route_count: usize,
    /// Present if the fleet has several types. A single type is known to reach all work.
    roads: Option<Roads<'a>>,
    locked: HashSet<usize>,
    /// The index of the locked route that serves it.
    locked_work: HashMap<Work, usize>,
    /// The days and routes of the pins so far.
    places: HashMap<Work, Vec<(Day, usize)>>,
    /// By route and compartment: what the pins so far put on it.
    loads: HashMap<(usize, usize), Amount>,
}

/// Each pin once, with the index of its route.
pub fn resolve(
    pins: &[Pin],
    instance: &Instance,
    earlier: &EarlierPlan<'_>,
    route_count: usize,
    locked: &[(usize, UncheckedRoute)],
    faults: &mut Faults,
) -> Vec<(Work, usize)> {
    let mut resolver = Resolver {
        instance,
        earlier,
        route_count,
        roads: (!pins.is_empty() && instance.vehicles().len() > 1).then(|| Roads::new(instance)),
        locked: locked.iter().map(|&(index, _)| index).collect(),
        locked_work: HashMap::new(),
        places: HashMap::new(),
        loads: HashMap::new(),
    };
    for &(index, _) in locked {
        resolver.locked_work.extend(earlier.work_on(index).map(|work| (work, index)));
    }

    let mut resolved = Vec::new();
    let mut seen = HashSet::new();
    for (position, pin) in pins.iter().enumerate() {
        checkpoint();
        if !seen.insert((&pin.street, pin.route)) {
            continue;
        }
        match resolver.add(pin) {
            Ok(work) => resolved.push((work, pin.route - 1)),
            Err(fault) => faults.push(fault.at(format!("/pins/{position}"))),
        }
    }
    resolved
}

impl Resolver<'_> {
    fn add(&mut self, pin: &Pin) -> Result<Work, Fault> {
        let work = self.work(pin)?;
        let duty = self.instance.duty(work);
        let number = pin.route;
        let index = number - 1;

        if number > self.route_count {
            return Err(no_such_route(number, self.route_count));
        }
        if self.locked.contains(&index) {
            let cause = format!("{duty} is pinned to route {number}, which is locked");
            return Err(Fault::new("route_locked", cause, "unlock the route, or remove the pin"));
        }
        if let Some(other) = self.locked_work.get(&work) {
            let cause = format!("{duty} is on route {}, which is locked", other + 1);
            return Err(Fault::new("route_locked", cause, "unlock that route, or remove the pin"));
        }

        let (vehicle, day) = self.vehicle_and_day(work, index).map_err(|reason| {
            let cause = format!("route {number} may not serve {duty}: {reason}");
            Fault::new("route_may_not_serve", cause, "pin it to another route")
        })?;
        self.add_place(work, day, index)?;
        self.add_load(work, vehicle, index)?;
        Ok(work)
    }

    fn work(&self, pin: &Pin) -> Result<Work, Fault> {
        let Some(work) = self.earlier.work_named(&pin.street) else {
            let cause = format!("there is no street {}", pin.street);
            return Err(Fault::new("unknown_street", cause, "give the id of a street or a stop"));
        };

        if !self.instance.needs_service(work) {
            let duty = self.instance.duty(work);
            let cause = duty.unserved.map_or_else(|| format!("{duty} is not required"), String::from);
            return Err(Fault::new("not_required", cause, "remove the pin"));
        }
        Ok(work)
    }

    /// Those of the route, or why it may not do this work.
    fn vehicle_and_day(&self, work: Work, index: usize) -> Result<(usize, Day), String> {
        let instance = self.instance;
        let number = self.earlier.vehicle_of(index).ok_or("it has none of the fleet's vehicle types")?;
        let day = self.earlier.day_of(index).ok_or("it is not on a working day")?;
        let vehicle = &instance.vehicles()[number];

        if !instance.servers(work).contains(number) {
            return Err(format!("{vehicle} is ruled out by served_by, closed_to or its size"));
        }
        if !self.can_reach(work, number) {
            return Err(format!("{vehicle} cannot get there and back"));
        }
        if !instance.may_be_served_on(work, &[day]) {
            return Err(format!("none of its patterns has day {day}"));
        }

        let fits = |days: &Vec<Day>| {
            let Some(service) = days.iter().position(|&other| other == day) else { return false };
            instance.room_for(work, number).is_none_or(|room| instance.loads(work, days)[service] <= room)
        };
        if !instance.allowed_days(work).iter().any(fits) {
            return Err(format!("its demand is above the capacity of {vehicle}"));
        }
        Ok((number, day))
    }

    fn can_reach(&self, work: Work, vehicle: usize) -> bool {
        let Some(roads) = &self.roads else { return true };
        match work {
            Work::Stop(stop) => roads.stop_round_trip(vehicle, stop).is_some(),
            Work::Street(street) => self.instance.streets[street].sides().all(|side| {
                side.iter().any(|&direction| roads.round_trip(vehicle, (street, direction)).is_some())
            }),
        }
    }

    /// Work that is served on several days may have a pin for each.
    fn add_place(&mut self, work: Work, day: Day, index: usize) -> Result<(), Fault> {
        let places = self.places.entry(work).or_default();
        let days: Vec<Day> = places.iter().map(|&(day, _)| day).chain([day]).collect();
        let on_same_day = places.iter().find(|&&(other, _)| other == day);

        if let Some(&(_, other)) = on_same_day.or(places.first())
            && (on_same_day.is_some() || !self.instance.may_be_served_on(work, &days))
        {
            let duty = self.instance.duty(work);
            let cause = format!("{duty} cannot be on both route {} and route {}", other + 1, index + 1);
            return Err(Fault::new("conflicting_pins", cause, "remove one of its pins"));
        }
        places.push((day, index));
        Ok(())
    }

    /// With dumps a route can take any load, and under a horizon the load depends on days yet to be chosen.
    fn add_load(&mut self, work: Work, vehicle: usize, index: usize) -> Result<(), Fault> {
        let instance = self.instance;
        let Some(capacity) = &instance.vehicles()[vehicle].capacity else { return Ok(()) };
        if !instance.dumps.is_empty() || instance.horizon.is_some() {
            return Ok(());
        }

        for (part, amount) in instance.daily_amounts(work).into_iter().enumerate() {
            let load = self.loads.entry((index, part)).or_default();
            *load += amount.times(instance.duty(work).visits);
            if *load > capacity[part] {
                let cause = format!(
                    "the pins put {load} on route {}, over its capacity of {}",
                    index + 1,
                    capacity[part]
                );
                return Err(Fault::new("conflicting_pins", cause, "pin fewer streets to it"));
            }
        }
        Ok(())
    }
}
