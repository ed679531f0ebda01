use std::path::Path;

use serde_json::Value;

use crate::app::{TOWN, arcroute};

/// Runs the command in a folder that holds `town.json`; returns success, standard output and standard error.
pub fn run(folder: &Path, arguments: &str) -> (bool, String, String) {
    std::fs::write(folder.join("town.json"), TOWN).unwrap();
    let output = arcroute().args(arguments.split(' ')).current_dir(folder).output().unwrap();
    (
        output.status.success(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn solve_writes_a_plan_that_evaluate_accepts_and_needs_no_database() {
    let folder = tempfile::tempdir().unwrap();
    let (_, plan, summary) = run(folder.path(), "solve town.json --iterations 500 --output -");
    let cost = serde_json::from_str::<Value>(&plan).unwrap()["cost"].clone();
    assert!(summary.starts_with(&format!("cost {cost}, ")), "{summary}");
    assert_eq!(run(folder.path(), "solve town.json --iterations 500 --output plan.json").1, "");
    assert_eq!(std::fs::read_to_string(folder.path().join("plan.json")).unwrap(), plan);

    let (feasible, verdict, _) = run(folder.path(), "evaluate town.json plan.json");
    assert_eq!((feasible, &serde_json::from_str::<Value>(&verdict).unwrap()["cost"]), (true, &cost));
    let (feasible, verdict, _) = run(folder.path(), "evaluate town.json plan.json --capacity 900");
    assert!(!feasible && verdict.contains("over_capacity"), "{verdict}");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn mistakes_are_named_and_spare_the_output_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("plan.json"), "precious").unwrap();
    for (arguments, message) in [
        ("nowhere.json", "cannot read nowhere.json"),
        ("town.json --depot moon", "no street touches the depot moon"),
        ("town.json --algorithm magic", "--algorithm: unknown algorithm \"magic\"; use one of: auto, anneal"),
        ("town.json --param removed=0", "--param: removed is 0"),
        ("town.json --time-limit 0", "--time-limit: "),
    ] {
        let (succeeded, _, error) = run(folder.path(), &format!("solve {arguments} --output plan.json"));
        assert!(!succeeded && error.contains(message), "{error}");
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("plan.json")).unwrap(), "precious");
}

#[test]
fn an_unknown_extension_is_refused_before_the_search() {
    let folder = tempfile::tempdir().unwrap();

    let (succeeded, _, error) = run(folder.path(), "solve town.json --time-limit 3000 -o plan.pdf");
    assert!(!succeeded && error.contains(".pdf; use one of: json, geojson, gpx, csv, svg"), "{error}");
    assert!(!folder.path().join("plan.pdf").exists());

    for (output, start) in
        [("plan.txt --format json", "{"), ("plan", "{"), ("plan.tmp", "{"), ("plan.SVG", "<")]
    {
        run(folder.path(), &format!("solve town.json --iterations 5 -o {output}"));
        let file = folder.path().join(output.split(' ').next().unwrap());
        assert!(std::fs::read_to_string(file).unwrap().starts_with(start), "{output}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_plan() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("town.json"), TOWN).unwrap();
    let plan = folder.path().join("plan.json");
    // A signal that beats the first plan leaves nothing to keep, so that try does not count.
    let text = crate::app::eventually(|| {
        let mut child = arcroute()
            .args(["solve", "town.json", "--time-limit", "3000", "-o", "plan.json"])
            .current_dir(&folder)
            .spawn()
            .unwrap();
        crate::app::eventually(|| plan.exists().then_some(()));
        crate::app::signal(&child, "INT");
        child.wait().unwrap().success().then(|| std::fs::read(&plan).unwrap())
    });
    assert!(arcroute::evaluate(&arcroute::read(TOWN.as_bytes()).unwrap(), &text).unwrap().feasible);
}

#[test]
fn svg_draws_each_route_and_keeps_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let spoke = |to| serde_json::json!({"from": "hub", "to": to, "cost": 5, "demand": 1});
    let star = serde_json::json!({"name": "<b>&", "depot": "hub", "fleet": {"capacity": 1}, "streets": [spoke("a"), spoke("b")]});
    std::fs::write(folder.path().join("star.json"), star.to_string()).unwrap();
    let (_, picture, _) = run(folder.path(), "solve star.json --iterations 9 --format svg");
    assert!(picture.contains("<title>&lt;b&gt;&amp;: cost 20, vehicles 2</title>"), "{picture}");
    assert_eq!(picture.matches(r#"class="route""#).count(), 2);

    let (_, _, summary) = run(folder.path(), "solve town.json --iterations 500 --output town.svg");
    let picture = std::fs::read_to_string(folder.path().join("town.svg")).unwrap();
    assert!(summary.contains(&format!("vehicles {},", picture.matches(r#"class="route""#).count())));
    assert!(!picture.contains("NaN") && !picture.contains("M-") && !picture.contains("L-"));
}
