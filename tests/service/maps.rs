use serde_json::{Value, json};

use crate::app::{TOWN, TestApp};

/// A street north and its spur east to a dump, with names that would be markup and formulas.
fn lane() -> Value {
    json!({"name": "<b>&\u{1}", "depot": [8, 50], "fleet": {"capacity": 5}, "dumps": [{"at": {"lon": 8.001, "lat": 50.001}, "cost": 2}], "streets": [
        {"id": "up", "name": "=SUM(A1);+1", "from": "b", "to": "a", "cost": 10, "reverse_cost": 1, "demand": 4, "serve": "backward", "geometry": [[8, 50.001], [8, 50]]},
        {"id": "@spur", "from": "b", "to": "-7", "cost": 3, "geometry": [[8, 50.001], [8.001, 50.001]]},
    ]})
}

#[test]
fn a_plan_comes_as_a_sheet_a_layer_and_a_track() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"instance": lane(), "max_iterations": 10}));
    app.finished(&job);
    let fetch = |format: &str| app.get(&format!("{job}/solution?format={format}")).expect(200);
    let sheet = "route,day,step,action,street,name,from,to,cost,total_cost,load\n1,,1,serve,up,'=SUM(A1);+1,a,b,1,1,4\n\
                 1,,2,drive,'@spur,,b,-7,3,4,4\n1,,3,dump,,,-7,-7,2,6,0\n1,,4,drive,'@spur,,-7,b,3,9,0\n1,,5,drive,up,'=SUM(A1);+1,b,a,10,19,0\n";
    assert_eq!(fetch("csv"), sheet);

    let features = fetch("geojson")["features"].take();
    assert_eq!(features[0]["geometry"]["coordinates"], json!([[8.0, 50.0], [8.0, 50.001]]));
    assert_eq!([0, 1, 2].map(|index| &features[index]["properties"]["action"]), ["serve", "drive", "dump"]);
    assert_eq!(features[2]["geometry"]["type"], "Point");

    let track = fetch("gpx");
    assert!(track.as_str().unwrap().contains("<name>&lt;b&gt;&amp; </name>"), "{track}");
    // 111 m north takes six stretches of at most 20 m, and 72 m east takes four; each there and back.
    assert_eq!(track.as_str().unwrap().matches("<trkpt").count(), 2 * (6 + 4) + 1);
}

#[test]
fn a_map_needs_coordinates() {
    let app = TestApp::new(&[]);
    let job =
        app.submit(json!({"instance_id": app.upload("from;to;length\na;b;2,5\n"), "max_iterations": 10}));
    assert_eq!(app.finished(&job)["best"]["cost"], 5);
    assert_eq!(app.get(&format!("{job}/solution?format=gpx")).problem(422), ["no_coordinates /format"]);
}

#[test]
fn a_job_starts_from_an_earlier_job_or_plan() {
    let app = TestApp::new(&[]);
    let first = app.submit(json!({"max_iterations": 20_000}));
    let (done, plan) =
        (app.finished(&first), app.get(&format!("{first}/solution?detail=services")).expect(200));
    for start in [json!({"job_id": done["id"]}), json!({"plan": plan})] {
        let again = app.finished(&app.submit(json!({"start_from": start, "max_iterations": 1})));
        assert!(again["best"]["cost"].as_f64() <= done["best"]["cost"].as_f64(), "{again}");
    }
    let spec = |start| json!({"instance_id": app.upload(TOWN), "start_from": start});
    assert_eq!(
        app.post("/v1/jobs", spec(json!({"job_id": "nope"}))).problem(404),
        ["not_found /start_from/job_id"]
    );
    assert_eq!(
        app.post("/v1/jobs", spec(json!({"plan": {}}))).problem(422),
        ["missing_field /start_from/plan/routes"]
    );
}

#[test]
fn the_command_takes_a_position_and_writes_by_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    let (succeeded, _, notes) = crate::cli::run(
        folder.path(),
        "solve town.json --depot -19.99,50.004 --iterations 100 --output routes.GPX",
    );
    assert!(succeeded && notes.contains("the depot is node"), "{notes}");
    assert!(std::fs::read_to_string(folder.path().join("routes.GPX")).unwrap().contains("<trkseg>"));
}

#[test]
fn an_upload_is_inspected_and_kept_for_deriving() {
    let app = TestApp::new(&[]);
    let file = "from,to,length,kind\na,b,1,x\nb,c,1,y\n";
    let inspection = app.post("/v1/inspections", file).expect(200);
    assert_eq!(inspection["layers"][0]["columns"][2]["roles"], json!(["cost"]));

    let derive = |id: &str, changes: Value| app.post(&format!("/v1/instances/{id}/derive"), changes);
    let first = app.upload(file);
    let second = derive(&first, json!({"settings": {"serve_where": {"kind": "x"}}})).expect(201);
    assert_eq!(second["tasks"], 1);

    app.delete(&format!("/v1/instances/{first}")).expect(204);
    derive(&first, json!({})).expect(404);
    let changes = json!({"settings": {"serve_where": null}, "edits": [{"ids": ["2"], "demand": 3}]});
    assert_eq!(derive(second["id"].as_str().unwrap(), changes).expect(201)["tasks"], 2);
}
