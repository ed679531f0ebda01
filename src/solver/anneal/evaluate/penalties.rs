//! What it costs to break the limits on load, on route cost and on time. Letting the search break them, at a
//! price, opens paths between plans whose routes are all full.

use super::totals::Totals;
use crate::network::{Cost, Load, Problem, TaskId, Time, VehicleType};

/// Penalties are reviewed after this many iterations.
const REVIEW_PERIOD: u32 = 256;

/// At first a typical task's worth of excess costs this many typical drives, which keeps most states feasible.
const FIRST_PENALTY: f64 = 5.0;
/// The share of states that should keep a limit at the end of a cooling, where the best plans are found.
const COLD_SHARE: f64 = 0.3;
/// That share falls by this power of the heat, to about a tenth at the start, so that full routes trade freely.
const SHARE_BY_HEAT: f64 = -0.3;
const HOT_SHARE: f64 = 0.1;
/// The share for strict penalties. With far fewer, long routes end several percent worse.
const STRICT_SHARE: f64 = 0.5;
/// With capacity as the only limit, getting back within it is easier, and leaving it more often pays.
const CAPACITY_STRICT_SHARE: f64 = 0.35;
/// How far a review moves a penalty. Larger steps make it swing.
const STEP: f64 = 0.015;
/// After this many reviews in a row that saw the limit never kept, the step grows by `HASTE` with each.
/// A young search waits only a tenth of its age, or a short one would end before its penalties were right.
const PATIENCE: u32 = 10;
const HASTE: f64 = 0.5;

/// A vehicle's worth of overload costs at least this many trips from the depot and back.
const LEAST_TRIPS: f64 = 1.1;

/// No penalty falls below this share of its first value, so one that was long unneeded recovers soon.
const LEAST_SHARE: f64 = 0.01;

/// Of one unit of excess where limits may never be broken. It is far above any prize.
const PROHIBITIVE: f64 = 1e24;

#[derive(Clone, Copy)]
pub struct Penalties {
    overload: Penalty,
    overrun: Penalty,
    lateness: Penalty,
    /// The size of a typical change in cost.
    pub scale: f64,
    /// While this is set, a route pays nothing for its vehicle.
    pub waives_fixed_costs: bool,
    iterations: u64,
    /// The share of states that should keep a limit at any heat, if the penalties are strict.
    strict_share: Option<f64>,
}

#[derive(Clone, Copy)]
struct Penalty {
    /// Of one unit of excess.
    value: f64,
    first: f64,
    /// It never falls below this.
    least: f64,
    /// Iterations since the last review that ended within the limit.
    kept: u32,
    /// Reviews in a row without one such iteration.
    failures: u32,
}

impl Penalties {
    /// The price of breaking a rule that no gain excuses.
    pub const FAULT: f64 = 1e15;

    /// `scale` is the size of a typical change in cost.
    pub fn new(problem: &Problem, scale: f64) -> Self {
        let services = (problem.task_count() * problem.days) as f64;
        let mean_demand = (problem.demands.iter().sum::<Load>() as f64 / services).max(1.0);

        let penalty = |value: f64| {
            let value = if problem.serves_what_fits { PROHIBITIVE } else { value };
            Penalty { value, first: value, least: value * LEAST_SHARE, kept: 0, failures: 0 }
        };
        Self {
            overload: penalty(FIRST_PENALTY * scale / mean_demand),
            overrun: penalty(FIRST_PENALTY),
            lateness: penalty(FIRST_PENALTY * scale / typical_duration(problem)),
            scale,
            waives_fixed_costs: false,
            iterations: 0,
            strict_share: None,
        }
    }

    /// For short searches that must each end within the limits, and would open routes to get there.
    pub fn strict(self, problem: &Problem) -> Self {
        let share = if problem.has_only_capacity() { CAPACITY_STRICT_SHARE } else { STRICT_SHARE };
        Self { strict_share: Some(share), ..self }
    }

    /// Far from the depot, a cheap overload pays for merging two routes. Pressing them apart again then leaves
    /// both far worse than they were.
    pub fn keep_overload_above_trips(&mut self, problem: &Problem) {
        let trip_by_load = |vehicle: &VehicleType| {
            let trip = |task: TaskId| {
                let service = problem.service(task.modes()[0]);
                let out = vehicle.travel.between(vehicle.start, service.entry);
                f64::from(out) + f64::from(vehicle.travel.between(service.exit, vehicle.end))
            };
            let mean_trip = problem.tasks().map(trip).sum::<f64>() / problem.task_count().max(1) as f64;
            mean_trip * vehicle.cost_factor as f64 / vehicle.route_capacity.max(1) as f64
        };
        let cheapest = problem.vehicle_types.iter().map(trip_by_load).fold(f64::INFINITY, f64::min);

        self.overload.least = (LEAST_TRIPS * cheapest).max(self.overload.first * LEAST_SHARE);
        self.overload.multiply(1.0);
    }

