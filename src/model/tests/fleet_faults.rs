//! Fleets that are refused, and work that is set aside.

use serde_json::{Value, json};

use super::{changed, town};
use crate::model::{Instance, Work};
use crate::testing::{instance, try_instance};

/// The only fault of the town with these changes, as its code and its message.
fn fault(changes: Value) -> String {
    let faults = try_instance(&changed(town(), changes)).unwrap_err();
    let [fault] = faults.as_slice() else { panic!("{faults}") };
    format!("{} {fault}", fault.code)
}

#[track_caller]
fn assert_refused(changes: Value, start: &str) {
    let found = fault(changes);
    assert!(found.starts_with(start), "{found}");
}

#[test]
fn a_type_inherits_what_it_leaves_out() {
    let changes = json!({"/fleet/open_routes": true, "/fleet/fixed_cost": 7, "/fleet/types/1/end_at": "b"});
    let town = instance(changed(town(), changes));
    let [large, small] = town.vehicles() else { panic!() };

    assert_eq!((large.depot.as_str(), &large.end, large.fixed_cost.to_f64()), ("yard", &None, 100.0));
    assert_eq!((small.depot.as_str(), &small.end, small.fixed_cost.to_f64()), ("a", &Some("b".into()), 7.0));
    assert_eq!(json!(small.capacity), json!([45, 0]));
    assert_eq!(json!(small.shift), json!([21600, 28800]));
}

#[test]
fn types_with_their_own_depots_need_no_other() {
    assert_refused(json!({"/depot": null}), "missing_field /depot");

    let town = instance(changed(town(), json!({"/depot": null, "/fleet/types/0/depot": "tip"})));
    assert_eq!(town.vehicles()[0].depot.as_str(), "tip");
}

#[test]
fn windows_are_sorted_and_merged() {
    let windows = json!([["25:00", "26:00:30"], ["6:15", "07:00"], [21600, "06:20"]]);
    let town = instance(changed(town(), json!({"/streets/1/windows": windows})));
    assert_eq!(json!(town.streets[1].windows), json!([[21600, 25200], [90000, 93630]]));
}

#[test]
fn unknown_names_are_refused_with_the_nearest_known_one() {
    assert_eq!(
        fault(json!({"/streets/1/closed_to": ["lage"]})),
        "unknown_vehicle_type /streets/1/closed_to/0: street school names the vehicle type lage, which the fleet \
         does not have; did you mean \"large\"?"
    );
    assert_eq!(
        fault(json!({"/stops/0/demand": {"glass": 1}})),
        "unknown_compartment /stops/0/demand/glass: stop bin has a demand for glass, for which no vehicle has a \
         compartment; remove it, or use one of: waste, paper"
    );
    assert_refused(json!({"/stops/0/served_by": ["boat"]}), "unknown_vehicle_type /stops/0/served_by/0");
    assert_refused(
        json!({"/stops/0/at": "moon"}),
        "unknown_node /stops/0/at: no street touches the stop bin at moon",
    );
    assert_refused(json!({"/fleet/types/1/depot": "moon"}), "unknown_depot /fleet/types/1/depot");
    assert_refused(json!({"/fleet/types/1/id": "large"}), "duplicate_id /fleet/types/1/id");
}

#[test]
fn plain_and_named_amounts_do_not_mix() {
    assert_refused(json!({"/streets/1/demand": 5}), "mixed_amounts /streets/1/demand");
    assert_refused(json!({"/fleet/types/1/capacity": 45}), "mixed_amounts /fleet/types/1/capacity");
    assert_refused(
        json!({"/fleet/types": null, "/fleet/capacity": 99, "/stops": []}),
        "unknown_compartment /streets/1/demand/waste",
    );
}

#[test]
fn times_that_make_no_sense_are_refused() {
    assert_refused(
        json!({"/fleet/shift": ["22:00", "06:00"]}),
        "window_reversed /fleet/shift: the window from 22:00 to 06:00 closes before it opens",
    );
    for time in ["6", "06:60", "6.30", "06:30 pm", "-1:00", "06:30:00:00"] {
        assert_refused(json!({"/fleet/shift": [time, "23:00"]}), "invalid_time /fleet/shift/0");
    }
    assert_refused(json!({"/streets/1/windows": ["06:00", "07:00"]}), "wrong_type /streets/1/windows");
    assert_refused(
        json!({"/fleet/break/window": ["02:00", "03:00"]}),
        "break_outside_shift /fleet/break/window",
    );
    assert_refused(
        json!({"/dumps": [{"at": "tip"}, {"at": "tip", "time_s": 1}]}),
        "conflicting_fields /dumps/1",
    );
    assert_refused(
        json!({"/streets/0/time_s": null, "/streets/2/time_s": null}),
        "missing_time /streets/0/time_s: a shift needs the time of every street, and street lane and 1 more have no",
    );
}

#[test]
fn the_stated_limits_hold() {
    let types: Value = (0..65).map(|id| json!({"id": id})).collect();
    assert_refused(
        json!({"/fleet/types": types}),
        "out_of_range /fleet/types: there are 65 types; use at most 64",
    );

    let names: Value = (0..7).map(|name| (name.to_string(), 1)).collect();
    assert_refused(
        json!({"/fleet/types/1/capacity": names}),
        "out_of_range /fleet: there are more than 8 compartments",
    );

    assert_refused(json!({"/stops/0/windows": vec![[0, 1]; 17]}), "out_of_range /stops/0/windows");
    assert_refused(json!({"/streets/1/passes": 17}), "out_of_range /streets/1/passes");
    assert_refused(json!({"/streets/1/priority": 0}), "out_of_range /streets/1/priority");
}

