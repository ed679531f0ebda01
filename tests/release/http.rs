//! Every route, field, enum value, algorithm and metric of the release remains.

use serde_json::Value;

use crate::app::{TestApp, eventually};
use crate::compare::{Promises, assert_kept};
use crate::fixture;
use crate::openapi::{Contract, items};
use crate::stored::open_released_database;

fn contract(yaml: &str) -> Contract {
    Contract::of(&yaml_serde::from_str(yaml).unwrap())
}

fn current_contract() -> Contract {
    contract(TestApp::new(&[]).get("/openapi.yaml").expect(200).as_str().unwrap())
}

#[test]
fn every_route_field_and_enum_value_remains() {
    let released = contract(&fixture("openapi.yaml"));
    let current = current_contract();

    assert_kept(&released.promises, &current.promises);
}

#[test]
fn no_request_needs_more_than_it_did() {
    let released = contract(&fixture("openapi.yaml"));
    let current = current_contract();

    for demand in &current.demands {
        let (place, name) = demand;
        if released.promises.contains(place) {
            assert!(released.demands.contains(demand), "{place} now requires {name}");
        }
    }
}

#[test]
fn every_algorithm_keeps_its_objectives_rules_and_parameters() {
    let released: Value = serde_json::from_str(&fixture("algorithms.json")).unwrap();
    let current = TestApp::new(&[]).get("/v1/algorithms").expect(200);

    assert_kept(&abilities(&released), &abilities(&current));
}

fn abilities(algorithms: &Value) -> Promises {
    let mut promises = Promises::new();
    for algorithm in items(&algorithms["items"]) {
        let name = &algorithm["name"];
        for list in ["objectives", "rules"] {
            for item in items(&algorithm[list]) {
                promises.insert(format!("{name} has {item} among its {list}"));
            }
        }
        for parameter in items(&algorithm["params"]) {
            promises.insert(format!("{name} takes {}", parameter["name"]));
        }
    }
    promises
}

#[test]
fn the_routes_outside_the_openapi_document_remain() {
    let app = TestApp::new(&[]);
    for path in ["/", "/docs", "/examples/town.json", "/examples/town-weekly.json", "/healthz", "/readyz"] {
        assert_eq!(app.get(path).status, 200, "{path}");
    }
}

#[test]
fn every_metric_remains() {
    // Its queued jobs and its expired lease give every metric something to count.
    let app = open_released_database("2");

    for name in [
        "arcroute_queue_depth",
        "arcroute_queue_wait_seconds",
        "arcroute_running_jobs",
        "arcroute_busy_threads",
        "arcroute_threads",
        "arcroute_http_request_duration_seconds",
        "arcroute_leases_expired_total",
    ] {
        let heading = format!("# TYPE {name} ");
        println!("waiting for {name}");
        eventually(|| app.get("/metrics").body.as_str().unwrap().contains(&heading).then_some(()));
    }
}
