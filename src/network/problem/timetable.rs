//! How long each visit takes, and when it may start.
//!
//! A vehicle that comes too late is put back to the last moment that was allowed, and the difference counts
//! as its lateness. This is the time warp of Nagata, Bräysy and Dullaert (2010): one delay is counted once,
//! and not again at every later visit.

use std::ops::Range;

use crate::network::units::{Mode, Time};

/// Work may start at any moment from `opens` to `closes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub opens: Time,
    pub closes: Time,
}

/// Where a vehicle stands in time. The lesser of two is the better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    /// So far.
    pub lateness: Time,
    pub time: Time,
}

/// By when a vehicle must be somewhere for the rest of its route.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Deadline {
    /// What the rest of the route has, however early the vehicle comes.
    pub lateness: Time,
    pub latest: Time,
}

#[derive(Clone)]
struct Slot {
    duration: Time,
    /// From the first window's opening to the last one's close.
    span: Window,
    /// Indices into the timetable's `pauses`.
    pauses: Range<u32>,
}

#[derive(Clone, Default)]
pub struct Timetable {
    /// By mode.
    slots: Vec<Slot>,
    /// Each pause lies between two windows of a mode.
    pauses: Vec<[Window; 2]>,
    has_windows: bool,
}

impl Window {
    pub const ALWAYS: Self = Self { opens: 0, closes: 1 << 60 };

    /// Waits for the window, and works for `duration`.
    #[inline]
    pub fn work(self, arrival: Moment, duration: Time) -> Moment {
        let start = arrival.time.max(self.opens);
        Moment {
            lateness: arrival.lateness + (start - self.closes).max(0),
            time: start.min(self.closes) + duration,
        }
    }

    /// By when to arrive for work of this `duration` that must be over by `done`.
    #[inline]
    pub fn deadline(self, done: Deadline, duration: Time) -> Deadline {
        let start = (done.latest - duration).min(self.closes);
        Deadline { lateness: done.lateness + (self.opens - start).max(0), latest: start.max(self.opens) }
    }
}

impl Moment {
    #[inline]
    pub fn after(self, drive: Time) -> Self {
        Self { time: self.time + drive, ..self }
    }

    /// The lateness of the whole route.
    #[inline]
    pub fn meet(self, deadline: Deadline) -> Time {
        self.lateness + deadline.lateness + (self.time - deadline.latest).max(0)
    }
}

impl Deadline {
    #[inline]
    pub fn before(self, drive: Time) -> Self {
        Self { latest: self.latest - drive, ..self }
    }

    /// The one with less lateness, or else the later.
    #[inline]
    pub fn or_better(self, other: Self) -> Self {
        if (other.lateness, self.latest) < (self.lateness, other.latest) { other } else { self }
    }
}

impl Timetable {
    /// Adds the next mode. Its windows must be in order and apart; without any it is always open.
    pub fn push(&mut self, duration: Time, windows: &[Window]) {
        let span = match (windows.first(), windows.last()) {
            (Some(first), Some(last)) => Window { opens: first.opens, closes: last.closes },
            _ => Window::ALWAYS,
        };

        let first_pause = self.pauses.len() as u32;
        self.pauses.extend(windows.array_windows::<2>());
        self.has_windows |= windows.iter().any(|&window| window != Window::ALWAYS);
        self.slots.push(Slot { duration, span, pauses: first_pause..self.pauses.len() as u32 });
    }

    pub fn has_windows(&self) -> bool {
        self.has_windows
    }

    #[inline]
    pub fn duration(&self, mode: Mode) -> Time {
        self.slots[mode.index()].duration
    }

    /// From the first window's opening to the last one's close.
    pub fn span(&self, mode: Mode) -> Window {
        self.slots[mode.index()].span
    }

    pub fn windows(&self, mode: Mode) -> Vec<Window> {
        let slot = &self.slots[mode.index()];
        match self.pauses(slot) {
            [] => vec![slot.span],
            pauses => std::iter::once(pauses[0][0]).chain(pauses.iter().map(|pause| pause[1])).collect(),
        }
    }

    /// The moment at which a vehicle leaves the visit.
    #[inline(always)]
    pub fn serve(&self, mode: Mode, mut arrival: Moment) -> Moment {
        let slot = &self.slots[mode.index()];
        if !slot.pauses.is_empty() {
            for [earlier, later] in self.pauses(slot) {
                if arrival.time > earlier.closes {
                    arrival.time = arrival.time.max(later.opens);
                }
            }
        }
        slot.span.work(arrival, slot.duration)
    }

    /// By when a vehicle must arrive at the visit, to leave it by `leaving`.
    #[inline(always)]
    pub fn deadline(&self, mode: Mode, leaving: Deadline) -> Deadline {
        let slot = &self.slots[mode.index()];
        let mut deadline = slot.span.deadline(leaving, slot.duration);
        if !slot.pauses.is_empty() {
            for [earlier, later] in self.pauses(slot) {
                if deadline.latest < later.opens {
                    deadline.latest = deadline.latest.min(earlier.closes);
                }
            }
        }
        deadline
    }

    fn pauses(&self, slot: &Slot) -> &[[Window; 2]] {
        &self.pauses[slot.pauses.start as usize..slot.pauses.end as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deadline_is_met_exactly_by_the_arrivals_that_leave_in_time() {
        let mut timetable = Timetable::default();
        let window = |opens, closes| Window { opens, closes };
        timetable.push(3, &[window(4, 6), window(10, 10), window(15, 18)]);

        for (arrival, latest) in itertools::iproduct!(0..25, 0..25) {
            let arrival = Moment { lateness: 0, time: arrival };
            let leaving = Deadline { lateness: 0, latest };

            let forwards = timetable.serve(Mode(0), arrival).meet(leaving);
            let backwards = arrival.meet(timetable.deadline(Mode(0), leaving));
            assert_eq!(forwards == 0, backwards == 0, "{arrival:?} {leaving:?}");
        }
        assert_eq!(
            timetable.serve(Mode(0), Moment { lateness: 0, time: 7 }),
            Moment { lateness: 0, time: 13 }
        );
        assert_eq!(
            timetable.serve(Mode(0), Moment { lateness: 0, time: 20 }),
            Moment { lateness: 2, time: 21 }
        );
    }
}
