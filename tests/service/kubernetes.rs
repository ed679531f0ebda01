//! What `deploy/kubernetes.yaml` promises beyond its schema.

use serde_json::Value;

/// Postgres allows 100 by default, and keeps three of those for superusers.
const POSTGRES_CONNECTIONS: u64 = 97;

fn resource(kind: &str, name: &str) -> Value {
    let documents = include_str!("../../deploy/kubernetes.yaml").split("\n---");
    let mut resources = documents.map(|text| yaml_serde::from_str::<Value>(text).unwrap());
    resources.find(|resource| resource["kind"] == kind && resource["metadata"]["name"] == name).unwrap()
}

fn container(deployment: &Value) -> &Value {
    &deployment["spec"]["template"]["spec"]["containers"][0]
}

/// The pool, and the connection that listens for wake-ups.
fn connections_of_a_pod(deployment: &Value) -> u64 {
    let variables = container(deployment)["env"].as_array().unwrap();
    let pool = variables.iter().find(|variable| variable["name"] == "ARCROUTE_DATABASE_CONNECTIONS").unwrap();
    pool["value"].as_str().unwrap().parse::<u64>().unwrap() + 1
}

#[test]
fn all_pods_fit_into_a_default_postgres_during_a_rollout() {
    let api = resource("Deployment", "arcroute-api");
    let worker = resource("Deployment", "arcroute-worker");
    let autoscaler = resource("HorizontalPodAutoscaler", "arcroute-worker");

    let api_pods = api["spec"]["replicas"].as_u64().unwrap();
    let worker_pods = autoscaler["spec"]["maxReplicas"].as_u64().unwrap();
    let steady = api_pods * connections_of_a_pod(&api) + worker_pods * connections_of_a_pod(&worker);

    // At worst every old pod is still stopping when its replacement runs.
    assert!(2 * steady <= POSTGRES_CONNECTIONS, "{steady} connections");
}

#[test]
fn an_api_pod_serves_on_while_it_leaves_the_service() {
    let api = resource("Deployment", "arcroute-api");
    let command = &container(&api)["lifecycle"]["preStop"]["exec"]["command"];
    assert_eq!(command[0], "sleep");

    // The process needs up to five seconds after the pause.
    let pause: u64 = command[1].as_str().unwrap().parse().unwrap();
    assert!(api["spec"]["template"]["spec"]["terminationGracePeriodSeconds"].as_u64().unwrap() > pause + 5);
}
