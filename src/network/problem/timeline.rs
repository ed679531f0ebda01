//! Settles what the search leaves open in a route: its last dump, and where its break is taken.

use super::definition::Problem;
use super::timetable::{Deadline, Moment, Timetable};
use super::vehicle::VehicleType;
use crate::network::units::{Mode, Time};

/// One thing that a vehicle does between two drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    Task(Mode),
    Dump(Mode),
    Break,
}

/// A route's visits, its last dump included, with their times.
pub struct Timeline {
    modes: Vec<Mode>,
    /// By visit: the time of the drive to it.
    drives: Vec<Time>,
    rest: Option<BreakPlace>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BreakPlace {
    visit: usize,
    /// Otherwise it comes between the drive and the visit.
    is_after: bool,
}

impl Timeline {
    /// `legs` are a route's modes, each with the time of the drive to it. There must be one at least.
    pub fn new(problem: &Problem, vehicle: &VehicleType, legs: impl Iterator<Item = (Mode, Time)>) -> Self {
        let (modes, drives) = legs.unzip();
        let mut timeline = Self { modes, drives, rest: None };

        let mut here = vehicle.start;
        let mut clock = vehicle.hours.start();
        for (&mode, &drive) in timeline.modes.iter().zip(&timeline.drives) {
            here = problem.service(mode).exit;
            if let Some(timetable) = &problem.timetable {
                clock = vehicle.hours.advance(timetable, clock, drive, mode);
            }
        }

        if let Some((dump, _)) = problem.last_dump(vehicle, here, &clock) {
            timeline.modes.push(dump);
            timeline.drives.push(vehicle.travel.time(here, problem.service(dump).entry));
            here = problem.service(dump).exit;
        }
        if let Some(timetable) = &problem.timetable {
            timeline.rest = timeline.best_break(timetable, vehicle, vehicle.drive_home(here).time.into());
        }
        timeline
    }

    /// In order.
    pub fn visits(&self, problem: &Problem) -> Vec<Visit> {
        let visit = |&mode: &Mode| if problem.is_dump(mode) { Visit::Dump(mode) } else { Visit::Task(mode) };
        let mut visits: Vec<Visit> = self.modes.iter().map(visit).collect();
        if let Some(next) = self.visit_after_break() {
            visits.insert(next, Visit::Break);
        }
        visits
    }

    /// The position of the first visit after the break.
    pub fn visit_after_break(&self) -> Option<usize> {
        self.rest.map(|place| place.visit + usize::from(place.is_after))
    }

    /// Whether the crew first drives to its next visit, and takes the break there.
    pub fn drives_before_break(&self) -> bool {
        self.rest.is_some_and(|place| !place.is_after)
    }

    /// By visit: when its work starts.
    pub fn starts(&self, timetable: &Timetable, vehicle: &VehicleType) -> Vec<Time> {
        let rest_if_due = |place: BreakPlace, moment: Moment| match vehicle.hours.rest {
            Some(rest) if self.rest == Some(place) => rest.take(moment),
            _ => moment,
        };

        let mut starts = Vec::new();
        let mut moment = vehicle.hours.start().unrested;
        for (visit, (&mode, &drive)) in self.modes.iter().zip(&self.drives).enumerate() {
            moment = rest_if_due(BreakPlace { visit, is_after: false }, moment.after(drive));
            moment = timetable.serve(mode, moment);
            starts.push(moment.time - timetable.duration(mode));
            moment = rest_if_due(BreakPlace { visit, is_after: true }, moment);
        }
        starts
    }

    /// Of the places that keep the route on time, the one that holds the crew up least. `None` if the route
    /// is back early enough to need no break.
    fn best_break(
        &self,
        timetable: &Timetable,
        vehicle: &VehicleType,
        drive_home: Time,
    ) -> Option<BreakPlace> {
        let rest = vehicle.hours.rest?;
        let end = vehicle.hours.end();

        // By visit: when a crew that has rested must leave it.
        let mut leave_by = vec![Deadline::default(); self.modes.len()];
        let mut deadline = end.rested.before(drive_home);
        for visit in (0..self.modes.len()).rev() {
            leave_by[visit] = deadline;
            deadline = timetable.deadline(self.modes[visit], deadline).before(self.drives[visit]);
        }

        let mut options = Vec::new();
        let mut moment = vehicle.hours.start().unrested;
        for (visit, (&mode, &drive)) in self.modes.iter().zip(&self.drives).enumerate() {
            let arrival = moment.after(drive);
            moment = timetable.serve(mode, arrival);

            for (is_after, rested) in
                [(false, timetable.serve(mode, rest.take(arrival))), (true, rest.take(moment))]
            {
                let delay = rested.time - moment.time;
                options.push((rested.meet(leave_by[visit]), delay, BreakPlace { visit, is_after }));
            }
        }

        if moment.after(drive_home).meet(end.unrested) == 0 {
            return None;
        }
        options.into_iter().min().map(|(_, _, place)| place)
    }
}
