//! `arcroute serve`

use std::process::ExitCode;
use std::time::Duration;

use clap::value_parser;
use tokio::net::TcpListener;

use super::Failure;
use super::service::ServiceFlags;
use crate::api::{self, Limits};
use crate::model::SizeLimits;

#[derive(clap::Args)]
pub struct Args {
    /// The address to serve on
    #[arg(long, env = "ARCROUTE_LISTEN", value_name = "HOST:PORT", default_value = "127.0.0.1:8080")]
    listen: String,
    #[command(flatten)]
    service: ServiceFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// The largest request body, after decompression
    #[arg(long, env = "ARCROUTE_MAX_UPLOAD_MB", value_name = "MB", default_value_t = 128)]
    max_upload_mb: u16,
    /// The most streets in an instance
    #[arg(long, env = "ARCROUTE_MAX_STREETS", value_name = "N", default_value_t = 500_000)]
    max_streets: usize,
    /// The longest horizon, in days
    #[arg(long, env = "ARCROUTE_MAX_HORIZON", value_name = "DAYS", default_value_t = 366,
          value_parser = value_parser!(u16).range(1..=i64::from(SizeLimits::NONE.horizon)))]
    max_horizon: u16,
    /// The most queued jobs of one tenant
    #[arg(long, env = "ARCROUTE_MAX_QUEUED_JOBS", value_name = "N", default_value_t = 10_000)]
    max_queued_jobs: usize,
    /// Seconds in which a request's headers must arrive, and as many again for its body
    #[arg(long, env = "ARCROUTE_REQUEST_TIMEOUT_S", value_name = "S", default_value_t = 120, value_parser = value_parser!(u32).range(1..))]
    request_timeout_s: u32,
}

pub fn run(Args { listen, service, limits }: Args) -> Result<ExitCode, Failure> {
    let limits = Limits {
        upload_mb: limits.max_upload_mb.into(),
        size: SizeLimits { streets: limits.max_streets, horizon: limits.max_horizon },
        job_time: service.longest_job(),
        job_memory_mb: service.max_job_memory_mb,
        queued_jobs: limits.max_queued_jobs,
        request_time: Duration::from_secs(limits.request_timeout_s.into()),
    };
    service.run(async |store, shutdown| {
        let listener = TcpListener::bind(&listen).await;
        let listener = listener.map_err(|error| {
            format!("cannot listen on {listen}: {error}; set ARCROUTE_LISTEN to a free address")
        })?;
        tracing::info!("listening on http://{}", listener.local_addr()?);
        let header_time = limits.request_time;
        Ok(api::serve(listener, api::router(store, limits, shutdown.clone()), header_time, shutdown))
    })
}
