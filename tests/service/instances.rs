use reqwest::Method;
use reqwest::blocking::multipart::Form;
use serde_json::json;

use crate::app::{TOWN, TestApp, send};

const TEXT: &str = "ARISTAS_REQ : 2\nCAPACIDAD : 5\nLISTA_ARISTAS_REQ :\n(1,2) coste 3 demanda 4\n(2,3) coste 1 demanda 9\nDEPOSITO : 1";

#[test]
fn an_upload_is_described_listed_and_deleted() {
    let app = TestApp::new(&[]);
    let created = app.post("/v1/instances?capacity=20&name=O'Neil%00%3B--", TEXT);
    let path = created.headers["location"].to_str().unwrap().to_owned();
    let record = created.expect(201);
    assert_eq!(
        [&record["name"], &record["nodes"], &record["streets"], &record["tasks"]],
        [&json!("O'Neil\0;--"), &json!(3), &json!(2), &json!(2)]
    );
    assert_eq!(app.get(&path).expect(200), record);
    assert_eq!(app.get("/v1/instances").expect(200), json!({"items": [record], "next_cursor": null}));
    app.delete(&path).expect(204);
    assert_eq!(app.get(&path).problem(404), ["not_found"]);
}

#[test]
fn a_form_carries_settings() {
    let app = TestApp::new(&[]);
    let post = |form: Form| send(app.request(Method::POST, "/v1/instances").multipart(form));
    let record =
        post(Form::new().text("settings", r#"{"fleet": {"capacity": 9, "vehicles": 2}}"#).text("file", TEXT))
            .expect(201);
    assert_eq!(record["rules"], json!(["capacity", "vehicles"]));
    assert_eq!(post(Form::new().text("settings", "{}")).problem(422), ["invalid_form"]);
    assert_eq!(post(Form::new().text("settings", "{").text("file", TEXT)).problem(400), ["invalid_json 1"]);
}

#[test]
fn a_bad_upload_is_explained_and_leaves_nothing() {
    let app = TestApp::new(&[]);
    assert_eq!(
        app.post("/v1/instances", TEXT.replace("coste 3", "coste -3")).problem(422),
        ["out_of_range 4", "demand_above_capacity 5"]
    );
    assert_eq!(
        app.post("/v1/instances?capacity=lots&dept=1", TEXT).problem(422),
        ["unknown_field /dept", "wrong_type /capacity"]
    );
    assert_eq!(app.post("/v1/instances", "").problem(422), ["empty_file 1"]);
    assert_eq!(app.get("/v1/instances").expect(200)["items"], json!([]));
}

#[test]
fn pages_hold_each_item_once_newest_first() {
    let app = TestApp::new(&[]);
    let mut uploaded: Vec<_> = (0..5).map(|_| json!(app.upload(TOWN))).collect();
    let (mut listed, mut page) = (Vec::new(), app.get("/v1/instances?limit=2").expect(200));
    loop {
        listed.extend(page["items"].as_array().unwrap().iter().map(|item| item["id"].clone()));
        let Some(cursor) = page["next_cursor"].as_str() else { break };
        page = app.get(&format!("/v1/instances?limit=2&cursor={cursor}")).expect(200);
    }
    uploaded.reverse();
    assert_eq!(listed, uploaded);
}

#[test]
fn every_error_is_a_problem_document() {
    let app = TestApp::new(&[]);
    assert_eq!(app.get("/v2/things").problem(404), ["not_found"]);
    assert_eq!(app.get("/v1/jobs/%00%ff").problem(404), ["not_found"]);
    assert_eq!(app.delete("/v1/algorithms").problem(405), ["method_not_allowed"]);
}

#[test]
fn the_service_describes_itself_offline() {
    let app = TestApp::new(&[]);
    assert_eq!(app.get("/readyz").expect(200), app.get("/healthz").expect(200));
    assert!(app.get("/openapi.yaml").expect(200).as_str().unwrap().contains("/v1/jobs/{id}/events"));
    assert!(!app.get("/docs").expect(200).as_str().unwrap().contains("https://"));
    assert!(app.get("/docs/swagger-ui-bundle.js").expect(200).as_str().unwrap().contains("SwaggerUIBundle"));
    assert_eq!(app.get("/v1/algorithms").expect(200)["items"][1]["params"][0]["name"], "start_temperature");
}

#[test]
fn the_network_comes_back_whole_and_is_laid_out_only_without_coordinates() {
    let app = TestApp::new(&[]);
    let network = |file: String| app.get(&format!("/v1/instances/{}/network", app.upload(file))).expect(200);
    let town = network(TOWN.into());
    assert_eq!(
        (&town["layout"], &town["instance"]["streets"][0]["name"]),
        (&json!(null), &json!("Quay Road"))
    );
    assert_eq!(network(town["instance"].to_string()), town);

    let street = |from, to| json!({"from": from, "to": to, "cost": 5, "demand": 1});
    let islands = network(
        json!({"depot": "a", "skip_unreachable": true, "streets": [street("a", "b"), street("c", "d")]})
            .to_string(),
    );
    assert_eq!(
        (islands["layout"].as_object().unwrap().len(), &islands["unserved"][0]["street"]),
        (4, &json!("2"))
    );
}

#[test]
fn the_page_and_every_example_instance_are_served_and_nothing_else() {
    let app = TestApp::new(&[]);
    assert_eq!(app.get("/").headers["content-type"], "text/html; charset=utf-8");
    assert_eq!(app.get("/web/main.js").headers["content-type"], "text/javascript; charset=utf-8");

    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        let answer = app.get(&format!("/examples/{name}"));

        if name.ends_with(".json") && name != "tsconfig.json" {
            app.upload(answer.expect(200));
        } else {
            answer.expect(404);
        }
    }
}
