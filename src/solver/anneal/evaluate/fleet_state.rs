//! What the fleet evaluator remembers of a route, and how each edit brings it up to date.

use super::district::District;
use super::evaluator::Edit;
use super::totals::Totals;
use crate::network::{Cargo, Cost, FAR, HeadClock, Problem, TailClock, Time, Timetable, VehicleType};
use crate::solver::route::WorkingRoute;

#[derive(Default)]
pub struct FleetState {
    /// The route's loads in order: one more than it has dumps.
    pub loads: Vec<LoadSpan>,
    /// By leg. Empty without a timetable.
    pub clocks: Vec<GapClock>,
    /// Whether the vehicle may serve every task, and their priorities are in order.
    is_in_order: bool,
    /// Only where shape has a price.
    pub district: District,
    pub totals: Totals,
}

/// What is collected between two dumps.
#[derive(Clone, Copy)]
pub struct LoadSpan {
    /// Its last gap, which leads to a dump or to the route's end.
    pub last_gap: usize,
    pub cargo: Cargo,
}

/// The time on both sides of a gap. With these, any visit in the gap is checked in a few steps.
#[derive(Clone, Copy, Default)]
pub struct GapClock {
    pub head: HeadClock,
    /// Meaningless in the last gap, as is `tail`: which dump ends the route depends on its last task.
    drive: Time,
    pub tail: TailClock,
}

impl FleetState {
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.loads.clone_from(&other.loads);
        self.clocks.clone_from(&other.clocks);
        self.is_in_order = other.is_in_order;
        self.district.copy_from(&other.district);
        self.totals = other.totals;
    }

    #[inline]
    pub fn update(&mut self, problem: &Problem, route: &WorkingRoute, edit: Edit) {
        let vehicle = &problem.vehicle_types[route.vehicle];

        self.update_loads(problem, route, edit);
        if let Some(timetable) = &problem.timetable {
            self.update_clocks(problem, timetable, vehicle, route, edit);
        }
        // Insertions keep the order, and removals cannot break it.
        if matches!(edit, Edit::Replaced) || !self.is_in_order {
            self.is_in_order = is_in_order(problem, route);
        }
        match (&problem.shaping, edit) {
            (Some(shaping), Edit::Inserted { position }) => {
                self.district.add(shaping, route.legs[position].mode.task())
            }
            (Some(shaping), Edit::Replaced) => self.district.recount(shaping, route),
            _ => {}
        }
        self.totals = self.add_up(problem, vehicle, route);
    }

    #[inline]
    fn update_loads(&mut self, problem: &Problem, route: &WorkingRoute, edit: Edit) {
        match edit {
            Edit::Inserted { position } => {
                let leg = &route.legs[position];
                let spans = self.spans_from(position);
                spans[0].cargo += problem.cargo(leg.mode.task(), leg.load);
                spans.iter_mut().for_each(|span| span.last_gap += 1);
            }
            Edit::Removed { position, count, cargo: Some(cargo) } => {
                let spans = self.spans_from(position);
                spans[0].cargo -= cargo;
                spans.iter_mut().for_each(|span| span.last_gap -= count);
            }
            Edit::Removed { cargo: None, .. } | Edit::Replaced => self.count_loads(problem, route),
        }
    }

    /// The load that holds this gap, and those after it.
    #[inline]
    fn spans_from(&mut self, gap: usize) -> &mut [LoadSpan] {
        let first = self.loads.iter().take_while(|span| span.last_gap < gap).count();
        &mut self.loads[first..]
    }

    fn count_loads(&mut self, problem: &Problem, route: &WorkingRoute) {
        self.loads.clear();
        if !problem.reloads && problem.compartments.is_none() {
            return self.loads.push(LoadSpan { last_gap: route.len(), cargo: Cargo::single(route.load) });
        }

        let mut cargo = Cargo::default();
        for (gap, leg) in route.legs.iter().enumerate() {
            if problem.is_dump(leg.mode) {
                self.loads.push(LoadSpan { last_gap: gap, cargo: std::mem::take(&mut cargo) });
            } else {
                cargo += problem.cargo(leg.mode.task(), leg.load);
            }
        }
    }

    /// An edit changes only the heads after it and the tails before it.
    fn update_clocks(
        &mut self,
        problem: &Problem,
        timetable: &Timetable,
        vehicle: &VehicleType,
        route: &WorkingRoute,
        edit: Edit,
    ) {
        let new_gaps = match edit {
            Edit::Inserted { position } => {
                self.clocks.insert(position, self.clocks[position]);
                position..position + 2
            }
            Edit::Removed { position, count, .. } => {
                self.clocks[position + count].head = self.clocks[position].head;
                self.clocks.drain(position..position + count);
                position..position + 1
            }
            Edit::Replaced => {
                self.clocks.resize(route.legs.len(), GapClock::default());
                self.clocks[0].head = vehicle.hours.start();
                0..route.legs.len()
            }
        };

        let legs = &route.legs[..];
        let clocks = &mut self.clocks[..legs.len()];
        for gap in new_gaps.clone() {
            clocks[gap].drive = vehicle.travel.time(legs[gap].before, legs[gap].after);
        }

        let hours = vehicle.hours;
        let last = route.len();
        let mut head = clocks[new_gaps.start].head;
        for gap in new_gaps.start..last {
            head = hours.advance(timetable, head, clocks[gap].drive, legs[gap].mode);
            clocks[gap + 1].head = head;
        }

        // The tail of the last new gap still holds, unless it is the last gap of all.
        let mut known = new_gaps.end - 1;
        if known == last && last > 0 {
            known -= 1;
            clocks[known].tail = last_tail(problem, timetable, vehicle, route);
        }
        let mut tail = clocks[known].tail;
        for gap in (0..known).rev() {
            tail = hours.retreat(timetable, legs[gap].mode, clocks[gap + 1].drive, tail);
            clocks[gap].tail = tail;
        }
    }

    #[inline]
    fn add_up(&mut self, problem: &Problem, vehicle: &VehicleType, route: &WorkingRoute) -> Totals {
        let last = route.len();
        if last == 0 {
            return Totals::default();
        }

        let mut driving = route.cost;
        let mut lateness = 0;
        let mut duration = None;
        if let Some(clock) = self.clocks.last() {
            let ending = problem.ending(vehicle, route.legs[last].before, &clock.head);
            driving += ending.driving - Cost::from(route.legs[last].gap);
            lateness = ending.lateness;
            duration = Some(ending.duration);
        }

        let lacks_a_drive = driving >= FAR.into() && route.legs.iter().any(|leg| leg.gap >= FAR);
        let cost = vehicle.cost_of(driving);
        let preference = problem
            .shaping
            .as_ref()
            .map_or(0, |shaping| self.district.price(shaping, duration.unwrap_or(cost)));

        Totals {
            cost: cost + preference,
            preference,
            fixed_cost: vehicle.fixed_cost,
            overload: self
                .loads
                .iter()
                .map(|span| span.cargo.excess(&vehicle.room, problem.compartment_count()))
                .sum(),
            overrun: (cost - vehicle.max_route_cost).max(0),
            lateness,
            faults: i64::from(lacks_a_drive || !self.is_in_order) + self.district.intruders() as i64,
        }
    }
}

