//! The HTTP API: one file a resource.

mod algorithms;
mod events;
mod extract;
mod feeds;
mod health;
mod instances;
mod job_spec;
mod jobs;
mod openapi;
mod page;
mod problem;
mod results;
mod server;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::middleware::map_response;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tower_http::decompression::RequestDecompressionLayer;
use tower_http::trace::TraceLayer;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub use server::serve;

use crate::model::SizeLimits;
use crate::store::Store;
use feeds::Feeds;
use problem::Problem;

/// Files parsed at once. It bounds the memory that uploads take, and leaves cores for other requests.
const PARSERS: usize = 2;

/// What the API refuses.
#[derive(Clone, Debug)]
pub struct Limits {
    pub upload_mb: usize,
    pub size: SizeLimits,
    pub job_time: Duration,
    pub job_memory_mb: u64,
    pub queued_jobs: usize,
    pub request_time: Duration,
}

/// What handlers share.
pub struct Service {
    store: Store,
    limits: Limits,
    feeds: Feeds,
    parsers: Arc<Semaphore>,
    shutdown: CancellationToken,
}

type App = Arc<Service>;

impl Service {
    /// Runs heavy work off the threads that answer requests.
    async fn compute<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let turn = self.parsers.clone().acquire_owned().await.map_err(Problem::internal)?;
        tokio::task::spawn_blocking(move || (work(), drop(turn)).0).await.map_err(Problem::internal)?
    }
}

pub fn router(store: Store, limits: Limits, shutdown: CancellationToken) -> Router {
    let feeds = Feeds::start(store.clone());
    let app = Arc::new(Service { store, limits, feeds, parsers: Semaphore::new(PARSERS).into(), shutdown });
    let (router, document) = routes().split_for_parts();
    router
        .merge(openapi::router(&openapi::complete(document)))
        .with_state(app)
        // `extract::Upload` enforces the limit, and names it.
        .layer(DefaultBodyLimit::disable())
        .layer(RequestDecompressionLayer::new())
        .layer(CatchPanicLayer::new())
        .layer(map_response(problem::fill_in))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest))
        .layer(TraceLayer::new_for_http())
}

fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::with_openapi(openapi::base())
        .routes(routes!(instances::upload, instances::list))
        .routes(routes!(instances::show, instances::delete))
        .routes(routes!(instances::evaluate))
        .routes(routes!(jobs::submit, jobs::list))
        .routes(routes!(jobs::show, jobs::delete))
        .routes(routes!(jobs::cancel))
        .routes(routes!(results::solution))
        .routes(routes!(results::trace))
        .routes(routes!(results::front))
        .routes(routes!(events::stream))
        .routes(routes!(algorithms::list))
        .routes(routes!(health::live))
        .routes(routes!(health::ready))
}
