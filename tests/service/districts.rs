//! The shape of plans, the fields that ask for one, and re-planning.

use serde_json::{Value, json};

use crate::app::{TOWN, TestApp};
use crate::cli::run;

/// A cross of four streets that need service, round the depot, and a lane that needs none.
fn cross() -> Value {
    let street = |id: &str, cost: u32| json!({"id": id, "from": "hub", "to": id, "cost": cost, "demand": 1});
    let mut streets = vec![street("n", 10), street("e", 10), street("s", 10), street("w", 70)];
    streets[3]["served_by"] = json!(["small"]);
    streets.push(json!({"id": "lane", "from": "n", "to": "far", "cost": 5}));

    let types = json!([{"id": "large", "vehicles": 1}, {"id": "small", "vehicles": 2}]);
    json!({"depot": "hub", "fleet": {"capacity": 2, "types": types}, "streets": streets})
}

fn today() -> Value {
    json!({"routes": [
        {"vehicle_type": "large", "streets": ["n", "e"]},
        {"vehicle_type": "small", "streets": ["s"]},
        {"vehicle_type": "small", "streets": ["w"]},
    ]})
}

/// A job on the cross that starts from today's routes.
fn replan(mut fields: Value) -> Value {
    for (key, usual) in [("instance", cross()), ("start_from", json!({"plan": today()}))] {
        if fields.get(key).is_none() {
            fields[key] = usual;
        }
    }
    fields["max_iterations"] = 500.into();
    fields
}

fn plan_of(app: &TestApp, spec: Value) -> Value {
    let job = app.submit(spec);
    let ended = app.finished(&job);
    assert_eq!(ended["status"], "succeeded", "{ended}");
    app.get(&format!("{job}/solution")).expect(200)
}

fn served(route: &Value) -> Vec<&str> {
    let steps = route["steps"].as_array().unwrap().iter().filter(|step| step["action"] == "serve");
    let mut streets: Vec<_> = steps.map(|step| step["street"].as_str().unwrap()).collect();
    streets.sort_unstable();
    streets
}

#[test]
fn evaluate_measures_the_shape_of_todays_routes() {
    let app = TestApp::new(&[]);
    let mut plan = today();
    plan["routes"].as_array_mut().unwrap().push(json!([]));
    let verdict = app.post(&format!("/v1/instances/{}/evaluate", app.upload(cross())), plan).expect(200);

    // Only the hub is shared. The routes cost 40, 20 and 140, and only n has a way on.
    let expected = json!({"shared_corners": 0.2, "pieces": 1.0, "imbalance": 6.0 / 7.0, "u_turns": 1, "dead_end_u_turns": 3});
    assert_eq!(verdict["shape"], expected);
}

#[test]
fn a_weekly_plan_is_measured_day_by_day() {
    let app = TestApp::new(&[]);
    let street = |from, to, cost| json!({"id": to, "from": from, "to": to, "cost": cost, "demand": 1});
    let streets = [street("hub", "a", 1), street("a", "b", 1), street("b", "c", 2), street("hub", "d", 1)];
    let instance = app.upload(json!({"depot": "hub", "horizon": {"days": 2}, "streets": streets}));

    let route = |day, streets: &[&str]| json!({"day": day, "streets": streets});
    let plan = json!({"routes": [route(1, &["a", "c"]), route(1, &["d"]), route(2, &["b"])]});
    let verdict = app.post(&format!("/v1/instances/{instance}/evaluate"), plan).expect(200);

    let figures = |shape: &Value| json!([shape["shared_corners"], shape["pieces"], shape["imbalance"]]);
    assert_eq!(figures(&verdict["days"][0]["shape"]), json!([0.2, 1.5, 0.75]));
    assert_eq!(figures(&verdict["days"][1]["shape"]), json!([0.0, 1.0, 0.0]));
    assert_eq!(figures(&verdict["shape"]), json!([1.0 / 7.0, 4.0 / 3.0, 0.75]));
}