/// The deadline for a route's last visit, by whichever dump leaves the most time.
fn last_tail(
    problem: &Problem,
    timetable: &Timetable,
    vehicle: &VehicleType,
    route: &WorkingRoute,
) -> TailClock {
    let hours = &vehicle.hours;
    let last = route.legs[route.len() - 1].mode;
    let here = problem.service(last).exit;

    let by_dump = |&dump| {
        let service = problem.service(dump);
        let there = vehicle.travel.drive(here, service.entry);
        let home = vehicle.drive_home(service.exit);
        if there.cost + home.cost >= FAR {
            return None;
        }

        let at_dump = hours.retreat(timetable, dump, home.time.into(), hours.end());
        Some(hours.retreat(timetable, last, there.time.into(), at_dump))
    };

    let best = problem.dumps.iter().filter_map(by_dump).reduce(TailClock::or_better);
    best.unwrap_or_else(|| {
        hours.retreat(timetable, last, vehicle.travel.time(here, vehicle.end), hours.end())
    })
}

fn is_in_order(problem: &Problem, route: &WorkingRoute) -> bool {
    let tasks = || route.visits().iter().map(|leg| leg.mode.task());

    (problem.servers.is_empty() || tasks().all(|task| problem.can_serve(route.vehicle, task)))
        && (problem.priorities.is_empty() || tasks().filter_map(|task| problem.priority(task)).is_sorted())
}
