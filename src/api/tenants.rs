//! Who is asking, and whether they are asking too much.

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::Arc;

use axum::extract::{FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use itertools::Itertools;
use sha2::{Digest, Sha256};
use subtle::{ConditionallySelectable, ConstantTimeEq};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::{ApiError, App, Limits};

/// The tenant of every request when there are no keys.
const DEFAULT: &str = "default";

/// Each key's tenant and hash. Hashes are all of one length, so comparing them tells nothing of a key's.
#[derive(Clone, Default)]
pub struct Keys(Vec<(String, [u8; 32])>);

impl Keys {
    /// Reads `tenant:key` entries with commas between. No error shows a key.
    pub fn parse(list: &str) -> Result<Self, String> {
        let mut keys = Vec::new();
        for (number, entry) in (1..).zip(list.split(',').filter(|entry| !entry.trim().is_empty())) {
            let parts = entry.split_once(':').map(|(tenant, key)| (tenant.trim(), key.trim()));
            let Some((tenant, key)) = parts.filter(|(tenant, key)| !tenant.is_empty() && !key.is_empty())
            else {
                return Err(format!(
                    "entry {number} of ARCROUTE_API_KEYS lacks a tenant or a key; write tenant:key"
                ));
            };
            let hash: [u8; 32] = Sha256::digest(key).into();
            if keys.iter().any(|(_, known)| *known == hash) {
                return Err(format!(
                    "entry {number} of ARCROUTE_API_KEYS repeats an earlier key; give each its own"
                ));
            }
            keys.push((tenant.to_owned(), hash));
        }
        Ok(Self(keys))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each tenant that can make a request, once.
    pub(super) fn tenants(&self) -> Vec<&str> {
        if self.is_empty() {
            return vec![DEFAULT];
        }
        self.0.iter().map(|(tenant, _)| tenant.as_str()).unique().collect()
    }

    /// Takes the same time whichever key matches, and however nearly.
    fn tenant(&self, key: &[u8]) -> Option<&str> {
        let hash = Sha256::digest(key);

        let mut found = u32::MAX;
        for (index, (_, known)) in (0..).zip(&self.0) {
            found.conditional_assign(&index, known.ct_eq(&hash));
        }
        self.0.get(found as usize).map(|(tenant, _)| tenant.as_str())
    }
}

/// Every tenant's allowance in this process.
pub struct Tenants {
    keys: Keys,
    allowances: HashMap<String, Allowance>,
}

struct Allowance {
    requests: DefaultDirectRateLimiter,
    streams: Arc<Semaphore>,
}

impl Tenants {
    pub fn new(keys: Keys, limits: &Limits) -> Self {
        let quota = Quota::per_second(NonZeroU32::new(limits.requests_per_s).unwrap_or(NonZeroU32::MIN));
        let names = keys.0.iter().map(|(tenant, _)| tenant.as_str()).chain([DEFAULT]);

        let mut allowances = HashMap::new();
        for name in names {
            let streams = Arc::new(Semaphore::new(limits.streams as usize));
            allowances.insert(name.into(), Allowance { requests: RateLimiter::direct(quota), streams });
        }
        Self { keys, allowances }
    }

    /// The right to hold a request open, until it is dropped.
    pub fn stream(&self, tenant: &str) -> Option<OwnedSemaphorePermit> {
        self.allowances.get(tenant)?.streams.clone().try_acquire_owned().ok()
    }

    fn identify(&self, authorization: Option<&HeaderValue>) -> Option<&str> {
        if self.keys.is_empty() {
            return Some(DEFAULT);
        }
        let (scheme, key) = authorization?.as_bytes().split_at_checked("Bearer ".len())?;
        if !scheme.eq_ignore_ascii_case(b"Bearer ") {
            return None;
        }
        self.keys.tenant(key.trim_ascii())
    }
}

/// Whose data a request is about.
#[derive(Clone)]
pub struct Tenant(pub String);

impl FromRequestParts<App> for Tenant {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, ApiError> {
        parts.extensions.get().cloned().ok_or_else(|| ApiError::internal("a route lacks `admit`"))
    }
}

/// Stands before every route under `/v1`.
pub async fn admit(State(app): State<App>, mut request: Request, next: Next) -> Response {
    let Some(tenant) = app.tenants.identify(request.headers().get(header::AUTHORIZATION)) else {
        let problem = ApiError::new(
            StatusCode::UNAUTHORIZED,
            "unauthorized",
            "the API key is missing or unknown",
            "send Authorization: Bearer with your key",
        );
        return ([(header::WWW_AUTHENTICATE, "Bearer")], problem).into_response();
    };
    tracing::Span::current().record("tenant", tenant);

    if app.tenants.allowances.get(tenant).is_some_and(|allowance| allowance.requests.check().is_err()) {
        let cause = format!("the limit of {} requests a second is reached", app.limits.requests_per_s);
        return ApiError::new(
            StatusCode::TOO_MANY_REQUESTS,
            "rate_limited",
            cause,
            "slow down, or raise ARCROUTE_MAX_REQUESTS_PER_S",
        )
        .into_response();
    }

    request.extensions_mut().insert(Tenant(tenant.into()));
    next.run(request).await
}
