//! Durations, windows and working hours in the problem's unit.
//!
//! Where the unit cannot measure them exactly, durations grow and windows shrink, so that a route which is on
//! time in units is on time in truth.

use itertools::Itertools;

use super::costs::DISTANCE_ROOM;
use super::layout::Task;
use super::scale::Scale;
use crate::model::{self, Amount, Instance, Roads, Vehicle, Work};
use crate::network::problem::{Hours, Rest, Timetable, Window};
use crate::network::units::Distance;

pub struct Times {
    /// `None` if no rule depends on time.
    scale: Option<Scale>,
}

impl Times {
    /// Durations count under a clock, and where routes are balanced.
    pub fn new(instance: &Instance, roads: &Roads<'_>, balances: bool) -> Self {
        let needs_times = instance.has_clock() || balances && instance.has_times();
        if !needs_times {
            return Self { scale: None };
        }

        let mut amounts = Vec::new();
        let mut windows: Vec<model::Window> = Vec::new();
        for work in instance.work() {
            windows.extend(instance.duty(work).windows);
            match work {
                Work::Street(street) => {
                    let street = &instance.streets[street];
                    amounts
                        .extend(street.directions().iter().map(|&direction| street.serving_time(direction)));
                }
                Work::Stop(stop) => amounts.push(instance.stops[stop].service_time_s),
            }
        }
        for dump in &instance.dumps {
            amounts.push(dump.time_s);
            windows.extend(dump.windows.iter());
        }
        for vehicle in instance.vehicles() {
            windows.extend(vehicle.shift);
            if let Some(rest) = vehicle.rest {
                amounts.push(rest.time_s);
                windows.push(rest.window);
            }
        }
        amounts.extend(windows.iter().flat_map(|window| [window.opens, window.closes]));

        // All but the drives are kept in 64 bits, so they need less of the room.
        let longest_other = amounts.iter().copied().max().unwrap_or_default();
        let largest =
            roads.longest_drive_time().max(Amount::from_billionths(longest_other.billionths() >> 10));

        let all = amounts.into_iter().chain(roads.links.iter().map(|link| link.time));
        Self { scale: Some(Scale::fitting(all, largest, DISTANCE_ROOM)) }
    }

    /// The time of a step or a turn, as a table holds it.
    pub fn of_link(&self, time: Amount) -> Distance {
        self.scale.map_or(0, |scale| scale.round_up(time).min(DISTANCE_ROOM) as Distance)
    }

    pub fn hours(&self, vehicle: &Vehicle) -> Hours {
        let Some(scale) = self.scale else { return Hours::ANY };
        let rest = |rest: model::Break| Rest {
            duration: scale.round_up(rest.time_s),
            window: shrunk(scale, rest.window),
        };
        Hours {
            shift: vehicle.shift.map_or(Window::ALWAYS, |shift| shrunk(scale, shift)),
            rest: vehicle.rest.map(rest),
        }
    }

    /// For the modes of these tasks, and then those of the dumps.
    pub fn timetable(&self, instance: &Instance, tasks: &[Task]) -> Option<Timetable> {
        let scale = self.scale?;
        let mut timetable = Timetable::default();
        let mut add = |durations: [Amount; 2], windows: &[model::Window]| {
            let windows = windows.iter().map(|&window| shrunk(scale, window)).collect_vec();
            for duration in durations {
                timetable.push(scale.round_up(duration), &windows);
            }
        };

        for &task in tasks {
            let durations = match task {
                Task::Street(passes) => {
                    passes.map(|(street, direction)| instance.streets[street].serving_time(direction))
                }
                Task::Stop(stop) => [instance.stops[stop].service_time_s; 2],
            };
            add(durations, instance.duty(task.work()).windows);
        }
        for dump in &instance.dumps {
            add([dump.time_s; 2], &dump.windows);
        }
        Some(timetable)
    }
}

fn shrunk(scale: Scale, window: model::Window) -> Window {
    Window { opens: scale.round_up(window.opens), closes: scale.round_down(window.closes) }
}
