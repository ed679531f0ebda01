//! What an instance was made from, and making another from that: `/origin`, `/derive` and `/inspections`.

use axum::Json;
use axum::body::Bytes;
use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::extract::{PathId, Query};
use super::form;
use super::lanes::BYTES_A_STREET;
use super::tenants::Tenant;
use super::upload::{UploadQuery, build};
use super::{ApiError, App};
use crate::formats::{self, Format, Inspection, ReadOptions};
use crate::model::{Faults, Field, Record, SizeLimits, record};
use crate::store::{Files, InstanceRecord, KeptOrigin};

/// In the order of the fields of `Files`.
const FILE_NAMES: [&str; 4] = ["file", "nodes", "points", "serve"];

record! {
    /// How a new instance differs from the one that it is derived from.
    #[derive(ToSchema)]
    pub struct Changes {
        /// An object with the schema `Settings`. Each field replaces the kept one, an object is merged with
        /// it, and `null` takes the kept one back.
        #[schema(value_type = Option<serde_json::Value>)]
        settings: Map<String, Value> = |settings| settings.entries().and(settings.value().as_object().cloned()),
        /// Drops all the kept settings first.
        #[schema(required = false)]
        replace: bool = Field::flag,
        /// Rules as in `street_rules`, such as `{"ids": ["17"], "closed": true}`. They follow the kept ones.
        #[schema(value_type = Option<Vec<serde_json::Value>>)]
        edits: Vec<Value> = |edits| edits.list(|edit| Some(edit.value().clone())),
    }
}

/// Changes together with files. Each file replaces the kept one, and an empty part removes that.
#[derive(ToSchema)]
pub struct ChangesForm {
    /// A JSON object with the schema `Changes`.
    #[schema(value_type = Option<String>)]
    changes: Option<Bytes>,
    #[schema(value_type = Option<String>, format = Binary)]
    nodes: Option<Bytes>,
    #[schema(value_type = Option<String>, format = Binary)]
    points: Option<Bytes>,
    #[schema(value_type = Option<String>, format = Binary)]
    serve: Option<Bytes>,
}

/// What an instance was made from.
#[derive(Default, Serialize, ToSchema)]
pub struct InstanceOrigin {
    /// An object with the schema `Settings`, which includes what the query string said.
    #[schema(value_type = Object)]
    settings: Map<String, Value>,
    /// The parts of the upload that are kept: `file`, `nodes`, `points` and `serve`.
    files: Vec<&'static str>,
}

/// The files and options to read.
struct Derivation {
    file: Vec<u8>,
    options: ReadOptions,
    /// Present if the files are just those of a stored upload.
    upload_id: Option<String>,
}

/// Get the settings that an instance was read with.
#[utoipa::path(get, path = "/v1/instances/{id}/origin", tag = "instances", operation_id = "get_origin", params(("id" = String, Path)),
    responses((status = 200, description = "The settings, and which files are kept.", body = InstanceOrigin)))]
pub async fn show_origin(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
) -> Result<Json<InstanceOrigin>, ApiError> {
    app.store.instance(&tenant, &id).await?.ok_or_else(|| ApiError::not_found("instance"))?;
    let Some(origin) = app.store.origin(&id).await? else { return Ok(Json(InstanceOrigin::default())) };

    let kept = FILE_NAMES.into_iter().zip(origin.bytes).filter(|&(_, bytes)| bytes > 0);
    Ok(Json(InstanceOrigin { settings: origin.recipe.settings, files: kept.map(|(name, _)| name).collect() }))
}

/// Make an instance from another's files.
///
/// The kept files are read again, with other settings or a few edits. The first instance stays as it is.
#[utoipa::path(post, path = "/v1/instances/{id}/derive", tag = "instances", operation_id = "derive_instance",
    params(("id" = String, Path), UploadQuery),
    request_body(content((Changes = "application/json"), (ChangesForm = "multipart/form-data"))),
    responses((status = 201, description = "Stored.", body = InstanceRecord, headers(("Location" = String)))))]
pub async fn create(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
    query: Query,
    request: Request,
) -> Result<impl IntoResponse, ApiError> {
    let read = |Derivation { file, options, upload_id }| build(file, options, upload_id);
    let instance = with_derivation(&app, &tenant, id, query, request, read).await?;

    let record = app.store.add_instance(&tenant, instance).await?;
    Ok((StatusCode::CREATED, [(header::LOCATION, format!("/v1/instances/{}", record.id))], Json(record)))
}

/// See how an instance's files are read.
///
/// It takes what `derive` takes, and stores nothing. Faults in the files are part of the answer.
#[utoipa::path(post, path = "/v1/instances/{id}/inspections", tag = "instances", operation_id = "inspect_instance",
    params(("id" = String, Path), UploadQuery),
    request_body(content((Changes = "application/json"), (ChangesForm = "multipart/form-data"))),
    responses((status = 200, description = "The layers, columns and network.", body = Inspection)))]
