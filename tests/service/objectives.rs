use serde_json::json;

use crate::app::TestApp;

#[test]
fn a_weekly_plan_carries_days_and_vehicles_everywhere() {
    let app = TestApp::new(&[]);
    let instance = app.upload(include_str!("../../examples/town-weekly.json"));
    let refused = app.post("/v1/jobs", json!({"instance_id": instance, "algorithm": "sahid"}));
    assert_eq!(refused.problem(422), ["unsupported_rule /algorithm"]);

    let job = app.submit(json!({"instance_id": instance, "max_iterations": 5000}));
    let events: Vec<_> = app.events(&job, None).collect();
    let (done, plan) = (&events.last().unwrap().data, app.get(&format!("{job}/solution")).expect(200));
    assert_eq!(done["spec"]["objective"], "vehicles_then_cost");
    let days = plan["days"].as_array().unwrap();
    assert_eq!(days.iter().map(|day| day["day"].as_u64().unwrap()).collect::<Vec<_>>(), [1, 2, 3, 4, 5]);
    assert_eq!(days.iter().map(|day| day["vehicles"].as_u64()).max().unwrap(), plan["vehicles"].as_u64());
    assert_eq!(
        crate::events::points(&events).as_array().unwrap().last().unwrap()["vehicles"],
        plan["vehicles"]
    );
    assert_eq!(events.iter().rfind(|event| event.kind == "solution").unwrap().data["days"], plan["days"]);
    let verdict = app.post(&format!("/v1/instances/{instance}/evaluate"), &plan).expect(200);
    assert_eq!((&verdict["feasible"], &verdict["days"]), (&json!(true), &plan["days"]));
}

#[test]
fn a_front_streams_and_each_point_has_its_plan() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"objective": "cost_and_makespan", "time_limit_s": 1.5}));
    let streamed = app.events(&job, None).filter(|event| event.kind == "front").last().unwrap();
    let front = app.get(&format!("{job}/front")).expect(200);
    assert_eq!(streamed.data, front);
    let points = front["points"].as_array().unwrap();
    assert!(points.len() > 1 && points[0] == app.finished(&job)["best"], "{front}");
    assert!(points.is_sorted_by(|one, next| one["cost"].as_f64() < next["cost"].as_f64()
        && one["makespan"].as_f64() > next["makespan"].as_f64()));
    for (index, point) in points.iter().enumerate() {
        let plan = app.get(&format!("{job}/solution?point={index}")).expect(200);
        assert_eq!(
            json!({"cost": plan["cost"], "vehicles": plan["vehicles"], "makespan": plan["makespan"]}),
            *point
        );
    }
    assert_eq!(app.get(&format!("{job}/solution?point={}", points.len())).problem(404), ["no_such_point"]);
}
