//! What a job has found so far: `/solution`, `/trace` and `/front`.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;

use super::extract::Query;
use super::lanes::BYTES_A_STREET;
use super::tenants::Tenant;
use super::{ApiError, App};
use crate::formats::{Export, PlanFormat};
use crate::model::{Figures, Plan};
use crate::store::{Job, Trace};

/// The plans that no other beats on both cost and makespan.
#[derive(Serialize, ToSchema)]
pub struct Front {
    /// Cheapest first.
    points: Vec<Figures>,
}

/// Get the best plan so far.
#[utoipa::path(get, path = "/v1/jobs/{id}/solution", tag = "results", operation_id = "get_solution",
    params(
        ("id" = String, Path),
        ("format" = Option<String>, Query, description = "`json`, `geojson`, `gpx`, `csv` or `svg`."),
        ("detail" = Option<String>, Query, description = "`full`, or `services` to leave out the `drive` steps."),
        ("route" = Option<u32>, Query, minimum = 1, description = "Only this route, counting from 1."),
        ("point" = Option<u32>, Query, description = "This plan of the front: its index in `points`, from 0."),
    ),
    responses((status = 200, description = "The plan.", content((Plan = "application/json"), (Object = "application/geo+json"), (String = "application/gpx+xml"), (String = "text/csv"), (String = "image/svg+xml")))))]
pub async fn solution(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    job: Job,
    query: Query,
) -> Result<impl IntoResponse, ApiError> {
    let (format, services_only, route, point) =
        query.read(&["format", "detail"], &["route", "point"], |query| {
            let format = query
                .get("format")
                .and_then(|format| format.choice(PlanFormat::NAMES))
                .unwrap_or(PlanFormat::Json);
            let detail =
                query.get("detail").and_then(|detail| detail.choice(&[("full", false), ("services", true)]));
            let number =
                |key, first| query.get(key)?.integer(first..=u32::MAX.into()).map(|number| number as usize);
            (format, detail.unwrap_or(false), number("route", 1), number("point", 0).unwrap_or(0))
        })?;
    let missing = |code, cause: &str, remedy: &str| ApiError::new(StatusCode::NOT_FOUND, code, cause, remedy);
    let mut body = app.store.plan(&job.id, point).await?.ok_or_else(|| match job.best {
        Some(_) => missing(
            "no_such_point",
            "the front has no such point",
            "use an index into the points of /front, from 0",
        ),
        None if job.status.is_final() => {
            missing("no_plan", "the job ended without a plan", "see the job's error")
        }
        None => missing("no_plan", "the job has no plan yet", "try again shortly, or follow its events"),
    })?;
    if format != PlanFormat::Json || services_only || route.is_some() {
        // A deleted instance has no record, and then the plan's size alone tells the work.
        let record = app.store.instance(&tenant, &job.instance_id).await?;
        let streets = record.map_or(0, |record| record.summary.streets);
        let turn = app.lanes.turn(&tenant, streets * BYTES_A_STREET + body.len()).await?;

        let write = move || {
            let instance = app.load_instance(&job.instance_id)?;
            let plan: Plan = serde_json::from_str(&body).map_err(ApiError::internal)?;
            if route.is_some_and(|route| route > plan.routes.len()) {
                return Err(missing(
                    "no_such_route",
                    "the plan has no such route",
                    &format!("use a route from 1 to {}", plan.routes.len()),
                ));
            }
            format
                .check(&instance)
                .map_err(|fault| ApiError::invalid("no_coordinates")(fault.at("/format").into()))?;
            Ok(Export { instance: &instance, plan: &plan, route, services_only }.write(format))
        };
        body = turn.run(write).await?;
    }
    let mut response = ([(header::CONTENT_TYPE, format.media_type())], body).into_response();
    if format != PlanFormat::Json {
        let name = format!("attachment; filename=\"routes.{}\"", format.name());
        response.headers_mut().extend(name.parse().map(|name| (header::CONTENT_DISPOSITION, name)));
    }
    Ok(response)
}

/// Get the history of the best cost.
#[utoipa::path(get, path = "/v1/jobs/{id}/trace", tag = "results", operation_id = "get_trace", params(("id" = String, Path)),
    responses((status = 200, description = "The points so far, oldest first.", body = Trace)))]
pub async fn trace(State(app): State<App>, job: Job) -> Result<Json<Trace>, ApiError> {
    Ok(Json(app.store.trace(&job.id).await?))
}

/// List the plans to choose from.
///
/// Under any objective but `cost_and_makespan` there is at most one.
#[utoipa::path(get, path = "/v1/jobs/{id}/front", tag = "results", operation_id = "get_front", params(("id" = String, Path)),
    responses((status = 200, description = "The front so far.", body = Front)))]
pub async fn front(State(app): State<App>, job: Job) -> Result<Json<Front>, ApiError> {
    Ok(Json(Front { points: app.store.front(&job.id).await? }))
}
