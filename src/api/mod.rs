//! The HTTP API: one file a resource.

mod algorithms;
mod derive;
mod error;
mod events;
mod extract;
mod feeds;
mod form;
mod health;
mod instances;
mod job_spec;
mod jobs;
mod lanes;
mod network;
mod observe;
mod openapi;
mod page;
mod policy;
mod results;
mod route_tables;
mod server;
mod settings;
mod sites;
mod tenants;
mod upload;
mod web;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::middleware::{from_fn, from_fn_with_state, map_response};
use tokio_util::sync::CancellationToken;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tower_http::decompression::RequestDecompressionLayer;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub use health::Monitor;
pub use server::serve;
pub use sites::Sites;
pub use tenants::Keys;
pub use web::Tiles;

use crate::model::{Instance, SizeLimits};
use crate::scheduler::Webhooks;
use crate::store::Store;
use error::ApiError;
use feeds::Feeds;
use lanes::Lanes;
use tenants::Tenants;

/// What the API refuses.
#[derive(Clone, Debug)]
pub struct Limits {
    pub upload_mb: usize,
    pub size: SizeLimits,
    pub job_time: Duration,
    pub job_memory_mb: u64,
    pub queued_jobs: usize,
    pub requests_per_s: u32,
    pub streams: u32,
    pub request_time: Duration,
}

/// What the operator decides.
pub struct Config {
    pub limits: Limits,
    pub keys: Keys,
    pub sites: Sites,
    pub webhooks: Webhooks,
    pub tiles: Option<Tiles>,
}

/// What handlers share.
pub struct Service {
    store: Store,
    limits: Limits,
    tenants: Tenants,
    webhooks: Webhooks,
    feeds: Feeds,
    lanes: Lanes,
    shutdown: CancellationToken,
}

type App = Arc<Service>;

impl Service {
    /// For the work of a [`lanes::Turn`], so that loading counts as part of that turn. It blocks.
    fn load_instance(&self, id: &str) -> Result<Instance, ApiError> {
        Ok(tokio::runtime::Handle::current().block_on(self.store.load_instance(id))?)
    }
}

pub fn router(store: Store, monitor: Monitor, config: Config, shutdown: CancellationToken) -> Router {
    let Config { limits, keys, sites, webhooks, tiles } = config;
    let is_open = keys.is_empty();
    let feeds = Feeds::start(store.clone());
    let lanes = Lanes::new(&keys.tenants());
    let app = Arc::new(Service {
        tenants: Tenants::new(keys, &limits),
        store,
        limits,
        webhooks,
        feeds,
        lanes,
        shutdown,
    });
    let api =
        Router::from(routes()).route_layer(from_fn_with_state(app.clone(), tenants::admit)).with_state(app);
    let mut router = api.merge(openapi::router()).merge(monitor.router()).merge(web::router(tiles));
    if let Some(cors) = sites.cors() {
        router = router.layer(cors);
    }
    if is_open {
        router = router.layer(from_fn_with_state(Arc::new(sites), sites::refuse_foreign));
    }
    router
        // `extract::Upload` enforces the limit, and names it.
        .layer(DefaultBodyLimit::disable())
        .layer(RequestDecompressionLayer::new())
        .layer(CatchPanicLayer::new())
        .layer(map_response(error::fill_in))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest))
        .layer(from_fn(observe::observe))
}

fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(instances::upload, instances::list))
        .routes(routes!(instances::show, instances::delete))
        .routes(routes!(instances::evaluate))
        .routes(routes!(instances::inspect))
        .routes(routes!(derive::create))
        .routes(routes!(derive::inspect))
        .routes(routes!(derive::show_origin))
        .routes(routes!(route_tables::read))
        .routes(routes!(network::show))
        .routes(routes!(jobs::submit, jobs::list))
        .routes(routes!(jobs::show, jobs::delete))
        .routes(routes!(jobs::cancel))
        .routes(routes!(results::solution))
        .routes(routes!(results::trace))
        .routes(routes!(results::front))
        .routes(routes!(results::certificate))
        .routes(routes!(events::stream))
        .routes(routes!(algorithms::list))
}
