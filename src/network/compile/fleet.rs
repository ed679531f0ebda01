//! The vehicle types, their limits, and which of them can serve which task.

use super::costs::Costs;
use super::layout::Task;
use super::loads::Loads;
use super::profiles::{Base, Profiles};
use super::times::Times;
use crate::model::{Amount, Instance, MOST_COMPARTMENTS, Roads, Vehicle, VehicleSet};
use crate::network::problem::{Cargo, Problem, VehicleType};
use crate::network::units::{Cost, FAR};

/// `settle` completes them.
pub fn vehicle_types(
    instance: &Instance,
    profiles: &Profiles,
    costs: &Costs,
    times: &Times,
    loads: &Loads,
) -> Vec<VehicleType> {
    let compile = |(index, vehicle): (usize, &Vehicle)| {
        let Base { profile, start, end, home } = profiles.bases[index];
        let room = loads.rooms[index];
        let capacity = room.map_or(Problem::UNLIMITED, |room| room.total());

        VehicleType {
            profile,
            travel: profiles.travels[profile].clone(),
            start,
            end,
            home,
            capacity,
            room: room.unwrap_or(Cargo([Problem::UNLIMITED; MOST_COMPARTMENTS])),
            route_capacity: capacity,
            fixed_cost: costs.money.round_up(vehicle.fixed_cost),
            cost_factor: costs.factor(vehicle),
            inverse_factor: 1.0 / costs.factor(vehicle) as f64,
            max_route_cost: vehicle
                .max_route_cost
                .map_or(Problem::UNLIMITED, |limit| costs.money.round_down(limit)),
            hours: times.hours(vehicle),
            count: vehicle.count,
            busy: Vec::new(),
        }
    };
    instance.vehicles().iter().enumerate().map(compile).collect()
}

/// The most routes on one day.
pub fn total_limit(instance: &Instance) -> Option<usize> {
    let [only] = instance.vehicles() else { return instance.fleet.vehicles };
    let limit = only.count.into_iter().chain(instance.fleet.vehicles).min();

    // Without any limit the plan is one route, even where a second would cost no more.
    let is_unlimited = only.capacity.is_none() && only.max_route_cost.is_none() && !instance.has_clock();
    if is_unlimited { limit.or(Some(1)) } else { limit }
}

/// As `Problem::servers`. A server can get to the task and back, and is among its `carriers`.
pub fn servers(
    instance: &Instance,
    roads: &Roads<'_>,
    tasks: &[Task],
    carriers: &[VehicleSet],
) -> Vec<VehicleSet> {
    let of_task = |(task, carriers): (&Task, &VehicleSet)| {
        let can_reach = |&vehicle: &usize| match *task {
            Task::Street(passes) => passes.iter().any(|&pass| roads.round_trip(vehicle, pass).is_some()),
            Task::Stop(stop) => roads.stop_round_trip(vehicle, stop).is_some(),
        };
        carriers.iter().filter(can_reach).collect()
    };
    let servers: Vec<VehicleSet> = tasks.iter().zip(carriers).map(of_task).collect();

    let all = instance.all_vehicles();
    if servers.iter().all(|&servers| servers == all) { Vec::new() } else { servers }
}

/// Sets what depends on the problem as a whole.
pub fn settle(
    problem: &mut Problem,
    instance: &Instance,
    roads: &Roads<'_>,
    costs: &Costs,
    may_be_plain: bool,
) {
    if problem.reloads {
        for vehicle in &mut problem.vehicle_types {
            vehicle.route_capacity = Problem::UNLIMITED;
        }
    }

    let has_task_rules = problem.compartments.is_some()
        || problem.timetable.is_some()
        || !problem.servers.is_empty()
        || !problem.priorities.is_empty()
        || !problem.prizes.is_empty();
    if let [only] = &mut problem.vehicle_types[..] {
        // The limit on all vehicles already stands for it.
        only.count = None;

        problem.is_plain = may_be_plain && !has_task_rules && only.fixed_cost == 0 && only.cost_factor == 1;
        if problem.is_plain && may_lack_drives(instance) && dearest_route(instance, roads, costs) < FAR.into()
        {
            // This makes a route with a drive that does not exist infeasible, and touches no real one.
            only.max_route_cost = only.max_route_cost.min(Cost::from(FAR) - 1);
        }
    }
}

/// Whether one task may have no drive to another, though each can be served alone.
fn may_lack_drives(instance: &Instance) -> bool {
    !instance.turns.is_empty()
        || instance.vehicles().iter().any(|vehicle| vehicle.end.as_ref() != Some(&vehicle.depot))
}

/// No sensible route costs more.
fn dearest_route(instance: &Instance, roads: &Roads<'_>, costs: &Costs) -> Cost {
    let mut serving: Amount = instance.stops.iter().map(|stop| stop.service_cost).sum();
    let mut visits = instance.task_count();
    for (_, street) in instance.tasks() {
        let lanes = street.sides().count().div_ceil(2);
        serving += street
            .directions()
            .iter()
            .map(|&direction| street.serving_cost(direction))
            .sum::<Amount>()
            .times(lanes);
        visits += lanes - 1;
    }
    costs.driving.round_up(serving.times(2) + roads.longest_drive().times(4 * visits + 2))
}
