//! What a job has found so far: `/solution`, `/trace`, `/front` and `/certificate`.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;

use super::extract::Query;
use super::lanes::BYTES_A_STREET;
use super::policy;
use super::tenants::Tenant;
use super::{ApiError, App};
use crate::formats::{Export, ExportChoices, PlanFormat, choices};
use crate::model::{Bound, Certificate, Day, Field, Figures, Instance, Plan};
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
        ("format" = Option<String>, Query, description = "`json`, `geojson`, `gpx`, `csv`, `svg`, or `html` for drivers' sheets."),
        ("detail" = Option<String>, Query, description = "`full`, or `services` to leave out the `drive` steps."),
        ("districts" = Option<bool>, Query, description = "Adds each route's district as a polygon to `geojson` or `svg`."),
        ("route" = Option<u32>, Query, minimum = 1, description = "Only this route, counting from 1."),
        ("day" = Option<u16>, Query, minimum = 1, description = "Only the routes of this day."),
        ("excel" = Option<bool>, Query, description = "Starts `csv` with a byte order mark, so that Excel shows its accents."),
        ("point" = Option<u32>, Query, description = "This plan of the front: its index in `points`, from 0."),
    ),
    responses((status = 200, description = "The plan.", content((Plan = "application/json"), (Object = "application/geo+json"), (String = "application/gpx+xml"), (String = "text/csv"), (String = "image/svg+xml"), (String = "text/html")))))]
pub async fn solution(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    job: Job,
    query: Query,
) -> Result<impl IntoResponse, ApiError> {
    let wanted =
        query.read(&["format", "detail", "districts", "excel"], &["route", "day", "point"], Wanted::read)?;
    let format = wanted.format;
    let mut body = app.store.plan(&job.id, wanted.point).await?.ok_or_else(|| no_plan(&job))?;

    // The bound rises after a plan is stored, so it is written into the plan here.
    let has_bound = job.best.is_some_and(|best| best.lower_bound.is_some());
    let bound = if has_bound { app.store.bound(&job.id).await? } else { None };

    if !wanted.is_as_stored() || bound.is_some() {
        // A deleted instance has no record, and then the plan's size alone tells the work.
        let record = app.store.instance(&tenant, &job.instance_id).await?;
        let streets = record.map_or(0, |record| record.summary.streets);
        let turn = app.lanes.turn(&tenant, streets * BYTES_A_STREET + body.len()).await?;

        let rewrite = move || {
            let plan = read_plan(&body, bound)?;
            if wanted.is_as_stored() {
                return serde_json::to_string(&plan).map_err(ApiError::internal);
            }
            wanted.write(&app.load_instance(&job.instance_id)?, &plan)
        };
        body = turn.run(rewrite).await?;
    }

    let mut response = ([(header::CONTENT_TYPE, format.media_type())], body).into_response();
    if format == PlanFormat::Html {
        let policy = policy::for_sheet().parse().map_err(ApiError::internal)?;
        response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy);
    } else if format != PlanFormat::Json {
        let name = format!("attachment; filename=\"routes.{}\"", format.name());
        response.headers_mut().insert(header::CONTENT_DISPOSITION, name.parse().map_err(ApiError::internal)?);
    }
    Ok(response)
}

/// Which plan of a job, which part of it, and in which form.
struct Wanted {
    /// From 0.
    point: usize,
    choices: ExportChoices,
    format: PlanFormat,
}

impl Wanted {
    fn read(query: &Field<'_>) -> Self {
        let format = query.get("format").and_then(|format| format.choice(&choices::<PlanFormat>()));
        let format = format.unwrap_or(PlanFormat::Json);

        let details = [("full", false), ("services", true)];
        let flag = |key| query.get(key).and_then(|flag| flag.choice(&[("true", true), ("false", false)]));
        let number =
            |key, first| query.get(key)?.integer(first..=u32::MAX.into()).map(|number| number as usize);

        let choices = ExportChoices {
            route: number("route", 1),
            day: query.get("day").and_then(|day| day.count(Day::MAX.into())),
            services_only: query.get("detail").and_then(|detail| detail.choice(&details)).unwrap_or(false),
            districts: flag("districts").unwrap_or(false),
            for_excel: flag("excel").unwrap_or(false),
        };
        if let Err(fault) = choices.check_format(format)
            && let Some(field) =
                query.get(fault.pointer.as_deref().unwrap_or_default().trim_start_matches('/'))
        {
            field.fault(&fault.code, fault.cause, fault.remedy);
        }

        Self { format, choices, point: number("point", 0).unwrap_or(0) }
    }

    fn is_as_stored(&self) -> bool {
        self.format == PlanFormat::Json && self.choices == ExportChoices::default()
    }

    fn write(&self, instance: &Instance, plan: &Plan) -> Result<String, ApiError> {
        let Self { choices, format, .. } = *self;

        if let Err(fault) = choices.check_plan(plan) {
            return Err(missing(&fault.code, &fault.cause, &fault.remedy));
        }
        if let Err(fault) = format.check(instance) {
            return Err(ApiError::invalid("no_coordinates")(fault.at("/format").into()));
        }

        Ok(Export { instance, plan, choices }.write(format))
    }
}

fn read_plan(stored: &str, bound: Option<Bound>) -> Result<Plan, ApiError> {
    let mut plan = serde_json::from_str(stored).map_err(ApiError::internal)?;
    if let Some(bound) = bound {
        bound.mark(&mut plan);
    }
    Ok(plan)
}

/// Why a job has no plan at the point that was asked for.
fn no_plan(job: &Job) -> ApiError {
    if job.best.is_some() {
        missing(
            "no_such_point",
            "the front has no such point",
            "use an index into the points of /front, from 0",
        )
    } else if job.status.is_final() {
        missing("no_plan", "the job ended without a plan", "see the job's error")
    } else {
        missing("no_plan", "the job has no plan yet", "try again shortly, or follow its events")
    }
}

fn missing(code: &str, cause: &str, remedy: &str) -> ApiError {
    ApiError::new(StatusCode::NOT_FOUND, code, cause, remedy)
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

/// Get the proof of the lower bound.
///
/// A job has one if it was given `bound` or `target_gap`. `arcroute evaluate` checks it.
#[utoipa::path(get, path = "/v1/jobs/{id}/certificate", tag = "results", operation_id = "get_certificate", params(("id" = String, Path)),
    responses((status = 200, description = "The proof of the highest bound so far.", body = Certificate)))]
pub async fn certificate(State(app): State<App>, job: Job) -> Result<impl IntoResponse, ApiError> {
    if let Some(body) = app.store.certificate(&job.id).await? {
        return Ok(([(header::CONTENT_TYPE, "application/json")], body));
    }

    let (cause, remedy) = if job.spec["bound"] != true {
        ("the job was not asked for a lower bound", "submit one with bound set to true")
    } else if job.status.is_final() {
        ("the job ended before it had a lower bound", "submit it again, and let it run")
    } else {
        ("the job has no lower bound yet", "try again shortly, or follow its events")
    };
    Err(missing("no_certificate", cause, remedy))
}
