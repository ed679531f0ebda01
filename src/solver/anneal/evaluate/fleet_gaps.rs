//! The search for a task's cheapest gap in one route, under the fleet rules.
//!
//! The plain scan of the drives comes first. Its best gap is nearly always on time, and is then the answer.
//! Only where it is late are the other gaps timed too.

use std::ops::Range;

use super::fleet_state::FleetState;
use super::insertion::{Gap, Insertion, rows_in};
use super::penalties::Penalties;
use super::scan::Rows;
use crate::network::{Cargo, Cost, FAR, Load, Mode, Time, Timetable, VehicleType};
use crate::solver::random::Random;
use crate::solver::route::WorkingRoute;

/// A detour of this length holds a drive that does not exist.
const IMPOSSIBLE_DETOUR: f64 = 0.75 * FAR as f64;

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
        let problem = self.insertion.problem;
        if self.opening_price() + self.insertion.floor >= bound
            || !problem.can_serve(self.route.vehicle, self.insertion.task())
        {
            return None;
        }

        let own_rows;
        let rows = if self.vehicle.profile == 0 {
            &self.insertion.rows
        } else {
            own_rows = rows_in(problem, &self.vehicle.travel, self.insertion.modes);
            &own_rows
        };

        let in_turn = self.gaps_in_turn();
        let mut best = None;
        let mut first_gap = 0;
        for span in &self.state.loads {
            let gaps = first_gap.max(in_turn.start)..(span.last_gap + 1).min(in_turn.end);
            first_gap = span.last_gap + 1;
            if gaps.is_empty() {
                continue;
            }

            let trip = self.dump_trip(&span.cargo, random);
            if let Some(gap) = self.cheapest_among(rows, gaps, trip, bound, random) {
                bound = gap.price;
                best = Some(gap);
            }
        }
        best
    }

    #[inline(always)]
    fn cheapest_among(
        &self,
        rows: &Rows<'_>,
        gaps: Range<usize>,
        trip: DumpTrip,
        bound: f64,
        random: &mut Random,
    ) -> Option<Gap> {
        let insertion = self.insertion;
        let legs = &self.route.legs;

        let detour =
            insertion.cheapest_among(rows, legs, gaps.clone(), self.rise_within(bound, trip), random)?;
        let mut best = Gap {
            position: detour.position,
            mode: insertion.cheaper_mode(rows, &legs[detour.position]),
            price: self.cost_price(detour.rise + trip.cost),
        };
        if detour.rise as f64 >= self.rise_within(f64::INFINITY, trip) {
            return None;
        }

        if let Some(timetable) = &insertion.problem.timetable {
            let late = self.lateness_price(timetable, best.position, best.mode, trip);
            best.price += late;

            // Without windows, a longer detour would only be later still.
            if late > 0.0 && timetable.has_windows() {
                best = self.time_each(timetable, rows, gaps, trip, bound.min(best.price)).unwrap_or(best);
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

        let visits = self.route.visits();
        let priority = |position: &usize| problem.priority(visits[*position].mode.task());
        let last_more_urgent =
            (0..visits.len()).rfind(|position| priority(position).is_some_and(|other| other < own));
        let first_less_urgent =
            (0..visits.len()).find(|position| priority(position).is_some_and(|other| other > own));

        last_more_urgent.map_or(0, |position| position + 1)..first_less_urgent.unwrap_or(visits.len()) + 1
    }

    /// Nothing unless the task overfills a load with this cargo, in a route that may dump on the way.
    #[inline]
    fn dump_trip(&self, cargo: &Cargo, random: &mut Random) -> DumpTrip {
        let insertion = self.insertion;
        let problem = insertion.problem;
        let compartments = problem.compartments.as_ref().map_or(1, |compartments| compartments.count);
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
        let affordable = (bound - self.opening_price()) / self.vehicle.cost_factor as f64 - trip.cost as f64;
        affordable.min(IMPOSSIBLE_DETOUR + self.insertion.service_cost as f64)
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
