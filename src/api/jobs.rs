//! `/v1/jobs`

use std::time::Duration;

use axum::Json;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use base64::Engine;
use futures_util::StreamExt;
use sha2::{Digest, Sha256};

use super::extract::{self, PathId, Query, Upload};
use super::job_spec::{JobSpec, StartFrom};
use super::lanes::BYTES_A_STREET;
use super::page::{Page, Paging};
use super::tenants::Tenant;
use super::{ApiError, App};
use crate::formats;
use crate::model::{Fault, Faults};
use crate::store::{Job, JobFilter, Status, Submitted};

/// The longest wait that `Prefer` can ask for.
const LONGEST_WAIT_S: u64 = 300;
/// How long a cancel request waits to return the ended job.
const CANCEL_WAIT: Duration = Duration::from_secs(1);
const LONGEST_KEY: usize = 255;
/// A spec below this size is quick enough to read on the thread that answers the request.
const SMALL_SPEC_BYTES: usize = 4096;

/// Submit a job.
#[utoipa::path(post, path = "/v1/jobs", tag = "jobs", operation_id = "submit_job", request_body = JobSpec,
    params(
        ("Idempotency-Key" = Option<String>, Header, description = "A retry with the same key and body returns the same job."),
        ("Prefer" = Option<String>, Header, description = "`wait=N` answers when the job ends, or after N seconds (300 at most)."),
    ),
    responses(
        (status = 202, description = "Accepted.", body = Job, headers(("Location" = String))),
        (status = 200, description = "The job ended within the wait.", body = Job, headers(("Location" = String))),
    ))]
pub async fn submit(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    headers: HeaderMap,
    Upload(body): Upload,
) -> Result<Response, ApiError> {
    let job = match accept(&app, &tenant, idempotency_key(&headers)?, body).await? {
        Submitted::Accepted(job) => *job,
        Submitted::InstanceGone => return Err(no_such_instance()),
        Submitted::KeyReused => {
            let cause = "this Idempotency-Key came with another body before";
            return Err(ApiError::new(
                StatusCode::UNPROCESSABLE_ENTITY,
                "idempotency_key_reused",
                cause,
                "use a new key for a new job",
            ));
        }
        Submitted::QueueFull => {
            let cause = format!("the limit of {} queued jobs is reached", app.limits.queued_jobs);
            let remedy = "wait for some to start, or raise ARCROUTE_MAX_QUEUED_JOBS";
            return Err(ApiError::new(StatusCode::TOO_MANY_REQUESTS, "too_many_queued_jobs", cause, remedy));
        }
    };
    tracing::info!(job_id = job.id, "job accepted");
    let location = [(header::LOCATION, format!("/v1/jobs/{}", job.id))];
    let Some(seconds) = preferred_wait(&headers) else {
        return Ok((StatusCode::ACCEPTED, location, Json(job)).into_response());
    };
    let job = wait_for_end(&app, &tenant, job, Duration::from_secs(seconds)).await;
    let status = if job.status.is_final() { StatusCode::OK } else { StatusCode::ACCEPTED };
    Ok((status, location, [("preference-applied", format!("wait={seconds}"))], Json(job)).into_response())
}

/// List jobs, newest first.
#[utoipa::path(get, path = "/v1/jobs", tag = "jobs", operation_id = "list_jobs",
    params(Paging, ("status" = Option<Status>, Query), ("instance_id" = Option<String>, Query)),
    responses((status = 200, description = "A page.", body = Page<Job>)))]
pub async fn list(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    query: Query,
) -> Result<Json<Page<Job>>, ApiError> {
    let (paging, filter) = query.read(&["cursor", "status", "instance_id"], &["limit"], |query| {
        let status = query.get("status").and_then(|status| status.choice(&formats::choices::<Status>()));
        let instance_id = query
            .get("instance_id")
            .map(|id| id.text().and_then(extract::id).unwrap_or_else(|| "unknown".into()));
        (Paging::read(query), JobFilter { status, instance_id })
    })?;
    let jobs = app.store.jobs(&tenant, filter, &paging.cursor, paging.to_fetch()).await?;
    Ok(Json(paging.page(jobs, |job| &job.id)))
}

/// Get a job's status and best figures.
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "jobs", operation_id = "get_job", params(("id" = String, Path)),
    responses((status = 200, description = "The job.", body = Job)))]
pub async fn show(job: Job) -> Json<Job> {
    Json(job)
}

/// Delete a job and its plans, stopping it if it runs.
#[utoipa::path(delete, path = "/v1/jobs/{id}", tag = "jobs", operation_id = "delete_job", params(("id" = String, Path)),
    responses((status = 204, description = "Deleted.")))]
pub async fn delete(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
) -> Result<StatusCode, ApiError> {
    app.store
        .delete_job(&tenant, &id)
        .await?
        .then_some(StatusCode::NO_CONTENT)
        .ok_or_else(|| ApiError::not_found("job"))
}

/// Stop a job and keep its best plan.
///
/// Waits up to a second for the job to end. A job that has ended already is left as it is.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", tag = "jobs", operation_id = "cancel_job", params(("id" = String, Path)),
    responses((status = 200, description = "The job.", body = Job)))]
pub async fn cancel(State(app): State<App>, Tenant(tenant): Tenant, job: Job) -> Result<Json<Job>, ApiError> {
    app.store.cancel(&tenant, &job.id).await?;
    let job = app.store.job(&tenant, &job.id).await?.unwrap_or(job);
    Ok(Json(wait_for_end(&app, &tenant, job, CANCEL_WAIT).await))
}

/// A request as it was read, before the checks that need the store.
struct Submission {
    spec: JobSpec,
    faults: Faults,
    /// The key, and a hash of the request that carried it.
    idempotency: Option<(String, String)>,
}

