//! Lower bounds on the number of vehicles.

use std::cmp::Reverse;

use itertools::Itertools;

use super::definition::{Pattern, Problem};
use super::vehicle::VehicleType;
use crate::network::units::{Load, Mode, TaskId};

impl Problem {
    /// A number of routes on the busiest day that no plan can do with fewer than.
    pub fn fewest_vehicles(&self) -> usize {
        let days = self.days as i128;
        let capacity = |vehicle: &VehicleType| i128::from(vehicle.route_capacity);

        let demand: i128 = self.required_tasks().map(|task| i128::from(self.demand(task))).sum();
        let by_load = self.vehicles_for(demand, |vehicle| capacity(vehicle) * days);
        let by_busiest_day = self.vehicles_for(self.busiest_day().into(), capacity);

        let serving = self.least_total(|mode| self.service(mode).cost);
        let by_cost = self.vehicles_for(serving, |vehicle| {
            i128::from(((vehicle.max_route_cost - vehicle.fixed_cost) / vehicle.cost_factor).max(1)) * days
        });

        let by_time = self.timetable.as_ref().map_or(0, |timetable| {
            let shift =
                |vehicle: &VehicleType| i128::from(vehicle.hours.shift.closes - vehicle.hours.shift.opens);
            self.vehicles_for(self.least_total(|mode| timetable.duration(mode)), |vehicle| {
                shift(vehicle) * days
            })
        });

        by_load.max(by_busiest_day).max(by_cost).max(by_time).max(1)
    }

    /// The most routes that one day can have; `None` if there is no limit.
    pub fn fleet_size(&self) -> Option<usize> {
        let by_types: Option<usize> = self.vehicle_types.iter().map(|vehicle| vehicle.count).sum();
        by_types.into_iter().chain(self.vehicles).min()
    }

    fn required_tasks(&self) -> impl Iterator<Item = TaskId> {
        self.tasks().filter(|&task| self.prize(task).is_none())
    }

    /// The vehicles that this much work needs, when the largest go first. Where the fleet runs out, more of
    /// the largest are counted.
    fn vehicles_for(&self, mut work: i128, size: impl Fn(&VehicleType) -> i128) -> usize {
        let largest_first =
            self.vehicle_types.iter().sorted_by_key(|vehicle| Reverse(size(vehicle))).collect_vec();
        let supplies = largest_first.iter().map(|vehicle| (size(vehicle), vehicle.count));
        let hired = (size(largest_first[0]), None);

        let mut vehicles: usize = 0;
        for (size, count) in supplies.chain([hired]) {
            let needed = (work.max(0) as u128).div_ceil(size.max(1) as u128).min(u32::MAX.into()) as usize;
            let used = needed.min(count.unwrap_or(needed));
            vehicles += used;
            work -= size * used as i128;
        }
        vehicles
    }

    /// The most load that no choice of patterns can move off a day.
    fn busiest_day(&self) -> Load {
        if !self.is_periodic() {
            return 0;
        }

        let mut unavoidable = vec![0; self.days];
        for task in self.required_tasks() {
            let patterns = &self.patterns[task.index()];
            for &(day, _) in &patterns[0] {
                let on_day = |pattern: &Pattern| {
                    pattern.binary_search_by_key(&day, |visit| visit.0).map_or(0, |visit| pattern[visit].1)
                };
                unavoidable[day] += patterns.iter().map(on_day).min().unwrap_or(0);
            }
        }
        unavoidable.into_iter().max().unwrap_or(0)
    }

    /// Some measure of every required service, each in its better mode.
    fn least_total(&self, measure: impl Fn(Mode) -> i64) -> i128 {
        let of_task = |task: TaskId| {
            let services = self.patterns.get(task.index()).map_or(1, |patterns| patterns[0].len());
            let [one, other] = task.modes();
            services as i128 * i128::from(measure(one).min(measure(other)))
        };
        self.required_tasks().map(of_task).sum()
    }
}
