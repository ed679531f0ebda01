//! Plans as they are handed out: by day and by route, with their credit, and from the command.

use serde_json::{Value, json};

use crate::app::TestApp;
use crate::cli::run;

const WEEK: &str = include_str!("../../examples/town-weekly.json");

const EXTRACT: &str = r#"<osm>
    <node id="1" lon="8" lat="50"/><node id="2" lon="8.001" lat="50"/>
    <way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/><tag k="name" v="Mühlweg"/></way>
</osm>"#;

#[test]
fn every_export_of_a_plan_on_open_street_map_has_its_credit() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"instance_id": app.upload(EXTRACT), "max_iterations": 10}));
    app.finished(&job);

    for format in ["json", "geojson", "gpx", "csv", "svg", "html"] {
        let file = app.get(&format!("{job}/solution?format={format}&route=1")).expect(200);
        assert!(file.to_string().contains("© OpenStreetMap contributors"), "{format}: {file}");
    }

    let sheet = app.get(&format!("{job}/solution?format=html"));
    assert!(sheet.headers["content-security-policy"].to_str().unwrap().starts_with("default-src 'none'"));
}

#[test]
fn a_day_has_only_its_own_routes() {
    let app = TestApp::new(&[]);
    let job = app.submit(json!({"instance_id": app.upload(WEEK), "max_iterations": 200}));
    app.finished(&job);
    let fetch = |query: &str| app.get(&format!("{job}/solution?{query}"));

    let summary = fetch("").expect(200)["days"][3].take();
    let day = fetch("day=4").expect(200);
    assert_eq!([&day["cost"], &day["vehicles"]], [&summary["cost"], &summary["vehicles"]]);

    let table = fetch("day=4&format=csv").expect(200);
    let mut days = table.as_str().unwrap().lines().skip(1).map(|line| line.split(',').nth(1)).peekable();
    assert!(days.peek().is_some() && days.all(|day| day == Some("4")));

    assert_eq!(fetch("day=6").problem(404), ["no_such_day"]);
    assert_eq!(fetch("day=4&route=1").problem(404), ["no_such_route"]);
    assert_eq!(fetch("excel=true").problem(422), ["conflicting_fields /excel"]);
}

#[test]
fn export_writes_a_saved_plan_as_solve_would_have() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| run(folder.path(), arguments);
    run("solve town.json --iterations 300 --capacity 5000 --output plan.json");

    for format in ["json", "geojson", "gpx", "csv", "svg", "html"] {
        let solved = run(&format!("solve town.json --iterations 300 --capacity 5000 --format {format}")).1;
        let exported = run(&format!("export town.json plan.json --capacity 5000 --format {format}")).1;
        assert!(!exported.is_empty() && exported == solved, "{format}");
    }

    let table = run("export town.json plan.json --capacity 5000 --format csv --excel --route 2").1;
    assert!(table.starts_with("\u{feff}route,") && table.lines().skip(1).all(|line| line.starts_with("2,")));

    let (succeeded, _, error) = run("export town.json plan.json --capacity 900 --output sheets.html");
    assert!(!succeeded && error.contains("the options for reading that the plan was made with"), "{error}");
    assert!(!folder.path().join("sheets.html").exists());
}

#[test]
fn export_takes_one_plan_of_a_front() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| run(folder.path(), arguments);
    run("solve town.json --iterations 3000 --objective cost_and_makespan --output front.json");

    let front: Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("front.json")).unwrap()).unwrap();
    let second: Value = serde_json::from_str(&run("export town.json front.json --point 1").1).unwrap();
    assert_eq!(second, front["plans"][1]);
}

#[test]
fn an_exported_plan_is_not_taken_for_a_network() {
    let folder = tempfile::tempdir().unwrap();

    for name in ["routes.geojson", "routes.csv"] {
        run(folder.path(), &format!("solve town.json --iterations 10 --output {name}"));
        let (succeeded, _, error) = run(folder.path(), &format!("solve {name} --iterations 10"));
        assert!(!succeeded && error.contains("this is a plan that arcroute exported"), "{error}");
    }
}
