//! `/v1/algorithms`

use axum::Json;

use super::page::Page;
use crate::solver::{ALGORITHMS, Algorithm};

/// List the algorithms, with their parameters and the rules that they support.
#[utoipa::path(get, path = "/v1/algorithms", tag = "service", operation_id = "list_algorithms",
    responses((status = 200, description = "All of them, on one page.", body = Page<Algorithm>)))]
pub async fn list() -> Json<Page<&'static Algorithm>> {
    Json(Page { items: ALGORITHMS.iter().collect(), next_cursor: None })
}
