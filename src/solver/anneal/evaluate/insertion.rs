//! The scan for a task's cheapest gap in a route, where the search spends most of its time.

use std::ops::Range;

use super::scan::Rows;
use crate::network::{Cargo, Cost, Distance, FAR, Load, Mode, Port, Problem, TaskId, Travel};
use crate::solver::random::Random;
use crate::solver::route::Leg;

/// One scan in this many passes over its best gap.
const BLINK_PERIOD: u64 = 100;

/// A place for a task in a route.
#[derive(Clone, Copy)]
pub struct Gap {
    pub position: usize,
    pub mode: Mode,
    /// The rise in the route's price, without the base price that is the same in every gap.
    pub price: f64,
}

/// A gap, going by the drives alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Detour {
    /// In the cost of drives and services.
    pub rise: Cost,
    pub position: usize,
}

/// The task that is being inserted.
pub struct Insertion<'a> {
    pub problem: &'a Problem,
    /// The cheaper to serve first.
    pub modes: [Mode; 2],
    pub load: Load,
    pub cargo: Cargo,
    /// No gap is cheaper than this.
    pub floor: f64,
    /// In the table of profile 0.
    pub rows: Rows<'a>,
    /// Of the first mode.
    pub service_cost: Cost,
    /// What one more visit to a dump would add near this task, and that dump.
    pub(super) dump_trip: (Cost, Mode),
}

impl<'a> Insertion<'a> {
    /// `floor` is as the evaluator gives it.
    #[inline(always)]
    pub fn new(problem: &'a Problem, task: TaskId, load: Load, floor: f64) -> Self {
        let mut modes = task.modes();
        if problem.service(modes[1]).cost < problem.service(modes[0]).cost {
            modes.reverse();
        }
        let service = problem.service(modes[0]);

        let mut dump_trip = Default::default();
        if problem.reloads {
            dump_trip = by_dump(problem, &problem.travel, service.exit, service.entry, |_| 0);
            if problem.is_plain {
                dump_trip.0 = dump_trip.0.min(problem.round_trip(task));
            }
        }

        Self {
            problem,
            modes,
            load,
            cargo: problem.cargo(task, load),
            floor,
            rows: rows_in(problem, &problem.travel, modes),
            service_cost: service.cost,
            dump_trip,
        }
    }

    pub fn task(&self) -> TaskId {
        self.modes[0].task()
    }

    /// In a plain problem, the cost of a route that serves only this task.
    #[inline]
    pub fn round_trip(&self) -> Cost {
        let vehicle = self.problem.only_vehicle();
        let empty = Leg { before: vehicle.start, after: vehicle.end, gap: 0, mode: self.modes[0], load: 0 };
        let [one, other] = self.rises(&self.rows, &empty);
        one.min(other)
    }

    /// For a periodic task, whose load depends on its days.
    pub fn set_load(&mut self, load: Load) {
        self.load = load;
        self.cargo = self.problem.cargo(self.task(), load);
    }

    /// The cheapest of some gaps, unless it raises the cost by `bound` or more. Now and then it blinks and
    /// passes over the best gap, so that the same ruin can end differently.
    #[inline(always)]
    pub(super) fn cheapest_among(
        &self,
        rows: &Rows<'_>,
        legs: &[Leg],
        gaps: Range<usize>,
        bound: f64,
        random: &mut Random,
    ) -> Option<Detour> {
        let first = gaps.start;
        let legs = &legs[gaps];
        let gaps = || legs.iter().map(|leg| (leg.before.index(), leg.after.index(), leg.gap));
        let rise = |key: i64| (key >> 32) + self.service_cost;

        // One draw serves for both the ties and the blink.
        let bits = random.bits();
        let salt = bits as u32;
        let blinks = (bits >> 32) < (1 << 32) / BLINK_PERIOD;

        let mut key = rows.least_key(gaps(), salt, |_| true);
        if rise(key) as f64 >= bound {
            return None;
        }
        if blinks && legs.len() > 1 {
            let best = key;
            key = rows.least_key(gaps(), salt, |key| key != best);
        }
        Some(Detour { rise: rise(key), position: first + (key as u32 ^ salt) as usize })
    }

    /// What each of the two modes would add to the cost in this gap.
    #[inline]
    pub(super) fn rises(&self, rows: &Rows<'_>, leg: &Leg) -> [Cost; 2] {
        let drives =
            |mode: usize| rows.arriving[mode][leg.before.index()] + rows.leaving[mode][leg.after.index()];
        let rest = self.service_cost - Cost::from(leg.gap);
        [Cost::from(drives(0)) + rest, Cost::from(drives(1) + rows.surcharge) + rest]
    }

    #[inline]
    pub(super) fn cheaper_mode(&self, rows: &Rows<'_>, leg: &Leg) -> Mode {
        let [one, other] = self.rises(rows, leg);
        self.modes[usize::from(other < one)]
    }

    /// The dumps are placed after the insertions, so what overfilling a load costs is a guess: a trip to a
    /// dump if the route has no room at all, or else a random part of one.
    pub(super) fn guess_dump_cost(&self, has_room: bool, random: &mut Random) -> Cost {
        let trip = self.dump_trip.0;
        if has_room { (trip as f64 * random.unit().powi(3)) as Cost } else { trip }
    }
}

// Nothing here uses `array::map`, which is not inlined and would take a third of the search's time.
#[inline(always)]
pub(super) fn rows_in<'a>(problem: &Problem, travel: &'a Travel, modes: [Mode; 2]) -> Rows<'a> {
    let one = problem.service(modes[0]);
    let other = problem.service(modes[1]);
    Rows {
        arriving: [travel.arriving(one.entry), travel.arriving(other.entry)],
        leaving: [travel.leaving(one.exit), travel.leaving(other.exit)],
        surcharge: (other.cost - one.cost).min(FAR.into()) as Distance,
    }
}

/// The cheapest drive between two ports that dumps on the way, and its dump. Each dump costs its `surcharge`
/// more.
#[inline]
pub fn by_dump(
    problem: &Problem,
    travel: &Travel,
    from: Port,
    to: Port,
    mut surcharge: impl FnMut(Mode) -> Cost,
) -> (Cost, Mode) {
    let visit = |&mode: &Mode| {
        // The dump's own rows stay in cache.
        let dump = problem.service(mode);
        let drives = travel.arriving(dump.entry)[from.index()] + travel.leaving(dump.exit)[to.index()];
        (Cost::from(drives) + dump.cost + surcharge(mode), mode)
    };
    problem.dumps.iter().map(visit).min().unwrap_or_default()
}
