//! From a job's wishes to the prices and pins that the search goes by.

mod day_districts;
mod districts;
mod earlier;
mod embedding;

use super::compile::Network;
use super::problem::{Balance, Problem, Shaping, TaskShape};
use super::units::{Cost, FAR};

impl Network {
    /// `scale` is the size of a typical change in cost, which the prices are multiples of. The network must have
    /// been compiled with these wishes. Gives up when `stopped` says so.
    pub fn shape(&mut self, scale: f64, stopped: &dyn Fn() -> bool) -> Option<()> {
        let mut shaping = Shaping {
            tasks: vec![TaskShape::default(); self.problem.task_count()],
            balance: self.wishes.balance.map(|tolerance| Balance {
                tolerance,
                rate: effort_rate(&self.problem),
                band: None,
            }),
            routes: self.wishes.routes,
            ..Shaping::default()
        };

        if let Some(routes) = self.wishes.routes {
            self.problem.vehicles = Some(routes);
            shaping.route_bonus = route_bonus(&self.problem);
        }
        if self.wishes.keeps_numbers() {
            self.follow_earlier_plan(&mut shaping, scale);
        }
        if let Some(strength) = self.wishes.compact {
            self.price_districts(&mut shaping, strength * scale, stopped)?;
        }

        self.problem.shaping = Some(shaping);
        Some(())
    }
}

/// What one unit of effort is worth. For time, it is half of what driving for that long usually costs, so that
/// not even a detour by slow streets pays.
fn effort_rate(problem: &Problem) -> f64 {
    if problem.timetable.is_none() {
        return 1.0;
    }

    let vehicle = &problem.vehicle_types[0];
    let mut cost = 0.0;
    let mut time = 0.0;
    for task in problem.tasks() {
        let drive = problem.travel.drive(vehicle.start, problem.service(task.modes()[0]).entry);
        if drive.cost < FAR {
            cost += f64::from(drive.cost);
            time += f64::from(drive.time);
        }
    }
    0.5 * vehicle.cost_factor as f64 * cost.max(1.0) / time.max(1.0)
}

/// More than one more route can cost, with the price of being far too short.
fn route_bonus(problem: &Problem) -> Cost {
    let mut dearest_trip = 0;
    let mut serving = 0;
    for task in problem.tasks() {
        let servers =
            problem.vehicle_types.iter().enumerate().filter(|&(index, _)| problem.can_serve(index, task));
        let trips = servers.map(|(_, vehicle)| vehicle.cost_of(problem.round_trip_by(vehicle, task)));
        dearest_trip = trips.fold(dearest_trip, Cost::max);
        serving += problem.service(task.modes()[0]).cost;
    }

    let dearest_factor = problem.vehicle_types.iter().map(|vehicle| vehicle.cost_factor).max().unwrap_or(1);
    (10 * (dearest_trip + dearest_factor * serving) + 1).min(1 << 44)
}