#[test]
fn a_pin_moves_its_street_and_keep_leaves_the_rest() {
    let app = TestApp::new(&[]);
    assert_eq!(plan_of(&app, replan(json!({"keep": true})))["shape"]["moved"], 0);

    let fields = json!({"keep": true, "pins": [{"street": "e", "route": 2}], "locked_routes": [3]});
    let plan = plan_of(&app, replan(fields));
    let routes: Vec<_> = plan["routes"].as_array().unwrap().iter().map(served).collect();
    assert_eq!(routes, [vec!["n"], vec!["e", "s"], vec!["w"]]);
    assert_eq!(plan["shape"]["moved"], 1);
}

#[test]
fn a_route_that_loses_its_work_keeps_its_number() {
    let app = TestApp::new(&[]);
    let plan = plan_of(&app, replan(json!({"keep": true, "pins": [{"street": "s", "route": 3}]})));
    let routes: Vec<_> = plan["routes"].as_array().unwrap().iter().map(served).collect();
    assert_eq!(routes, [vec!["e", "n"], vec![], vec!["s", "w"]]);
    assert_eq!(plan["vehicles"], 2);
}

#[test]
fn a_balance_that_cannot_be_met_gives_a_warning() {
    let app = TestApp::new(&[]);
    let plan = plan_of(&app, json!({"instance": cross(), "balance": 0.1, "max_iterations": 500}));
    assert!(plan["warnings"][0].as_str().unwrap().contains("above the balance of 0.1"), "{plan}");
    assert!(plan["shape"].get("moved").is_none());
}

#[test]
fn a_dearer_plan_with_the_wanted_routes_replaces_the_one_that_was_given() {
    let app = TestApp::new(&[]);
    let instance = app.upload(TOWN);
    let cheap = plan_of(&app, json!({"instance_id": instance, "max_iterations": 2000}));
    let routes = cheap["vehicles"].as_u64().unwrap() + 3;

    let start = json!({"plan": cheap});
    let job = app.submit(
        json!({"instance_id": instance, "routes": routes, "start_from": start, "max_iterations": 2000}),
    );
    let best = app.finished(&job)["best"].take();
    assert_eq!(best["vehicles"], routes);
    assert!(best["cost"].as_f64() > cheap["cost"].as_f64());

    let trace = app.get(&format!("{job}/trace")).expect(200);
    assert_eq!(trace["points"].as_array().unwrap().last().unwrap()["best_cost"], best["cost"]);
}

