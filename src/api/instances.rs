//! `/v1/instances`

use axum::Json;
use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use utoipa::ToSchema;

use super::extract::{PathId, Query, Upload};
use super::lanes::BYTES_A_STREET;
use super::page::{Page, Paging};
use super::tenants::Tenant;
use super::{ApiError, App};
use crate::formats::{self, Format, ReadOptions};
use crate::model::{self, Evaluation, Fault, Faults, Instance, PartialRoute, SizeLimits};
use crate::store::{InstanceRecord, NewInstance};

/// An upload as a form.
#[derive(ToSchema)]
struct UploadForm {
    /// The network, in any format that arcroute reads.
    #[schema(value_type = String, format = Binary)]
    file: Bytes,
    /// A JSON object with the schema `Settings`: instance fields to lay over the file's, and how to read it.
    #[schema(value_type = Option<String>)]
    settings: Option<Bytes>,
    /// For an edge list: a table of its nodes' positions.
    #[schema(value_type = Option<String>, format = Binary)]
    nodes: Option<Bytes>,
}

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
    params(
        ("name" = Option<String>, Query, description = "A name, in place of the file's."),
        ("capacity" = Option<f64>, Query, description = "The vehicles' capacity, in place of the file's."),
        ("depot" = Option<String>, Query, description = "The depot's node or `lon,lat`, in place of the file's."),
        ("format" = Option<String>, Query, description = "`json`, `carp`, `pcarp`, `pbf`, `osm`, `geojson`, `csv` or `xlsx`, to skip detection."),
    ),
    request_body(content((Instance = "application/json"), (String = "text/plain"), (UploadForm = "multipart/form-data"))),
    responses((status = 201, description = "Stored.", body = InstanceRecord, headers(("Location" = String)))))]
pub async fn upload(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    query: Query,
    request: Request,
) -> Result<impl IntoResponse, ApiError> {
    let (name, capacity, depot, format) =
        query.read(&["name", "depot", "format"], &["capacity"], |query| {
            let text = |key| query.get(key)?.text().map(String::from);
            let capacity = query.get("capacity").and_then(|capacity| capacity.amount());
            (
                text("name"),
                capacity,
                text("depot"),
                query.get("format").and_then(|format| format.choice(&formats::choices::<Format>())),
            )
        })?;
    let form = UploadForm::receive(&app, request).await?;
    let turn = app.lanes.turn(&tenant, form.unpacked_bytes()).await?;

    let mut options = ReadOptions { format, limits: app.limits.size, ..ReadOptions::default() };
    let read = move || {
        options.nodes = form.nodes.map(Vec::from);
        if let Some(settings) = form.settings {
            let result = formats::json::parse_within(&settings, options.limits)
                .and_then(|settings| options.set(settings));
            result.map_err(|fault| ApiError::invalid("invalid_settings")(fault.into()))?;
        }
        options.set_shortcuts(capacity.map(|capacity| capacity.to_f64()), depot.as_deref());
        options.settings.extend(name.map(|name| ("name".into(), name.into())));
        Ok(NewInstance::new(
            formats::read(&form.file, &options).map_err(ApiError::invalid("invalid_instance"))?,
        )?)
    };
    let record = app.store.add_instance(&tenant, turn.run(read).await?).await?;
    Ok((StatusCode::CREATED, [(header::LOCATION, format!("/v1/instances/{}", record.id))], Json(record)))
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

impl UploadForm {
    /// About how much there is to read.
    fn unpacked_bytes(&self) -> usize {
        let parts = [Some(&self.file), self.settings.as_ref(), self.nodes.as_ref()];
        parts.into_iter().flatten().map(|part| formats::usual_unpacked_size(part)).sum()
    }

    async fn receive(app: &App, request: Request) -> Result<Self, ApiError> {
        let (parts, body) = request.into_parts();
        let Upload(body) = Upload::from_request(Request::from_parts(parts.clone(), body), app).await?;
        let kind = parts.headers.get(header::CONTENT_TYPE).map(|kind| kind.as_bytes().to_ascii_lowercase());
        if !kind.is_some_and(|kind| kind.starts_with(b"multipart/form-data")) {
            return Ok(Self { file: body, settings: None, nodes: None });
        }
        let invalid = |cause: String| {
            let fault = Fault::new(
                "invalid_form",
                cause,
                "send one part named file, and at most one each named settings and nodes",
            );
            ApiError::invalid("invalid_form")(fault.into())
        };
        let form = Multipart::from_request(Request::from_parts(parts, body.into()), app).await;
        let mut form = form.map_err(|error| invalid(error.body_text()))?;
        let (mut file, mut settings, mut nodes) = (None, None, None);
        while let Some(part) = form.next_field().await.map_err(|error| invalid(error.body_text()))? {
            let slot = match part.name() {
                Some("file") if file.is_none() => &mut file,
                Some("settings") if settings.is_none() => &mut settings,
                Some("nodes") if nodes.is_none() => &mut nodes,
                name => {
                    return Err(invalid(format!(
                        "the part \"{}\" is unknown or repeated",
                        name.unwrap_or_default()
                    )));
                }
            };
            *slot = Some(part.bytes().await.map_err(|error| invalid(error.body_text()))?);
        }
        let file = file.ok_or_else(|| invalid("the form has no file".into()))?;
        Ok(Self {
            file,
            settings: settings.filter(|settings| !settings.is_empty()),
            nodes: nodes.filter(|nodes| !nodes.is_empty()),
        })
    }
}
