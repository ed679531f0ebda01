//! `/v1/instances/{id}/network`

use std::collections::BTreeMap;

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use super::extract::PathId;
use super::lanes::BYTES_A_STREET;
use super::tenants::Tenant;
use super::{ApiError, App};
use crate::formats::layout::{Point, layout};
use crate::model::{Id, Instance, Unserved};

/// All that it takes to draw an instance.
#[derive(Serialize, ToSchema)]
struct Network<'a> {
    /// As it was read. Change it and upload it, to make another.
    instance: &'a Instance,
    /// Made-up positions `[east, north]` by node, unless every street has coordinates.
    #[schema(value_type = Option<BTreeMap<String, Vec<f64>>>)]
    layout: Option<BTreeMap<&'a Id, Point>>,
    /// The required streets and stops that every plan leaves out.
    unserved: Vec<Unserved>,
}

/// Get an instance's streets.
#[utoipa::path(get, path = "/v1/instances/{id}/network", tag = "instances", operation_id = "get_network", params(("id" = String, Path)),
    responses((status = 200, description = "The network.", body = Network)))]
pub async fn show(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
) -> Result<Response, ApiError> {
    let record = app.store.instance(&tenant, &id).await?.ok_or_else(|| ApiError::not_found("instance"))?;
    let turn = app.lanes.turn(&tenant, record.summary.streets * BYTES_A_STREET).await?;

    turn.run(move || {
        let instance = app.load_instance(&id)?;
        let network =
            Network { instance: &instance, layout: layout(&instance), unserved: instance.unserved() };
        Ok(Json(network).into_response())
    })
    .await
}
