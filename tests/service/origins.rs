//! Going on from the files and settings that an instance was made from.

use reqwest::Method;
use reqwest::blocking::multipart::Form;
use serde_json::{Value, json};

use crate::app::{Answer, TestApp, send};

fn streets() -> String {
    let street = |name: &str, class: &str, line: Value| json!({"type": "Feature", "properties": {"name": name, "Class": class}, "geometry": {"type": "LineString", "coordinates": line}});
    let features = [
        street("Elm", "local", json!([[8.0, 50.0], [8.002, 50.0]])),
        street("Oak", "main", json!([[8.002, 50.0], [8.002, 50.002]])),
    ];
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

fn post_form(app: &TestApp, path: &str, parts: &[(&'static str, String)]) -> Answer {
    let form = parts.iter().fold(Form::new(), |form, (name, text)| form.text(*name, text.clone()));
    send(app.request(Method::POST, path).multipart(form))
}

fn address(record: &Value) -> String {
    format!("/v1/instances/{}", record["id"].as_str().unwrap())
}

#[test]
fn settings_come_back_and_bins_can_be_added_and_taken_away_later() {
    let app = TestApp::new(&[]);
    let parts = [("file", streets()), ("settings", json!({"service_speed": 5}).to_string())];
    let first = address(&post_form(&app, "/v1/instances?name=Monday", &parts).expect(201));
    let origin = |instance: &str| app.get(&format!("{instance}/origin")).expect(200);
    assert_eq!(
        origin(&first),
        json!({"settings": {"service_speed": 5, "name": "Monday"}, "files": ["file"]})
    );

    let changes = json!({"replace": true, "settings": {"name": "Bins"}}).to_string();
    let parts = [("changes", changes), ("points", "lon,lat\n8.001,50.0001\n".into())];
    let with_bins = post_form(&app, &format!("{first}/derive"), &parts).expect(201);
    assert_eq!(with_bins["tasks"], 1);
    assert_eq!(
        origin(&address(&with_bins)),
        json!({"settings": {"name": "Bins"}, "files": ["file", "points"]})
    );

    // The kept files outlive the instance that brought them.
    app.delete(&first).expect(204);
    let path = format!("{}/derive", address(&with_bins));
    assert_eq!(app.post(&path, json!({"settings": {"both_sides": true}})).expect(201)["tasks"], 1);
    assert_eq!(post_form(&app, &path, &[("points", String::new())]).expect(201)["tasks"], 2);
    assert_eq!(post_form(&app, &path, &[("file", streets())]).problem(422), ["invalid_form"]);
}

#[test]
fn kept_files_are_inspected_under_other_settings_and_nothing_is_stored() {
    let app = TestApp::new(&[]);
    let path = format!("/v1/instances/{}/inspections", app.upload(streets()));

    let inspection = app.post(&path, json!({"settings": {"serve_where": {"Class": ["main"]}}})).expect(200);
    assert_eq!(inspection["layers"][0]["columns"][1]["values"], json!(["local", "main"]));
    assert_eq!(inspection["network"]["required"]["streets"], 1);
    assert_eq!(app.get("/v1/instances").expect(200)["items"].as_array().unwrap().len(), 1);
}

#[test]
fn a_table_of_streets_and_routes_becomes_a_plan_that_evaluate_takes() {
    let app = TestApp::new(&[]);
    let instance = format!("/v1/instances/{}", app.upload(streets()));
    let path = format!("{instance}/route-tables");

    let plan = app.post(&path, "Street;Route\nOAK;B\nelm;A\n").expect(200);
    assert_eq!(plan["routes"], json!([{"name": "A", "streets": ["1"]}, {"name": "B", "streets": ["2"]}]));
    assert_eq!(app.post(&format!("{instance}/evaluate"), plan).expect(200)["feasible"], true);
    assert_eq!(app.post(&path, "a,b\n1,2\n").expect(422)["errors"][0]["code"], "missing_column");
}
