//! Plans for fleets: their figures, and each rule broken alone.

use serde_json::{Value, json};

use super::{changed, town};
use crate::model::{Instance, PartialRoute, Plan, UncheckedRoute, complete, evaluate};
use crate::testing::instance;

const OUT: &str = "drive lane yard a, serve school a b, stop bin";
const HOME: &str = "drive road b tip, dump tip, drive road tip b, drive school b a, drive lane a yard";

/// Routes such as "large: serve school a b, stop bin, break", with `|` between them. A lone word is an id.
fn routes(instance: &Instance, text: &str) -> Vec<UncheckedRoute> {
    let step = |text: &str| match text.split_whitespace().collect::<Vec<_>>()[..] {
        ["break"] => json!({"action": "break"}),
        ["stop", stop] => json!({"action": "stop", "stop": stop}),
        ["dump", at] => json!({"action": "dump", "at": at}),
        [action, street, from, to] => json!({"action": action, "street": street, "from": from, "to": to}),
        _ => json!(text.trim()),
    };
    let route = |text: &str| {
        let (vehicle_type, steps) =
            text.split_once(':').map_or((None, text), |(id, steps)| (Some(id.trim()), steps));
        json!({"vehicle_type": vehicle_type, "steps": steps.split(',').map(step).collect::<Value>()})
    };

    let document = json!({"routes": text.split('|').map(route).collect::<Value>()});
    complete(instance, &PartialRoute::from_plan(&document).unwrap()).unwrap()
}

fn plan(changes: Value, text: &str) -> Value {
    let town = instance(changed(town(), changes));
    json!(Plan::verified(&town, routes(&town, text)).unwrap())
}

/// Each violation as its code and its message.
fn broken(changes: Value, text: &str) -> Vec<String> {
    let town = instance(changed(town(), changes));
    let violations = evaluate(&town, routes(&town, text)).violations;
    violations.iter().map(|violation| format!("{}: {}", violation.code, violation.message)).collect()
}

fn day() -> String {
    format!("large: {OUT}, break, {HOME}")
}

