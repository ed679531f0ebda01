//! `/v1/instances/{id}/derive`

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::extract::{PathId, Query, Upload};
use super::lanes::BYTES_A_STREET;
use super::tenants::Tenant;
use super::upload::{UploadQuery, build};
use super::{ApiError, App};
use crate::formats::{self, Format, ReadOptions};
use crate::model::{Faults, Field, Record, SizeLimits, record};
use crate::store::{Files, InstanceRecord, KeptOrigin, NewInstance};

record! {
    /// How a new instance differs from the one that it is derived from.
    #[derive(ToSchema)]
    pub struct Changes {
        /// An object with the schema `Settings`. Each field replaces the kept one, an object is merged with
        /// it, and `null` takes the kept one back.
        #[schema(value_type = Option<serde_json::Value>)]
        settings: Map<String, Value> = |settings| settings.entries().and(settings.value().as_object().cloned()),
        /// Rules as in `street_rules`, such as `{"ids": ["17"], "closed": true}`. They follow the kept ones.
        #[schema(value_type = Option<Vec<serde_json::Value>>)]
        edits: Vec<Value> = |edits| edits.list(|edit| Some(edit.value().clone())),
    }
}

/// Make an instance from another's files.
///
/// The kept files are read again, with other settings or a few edits. The first instance stays as it is.
#[utoipa::path(post, path = "/v1/instances/{id}/derive", tag = "instances", operation_id = "derive_instance",
    params(("id" = String, Path), UploadQuery), request_body = Changes,
    responses((status = 201, description = "Stored.", body = InstanceRecord, headers(("Location" = String)))))]
pub async fn create(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
    query: Query,
    Upload(body): Upload,
) -> Result<impl IntoResponse, ApiError> {
    let query = UploadQuery::of(query)?;
    let record = app.store.instance(&tenant, &id).await?.ok_or_else(|| ApiError::not_found("instance"))?;
    let origin = app.store.origin(&id).await?;

    // A small file may hold a large network, and a large one a small network.
    let bytes = record.summary.streets * BYTES_A_STREET + origin.as_ref().map_or(0, |origin| origin.bytes);
    let turn = app.lanes.turn(&tenant, bytes + body.len()).await?;
    let service = app.clone();
    let instance = turn.run(move || derive(&service, &id, origin, &body, query)).await?;

    let record = app.store.add_instance(&tenant, instance).await?;
    Ok((StatusCode::CREATED, [(header::LOCATION, format!("/v1/instances/{}", record.id))], Json(record)))
}

fn derive(
    app: &App,
    id: &str,
    origin: Option<KeptOrigin>,
    body: &[u8],
    query: UploadQuery,
) -> Result<NewInstance, ApiError> {
    let limits = app.limits.size;
    let changes = Changes::parse(body, limits).map_err(ApiError::invalid("invalid_settings"))?;

    let mut options = ReadOptions { limits, ..ReadOptions::default() };
    let mut upload_id = None;
    let file = match origin {
        Some(origin) => {
            let files = tokio::runtime::Handle::current().block_on(app.store.load_files(&origin))?;
            let Files { file, nodes, points, serve } =
                files.ok_or_else(|| ApiError::not_found("instance"))?;
            [options.nodes, options.points, options.serve] =
                [nodes, points, serve].map(|part| Some(part).filter(|part| !part.is_empty()));

            let named = formats::choices::<Format>()
                .into_iter()
                .find(|(name, _)| Some(*name) == origin.recipe.format.as_deref());
            options.format = named.map(|(_, format)| format);
            options.settings = origin.recipe.settings;
            upload_id = Some(origin.upload_id);
            file
        }
        // Without its files, the instance itself is the file.
        None => serde_json::to_vec(&app.load_instance(id)?).map_err(ApiError::internal)?,
    };

    changes.apply(&mut options).map_err(ApiError::invalid("invalid_settings"))?;
    query.apply(&mut options)?;
    build(file, options, upload_id)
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