    /// The cost with the penalties.
    #[inline]
    pub fn price(&self, totals: Totals) -> f64 {
        let cost = if self.waives_fixed_costs { totals.cost - totals.fixed_cost } else { totals.cost };
        cost as f64
            + self.of_overload(totals.overload)
            + self.of_overrun(totals.overrun)
            + self.of_lateness(totals.lateness)
            + Self::FAULT * totals.faults as f64
    }

    #[inline]
    pub fn of_overload(&self, overload: Load) -> f64 {
        self.overload.value * overload as f64
    }

    #[inline]
    pub fn of_overrun(&self, overrun: Cost) -> f64 {
        self.overrun.value * overrun as f64
    }

    #[inline]
    pub fn of_lateness(&self, lateness: Time) -> f64 {
        self.lateness.value * lateness as f64
    }

    /// For a route that collects this much in all.
    #[inline]
    pub fn of_load(&self, vehicle: &VehicleType, load: Load) -> f64 {
        self.of_overload((load - vehicle.route_capacity).max(0))
    }

    /// For a route that costs this much.
    #[inline]
    pub fn of_cost(&self, vehicle: &VehicleType, cost: Cost) -> f64 {
        self.of_overrun((cost - vehicle.max_route_cost).max(0))
    }

    #[inline]
    pub fn of_fixed_cost(&self, vehicle: &VehicleType) -> f64 {
        if self.waives_fixed_costs { 0.0 } else { vehicle.fixed_cost as f64 }
    }

    /// Counts an iteration, and now and then moves each penalty toward keeping its limit often enough.
    /// `heat` is the temperature as a multiple of the last one.
    #[inline]
    pub fn observe(&mut self, totals: Totals, heat: f64) {
        self.overload.kept += u32::from(totals.overload == 0);
        self.overrun.kept += u32::from(totals.overrun == 0);
        self.lateness.kept += u32::from(totals.lateness == 0);

        self.iterations += 1;
        if self.iterations.is_multiple_of(REVIEW_PERIOD.into()) {
            self.review(heat);
        }
    }

    fn review(&mut self, heat: f64) {
        let share_by_heat = || (COLD_SHARE * heat.powf(SHARE_BY_HEAT)).clamp(HOT_SHARE, COLD_SHARE);
        let wanted = self.strict_share.unwrap_or_else(share_by_heat);

        let mut patience = 0;
        if self.strict_share.is_none() {
            patience = (self.iterations / u64::from(10 * REVIEW_PERIOD)).min(PATIENCE.into()) as u32;
        }

        for penalty in [&mut self.overload, &mut self.overrun, &mut self.lateness] {
            let share = f64::from(std::mem::take(&mut penalty.kept)) / f64::from(REVIEW_PERIOD);
            penalty.failures = if share == 0.0 { penalty.failures + 1 } else { 0 };

            // Saving a whole route can make overload pay at any ordinary penalty, so a stuck search hurries.
            let haste = 1.0 + HASTE * f64::from(penalty.failures.saturating_sub(patience));
            penalty.multiply((STEP * haste * (1.0 - share / wanted).max(-3.0)).exp());
        }
    }

    /// Raises the penalty of each limit that is broken.
    pub fn press(&mut self, totals: Totals, factor: f64) {
        let limits = [
            (&mut self.overload, totals.overload),
            (&mut self.overrun, totals.overrun),
            (&mut self.lateness, totals.lateness),
        ];
        for (penalty, excess) in limits {
            if excess > 0 {
                penalty.multiply(factor);
            }
        }
    }

    /// Raises every penalty.
    pub fn press_all(&mut self, factor: f64) {
        self.press(Totals { overload: 1, overrun: 1, lateness: 1, ..Totals::default() }, factor);
    }
}

impl Penalty {
    /// The ceiling keeps costs from vanishing in the penalty's rounding error.
    fn multiply(&mut self, factor: f64) {
        self.value = (self.value * factor).min(self.first * 1e7).max(self.least);
    }
}

/// The mean time of a service, or where that is short, a small part of the drive from the depot.
fn typical_duration(problem: &Problem) -> f64 {
    let Some(timetable) = &problem.timetable else { return 1.0 };
    let vehicle = &problem.vehicle_types[0];

    let duration = |task: TaskId| {
        let mode = task.modes()[0];
        timetable.duration(mode).max(problem.travel.time(vehicle.start, problem.service(mode).entry) / 20)
    };
    (problem.tasks().map(duration).sum::<Time>() as f64 / problem.task_count() as f64).max(1.0)
}
