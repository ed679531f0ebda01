//! Which web sites may call the service. Without keys, any page that the operator visits could otherwise
//! post to it, or read from it by pointing its own name at the loopback address.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

use super::ApiError;

#[derive(Clone)]
pub struct Sites {
    /// Names by which the service is reached, besides localhost.
    pub hosts: Vec<String>,
    /// Whether any bare address will do as well. Unlike a name, no other site can own one.
    pub any_address: bool,
    /// The origins whose pages may call the service.
    pub origins: Vec<String>,
}

impl Sites {
    /// `None` until an origin is configured.
    pub fn cors(&self) -> Option<CorsLayer> {
        if self.origins.is_empty() {
            return None;
        }

        let sites = self.clone();
        let layer = CorsLayer::new()
            .allow_origin(AllowOrigin::predicate(move |origin, _| sites.lists(origin)))
            .allow_methods([Method::GET, Method::POST, Method::DELETE])
            .allow_headers(AllowHeaders::mirror_request())
            .expose_headers([header::LOCATION, header::RETRY_AFTER, HeaderName::from_static("x-request-id")]);
        Some(layer)
    }

    fn lists(&self, origin: &HeaderValue) -> bool {
        self.origins.iter().any(|listed| {
            listed == "*" || listed.trim_end_matches('/').as_bytes().eq_ignore_ascii_case(origin.as_bytes())
        })
    }

    fn is_own(&self, host: &HeaderValue) -> bool {
        let Ok(authority) = Authority::try_from(host.as_bytes()) else { return false };
        match authority.host().trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) if address.is_loopback() || self.any_address => true,
            _ => self
                .hosts
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|own| own == "*" || own.eq_ignore_ascii_case(authority.host())),
        }
    }
}

/// Stands before every route when there are no keys.
pub async fn refuse_foreign(State(sites): State<Arc<Sites>>, request: Request, next: Next) -> Response {
    let host = request.headers().get(header::HOST);
    let origin = request.headers().get(header::ORIGIN);

    let is_same_site = |origin: &HeaderValue| {
        let name =
            origin.to_str().ok().and_then(|origin| origin.split_once("://")).map(|(_, name)| name.as_bytes());
        name.zip(host).is_some_and(|(name, host)| name.eq_ignore_ascii_case(host.as_bytes()))
    };
    let refuse = |code, cause: &str, setting| {
        ApiError::new(
            StatusCode::FORBIDDEN,
            code,
            cause,
            format!("add it to {setting}, or set ARCROUTE_API_KEYS"),
        )
        .into_response()
    };

    if host.is_some_and(|host| !sites.is_own(host)) {
        refuse("foreign_host", "the Host is not a name of this service", "ARCROUTE_ALLOWED_HOSTS")
    } else if origin.is_some_and(|origin| !is_same_site(origin) && !sites.lists(origin)) {
        refuse("foreign_origin", "the Origin is another site", "ARCROUTE_CORS_ORIGINS")
    } else {
        next.run(request).await
    }
}
