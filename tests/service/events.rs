use reqwest::Method;
use serde_json::{Value, json};

use crate::app::{Event, TestApp, send};

pub fn points(events: &[Event]) -> Value {
    events
        .iter()
        .filter(|event| event.kind == "trace")
        .flat_map(|event| event.data["points"].as_array().unwrap().clone())
        .collect()
}

#[test]
fn a_stream_cut_after_every_event_loses_and_repeats_no_point() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"time_limit_s": 1.5}));
    let mut events: Vec<Event> = Vec::new();
    while events.last().is_none_or(|event| event.kind != "done") {
        events.push(app.events(&job, events.last().map(|event| event.id)).next().unwrap());
    }
    assert!(events.is_sorted_by(|one, next| one.id < next.id));
    let trace = points(&events);
    assert_eq!(trace, app.get(&format!("{job}/trace")).expect(200)["points"]);
    assert!(
        trace
            .as_array()
            .unwrap()
            .is_sorted_by(|one, next| one["best_cost"].as_f64() > next["best_cost"].as_f64())
    );
    assert_eq!(
        trace.as_array().unwrap().last().unwrap()["best_cost"],
        events.last().unwrap().data["best"]["cost"]
    );
}

#[test]
fn a_late_subscriber_gets_the_trace_and_the_latest_solution() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"time_limit_s": 1}));
    let live: Vec<_> = app.events(&job, None).collect();
    let late: Vec<_> = app.events(&job, None).collect();
    assert_eq!(points(&late), points(&live));
    let solutions: Vec<_> =
        late.iter().filter(|event| event.kind == "solution").map(|event| &event.data).collect();
    assert_eq!(solutions, [&app.get(&format!("{job}/solution?detail=services")).expect(200)]);

    let done = late.last().unwrap();
    assert_eq!((done.kind.as_str(), &done.data), ("done", &app.get(&job).expect(200)));
    let resume =
        |id: &str| send(app.request(Method::GET, &format!("{job}/events")).header("Last-Event-ID", id));
    resume(&done.id.to_string()).expect(204);
    assert_eq!(resume("soon").problem(400), ["invalid_event_id"]);
}
