//! `/healthz`, `/readyz` and `/metrics`, which need no key. A worker can serve them too.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use metrics::{describe_counter, describe_gauge, describe_histogram, gauge};
use metrics_exporter_prometheus::{BuildError, PrometheusBuilder, PrometheusHandle};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::ApiError;
use crate::store::Store;

/// In seconds: from a quick request to a long wait in the queue.
const BUCKETS: &[f64] = &[0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0, 30.0, 120.0, 600.0, 3600.0];

/// Every counter, with its description.
const COUNTERS: [(&str, &str); 2] = [
    ("arcroute_leases_expired_total", "Jobs that this process took back from a silent worker."),
    ("arcroute_database_timeouts_total", "Calls to the database that this process gave up waiting for."),
];

#[derive(Clone)]
pub struct Monitor {
    store: Store,
    metrics: PrometheusHandle,
}

#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    version: &'static str,
}

const HEALTHY: Health = Health { status: "ok", version: env!("CARGO_PKG_VERSION") };

impl Monitor {
    /// Starts recording this process's metrics.
    pub fn start(store: Store) -> Result<Self, BuildError> {
        let metrics = PrometheusBuilder::new().set_buckets(BUCKETS)?.install_recorder()?;
        describe_gauge!("arcroute_queue_depth", "Jobs that wait, in the whole database.");
        describe_gauge!("arcroute_running_jobs", "Jobs that this process is solving.");
        describe_gauge!("arcroute_busy_threads", "Solver threads that this process's jobs hold.");
        describe_gauge!("arcroute_threads", "Solver threads that this process has.");
        describe_histogram!("arcroute_queue_wait_seconds", "From a job's submission to its first start.");
        describe_histogram!(
            "arcroute_http_request_duration_seconds",
            "From a request to the head of its response."
        );

        // A counter that first appears at 1 shows no increase, so an alert would miss the first event.
        for (name, description) in COUNTERS {
            describe_counter!(name, description);
            metrics::counter!(name).increment(0);
        }
        metrics::histogram!("arcroute_queue_wait_seconds").record_many(0.0, 0);

        let recorder = metrics.clone();
        // Samples pile up until this is done, whether or not anyone scrapes.
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(Duration::from_secs(5)).await;
                recorder.run_upkeep();
            }
        });
        Ok(Self { store, metrics })
    }

    /// The three routes alone.
    pub fn router(self) -> axum::Router {
        routes().with_state(self).into()
    }
}

pub fn routes() -> OpenApiRouter<Monitor> {
    OpenApiRouter::new().routes(routes!(live)).routes(routes!(ready)).routes(routes!(metrics))
}

/// Whether the process is alive.
#[utoipa::path(get, path = "/healthz", tag = "service", responses((status = 200, description = "It is.", body = Health)))]
async fn live() -> Json<Health> {
    Json(HEALTHY)
}

/// Whether the process can use its database.
#[utoipa::path(get, path = "/readyz", tag = "service", responses((status = 200, description = "It can.", body = Health)))]
async fn ready(State(monitor): State<Monitor>) -> Result<Json<Health>, ApiError> {
    monitor.store.readiness().await?;
    Ok(Json(HEALTHY))
}

/// Prometheus metrics.
#[utoipa::path(get, path = "/metrics", tag = "service",
    responses((status = 200, description = "In the text format.", body = String, content_type = "text/plain")))]
async fn metrics(State(monitor): State<Monitor>) -> impl IntoResponse {
    gauge!("arcroute_queue_depth")
        .set(monitor.store.queue_depth().await.map_or(f64::NAN, |depth| depth as f64));
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], monitor.metrics.render())
}
