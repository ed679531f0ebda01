//! A route from its start up to some visit, grown one visit at a time and checked against every rule.

use super::cargo::Cargo;
use super::clock::HeadClock;
use super::definition::Problem;
use super::vehicle::VehicleType;
use crate::network::units::{Cost, Drive, FAR, Load, Mode, Port, Time};

#[derive(Clone, Copy)]
pub struct RouteHead {
    /// An index into the vehicle types.
    pub vehicle: usize,
    pub here: Port,
    /// The drives, services and dumps so far.
    pub driving: Cost,
    /// On board.
    pub cargo: Cargo,
    pub clock: HeadClock,
    /// Of the last task.
    pub priority: u32,
    /// Whether every load fits, every drive exists, and every task suits the vehicle and its turn.
    pub is_legal: bool,
}

/// The way from a route's last service to its end.
#[derive(Clone, Copy)]
pub struct Ending {
    /// The last dump included.
    pub driving: Cost,
    /// Of the whole route.
    pub lateness: Time,
    pub duration: Time,
}

/// The verdict on a whole route.
#[derive(Clone, Copy)]
pub struct Assessment {
    pub cost: Cost,
    /// As `Balance` defines it.
    pub effort: i64,
    /// Whether it keeps every rule but, perhaps, the limit on its cost.
    pub is_legal: bool,
}

impl RouteHead {
    pub fn new(problem: &Problem, vehicle: usize) -> Self {
        let kind = &problem.vehicle_types[vehicle];
        Self {
            vehicle,
            here: kind.start,
            driving: 0,
            cargo: Cargo::default(),
            clock: kind.hours.start(),
            priority: 0,
            is_legal: true,
        }
    }

    /// Looks up the drive, and makes the visit.
    pub fn visit(&mut self, problem: &Problem, mode: Mode, load: Load) {
        let travel = &problem.vehicle_types[self.vehicle].travel;
        self.visit_by(problem, travel.drive(self.here, problem.service(mode).entry), mode, load);
    }

    /// The same where the drive is known.
    pub fn visit_by(&mut self, problem: &Problem, drive: Drive, mode: Mode, load: Load) {
        let vehicle = &problem.vehicle_types[self.vehicle];
        let service = problem.service(mode);
        self.here = service.exit;
        self.driving += Cost::from(drive.cost) + service.cost;

        if problem.is_dump(mode) {
            self.cargo = Cargo::default();
        } else {
            self.cargo += problem.cargo(mode.task(), load);
        }
        self.is_legal &= drive.cost < FAR
            && self.cargo.excess(&vehicle.room, problem.compartment_count()) == 0
            && problem.can_serve(self.vehicle, mode.task());

        if let Some(priority) = problem.priority(mode.task()) {
            self.is_legal &= priority >= self.priority;
            self.priority = priority;
        }
        if let Some(timetable) = &problem.timetable {
            self.clock = vehicle.hours.advance(timetable, self.clock, drive.time.into(), mode);
        }
    }

    /// Goes to the route's end. The route must have a task.
    pub fn finish(&self, problem: &Problem) -> Assessment {
        let vehicle = &problem.vehicle_types[self.vehicle];
        let ending = problem.ending(vehicle, self.here, &self.clock);
        let cost = vehicle.cost_of(self.driving + ending.driving);

        Assessment {
            cost,
            effort: if problem.timetable.is_some() { ending.duration } else { cost },
            is_legal: self.is_legal && ending.lateness == 0 && ending.driving < FAR.into(),
        }
    }
}

impl Ending {
    /// For a route whose last drive leaves at this clock and takes this long.
    #[inline]
    fn new(vehicle: &VehicleType, driving: Cost, clock: &HeadClock, drive: Time) -> Self {
        let end = vehicle.hours.end();
        let unrested = clock.unrested.after(drive);
        let rested = clock.rested.after(drive);

        let (lateness, time) =
            (unrested.meet(end.unrested), unrested.time).min((rested.meet(end.rested), rested.time));
        Self { driving, lateness, duration: time - vehicle.hours.shift.opens }
    }
}

impl Assessment {
    pub fn is_feasible(self, vehicle: &VehicleType) -> bool {
        self.is_legal && self.cost <= vehicle.max_route_cost
    }
}

impl Problem {
    /// The best way to end a route that leaves `here` at this time.
    #[inline]
    pub fn ending(&self, vehicle: &VehicleType, here: Port, clock: &HeadClock) -> Ending {
        if self.timetable.is_none() {
            return Ending {
                driving: vehicle.travel.between(here, vehicle.end).into(),
                lateness: 0,
                duration: 0,
            };
        }
        if let Some((_, ending)) = self.last_dump(vehicle, here, clock) {
            return ending;
        }

        let drive = vehicle.travel.drive(here, vehicle.end);
        Ending::new(vehicle, drive.cost.into(), clock, drive.time.into())
    }

    /// The dump to end by: the cheapest of those that leave the route least late.
    pub fn last_dump(&self, vehicle: &VehicleType, here: Port, clock: &HeadClock) -> Option<(Mode, Ending)> {
        let ending_by = |&dump: &Mode| {
            let service = self.service(dump);
            let there = vehicle.travel.drive(here, service.entry);
            let home = vehicle.drive_home(service.exit);

            let emptied = match &self.timetable {
                Some(timetable) => vehicle.hours.advance(timetable, *clock, there.time.into(), dump),
                None => *clock,
            };
            (
                dump,
                Ending::new(
                    vehicle,
                    Cost::from(there.cost + home.cost) + service.cost,
                    &emptied,
                    home.time.into(),
                ),
            )
        };

        let endings = self.dumps.iter().map(ending_by);
        endings.min_by_key(|(_, ending)| (ending.driving >= FAR.into(), ending.lateness, ending.driving))
    }
}
