//! `/v1/instances`

use axum::Json;
use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use utoipa::ToSchema;

use super::extract::{PathId, Query, Upload};
use super::lanes::BYTES_A_STREET;
use super::page::{Page, Paging};
use super::tenants::Tenant;
use super::upload::{UploadForm, UploadQuery};
use super::{ApiError, App};
use crate::formats::{self, Inspection};
use crate::model::{self, Evaluation, Faults, Instance, PartialRoute, SizeLimits};
use crate::store::InstanceRecord;

/// A plan to check. Other fields are ignored.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes what `PartialRoute::from_plan` reads")]
struct PlanToCheck {
    routes: Vec<PartialRoute>,
}

/// Upload a network.
///
/// The body is the file, whose format is detected from its content, or a form with `file` and `settings`.
#[utoipa::path(post, path = "/v1/instances", tag = "instances", operation_id = "upload_instance",
    params(UploadQuery),
    request_body(content((Instance = "application/json"), (String = "text/plain"), (UploadForm = "multipart/form-data"))),
    responses((status = 201, description = "Stored.", body = InstanceRecord, headers(("Location" = String)))))]
pub async fn upload(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    query: Query,
    request: Request,
) -> Result<impl IntoResponse, ApiError> {
    let query = UploadQuery::of(query)?;
    let form = UploadForm::receive(&app, request).await?;

    let limits = app.limits.size;
    let turn = app.lanes.turn(&tenant, form.unpacked_bytes()).await?;
    let instance = turn.run(move || form.read(query, limits)).await?;

    let record = app.store.add_instance(&tenant, instance).await?;
    Ok((StatusCode::CREATED, [(header::LOCATION, format!("/v1/instances/{}", record.id))], Json(record)))
}

/// See how an upload would be read.
///
/// It takes what an upload takes, and stores nothing. Faults in the files are part of the answer.
#[utoipa::path(post, path = "/v1/inspections", tag = "instances", operation_id = "inspect_upload", params(UploadQuery),
    request_body(content((Instance = "application/json"), (String = "text/plain"), (UploadForm = "multipart/form-data"))),
    responses((status = 200, description = "The layers, columns and network.", body = Inspection)))]
pub async fn inspect(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    query: Query,
    request: Request,
) -> Result<Json<Inspection>, ApiError> {
    let query = UploadQuery::of(query)?;
    let form = UploadForm::receive(&app, request).await?;

    let turn = app.lanes.turn(&tenant, form.unpacked_bytes()).await?;
    turn.run(move || form.inspect(query, app.limits.size).map(Json)).await
}

/// List instances, newest first.
#[utoipa::path(get, path = "/v1/instances", tag = "instances", operation_id = "list_instances", params(Paging),
    responses((status = 200, description = "A page.", body = Page<InstanceRecord>)))]
pub async fn list(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    query: Query,
) -> Result<Json<Page<InstanceRecord>>, ApiError> {
    let paging = query.read(&["cursor"], &["limit"], Paging::read)?;
    let records = app.store.instances(&tenant, &paging.cursor, paging.to_fetch()).await?;
    Ok(Json(paging.page(records, |record| &record.id)))
}

/// Describe an instance.
#[utoipa::path(get, path = "/v1/instances/{id}", tag = "instances", operation_id = "get_instance", params(("id" = String, Path)),
    responses((status = 200, description = "The instance.", body = InstanceRecord)))]
pub async fn show(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
) -> Result<Json<InstanceRecord>, ApiError> {
    app.store.instance(&tenant, &id).await?.map(Json).ok_or_else(|| ApiError::not_found("instance"))
}

/// Delete an instance.
///
/// Its jobs carry on and keep their plans.
#[utoipa::path(delete, path = "/v1/instances/{id}", tag = "instances", operation_id = "delete_instance", params(("id" = String, Path)),
    responses((status = 204, description = "Deleted.")))]
pub async fn delete(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
) -> Result<StatusCode, ApiError> {
    app.store
        .delete_instance(&tenant, &id)
        .await?
        .then_some(StatusCode::NO_CONTENT)
        .ok_or_else(|| ApiError::not_found("instance"))
}

/// Check a plan and count its cost.
///
/// A plan without `drive` steps, or one that only lists streets in order, gets the cheapest drives first.
#[utoipa::path(post, path = "/v1/instances/{id}/evaluate", tag = "instances", operation_id = "evaluate_plan", params(("id" = String, Path)),
    request_body = PlanToCheck, responses((status = 200, description = "The verdict, feasible or not.", body = Evaluation)))]
pub async fn evaluate(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
    Upload(plan): Upload,
) -> Result<Json<Evaluation>, ApiError> {
    let record = app.store.instance(&tenant, &id).await?.ok_or_else(|| ApiError::not_found("instance"))?;
    let turn = app.lanes.turn(&tenant, record.summary.streets * BYTES_A_STREET + plan.len()).await?;

    turn.run(move || {
        let instance = app.load_instance(&id)?;
        judge(&instance, &plan, app.limits.size).map(Json).map_err(ApiError::invalid("invalid_plan"))
    })
    .await
}

fn judge(instance: &Instance, plan: &[u8], limits: SizeLimits) -> Result<Evaluation, Faults> {
    let routes = PartialRoute::from_plan(&formats::json::parse_within(plan, limits)?)?;
    Ok(model::evaluate(instance, model::complete(instance, &routes)?))
}
