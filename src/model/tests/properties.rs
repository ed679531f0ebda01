//! Random mixes of all the rules, on which the model and the brute force must agree.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::json;

use crate::model::{Instance, PartialRoute, Plan, Roads, Waypoint, Work, complete};
use crate::testing::{
    best_outcome, best_plan, brute_force, can_be_served_alone, fleet_document, instance, mixed_graph, seeded,
    try_instance,
};

fn completed(instance: &Instance, routes: &[PartialRoute]) -> Plan {
    Plan::verified(instance, complete(instance, routes).unwrap()).unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_instance_survives_being_stored(document in fleet_document()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        prop_assert_eq!(Instance::from_stored(&json!(instance).to_string()), Ok(instance));
    }

    #[test]
    fn the_evaluator_accepts_the_best_plan_at_its_cost(document in fleet_document()) {
        let Ok(instance) = try_instance(&document) else { return Ok(()) };
        let Some(mut best) = best_plan(&instance) else { return Ok(()) };

        let plan = completed(&instance, &best.routes);
        prop_assert_eq!((plan.shortfall(&instance), plan.cost), (best.shortfall, best.cost), "{}", document);

        // It reads back as it was written.
        let written = json!(plan);
        prop_assert_eq!(&serde_json::from_value::<Plan>(written.clone()).unwrap(), &plan);
        prop_assert_eq!(completed(&instance, &PartialRoute::from_plan(&written).unwrap()).cost, best.cost);

        // A place for the break is found again.
        for route in &mut best.routes {
            route.steps.retain(|waypoint| !matches!(waypoint, Waypoint::Break));
        }
        prop_assert_eq!(completed(&instance, &best.routes).cost, best.cost);
    }

    #[test]
    fn work_is_set_aside_exactly_when_no_vehicle_can_do_it_alone(mut document in fleet_document()) {
        document["skip_unreachable"] = true.into();
        let instance = Instance::from_stored(&document.to_string()).unwrap();

        for work in instance.required_work() {
            let reason = instance.duty(work).unserved;
            prop_assert_eq!(reason.is_none(), can_be_served_alone(&instance, work), "{:?} {}", reason, document);
        }
    }

    #[test]
    fn a_fleet_is_called_too_small_only_if_no_plan_exists(document in fleet_document()) {
        if let Err(faults) = try_instance(&document)
            && faults.as_slice()[0].code == "fleet_too_small"
        {
            prop_assert_eq!(best_outcome(&Instance::from_stored(&document.to_string()).unwrap()), None);
        }
    }

    #[test]
    fn a_round_trip_costs_what_the_completed_route_does(mut document in fleet_document()) {
        document["horizon"] = json!({"days": 3});
        let instance = Instance::from_stored(&document.to_string()).unwrap();
        let roads = Roads::new(&instance);

        for (work, (number, vehicle)) in itertools::iproduct!(instance.work(), instance.vehicles().iter().enumerate()) {
            let trip = match work {
                Work::Stop(index) => roads.stop_round_trip(number, index),
                Work::Street(index) => {
                    let side = instance.streets[index].sides().next().unwrap();
                    side.iter().filter_map(|&direction| roads.round_trip(number, (index, direction))).min()
                }
            };
            let room = instance.room_for(work, number);
            if let Some(trip) = trip
                && room.is_none_or(|room| instance.loads(work, &[1])[0] <= room)
            {
                let plan = json!({"routes": [{"vehicle_type": vehicle.id, "steps": [instance.duty(work).id]}]});
                let routes = complete(&instance, &PartialRoute::from_plan(&plan).unwrap()).unwrap();
                prop_assert_eq!(crate::model::evaluate(&instance, routes).makespan, vehicle.route_cost(trip));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn the_two_brute_forces_agree_where_both_apply(mut document in mixed_graph(4, 2..=4), dump in 0..8) {
        document["skip_unreachable"] = true.into();
        document["turns"] = json!({"u_turn": "forbid"});
        if dump < 4 {
            document["dumps"] = json!([{"at": dump, "cost": 2}]);
        }
        let instance = instance(document);

        let cheapest = brute_force(&instance).into_iter().map(|(_, cost, _)| cost).min();
        prop_assert_eq!(best_outcome(&instance).map(|(_, cost)| cost), cheapest);
    }
}

#[test]
fn most_random_fleets_are_valid_and_have_a_plan() {
    let mut runner = TestRunner::new(seeded(1));
    let mut solved = 0;
    for _ in 0..100 {
        let document = fleet_document().new_tree(&mut runner).unwrap().current();
        solved +=
            usize::from(try_instance(&document).is_ok_and(|instance| best_outcome(&instance).is_some()));
    }
    assert!(solved > 70, "{solved}");
}
