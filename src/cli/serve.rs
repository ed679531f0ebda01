//! `arcroute serve`

use std::net::ToSocketAddrs;
use std::process::ExitCode;
use std::time::Duration;

use clap::builder::FalseyValueParser;
use clap::value_parser;

use super::Failure;
use super::service::{self, ServiceFlags};
use crate::api::{self, Config, Keys, Limits, Sites, Tiles};
use crate::model::SizeLimits;
use crate::scheduler::{Secrets, Webhooks};

/// A PBF or XLSX file may unpack to this many times the limit on uploads, as ordinary ones do.
const UNPACKING: u64 = 8;

#[derive(clap::Args)]
pub struct Args {
    /// The address to serve on
    #[arg(long, env = "ARCROUTE_LISTEN", value_name = "HOST:PORT", default_value = "127.0.0.1:8080")]
    listen: String,
    /// Map tiles to show behind the streets, as https://tiles.example/{z}/{x}/{y}.png
    #[arg(long, env = "ARCROUTE_TILE_URL", hide_env_values = true, value_name = "URL")]
    tile_url: Option<String>,
    /// The credit that the tiles' licence asks for
    #[arg(
        long,
        env = "ARCROUTE_TILE_CREDIT",
        value_name = "TEXT",
        default_value = "© OpenStreetMap contributors"
    )]
    tile_credit: String,
    #[command(flatten)]
    service: ServiceFlags,
    #[command(flatten)]
    access: AccessFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
struct AccessFlags {
    /// tenant:key entries with commas between; clients send Authorization: Bearer key
    #[arg(long, env = "ARCROUTE_API_KEYS", hide_env_values = true, value_name = "LIST")]
    api_keys: Option<String>,
    /// Serve beyond loopback although there are no keys
    #[arg(long, env = "ARCROUTE_NO_AUTH", value_parser = FalseyValueParser::new())]
    no_auth: bool,
    /// Without keys: the names by which the service is reached, besides localhost
    #[arg(long, env = "ARCROUTE_ALLOWED_HOSTS", value_name = "LIST", value_delimiter = ',')]
    allowed_hosts: Vec<String>,
    /// Origins whose pages may call the API, such as https://dispatch.example
    #[arg(long, env = "ARCROUTE_CORS_ORIGINS", value_name = "LIST", value_delimiter = ',')]
    cors_origins: Vec<String>,
    /// whsec_… to sign webhooks with, or tenant:whsec_… entries with commas between
    #[arg(long, env = "ARCROUTE_WEBHOOK_SECRET", hide_env_values = true, value_name = "LIST")]
    webhook_secret: Option<String>,
    /// Let webhooks go to private, loopback and link-local addresses
    #[arg(long, env = "ARCROUTE_WEBHOOK_ALLOW_PRIVATE", value_parser = FalseyValueParser::new())]
    webhook_allow_private: bool,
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
    /// The most requests a second of one tenant to this process
    #[arg(long, env = "ARCROUTE_MAX_REQUESTS_PER_S", value_name = "N", default_value_t = 2000, value_parser = value_parser!(u32).range(1..))]
    max_requests_per_s: u32,
    /// The most open streams of one tenant to this process
    #[arg(long, env = "ARCROUTE_MAX_STREAMS", value_name = "N", default_value_t = 10_000, value_parser = value_parser!(u32).range(..1 << 28))]
    max_streams: u32,
    /// Seconds in which a request's headers must arrive, and as many again for its body
    #[arg(long, env = "ARCROUTE_REQUEST_TIMEOUT_S", value_name = "S", default_value_t = 120, value_parser = value_parser!(u32).range(1..))]
    request_timeout_s: u32,
}

pub fn run(
    Args { listen, tile_url, tile_credit, service, access, limits }: Args,
) -> Result<ExitCode, Failure> {
    let limits = Limits {
        upload_mb: limits.max_upload_mb.into(),
        size: SizeLimits {
            streets: limits.max_streets,
            horizon: limits.max_horizon,
            bytes: UNPACKING * (u64::from(limits.max_upload_mb) << 20),
        },
        job_time: service.longest_job(),
        job_memory_mb: service.max_job_memory_mb,
        queued_jobs: limits.max_queued_jobs,
        requests_per_s: limits.max_requests_per_s,
        streams: limits.max_streams,
        request_time: Duration::from_secs(limits.request_timeout_s.into()),
    };

    let keys = Keys::parse(access.api_keys.as_deref().unwrap_or_default())?;
    // An address that does not resolve is left for binding to report.
    let is_exposed =
        listen.to_socket_addrs().into_iter().flatten().any(|address| !address.ip().is_loopback());
    if is_exposed && keys.is_empty() && !access.no_auth {
        return Err(format!("{listen} can be reached from other machines, and there are no keys; set ARCROUTE_API_KEYS, or pass --no-auth").into());
    }

    let tidy = |list: Vec<String>| {
        list.iter().map(|item| item.trim().to_owned()).filter(|item| !item.is_empty()).collect()
    };
    let sites = Sites {
        hosts: tidy(access.allowed_hosts),
        any_address: access.no_auth,
        origins: tidy(access.cors_origins),
    };

    let tiles =
        tile_url.filter(|url| !url.is_empty()).map(|url| Tiles::new(&url, &tile_credit)).transpose()?;
    let secrets = Secrets::parse(access.webhook_secret.as_deref().unwrap_or_default())?;
    let webhooks = Webhooks { secrets, allow_private: access.webhook_allow_private };

    service.run(async |store, monitor, shutdown| {
        let deliveries = webhooks.clone().deliveries(store.clone());
        tokio::spawn(
            deliveries
                .map_err(|error| format!("cannot prepare webhooks: {error}; install CA certificates"))?,
        );

        let listener = service::listen(&listen, "ARCROUTE_LISTEN").await?;
        let header_time = limits.request_time;
        let router =
            api::router(store, monitor, Config { limits, keys, sites, webhooks, tiles }, shutdown.clone());
        Ok(api::serve(listener, router, header_time, shutdown))
    })
}
