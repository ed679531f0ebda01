//! The search for a task's cheapest gap in one route, under the fleet rules.
//!
//! The plain scan of the drives comes first. Its best gap is nearly always on time, and is then the answer.
//! Only where it is late are the other gaps timed too.

use std::ops::Range;

use super::fleet_state::FleetState;
use super::insertion::{Detour, Gap, Insertion, rows_in};
use super::penalties::Penalties;
use super::scan::Rows;
use crate::network::{Cargo, Cost, FAR, Load, Mode, Time, Timetable, VehicleType, Window};
use crate::solver::random::Random;
use crate::solver::route::{Leg, WorkingRoute};

/// A detour of this length holds a drive that does not exist.
const IMPOSSIBLE_DETOUR: Cost = FAR as Cost / 4 * 3;
/// For a task without a window, gaps are timed up to this many typical drives beyond the shortest detour.
const TIMED_DETOUR: f64 = 3.0;

pub struct GapSearch<'a> {
    pub insertion: &'a Insertion<'a>,
    pub route: &'a WorkingRoute,
    pub state: &'a FleetState,
    pub vehicle: &'a VehicleType,
    pub penalties: &'a Penalties,
}

/// What one more visit to a dump is expected to add.
#[derive(Clone, Copy, Default)]
struct DumpTrip {
    cost: Cost,
    time: Time,
}