#[test]
fn the_last_of_sixty_four_types_can_be_the_only_server() {
    let types: Value = (0..64).map(|id| json!({"id": id, "weight_t": 70 - id})).collect();
    let town = instance(changed(town(), json!({"/fleet/types": types, "/streets/1/max_weight_t": 7})));
    assert_eq!(town.servers(Work::Street(1)).iter().collect::<Vec<_>>(), [63]);
}

#[test]
fn work_that_fits_no_vehicle_is_refused() {
    assert_refused(
        json!({"/stops/0/demand/paper": 21}),
        "demand_above_capacity /stops/0/demand: stop bin has demand 21 of paper, above the capacity of 20 of type large",
    );
    assert_refused(
        json!({"/streets/1/served_by": ["small"]}),
        "demand_above_capacity /streets/1/demand: street school has demand 5 of paper, above the capacity of 0",
    );
}

#[test]
fn the_type_that_has_room_must_be_the_one_that_gets_there() {
    let closed = json!({"/stops": [], "/streets/0/closed_to": ["large"]});
    assert_refused(closed, "unreachable_street /streets/1: with type large, street school cannot be reached");

    let too_heavy = json!({"/stops": [], "/fleet/weight_t": 9, "/streets/1/max_weight_t": 2});
    assert_refused(too_heavy, "no_vehicle_may_serve /streets/1: street school is closed to every vehicle");
}

#[test]
fn a_lone_route_must_keep_the_cost_limit_and_the_clock() {
    // The route waits until 06:10, serves until 06:30, dumps from 06:33 to 06:38, and is back at 06:44:30.
    let with = |changes: Value| changed(changed(town(), json!({"/stops": []})), changes);
    let cause = |changes: Value| try_instance(&with(changes)).unwrap_err().as_slice()[0].cause.clone();

    assert!(
        cause(json!({"/fleet/max_route_cost": 231})).contains("costs 232, above the max_route_cost of 231")
    );
    assert!(try_instance(&with(json!({"/fleet/max_route_cost": 232}))).is_ok());

    assert!(cause(json!({"/fleet/shift": ["06:00", "06:44"]})).contains("ends at 06:44:30, after the shift"));
    assert!(try_instance(&with(json!({"/fleet/shift": ["06:00", "06:44:30"]}))).is_ok());

    assert!(
        cause(json!({"/streets/1/windows": [[0, "06:00:59"]]})).contains("cannot be reached before 06:01")
    );
    assert!(cause(json!({"/dumps/0/windows": [[0, "06:32"]]})).contains("reaches a dump at 06:33"));
    assert!(
        cause(json!({"/fleet/break/window": ["06:15", "06:16"], "/dumps/0/windows": [[0, "06:40"]]}))
            .contains("no time for the break")
    );
}

#[test]
fn a_dearer_dump_is_tried_when_the_cheapest_is_closed() {
    let closed = json!({"at": "tip", "windows": [[0, 1]]});
    assert_refused(json!({"/stops": [], "/dumps": [closed]}), "dump_closed /streets/1");
    assert!(try_instance(&changed(town(), json!({"/dumps": [closed, {"at": "a", "cost": 500}]}))).is_ok());
}

#[test]
fn a_fleet_that_is_too_small_is_told_by_how_much() {
    let heavy = json!({"/dumps": [], "/fleet/vehicles": 1, "/streets/1/passes": 4});
    assert_eq!(
        fault(heavy.clone()),
        "fleet_too_small /fleet/vehicles: the demand is 168 of waste, but the fleet of 1 carries only 70; use at \
         least 3 vehicles, or raise the capacity, or set serve_what_fits"
    );
    assert!(try_instance(&changed(changed(town(), heavy), json!({"/serve_what_fits": true}))).is_ok());

    assert_refused(
        json!({"/streets/1/passes": 7, "/streets/1/served_by": ["large"]}),
        "fleet_too_small /fleet/types/0: the work that only type large may serve takes 8400 s",
    );
}

#[test]
fn optional_work_that_nobody_can_do_is_listed_as_unserved() {
    for permission in [
        json!({"/stops/0/skip_cost": 9}),
        json!({"/serve_what_fits": true}),
        json!({"/skip_unreachable": true}),
    ] {
        let town = instance(changed(changed(town(), json!({"/stops/0/windows": [[0, 1]]})), permission));
        let [entry] = &town.unserved()[..] else { panic!() };

        assert_eq!((entry.street.as_str(), &entry.stop), ("bin", &Some("bin".into())));
        assert!(entry.reason.contains("its last window closes at 00:00:01"), "{}", entry.reason);
        assert_eq!(town.task_count(), 1);
    }
}

#[test]
fn an_instance_in_which_nothing_can_be_served_is_refused_unless_it_was_stored() {
    let changes = json!({"/stops": [], "/streets/1/closed": true});
    assert_refused(
        changes.clone(),
        "nothing_to_serve /streets/1: none of the required work can be served; for one, street school is closed",
    );
    assert_eq!(Instance::from_stored(&changed(town(), changes).to_string()).unwrap().task_count(), 0);
}
