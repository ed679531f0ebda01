//! The parts of a request, each with errors that say what to do.

use axum::body::{Bytes, HttpBody};
use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use serde_json::Value;

use super::tenants::Tenant;
use super::{ApiError, App};
use crate::model::Field;
use crate::store::Job;

/// The `{id}` of the path. Text that cannot be an id never reaches the database.
pub struct PathId(pub String);

impl FromRequestParts<App> for PathId {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, ApiError> {
        let path = Path::<String>::from_request_parts(parts, app).await;
        path.ok().and_then(|Path(text)| id(&text)).map(Self).ok_or_else(|| ApiError::not_found("id"))
    }
}

/// The job in the path, if it is the tenant's.
impl FromRequestParts<App> for Job {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, ApiError> {
        let Tenant(tenant) = Tenant::from_request_parts(parts, app).await?;
        let PathId(id) = PathId::from_request_parts(parts, app).await?;
        app.store.job(&tenant, &id).await?.ok_or_else(|| ApiError::not_found("job"))
    }
}

/// An id as it is stored, if the text is one.
pub fn id(text: &str) -> Option<String> {
    uuid::Uuid::try_parse(text).ok().map(|id| id.to_string())
}

/// The query string, which is read like a JSON object.
pub struct Query(Vec<(String, String)>);

impl FromRequestParts<App> for Query {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, ApiError> {
        Ok(Self(
            url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes())
                .into_owned()
                .collect(),
        ))
    }
}

impl Query {
    /// Refuses any parameter that is not among the `texts` and `numbers`.
    pub fn read<T>(
        self,
        texts: &[&str],
        numbers: &[&str],
        read: impl FnOnce(&Field<'_>) -> T,
    ) -> Result<T, ApiError> {
        let typed = |(key, text): (String, String)| match text.parse() {
            Ok(number) if numbers.contains(&key.as_str()) => (key, Value::Number(number)),
            _ => (key, Value::String(text)),
        };
        let document = Value::Object(self.0.into_iter().map(typed).collect());

        let (result, faults) = Field::walk(&document, |root| {
            root.object(&[texts, numbers].concat());
            read(root)
        });
        faults.or(result).map_err(ApiError::invalid("invalid_query"))
    }
}

/// The whole body, decompressed, within the limits on size and time.
pub struct Upload(pub Bytes);

impl FromRequest<App> for Upload {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> Result<Self, ApiError> {
        let megabytes = app.limits.upload_mb;
        let time = app.limits.request_time;
        let too_large = || {
            let cause =
                format!("the upload is above the limit of {megabytes} MB, which counts after decompression");
            ApiError::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                "upload_too_large",
                cause,
                "send a smaller area, or raise ARCROUTE_MAX_UPLOAD_MB",
            )
        };

        let announced = request
            .headers()
            .get(header::CONTENT_LENGTH)
            .and_then(|length| length.to_str().ok()?.parse().ok());
        if announced.unwrap_or(request.body().size_hint().lower()) > (megabytes as u64) << 20 {
            return Err(too_large());
        }

        match tokio::time::timeout(time, Limited::new(request.into_body(), megabytes << 20).collect()).await {
            Ok(Ok(body)) => Ok(Self(body.to_bytes())),
            Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
            Ok(Err(error)) => Err(ApiError::new(
                StatusCode::BAD_REQUEST,
                "unreadable_body",
                format!("the body cannot be read: {error}"),
                "send it again",
            )),
            Err(_) => {
                let cause = format!("the body did not arrive within the limit of {} s", time.as_secs());
                Err(ApiError::new(
                    StatusCode::REQUEST_TIMEOUT,
                    "request_too_slow",
                    cause,
                    "compress it, or raise ARCROUTE_REQUEST_TIMEOUT_S",
                ))
            }
        }
    }
}
