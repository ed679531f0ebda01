//! The evaluator of plain problems, where a route's cost and load say all that there is to say.

use super::evaluator::{Edit, Evaluator, PricedRoute, Splice};
use super::insertion::{Detour, Gap, Insertion};
use super::penalties::Penalties;
use super::totals::{Segment, Totals};
use crate::network::{Cost, Load, Problem, TaskId, Time, VehicleType};
use crate::solver::random::Random;
use crate::solver::route::{Leg, WorkingRoute};

pub struct Plain;

impl Evaluator for Plain {
    type State = ();

    const IS_PLAIN: bool = true;

    #[inline]
    fn update(_: &Problem, _: &WorkingRoute, (): &mut (), _: Edit) {}

    #[inline]
    fn forget(_: &Problem, (): &mut (), _: TaskId) {}

    #[inline]
    fn floor(problem: &Problem, task: TaskId, _: Cost) -> f64 {
        problem.floors[task.index()] as f64
    }

    #[inline]
    fn copy_state((): &(), (): &mut ()) {}

    #[inline]
    fn totals(problem: &Problem, route: &PricedRoute<Self>) -> Totals {
        Totals {
            cost: route.cost,
            overload: route.overload(problem),
            overrun: (route.cost - problem.only_vehicle().max_route_cost).max(0),
            ..Totals::default()
        }
    }

    #[inline]
    fn price(vehicle: &VehicleType, penalties: &Penalties, route: Segment) -> f64 {
        route.cost as f64 + penalties.of_load(vehicle, route.load) + penalties.of_cost(vehicle, route.cost)
    }

    #[inline]
    fn splice_surcharge(_: &Problem, _: &Penalties, _: Splice<'_, Self>) -> f64 {
        0.0
    }

    #[inline]
    fn base_price(insertion: &Insertion<'_>, route: &PricedRoute<Self>, penalties: &Penalties) -> f64 {
        let excess = route.load + insertion.load - insertion.problem.only_vehicle().route_capacity;
        penalties.of_overload(excess.max(0).min(insertion.load))
    }

    #[inline(always)]
    fn cheapest_gap(
        insertion: &Insertion<'_>,
        route: &PricedRoute<Self>,
        penalties: &Penalties,
        bound: f64,
        random: &mut Random,
    ) -> Option<Gap> {
        let problem = insertion.problem;
        let vehicle = problem.only_vehicle();
        let rows = &insertion.rows;

        let mut detour = insertion.cheapest_among(rows, &route.legs, 0..route.legs.len(), bound, random)?;
        if problem.reloads && load_at(problem, route, detour.position) + insertion.load > vehicle.capacity {
            detour = cheapest_by_loads(insertion, route, random)?;
        }

        let overrun =
            penalties.of_cost(vehicle, route.cost + detour.rise) - penalties.of_cost(vehicle, route.cost);
        let price = detour.rise as f64 + overrun;
        if price >= bound {
            return None;
        }
        Some(Gap {
            position: detour.position,
            mode: insertion.cheaper_mode(rows, &route.legs[detour.position]),
            price,
        })
    }

    fn departure(_: &PricedRoute<Self>, _: usize) -> Time {
        0
    }
}

/// Scans each load of the route, and charges for a dump where the task would overfill it.
fn cheapest_by_loads(insertion: &Insertion<'_>, route: &WorkingRoute, random: &mut Random) -> Option<Detour> {
    let problem = insertion.problem;
    let capacity = problem.only_vehicle().capacity;
    let loads = || route.legs.split_inclusive(|leg| problem.is_dump(leg.mode));

    let has_room = route.load + insertion.load <= capacity.saturating_mul(loads().count() as Load);
    let dump_cost = insertion.guess_dump_cost(has_room, random);

    let mut end = 0;
    let cheapest_in = |legs: &[Leg]| {
        let gaps = end..end + legs.len();
        end = gaps.end;

        let mut detour =
            insertion.cheapest_among(&insertion.rows, &route.legs, gaps, f64::INFINITY, random)?;
        if legs.iter().map(|leg| leg.load).sum::<Load>() + insertion.load > capacity {
            detour.rise += dump_cost;
        }
        Some(detour)
    };
    loads().filter_map(cheapest_in).min()
}

/// What is collected between the dumps on either side of a gap.
fn load_at(problem: &Problem, route: &WorkingRoute, gap: usize) -> Load {
    let (before, after) = route.legs.split_at(gap);
    let is_task = |leg: &&Leg| !problem.is_dump(leg.mode);
    before.iter().rev().take_while(is_task).chain(after.iter().take_while(is_task)).map(|leg| leg.load).sum()
}
