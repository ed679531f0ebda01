//! The clock along a route, from either end, for a crew that may have a break to take.
//!
//! Each clock has two readings: one for a crew that has had its break by then, and one for a crew that has not.
//! So a route is judged with its break in the best place, and no move needs to know of breaks. That place is
//! just before or just after a visit.

use super::timetable::{Deadline, Moment, Timetable, Window};
use crate::network::units::{Mode, Time};

/// A crew's break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rest {
    pub duration: Time,
    pub window: Window,
}

/// When a vehicle type works. A route leaves when the shift opens, and is back when it closes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hours {
    pub shift: Window,
    pub rest: Option<Rest>,
}

/// The clock as a vehicle leaves a visit, going by the route's head: all that came before.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeadClock {
    pub unrested: Moment,
    pub rested: Moment,
}

/// The deadline for arriving at a visit, going by the route's tail: that visit and all that follows.
#[derive(Clone, Copy, Debug, Default)]
pub struct TailClock {
    pub unrested: Deadline,
    pub rested: Deadline,
}

impl Rest {
    #[inline]
    pub fn take(self, moment: Moment) -> Moment {
        self.window.work(moment, self.duration)
    }

    #[inline]
    fn deadline(self, done: Deadline) -> Deadline {
        self.window.deadline(done, self.duration)
    }
}

impl Hours {
    pub const ANY: Self = Self { shift: Window::ALWAYS, rest: None };

    pub fn start(&self) -> HeadClock {
        /// No crew has rested before its first visit.
        const IMPOSSIBLE: Time = 1 << 59;

        let unrested = Moment { lateness: 0, time: self.shift.opens };
        HeadClock { unrested, rested: Moment { lateness: IMPOSSIBLE, ..unrested } }
    }

    /// A route that is back before the break's window closes needs no break.
    #[inline]
    pub fn end(&self) -> TailClock {
        let without_rest =
            self.rest.map_or(self.shift.closes, |rest| rest.window.closes.min(self.shift.closes));
        TailClock {
            unrested: Deadline { lateness: 0, latest: without_rest },
            rested: Deadline { lateness: 0, latest: self.shift.closes },
        }
    }

    /// Adds a drive and a visit to the end of a head.
    #[inline(always)]
    pub fn advance(&self, timetable: &Timetable, head: HeadClock, drive: Time, mode: Mode) -> HeadClock {
        let arrival = head.unrested.after(drive);
        let unrested = timetable.serve(mode, arrival);
        let Some(rest) = self.rest else { return HeadClock { unrested, ..head } };

        let rested_arrival = head.rested.after(drive).min(rest.take(arrival));
        HeadClock { unrested, rested: timetable.serve(mode, rested_arrival).min(rest.take(unrested)) }
    }

    /// Adds a visit and a drive to the start of a tail.
    #[inline(always)]
    pub fn retreat(&self, timetable: &Timetable, mode: Mode, drive: Time, tail: TailClock) -> TailClock {
        let leaving = tail.unrested.before(drive);
        let Some(rest) = self.rest else {
            return TailClock { unrested: timetable.deadline(mode, leaving), ..tail };
        };

        let rested_leaving = tail.rested.before(drive);
        let rested = timetable.deadline(mode, rested_leaving);
        let resting_later = timetable.deadline(mode, leaving.or_better(rest.deadline(rested_leaving)));
        TailClock { unrested: resting_later.or_better(rest.deadline(rested)), rested }
    }
}

impl HeadClock {
    /// The lateness of the route that this head, a drive and that tail make.
    #[inline]
    pub fn join(&self, drive: Time, tail: &TailClock) -> Time {
        self.unrested.after(drive).meet(tail.unrested).min(self.rested.after(drive).meet(tail.rested))
    }
}

impl TailClock {
    pub fn or_better(self, other: Self) -> Self {
        Self {
            unrested: self.unrested.or_better(other.unrested),
            rested: self.rested.or_better(other.rested),
        }
    }
}
