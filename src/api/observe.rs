//! Gives each request an id, a line in the log and a place in the metrics.

use std::time::Instant;

use axum::extract::{MatchedPath, Request};
use axum::http::{HeaderValue, Method};
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;

const REQUEST_ID: &str = "x-request-id";

/// It records no header but the request id, and no query, so no key can reach the log.
pub async fn observe(request: Request, next: Next) -> Response {
    let is_plain = |id: &&str| {
        (1..=100).contains(&id.len())
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
    };
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    let request_id = given.map_or_else(|| uuid::Uuid::new_v4().to_string(), String::from);

    // Labels come from fixed sets, or a caller could make the metrics grow without end.
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let method = [Method::GET, Method::POST, Method::DELETE]
        .iter()
        .find(|known| known == request.method())
        .map_or("other", Method::as_str)
        .to_owned();

    let job_id = request
        .uri()
        .path()
        .strip_prefix("/v1/jobs/")
        .and_then(|rest| super::extract::id(rest.split('/').next()?));
    let span = tracing::info_span!("request", request_id, job_id, tenant = tracing::field::Empty);

    let started = Instant::now();
    let mut response = next.run(request).instrument(span.clone()).await;
    let status = response.status().as_u16();
    let seconds = started.elapsed().as_secs_f64();

    // Probes and scrapes would drown the rest.
    if status >= 400 || !["/healthz", "/readyz", "/metrics"].contains(&route.as_str()) {
        tracing::info!(parent: &span, method, route, status, ms = (seconds * 1e4).round() / 10.0, "request");
    }
    let labels = [("method", method), ("route", route), ("status", status.to_string())];
    metrics::histogram!("arcroute_http_request_duration_seconds", &labels).record(seconds);

    if let Ok(id) = HeaderValue::try_from(request_id) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    response
}
