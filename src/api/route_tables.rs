//! `/v1/instances/{id}/route-tables`

use axum::Json;
use axum::extract::State;

use super::extract::{PathId, Upload};
use super::lanes::BYTES_A_STREET;
use super::tenants::Tenant;
use super::{ApiError, App};
use crate::formats::{self, RouteTable};

/// Read a table of street and route as a plan.
///
/// The body is a CSV file or a workbook. Nothing is stored.
#[utoipa::path(post, path = "/v1/instances/{id}/route-tables", tag = "instances", operation_id = "read_route_table",
    params(("id" = String, Path)), request_body(content = String, content_type = "text/plain"),
    responses((status = 200, description = "The routes.", body = RouteTable)))]
pub async fn read(
    State(app): State<App>,
    Tenant(tenant): Tenant,
    PathId(id): PathId,
    Upload(table): Upload,
) -> Result<Json<RouteTable>, ApiError> {
    let record = app.store.instance(&tenant, &id).await?.ok_or_else(|| ApiError::not_found("instance"))?;
    let bytes = record.summary.streets * BYTES_A_STREET + formats::usual_unpacked_size(&table);
    let turn = app.lanes.turn(&tenant, bytes).await?;

    turn.run(move || {
        let routes = formats::read_route_table(&table, &app.load_instance(&id)?, app.limits.size);
        routes.map(Json).map_err(ApiError::invalid("invalid_plan"))
    })
    .await
}
