//! Errors as problem documents (RFC 9457).

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::model::{Fault, Faults};
use crate::store::{self, Unready};

pub const MEDIA_TYPE: &str = "application/problem+json";

/// Why a request failed.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Problem)]
pub struct ApiError {
    /// Always `about:blank`; `code` tells problems apart.
    r#type: &'static str,
    title: &'static str,
    status: u16,
    /// A stable name for the kind of problem.
    code: String,
    /// The first fault, in words.
    detail: String,
    /// Every fault that was found.
    errors: Vec<Fault>,
}

impl ApiError {
    pub fn new(status: StatusCode, code: &str, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::listing(status, code, &Fault::new(code, cause, remedy).into())
    }

    /// Input that cannot be used, under a `code` that says what kind of input it was.
    pub fn invalid(code: &str) -> impl Fn(Faults) -> Self {
        move |faults| {
            let is_malformed = faults.as_slice().iter().any(|fault| fault.code == "invalid_json");
            let status =
                if is_malformed { StatusCode::BAD_REQUEST } else { StatusCode::UNPROCESSABLE_ENTITY };
            Self::listing(status, code, &faults)
        }
    }

    /// Another tenant's data gets this answer too.
    pub fn not_found(what: &str) -> Self {
        Self::new(
            StatusCode::NOT_FOUND,
            "not_found",
            format!("there is no such {what}"),
            "check the address; it may have been deleted",
        )
    }

    pub fn internal(error: impl std::fmt::Display) -> Self {
        tracing::error!(%error, "request failed");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "internal",
            "arcroute failed",
            "see its log, and please report this",
        )
    }

    pub fn listing(status: StatusCode, code: &str, faults: &Faults) -> Self {
        let mut detail = faults.as_slice().first().map(Fault::to_string).unwrap_or_default();
        if faults.count() > 1 {
            detail += &format!(" (and {} more)", faults.count() - 1);
        }
        let title = status.canonical_reason().unwrap_or_default();
        Self {
            r#type: "about:blank",
            title,
            status: status.as_u16(),
            code: code.into(),
            detail,
            errors: faults.as_slice().to_vec(),
        }
    }
}

impl From<store::Error> for ApiError {
    fn from(error: store::Error) -> Self {
        match error {
            store::Error::RowNotFound => Self::not_found("resource"),
            _ if store::is_disk_full(&error) => {
                tracing::error!(%error, "the database's disk is full");
                Unready::DiskFull.into()
            }
            _ if !store::is_transient(&error) => Self::internal(error),
            _ => {
                tracing::warn!(%error, "the database is away");
                Self::new(
                    StatusCode::SERVICE_UNAVAILABLE,
                    "database_unavailable",
                    "the database does not answer",
                    "try again shortly",
                )
            }
        }
    }
}

impl From<Unready> for ApiError {
    fn from(reason: Unready) -> Self {
        match reason {
            Unready::Failed(error) => error.into(),
            Unready::DiskFull => Self::new(
                StatusCode::SERVICE_UNAVAILABLE,
                "disk_full",
                "the database's disk is full",
                "have the operator free or add space, then try again",
            ),
            Unready::WorkerStalled => Self::new(
                StatusCode::SERVICE_UNAVAILABLE,
                "database_unavailable",
                "the database has left a query of this worker unanswered",
                "check the network to the database, and look for sessions that hold locks",
            ),
        }
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, [(header::CONTENT_TYPE, MEDIA_TYPE)], axum::Json(self)).into_response();
        if matches!(status, StatusCode::SERVICE_UNAVAILABLE | StatusCode::TOO_MANY_REQUESTS) {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from(1));
        }
        response
    }
}

/// Gives a problem document to the errors that axum and the middleware answer without one.
pub async fn fill_in(response: Response) -> Response {
    let status = response.status();
    if status.as_u16() < 400
        || response.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind == MEDIA_TYPE)
    {
        return response;
    }
    let problem = match status {
        StatusCode::NOT_FOUND => ApiError::not_found("route"),
        StatusCode::METHOD_NOT_ALLOWED => {
            ApiError::new(status, "method_not_allowed", "this route lacks that method", "see /docs")
        }
        StatusCode::UNSUPPORTED_MEDIA_TYPE => ApiError::new(
            status,
            "unsupported_encoding",
            "the Content-Encoding is unknown",
            "use gzip or none",
        ),
        _ if status.is_server_error() => ApiError::internal("a handler panicked"),
        _ => ApiError::new(status, "bad_request", "the request is malformed", "see /docs"),
    };
    let mut filled = problem.into_response();
    if let Some(allow) = response.headers().get(header::ALLOW) {
        filled.headers_mut().insert(header::ALLOW, allow.clone());
    }
    filled
}