fn actions(route: &Value) -> String {
    let steps = route["steps"].as_array().unwrap();
    steps.iter().map(|step| step["action"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_route_has_its_cost_its_clock_its_length_and_its_loads() {
    let mut route = plan(json!({}), &day())["routes"][0].take();
    let steps = route.as_object_mut().unwrap().remove("steps").unwrap();

    // The steps cost 10 + 30 + 2 + 7 + 4 + 7 + 20 + 10 = 90.
    let expected = json!({
        "vehicle_type": "large", "cost": 235, "service_cost": 48, "load": 62,
        "loads": [{"amount": 62, "amounts": {"paper": 20, "waste": 42}, "dumped_at": "tip"}],
        "start_s": 21600, "end_s": 25110, "waiting_s": 540, "break": {"start_s": 23640, "end_s": 24240},
        "length_m": 3620, "u_turns": 0, "dead_end_u_turns": 0,
    });
    assert_eq!(route, expected);

    let starts: Value = steps.as_array().unwrap().iter().map(|step| step["start_s"].clone()).collect();
    assert_eq!(starts, json!([21600, 22200, 23400, 23640, 24240, 24420, 24720, 24900, 25020]));
    assert_eq!(steps[2], json!({"action": "stop", "stop": "bin", "at": "b", "start_s": 23400}));
}

#[test]
fn tallies_follow_the_route_step_by_step() {
    let town = instance(town());
    let plan = Plan::verified(&town, routes(&town, &day())).unwrap();
    let tallies = &plan.tallies(&town)[0];

    let school = &tallies[1];
    let found = json!([school.cost, school.cargo, school.waiting_s, school.end_s, school.length_m]);
    assert_eq!(found, json!([160, [42, 5], 540, 23400, 810]));
    assert_eq!(json!([tallies[4].load, tallies[5].load, tallies[8].cost]), json!([62, 0, 235]));
}

#[test]
fn a_plan_without_fleet_rules_has_no_fields_for_them() {
    let lane = instance(
        json!({"depot": "a", "streets": [{"id": "s", "from": "a", "to": "a", "cost": 2, "demand": 1}]}),
    );
    let expected = json!({
        "cost": 2, "service_cost": 2, "deadhead_cost": 0, "vehicles": 1, "makespan": 2, "unserved": [],
        "shape": {"shared_corners": 0.0, "pieces": 1.0, "imbalance": 0.0, "u_turns": 0, "dead_end_u_turns": 0},
        "routes": [{"cost": 2, "service_cost": 2, "load": 1, "u_turns": 0, "dead_end_u_turns": 0,
                    "steps": [{"action": "serve", "street": "s", "from": "a", "to": "a"}]}],
    });
    assert_eq!(json!(Plan::verified(&lane, routes(&lane, "s")).unwrap()), expected);
}

#[test]
fn each_rule_of_the_clock_is_checked() {
    assert_eq!(
        broken(json!({"/stops/0/windows": [[0, "06:29:59"]]}), &day()),
        ["missed_window: stop bin starts at 06:30, but must start by 06:29:59"]
    );
    assert_eq!(
        broken(json!({"/dumps/0/windows": [[0, "06:46"]]}), &day()),
        ["missed_window: the dump at node tip starts at 06:47, but must start by 06:46"]
    );
    assert_eq!(
        broken(json!({"/fleet/shift": ["06:00", "06:58"]}), &day()),
        ["over_shift: the route ends at 06:58:30, after its shift from 06:00 to 06:58"]
    );
    assert_eq!(
        broken(json!({}), &format!("large: {OUT}, {HOME}")),
        ["no_break: the route ends at 06:48:30 without its break, due from 06:30 to 06:45"]
    );
    assert_eq!(
        broken(json!({}), &format!("large: {OUT}, {HOME}, break")),
        ["late_break: the break starts at 06:48:30, but must start by 06:45"]
    );
    assert_eq!(broken(json!({}), &format!("{}, break", day())), ["extra_break: the route has had its break"]);
    assert_eq!(broken(json!({"/fleet/break": null}), &day()), ["extra_break: type large has no break"]);
}

#[test]
fn a_route_that_is_back_as_the_window_closes_needs_no_break() {
    let changes = json!({"/fleet/break/window": ["06:30", "06:48:30"]});
    assert_eq!(broken(changes, &format!("large: {OUT}, {HOME}")), [""; 0]);
}

#[test]
fn a_vehicle_that_misses_one_window_waits_for_the_next() {
    let changes = json!({"/fleet/shift": ["06:19:01", "09:00"], "/fleet/break": null});
    let plan = plan(changes, &format!("large: {OUT}, {HOME}"));
    assert_eq!(plan["routes"][0]["steps"][1]["start_s"], 7 * 3600);
}

#[test]
fn each_rule_of_the_vehicle_is_checked() {
    assert_eq!(
        broken(json!({"/stops/0/demand/paper": 16}), &day()),
        ["over_capacity: the route carries 21 of paper, over the capacity of 20"]
    );
    assert_eq!(
        broken(json!({"/fleet/max_route_cost": 234}), &day()),
        ["over_route_limit: the route costs 235, over the limit of 234"]
    );
    assert_eq!(
        broken(json!({"/stops/0/served_by": ["small"], "/stops/0/demand": {}}), &day()),
        ["wrong_vehicle: stop bin may not be served by type large"]
    );
    assert_eq!(
        broken(json!({}), &format!("{} | large: drive lane yard a, drive lane a yard", day())),
        ["too_many_vehicles: 2 routes exceed the 1 of type large"]
    );
    assert_eq!(
        broken(
            json!({"/streets/0/max_weight_t": 2.9}),
            &format!("{} | small: drive lane a yard, drive lane yard a", day())
        ),
        ["closed_street: street lane is closed to type small"; 2]
    );
    assert_eq!(
        broken(json!({}), &day().replace("large:", "")),
        ["no_vehicle_type: the route has no vehicle_type"]
    );
    assert_eq!(
        broken(json!({}), &day().replace("large", "boat")),
        ["unknown_vehicle_type: there is no vehicle type boat"]
    );
}

#[test]
fn each_rule_of_the_work_is_checked() {
    assert_eq!(
        broken(json!({"/stops/0/priority": 9}), &day()),
        ["wrong_order: stop bin is served after street school, which is less urgent"]
    );
    assert_eq!(broken(json!({"/streets/1/priority": 9}), &day()), [""; 0]);
    assert_eq!(
        broken(json!({"/streets/1/passes": 2, "/streets/1/skip_cost": 1}), &day()),
        ["not_served: street school is served 1 times, not 2"]
    );
    assert_eq!(
        broken(json!({}), &day().replace("stop bin", "stop box")),
        ["not_served: stop bin is served 0 times, not 1", "unknown_stop: there is no stop box"]
    );
    assert_eq!(
        broken(json!({"/stops/0/at": "a"}), &day()),
        ["jump: the route jumps from node b to node a", "jump: the route jumps from node a to node b"]
    );
}

#[test]
fn skipped_work_is_paid_for_and_listed() {
    let without_bin = day().replace("stop bin,", "");
    let plan = plan(json!({"/stops/0/skip_cost": 50}), &without_bin);

    assert_eq!(json!([plan["cost"], plan["skipped_cost"], plan["deadhead_cost"]]), json!([282, 50, 187]));
    let reason = "stop bin is skipped, at its skip_cost of 50";
    assert_eq!(plan["unserved"], json!([{"street": "bin", "stop": "bin", "reason": reason}]));
}

#[test]
fn a_closed_street_is_listed_but_not_paid_for() {
    let mut document = town();
    let works = json!({"id": "works", "from": "a", "to": "b", "cost": 1, "time_s": 1, "required": true,
                       "closed": true, "skip_cost": 50});
    document["streets"].as_array_mut().unwrap().push(works);
    let town = instance(document);

    let plan = Plan::verified(&town, routes(&town, "large: school, bin")).unwrap();
    assert_eq!((plan.cost.to_f64(), plan.unserved[0].reason.as_str()), (235.0, "street works is closed"));
}

#[test]
fn the_shortfall_counts_what_is_left_out_by_priority() {
    let town = instance(changed(town(), json!({"/serve_what_fits": true, "/streets/1/priority": 2})));
    let shortfall = |text| Plan::verified(&town, routes(&town, text)).unwrap().shortfall(&town);

    assert_eq!(shortfall("large: school, bin"), [0; 0]);
    assert_eq!(shortfall("large: school"), [0, 1]);
    assert_eq!(shortfall("large: bin"), [1, 0]);
}

#[test]
fn a_bare_list_gets_its_drives_its_dumps_and_its_break() {
    let route = &plan(json!({"/stops/0/demand/paper": 16}), "large: school, bin")["routes"][0];

    assert_eq!(actions(route), "drive serve break drive dump drive stop drive dump drive drive drive");
    assert_eq!(json!([route["loads"][0]["amount"], route["loads"][1]["amount"]]), json!([47, 16]));
}

#[test]
fn the_break_is_placed_where_it_makes_nothing_late() {
    let route = &plan(json!({"/stops/0/windows": [[0, "06:30"]]}), "large: school, bin")["routes"][0];
    assert_eq!(actions(route), "drive serve stop break drive dump drive drive drive");
}

/// From `a`, the street `in` leads to `b`, and `on` from there to `c`, from where `back` closes the ring.
fn ring(turns: Value, fleet: Value) -> Value {
    json!({"depot": "a", "turns": turns, "fleet": fleet, "streets": [
        {"id": "in", "from": "a", "to": "b", "cost": 1, "time_s": 10, "demand": 1, "serve": "forward"},
        {"id": "on", "from": "b", "to": "c", "cost": 5, "time_s": 10},
        {"id": "back", "from": "c", "to": "a", "cost": 5, "time_s": 10},
    ]})
}

#[test]
fn a_u_turn_is_open_only_to_the_type_with_no_other_way_out() {
    let fleet = json!({"types": [{"id": "wide"}, {"id": "slim"}]});
    let ring = instance(changed(
        ring(json!({"u_turn": "forbid"}), fleet),
        json!({"/streets/1/closed_to": ["wide"]}),
    ));
    let judge = |text: &str| evaluate(&ring, routes(&ring, text));

    assert_eq!([judge("wide: in").cost.to_f64(), judge("slim: in").cost.to_f64()], [2.0, 11.0]);
    assert!(judge("wide: serve in a b, drive in b a").feasible);
    assert_eq!(judge("slim: serve in a b, drive in b a").violations[0].code, "illegal_turn");
    assert_eq!(judge("slim: serve in a b, break, drive in b a").violations[1].code, "illegal_turn");
}

#[test]
fn a_turn_takes_its_time_once_on_either_side_of_a_break() {
    let end = |window: [u32; 2]| {
        let fleet = json!({"break": {"time_s": 100, "window": window}});
        let ring = instance(ring(json!({"u_turn_time_s": 7}), fleet));
        let plan = Plan::verified(&ring, routes(&ring, "serve in a b, break, drive in b a")).unwrap();
        plan.routes[0].end_s.unwrap().to_f64()
    };

    assert_eq!(end([0, 10]), 127.0);
    assert_eq!(end([0, 17]), 127.0);
    // Here it turns while it waits for the window.
    assert_eq!(end([20, 20]), 130.0);
}

#[test]
fn of_two_drives_that_cost_the_same_the_quicker_is_taken() {
    for (direct_time, end) in [(19, 29.0), (21, 30.0)] {
        let changes = json!({"/streets/0/reverse_cost": 10, "/streets/0/reverse_time_s": direct_time});
        let ring = instance(changed(ring(Value::Null, Value::Null), changes));
        let plan = Plan::verified(&ring, routes(&ring, "in")).unwrap();
        assert_eq!(plan.routes[0].end_s.unwrap().to_f64(), end);
    }
}