impl Submission {
    fn read(app: &App, tenant: &str, key: Option<String>, body: &[u8]) -> Result<Self, ApiError> {
        let mut document = formats::json::parse_within(body, app.limits.size)
            .map_err(|fault| ApiError::invalid("invalid_job")(fault.into()))?;
        let (spec, faults) = JobSpec::read(&document, app, tenant)?;

        // A retry may space and order its fields differently.
        document.sort_all_objects();
        let hash = || base64::prelude::BASE64_STANDARD.encode(Sha256::digest(document.to_string()));
        Ok(Self { spec, faults, idempotency: key.map(|key| (key, hash())) })
    }

    /// A spec with an instance or a long plan takes its turn. An ordinary one does not queue behind uploads.
    async fn receive(app: &App, tenant: &str, key: Option<String>, body: Bytes) -> Result<Self, ApiError> {
        let has_instance = || formats::json::parse(&body).is_ok_and(|spec| spec.get("instance").is_some());
        if body.len() < SMALL_SPEC_BYTES && !has_instance() {
            return Self::read(app, tenant, key, &body);
        }

        let turn = app.lanes.turn(tenant, body.len()).await?;
        let app = app.clone();
        let tenant = tenant.to_owned();
        turn.run(move || Self::read(&app, &tenant, key, &body)).await
    }
}

async fn accept(app: &App, tenant: &str, key: Option<String>, body: Bytes) -> Result<Submitted, ApiError> {
    let Submission { mut spec, mut faults, idempotency } =
        Submission::receive(app, tenant, key, body).await?;

    // Before any check: the first request was accepted, whatever has changed since.
    if let Some((key, hash)) = &idempotency
        && let Some(earlier) = app.store.submitted_before(tenant, key, hash).await?
    {
        return Ok(earlier);
    }

    let summary = match &spec.instance {
        Some(inline) => Some(inline.summary.clone()),
        None => app.store.instance(tenant, &spec.instance_id).await?.map(|record| record.summary),
    };
    if let Some(summary) = &summary {
        faults.append(spec.check(summary, &app.limits));
    }
    let summary =
        faults.or(summary).map_err(ApiError::invalid("invalid_job"))?.ok_or_else(no_such_instance)?;

    if let Some(StartFrom { job_id: Some(id), plan }) = &mut spec.start_from {
        *plan = Some(plan_to_start_from(app, tenant, id).await?);
    }

    if spec.depends_on_instance() {
        let bytes = summary.streets * BYTES_A_STREET + spec.start_plan().map_or(0, str::len);
        let turn = app.lanes.turn(tenant, bytes).await?;
        let app = app.clone();
        spec = turn.run(move || spec.check_wishes(&app).map(|()| spec)).await?;
    }
    Ok(app.store.submit(tenant, spec.into_job(&summary, idempotency), app.limits.queued_jobs).await?)
}

/// The best plan of another of the tenant's jobs.
async fn plan_to_start_from(app: &App, tenant: &str, job: &str) -> Result<String, ApiError> {
    let refuse = |status, code, cause: &str| {
        let fault = Fault::new(code, cause, "give a job that has a plan").at("/start_from/job_id");
        ApiError::listing(status, code, &fault.into())
    };

    if app.store.job(tenant, job).await?.is_none() {
        return Err(refuse(StatusCode::NOT_FOUND, "not_found", "there is no such job"));
    }
    let plan = app.store.plan(job, 0).await?;
    plan.ok_or_else(|| refuse(StatusCode::UNPROCESSABLE_ENTITY, "no_plan", "that job has no plan"))
}

/// The job as it is when it ends or the time is up. It was accepted, so nothing here is an error.
async fn wait_for_end(app: &App, tenant: &str, job: Job, time: Duration) -> Job {
    if job.status.is_final() {
        return job;
    }
    // A wait counts as an open stream.
    let Some(_permit) = app.tenants.stream(tenant) else { return job };

    let end = app.feeds.follow(&job, job.last_event).count();
    let _ = tokio::time::timeout(time, app.shutdown.run_until_cancelled(end)).await;
    app.store.job(tenant, &job.id).await.ok().flatten().unwrap_or(job)
}

fn no_such_instance() -> ApiError {
    let fault =
        Fault::new("not_found", "there is no such instance", "upload it, and give the id that comes back");
    ApiError::listing(StatusCode::NOT_FOUND, "not_found", &fault.at("/instance_id").into())
}

fn idempotency_key(headers: &HeaderMap) -> Result<Option<String>, ApiError> {
    let Some(key) = headers.get("idempotency-key") else { return Ok(None) };
    let valid = key.to_str().ok().filter(|key| (1..=LONGEST_KEY).contains(&key.len()));
    valid.map(|key| Some(key.into())).ok_or_else(|| {
        let remedy = format!("use 1 to {LONGEST_KEY} ASCII characters, such as a UUID");
        ApiError::new(
            StatusCode::BAD_REQUEST,
            "invalid_idempotency_key",
            "the Idempotency-Key cannot be used",
            remedy,
        )
    })
}

/// RFC 7240: a preference that is not understood is ignored.
fn preferred_wait(headers: &HeaderMap) -> Option<u64> {
    let preferences = headers
        .get_all("prefer")
        .iter()
        .filter_map(|value| value.to_str().ok())
        .flat_map(|text| text.split([',', ';']));
    let (_, seconds) = preferences
        .filter_map(|text| text.split_once('='))
        .find(|(name, _)| name.trim().eq_ignore_ascii_case("wait"))?;
    Some(seconds.trim().trim_matches('"').parse::<u64>().ok()?.min(LONGEST_WAIT_S))
}