#[test]
fn wishes_that_no_plan_can_meet_are_refused_by_name() {
    let app = TestApp::new(&[]);
    let pin = |street: &str, route: u32| json!({"street": street, "route": route});
    let changed = |street: usize, field: &str, value: Value| {
        let mut instance = cross();
        instance["streets"][street][field] = value;
        json!({"instance": instance, "locked_routes": [3, 2]})
    };

    let cases = [
        (json!({"keep": true, "start_from": null}), "no_start_from /keep"),
        (json!({"pins": [pin("n", 1)], "start_from": null}), "no_start_from /pins"),
        (json!({"locked_routes": [1], "start_from": null}), "no_start_from /locked_routes"),
        (json!({"compact": "yes"}), "wrong_type /compact"),
        (json!({"balance": 10}), "out_of_range /balance"),
        (json!({"keep": true, "objective": "cost_and_makespan"}), "conflicting_fields /keep"),
        (json!({"routes": 4}), "too_many_routes /routes"),
        (json!({"routes": 1, "locked_routes": [1, 2]}), "conflicting_fields /routes"),
        (json!({"pins": [pin("x", 1)]}), "unknown_street /pins/0"),
        (json!({"pins": [pin("lane", 1)]}), "not_required /pins/0"),
        (json!({"pins": [pin("n", 4)]}), "no_such_route /pins/0"),
        (json!({"pins": [pin("n", 0)]}), "out_of_range /pins/0/route"),
        (json!({"pins": [pin("w", 1)]}), "route_may_not_serve /pins/0"),
        (json!({"pins": [pin("n", 1), pin("n", 1), pin("n", 2)]}), "conflicting_pins /pins/2"),
        (json!({"pins": [pin("n", 1), pin("e", 1), pin("s", 1)]}), "conflicting_pins /pins/2"),
        (json!({"pins": [pin("n", 2)], "locked_routes": [2]}), "route_locked /pins/0"),
        (json!({"pins": [pin("n", 2)], "locked_routes": [1]}), "route_locked /pins/0"),
        (json!({"locked_routes": [1, 9]}), "no_such_route /locked_routes/1"),
        (changed(2, "served_by", json!(["large"])), "locked_route_infeasible /locked_routes/1"),
        (changed(2, "demand", json!(0)), "locked_route_infeasible /locked_routes/1"),
    ];
    for (fields, fault) in cases {
        assert_eq!(app.post("/v1/jobs", replan(fields)).problem(422), [fault]);
    }

    let instance = app.upload(TOWN);
    let other = app.post("/v1/jobs", json!({"instance_id": instance, "algorithm": "maens", "compact": true}));
    assert_eq!(other.body["errors"][0]["remedy"], "use the algorithm anneal");
    let crowd = app.post("/v1/jobs", json!({"instance_id": instance, "routes": 5000}));
    assert_eq!(crowd.problem(422), ["too_many_routes /routes"]);
    assert_eq!(app.get("/v1/jobs").expect(200)["items"], json!([]));
}

#[test]
fn districts_are_drawn_on_request() {
    let app = TestApp::new(&[]);
    let mut instance = cross();
    let places = [("hub", 0, 0), ("n", 0, 1), ("e", 1, 0), ("s", 0, -1), ("w", -7, 0), ("far", 0, 2)];
    let node =
        |(id, east, north)| json!({"id": id, "lon": f64::from(east) / 1e3, "lat": f64::from(north) / 1e3});
    instance["nodes"] = json!(places.map(node));
    let job = app.submit(replan(json!({"instance": instance, "keep": true})));
    app.finished(&job);

    let polygons = |query: &str| {
        let layer = app.get(&format!("{job}/solution?format=geojson{query}")).expect(200);
        let features = layer["features"].as_array().unwrap().iter();
        let districts = features.filter(|feature| feature["geometry"]["type"] == "Polygon");
        districts.map(|feature| feature["properties"]["route"].clone()).collect::<Value>()
    };
    assert_eq!(polygons(""), json!([]));
    assert_eq!(polygons("&districts=true"), json!([1, 2, 3]));
    assert_eq!(polygons("&districts=true&route=2"), json!([2]));

    let picture = app.get(&format!("{job}/solution?format=svg&districts=true")).expect(200);
    assert_eq!(picture.as_str().unwrap().matches(r#"class="district""#).count(), 3);
    assert_eq!(
        app.get(&format!("{job}/solution?districts=true")).problem(422),
        ["conflicting_fields /districts"]
    );
}

#[test]
fn the_command_shows_the_shape_and_names_the_flag_at_fault() {
    let folder = tempfile::tempdir().unwrap();
    let solve = |flags: &str| run(folder.path(), &format!("solve {flags} town.json --iterations 500"));

    let (succeeded, _, summary) = solve("--output plan.json --compact");
    assert!(succeeded && summary.contains("\nshared corners "), "{summary}");
    let (_, _, summary) = solve("--start-from plan.json --keep=100000 --compact=2 --lock 1");
    assert!(summary.contains("moved 0"), "{summary}");

    assert!(solve("--keep").2.contains("--keep: it needs --start-from"));
    assert!(solve("--start-from plan.json --pin a1-b1=99").2.contains("--pin: start_from has no route 99"));
    assert!(solve("--districts").2.contains("--districts: json cannot show districts"));
}