impl GapSearch<'_> {
    #[inline(always)]
    pub fn run(&self, mut bound: f64, random: &mut Random) -> Option<Gap> {
        let insertion = self.insertion;
        let problem = insertion.problem;
        if self.opening_price() + insertion.floor >= bound
            || !problem.can_serve(self.route.vehicle, insertion.task())
        {
            return None;
        }

        let own_rows;
        let rows = if self.vehicle.profile == 0 {
            &insertion.rows
        } else {
            own_rows = rows_in(problem, &self.vehicle.travel, insertion.modes);
            &own_rows
        };

        // Each load is scanned apart, since one may have room where another has none.
        let in_turn = self.gaps_in_turn();
        let mut best = None;
        let mut first_gap = 0;
        for span in &self.state.loads {
            let gaps = first_gap.max(in_turn.start)..(span.last_gap + 1).min(in_turn.end);
            first_gap = span.last_gap + 1;
            if gaps.is_empty() {
                continue;
            }

            let most_rise = self.rise_within(bound, DumpTrip::default());
            if let Some(detour) =
                insertion.cheapest_among(rows, &self.route.legs, gaps.clone(), most_rise, random)
                && let Some(gap) = self.price(rows, detour, gaps, self.dump_trip(&span.cargo, random), bound)
            {
                bound = gap.price;
                best = Some(gap);
            }
        }
        best
    }

    /// The gap of the shortest detour, or if that is late perhaps another of `gaps`, if it is below `bound`.
    #[inline(always)]
    fn price(
        &self,
        rows: &Rows<'_>,
        detour: Detour,
        gaps: Range<usize>,
        trip: DumpTrip,
        bound: f64,
    ) -> Option<Gap> {
        let insertion = self.insertion;
        let price = self.cost_price(detour.rise + trip.cost);
        if price >= bound || detour.rise - insertion.service_cost >= IMPOSSIBLE_DETOUR {
            return None;
        }

        let mode = insertion.cheaper_mode(rows, &self.route.legs[detour.position]);
        let mut best = Gap { position: detour.position, mode, price };
        if let Some(timetable) = &insertion.problem.timetable {
            let late = self.lateness_price(timetable, best.position, mode, trip);
            best.price += late;

            // Without windows, a longer detour would only be later still. A task without one of its own is
            // mostly late because the shift is full, so a long detour is not worth timing.
            if late > 0.0 && timetable.has_windows() {
                let mut within = bound.min(best.price);
                if timetable.span(mode) == Window::ALWAYS && !insertion.problem.serves_what_fits {
                    within = within.min(price + TIMED_DETOUR * self.penalties.scale);
                }
                best = self.time_each(timetable, rows, gaps, trip, within).unwrap_or(best);
            }
        }
        (best.price < bound).then_some(best)
    }

    /// Prices both modes in every gap whose drives leave it a chance of being below `bound`.
    fn time_each(
        &self,
        timetable: &Timetable,
        rows: &Rows<'_>,
        gaps: Range<usize>,
        trip: DumpTrip,
        mut bound: f64,
    ) -> Option<Gap> {
        let mut best = None;
        let mut most_rise = self.rise_within(bound, trip);
        for position in gaps {
            let rises = self.insertion.rises(rows, &self.route.legs[position]);
            for (rise, mode) in rises.into_iter().zip(self.insertion.modes) {
                if rise as f64 >= most_rise {
                    continue;
                }

                let price =
                    self.cost_price(rise + trip.cost) + self.lateness_price(timetable, position, mode, trip);
                if price < bound {
                    bound = price;
                    most_rise = self.rise_within(bound, trip);
                    best = Some(Gap { position, mode, price });
                }
            }
        }
        best
    }

    /// The gaps that keep the route's priorities in order.
    #[inline]
    fn gaps_in_turn(&self) -> Range<usize> {
        let problem = self.insertion.problem;
        let Some(own) = problem.priority(self.insertion.task()) else { return 0..self.route.legs.len() };

        // A dump may have the gaps on either side of it, so it counts as the task beyond.
        let visits = self.route.visits();
        let priority = |leg: &Leg| problem.priority(leg.mode.task());
        let first = partition_point(visits.len(), |at| {
            visits[at..].iter().find_map(priority).is_some_and(|next| next < own)
        });
        let last =
            partition_point(visits.len(), |at| visits[..=at].iter().rev().find_map(priority) <= Some(own));
        first..last + 1
    }

    /// Nothing unless the task overfills a load with this cargo, in a route that may dump on the way.
    #[inline]
    fn dump_trip(&self, cargo: &Cargo, random: &mut Random) -> DumpTrip {
        let insertion = self.insertion;
        let problem = insertion.problem;
        let compartments = problem.compartment_count();
        if !problem.reloads || cargo.added_excess(&insertion.cargo, &self.vehicle.room, compartments) == 0 {
            return DumpTrip::default();
        }

        let loads = &self.state.loads;
        let has_room = (0..compartments).all(|part| {
            let collected: Load = loads.iter().map(|span| span.cargo.0[part]).sum();
            collected + insertion.cargo.0[part]
                <= self.vehicle.room.0[part].saturating_mul(loads.len() as Load)
        });

        let mut trip = DumpTrip { cost: insertion.guess_dump_cost(has_room, random), time: 0 };
        if !has_room && let Some(timetable) = &problem.timetable {
            let dump = insertion.dump_trip.1;
            let service = problem.service(insertion.modes[0]);
            trip.time = problem.travel.time(service.exit, problem.service(dump).entry)
                + timetable.duration(dump)
                + problem.travel.time(problem.service(dump).exit, service.entry);
        }
        trip
    }

    /// An empty route must first pay for its vehicle.
    #[inline]
    fn opening_price(&self) -> f64 {
        if self.route.len() == 0 { self.penalties.of_fixed_cost(self.vehicle) } else { 0.0 }
    }

    /// The price of a rise in the cost of drives and services.
    #[inline]
    fn cost_price(&self, rise: Cost) -> f64 {
        let overrun = (self.vehicle.cost_of(self.route.cost + rise) - self.vehicle.max_route_cost).max(0);
        let added_overrun = (overrun - self.state.totals.overrun).max(0);
        self.opening_price()
            + (self.vehicle.cost_factor * rise) as f64
            + self.penalties.of_overrun(added_overrun)
    }

    /// No rise of this much or more has a price below `bound`.
    #[inline]
    fn rise_within(&self, bound: f64, trip: DumpTrip) -> f64 {
        let affordable = (bound - self.opening_price()) * self.vehicle.inverse_factor - trip.cost as f64;
        affordable.min((IMPOSSIBLE_DETOUR + self.insertion.service_cost) as f64)
    }

    /// For the lateness that a visit in this gap adds to the route.
    #[inline]
    fn lateness_price(&self, timetable: &Timetable, gap: usize, mode: Mode, trip: DumpTrip) -> f64 {
        let problem = self.insertion.problem;
        let travel = &self.vehicle.travel;
        let service = problem.service(mode);
        let leg = &self.route.legs[gap];
        let clock = &self.state.clocks[gap];

        let drive = travel.time(leg.before, service.entry) + trip.time;
        let head = self.vehicle.hours.advance(timetable, clock.head, drive, mode);
        let lateness = if gap < self.route.len() {
            head.join(travel.time(service.exit, leg.after), &clock.tail)
        } else {
            problem.ending(self.vehicle, service.exit, &head).lateness
        };
        self.penalties.of_lateness((lateness - self.state.totals.lateness).max(0))
    }
}

/// The first number below `count` for which `holds` is false, given that it is true for all before that.
#[inline]
fn partition_point(count: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut range = 0..count;
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if holds(middle) { middle + 1..range.end } else { range.start..middle };
    }
    range.start
}
