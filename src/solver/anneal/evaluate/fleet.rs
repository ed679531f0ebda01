//! The evaluator for every fleet rule: vehicle types, compartments, the clock and priorities.

use super::evaluator::{Edit, Evaluator, PricedRoute, Splice};
use super::fleet_gaps::GapSearch;
use super::fleet_state::FleetState;
use super::insertion::{Gap, Insertion};
use super::penalties::Penalties;
use super::totals::{Segment, Totals};
use crate::network::{Cargo, Cost, Load, Problem, TaskId, Time, VehicleType};
use crate::solver::random::Random;
use crate::solver::route::{Leg, WorkingRoute};

pub struct Fleet;

impl Evaluator for Fleet {
    type State = FleetState;

    const IS_PLAIN: bool = false;

    #[inline]
    fn update(problem: &Problem, route: &WorkingRoute, state: &mut FleetState, edit: Edit) {
        state.update(problem, route, edit);
    }

    #[inline]
    fn forget(problem: &Problem, state: &mut FleetState, task: TaskId) {
        if let Some(shaping) = &problem.shaping {
            state.district.remove(shaping, task);
        }
    }

    #[inline]
    fn floor(problem: &Problem, task: TaskId, factor: Cost) -> f64 {
        let floor = (problem.floors[task.index()] * factor) as f64;
        match problem.shaping.as_ref().and_then(|shaping| shaping.balance) {
            Some(balance) => {
                floor - balance.most_rebate(problem.effort_of(task.modes()[0], &problem.vehicle_types[0]))
            }
            None => floor,
        }
    }

    #[inline]
    fn copy_state(from: &FleetState, to: &mut FleetState) {
        to.copy_from(from);
    }

    #[inline]
    fn totals(_: &Problem, route: &PricedRoute<Self>) -> Totals {
        route.state.totals
    }

    #[inline]
    fn price(vehicle: &VehicleType, penalties: &Penalties, route: Segment) -> f64 {
        if route.visits == 0 {
            return 0.0;
        }
        penalties.of_fixed_cost(vehicle)
            + (vehicle.cost_factor * route.cost) as f64
            + penalties.of_load(vehicle, route.load)
            + penalties.of_cost(vehicle, vehicle.cost_of(route.cost))
    }

    fn splice_surcharge(problem: &Problem, penalties: &Penalties, splice: Splice<'_, Self>) -> f64 {
        let head = &splice.head.visits()[..splice.head_end];
        let tail = &splice.tail.visits()[splice.tail_start..];
        if head.is_empty() && tail.is_empty() {
            return 0.0;
        }

        let vehicle = splice.head.vehicle;
        if !may_follow(problem, head, tail)
            || vehicle != splice.tail.vehicle
                && !tail.iter().all(|leg| problem.can_serve(vehicle, leg.mode.task()))
        {
            return Penalties::FAULT;
        }

        let vehicle = &problem.vehicle_types[vehicle];
        penalties.of_lateness(lateness(problem, vehicle, &splice))
            + penalties.of_overload(lopsided_load(problem, vehicle, head, tail))
    }

    #[inline]
    fn base_price(insertion: &Insertion<'_>, route: &PricedRoute<Self>, penalties: &Penalties) -> f64 {
        let problem = insertion.problem;
        let room = &problem.vehicle_types[route.vehicle].room;
        let compartments = problem.compartment_count();

        // A route that may dump on the way is overloaded only by a task that does not fit even alone.
        let on_board = if problem.reloads { &Cargo::EMPTY } else { &route.state.loads[0].cargo };
        let overload = penalties.of_overload(on_board.added_excess(&insertion.cargo, room, compartments));

        match &problem.shaping {
            Some(shaping) => overload + route.state.district.insertion_price(insertion, shaping, route),
            None => overload,
        }
    }

    #[inline(always)]
    fn cheapest_gap(
        insertion: &Insertion<'_>,
        route: &PricedRoute<Self>,
        penalties: &Penalties,
        bound: f64,
        random: &mut Random,
    ) -> Option<Gap> {
        let vehicle = &insertion.problem.vehicle_types[route.vehicle];
        GapSearch { insertion, route, state: &route.state, vehicle, penalties }.run(bound, random)
    }

    fn departure(route: &PricedRoute<Self>, gap: usize) -> Time {
        route.state.clocks.get(gap).map_or(0, |clock| clock.head.unrested.time)
    }
}

/// Whether the tail starts with nothing more urgent than the head ends with.
fn may_follow(problem: &Problem, head: &[Leg], tail: &[Leg]) -> bool {
    if problem.priorities.is_empty() {
        return true;
    }

    let priority = |leg: &Leg| problem.priority(leg.mode.task());
    match (head.iter().rev().find_map(priority), tail.iter().find_map(priority)) {
        (Some(last), Some(next)) => last <= next,
        _ => true,
    }
}

/// The tail keeps the deadlines of its own route, so this is an estimate where the two vehicles differ.
fn lateness(problem: &Problem, vehicle: &VehicleType, splice: &Splice<'_, Fleet>) -> Time {
    let Some(clock) = splice.head.state.clocks.get(splice.head_end) else { return 0 };
    let here = splice.head.legs[splice.head_end].before;
    if splice.tail_start == splice.tail.len() {
        return problem.ending(vehicle, here, &clock.head).lateness;
    }

    let drive = vehicle.travel.time(here, splice.tail.legs[splice.tail_start].after);
    clock.head.join(drive, &splice.tail.state.clocks[splice.tail_start].tail)
}

/// The overload that the total does not show, because one compartment is overfull while another has room.
fn lopsided_load(problem: &Problem, vehicle: &VehicleType, head: &[Leg], tail: &[Leg]) -> Load {
    if problem.compartments.is_none() || problem.reloads {
        return 0;
    }

    let mut cargo = Cargo::default();
    for leg in head.iter().chain(tail) {
        cargo += problem.cargo(leg.mode.task(), leg.load);
    }
    cargo.excess(&vehicle.room, problem.compartment_count()) - (cargo.total() - vehicle.capacity).max(0)
}
