//! `/v1/jobs/{id}/events`

use std::convert::Infallible;

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::sse::{self, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;

use super::tenants::Tenant;
use super::{ApiError, App};
use crate::store::Job;

/// One server-sent event.
#[derive(utoipa::ToSchema)]
#[expect(dead_code, reason = "it only describes the stream")]
pub struct StreamEvent {
    /// What to send as `Last-Event-ID` to resume after this event.
    #[schema(nullable = false)]
    id: Option<String>,
    /// `status`, `trace`, `solution`, `front`, `bound` or `done`.
    #[schema(nullable = false)]
    event: Option<String>,
    /// JSON.
    #[schema(nullable = false)]
    data: Option<String>,
}

/// Follow a job.
///
/// Server-sent events, each with an `id`: `status` (the job), `trace` (new points), `solution` (the best
/// plan, without `drive` steps), `front` (all its points), `bound` (a higher `lower_bound`, with the
/// `gap`) and `done` (the finished job; the stream then
/// closes). A late subscriber gets the trace so far and the latest solution.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", tag = "results", operation_id = "follow_job",
    params(("id" = String, Path), ("Last-Event-ID" = Option<u64>, Header, description = "Resume after this event.")),
    responses(
        (status = 200, description = "A stream of these.", body = StreamEvent, content_type = "text/event-stream"),
        (status = 204, description = "The job has ended, and there is nothing after `Last-Event-ID`."),
    ))]
pub async fn stream(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    job: Job,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    let after = last_event_id(&headers)?.min(job.last_event as u64) as i64;
    if job.status.is_final() && after == job.last_event {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let permit = app.tenants.stream(&tenant).ok_or_else(|| {
        let cause = format!("the limit of {} open streams is reached", app.limits.streams);
        ApiError::new(
            StatusCode::TOO_MANY_REQUESTS,
            "too_many_streams",
            cause,
            "close some, or raise ARCROUTE_MAX_STREAMS",
        )
    })?;
    let events = app.feeds.follow(&job, after).take_until(app.shutdown.clone().cancelled_owned());
    let events = events.map(move |event| {
        let _held_while_open = &permit;
        Ok::<_, Infallible>(
            sse::Event::default().id(event.id.to_string()).event(&event.kind).data(&event.data),
        )
    });
    // nginx would otherwise hold events back until its buffer fills.
    Ok(([("x-accel-buffering", "no")], Sse::new(events).keep_alive(KeepAlive::default())).into_response())
}

fn last_event_id(headers: &HeaderMap) -> Result<u64, ApiError> {
    let Some(id) = headers.get("last-event-id").filter(|id| !id.is_empty()) else { return Ok(0) };
    id.to_str().ok().and_then(|id| id.parse().ok()).ok_or_else(|| {
        ApiError::new(
            StatusCode::BAD_REQUEST,
            "invalid_event_id",
            "Last-Event-ID is not a number",
            "send the id of the last event that arrived",
        )
    })
}