pub async fn inspect(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
    query: Query,
    request: Request,
) -> Result<Json<Inspection>, ApiError> {
    let read = |Derivation { file, options, .. }| Ok(Json(formats::inspect(file, &options)));
    with_derivation(&app, &tenant, id, query, request, read).await
}

/// Puts the kept files and the request's changes together, and has `read` work on them in a lane.
async fn with_derivation<T: Send + 'static>(
    app: &App,
    tenant: &str,
    id: String,
    query: Query,
    request: Request,
    read: impl FnOnce(Derivation) -> Result<T, ApiError> + Send + 'static,
) -> Result<T, ApiError> {
    let query = UploadQuery::of(query)?;
    let parts = form::receive(app, request, ["changes", "nodes", "points", "serve"]).await?;
    let record = app.store.instance(tenant, &id).await?.ok_or_else(|| ApiError::not_found("instance"))?;
    let origin = app.store.origin(&id).await?;

    // A small file may hold a large network, and a large one a small network.
    let kept_bytes: usize = origin.iter().flat_map(|origin| origin.bytes).sum();
    let sent_bytes: usize = parts.iter().flatten().map(|part| formats::usual_unpacked_size(part)).sum();
    let turn =
        app.lanes.turn(tenant, record.summary.streets * BYTES_A_STREET + kept_bytes + sent_bytes).await?;

    let app = app.clone();
    let [changes, nodes, points, serve] = parts;
    turn.run(move || {
        let mut derivation = Derivation::kept(&app, &id, origin)?;
        derivation.change(ChangesForm { changes, nodes, points, serve })?;
        query.apply(&mut derivation.options)?;
        read(derivation)
    })
    .await
}

impl Derivation {
    fn kept(app: &App, id: &str, origin: Option<KeptOrigin>) -> Result<Self, ApiError> {
        let mut options = ReadOptions { limits: app.limits.size, ..ReadOptions::default() };
        let Some(origin) = origin else {
            // Without its files, the instance itself is the file.
            let file = serde_json::to_vec(&app.load_instance(id)?).map_err(ApiError::internal)?;
            return Ok(Self { file, options, upload_id: None });
        };

        let files = tokio::runtime::Handle::current().block_on(app.store.load_files(&origin))?;
        let Files { file, nodes, points, serve } = files.ok_or_else(|| ApiError::not_found("instance"))?;
        [options.nodes, options.points, options.serve] = [nodes, points, serve].map(unless_empty);

        let named = formats::choices::<Format>()
            .into_iter()
            .find(|(name, _)| Some(*name) == origin.recipe.format.as_deref());
        options.format = named.map(|(_, format)| format);
        options.settings = origin.recipe.settings;
        Ok(Self { file, options, upload_id: Some(origin.upload_id) })
    }

    fn change(&mut self, form: ChangesForm) -> Result<(), ApiError> {
        let options = &mut self.options;
        for (kept, sent) in [
            (&mut options.nodes, form.nodes),
            (&mut options.points, form.points),
            (&mut options.serve, form.serve),
        ] {
            if let Some(sent) = sent {
                *kept = unless_empty(sent.into());
                self.upload_id = None;
            }
        }

        let changes = Changes::parse(&form.changes.unwrap_or_default(), options.limits);
        changes.and_then(|changes| changes.apply(options)).map_err(ApiError::invalid("invalid_settings"))
    }
}

fn unless_empty(part: Vec<u8>) -> Option<Vec<u8>> {
    (!part.is_empty()).then_some(part)
}

impl Changes {
    /// An empty body changes nothing.
    fn parse(body: &[u8], limits: SizeLimits) -> Result<Self, Faults> {
        if body.is_empty() {
            return Ok(Self::blank());
        }
        let (changes, faults) = Field::walk(&formats::json::parse_within(body, limits)?, Self::read);
        faults.or(changes.unwrap_or_else(Self::blank))
    }

    fn apply(mut self, options: &mut ReadOptions) -> Result<(), Faults> {
        if self.replace {
            options.settings.clear();
        }

        // A null for a setting that was not given removes the file's own field, as it does in an upload.
        self.settings.retain(|key, value| !value.is_null() || options.settings.shift_remove(key).is_none());
        options.set(self.settings.into())?;

        if !self.edits.is_empty() {
            let rules = options.settings.entry("street_rules").or_insert(Value::Null);
            match rules {
                Value::Array(kept) => kept.append(&mut self.edits),
                Value::Null => *rules = self.edits.into(),
                _ => {}
            }
        }
        Ok(())
    }
}
