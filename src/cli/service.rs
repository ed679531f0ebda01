//! What `serve` and `worker` share: the database, the solver threads, logs and shutdown.

use std::io::IsTerminal;
use std::process::ExitCode;
use std::time::Duration;

use clap::value_parser;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tracing_subscriber::EnvFilter;

use super::Failure;
use crate::api::Monitor;
use crate::scheduler::{self, Worker};
use crate::store::{Room, Settings, Store};

/// From the signal to the exit. A job that is not handed back by then waits for its lease to run out.
const SHUTDOWN_TIME: Duration = Duration::from_millis(4500);

#[derive(clap::Args)]
#[command(next_help_heading = "Service")]
pub struct ServiceFlags {
    /// postgres://user:password@host/name, or sqlite://file
    #[arg(
        long,
        env = "DATABASE_URL",
        hide_env_values = true,
        value_name = "URL",
        default_value = "sqlite://arcroute.db"
    )]
    database_url: String,
    /// The most connections to the database; on Postgres one more listens for wake-ups
    #[arg(long, env = "ARCROUTE_DATABASE_CONNECTIONS", value_name = "N", default_value_t = Settings::DEFAULT.connections,
          value_parser = value_parser!(u32).range(2..=1000))]
    database_connections: u32,
    /// Seconds after which a call to Postgres is given up; a large instance or plan gets longer
    #[arg(long, env = "ARCROUTE_DATABASE_TIMEOUT_S", value_name = "S", default_value_t = Settings::DEFAULT.timeout.as_secs(),
          value_parser = value_parser!(u64).range(1..=3600))]
    database_timeout_s: u64,
    /// Solver threads; 0 for an API-only process [default: the number of cores]
    #[arg(long, env = "ARCROUTE_WORKERS", value_name = "N")]
    pub workers: Option<usize>,
    /// Seconds of silence after which a worker's job goes to another
    #[arg(long, env = "ARCROUTE_LEASE_S", value_name = "S", default_value_t = 30, value_parser = value_parser!(u32).range(1..))]
    lease_s: u32,
    /// The longest that a job may run, in seconds
    #[arg(long, env = "ARCROUTE_MAX_JOB_TIME_S", value_name = "S", default_value_t = 86_400, value_parser = value_parser!(u32).range(1..))]
    max_job_time_s: u32,
    /// The most memory of a job, and of all of one process's jobs together, by estimate
    #[arg(long, env = "ARCROUTE_MAX_JOB_MEMORY_MB", value_name = "MB", default_value_t = 8192)]
    pub max_job_memory_mb: u64,
    /// Delete jobs this many days after they end [default: keep them]
    #[arg(long, env = "ARCROUTE_RETENTION_DAYS", value_name = "DAYS", value_parser = days)]
    retention_days: Option<Duration>,
}

impl ServiceFlags {
    pub fn longest_job(&self) -> Duration {
        Duration::from_secs(self.max_job_time_s.into())
    }

    /// Runs the workers beside the server that `start` makes, until a signal comes.
    pub fn run<F>(
        &self,
        start: impl AsyncFnOnce(Store, Monitor, CancellationToken) -> Result<F, Failure>,
    ) -> Result<ExitCode, Failure>
    where
        F: Future<Output = ()> + Send + 'static,
    {
        start_logging();
        // Each open stream is a file, and the usual limit of 1,024 is only a default.
        let _ = rlimit::increase_nofile_limit(u64::MAX);
        let runtime = tokio::runtime::Runtime::new()?;

        let result = runtime.block_on(async {
            let settings = Settings {
                connections: self.database_connections,
                timeout: Duration::from_secs(self.database_timeout_s),
            };
            let store = Store::open(&self.database_url, settings).await;
            let store =
                store.map_err(|error| format!("cannot open the database: {error}; check DATABASE_URL"))?;

            let signal = super::signals::shutdown()?;
            let shutdown = CancellationToken::new();
            let server =
                tokio::spawn(start(store.clone(), Monitor::start(store.clone())?, shutdown.clone()).await?);

            let threads =
                self.workers.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
            let worker = Worker {
                store: store.for_worker(),
                room: Room { threads, memory_mb: self.max_job_memory_mb },
                lease: Duration::from_secs(self.lease_s.into()),
                longest_job: self.longest_job(),
                shutdown: shutdown.clone(),
            };
            let worker = tokio::spawn(worker.run());
            let upkeep = tokio::spawn(scheduler::upkeep(store.clone(), self.retention_days));
            tracing::info!(threads, "ready");

            signal.await;
            tracing::info!("shutting down");
            shutdown.cancel();
            upkeep.abort();

            let finish = async {
                let _ = tokio::join!(server, worker);
                store.close().await;
            };
            if tokio::time::timeout(SHUTDOWN_TIME, finish).await.is_err() {
                tracing::warn!("some work did not finish in time");
            }
            Ok(ExitCode::SUCCESS)
        });
        runtime.shutdown_background();
        result
    }
}

/// Binds the address in `variable`.
pub async fn listen(address: &str, variable: &str) -> Result<TcpListener, Failure> {
    let listener = TcpListener::bind(address).await;
    let listener = listener
        .map_err(|error| format!("cannot listen on {address}: {error}; set {variable} to a free address"))?;
    tracing::info!("listening on http://{}", listener.local_addr()?);
    Ok(listener)
}

fn days(text: &str) -> Result<Duration, &'static str> {
    let days = text.parse::<f64>().ok().filter(|&days| days > 0.0 && days < 1e6);
    days.map(|days| Duration::from_secs_f64(days * 86_400.0))
        .ok_or("give a number of days above 0, or leave it out to keep jobs")
}

/// Text for a person at a terminal, JSON for anything else.
fn start_logging() {
    let filter = EnvFilter::try_from_env("ARCROUTE_LOG").unwrap_or_else(|_| "info,sqlx=error".into());
    let logs = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr);
    if std::io::stderr().is_terminal() {
        logs.with_target(false).init()
    } else {
        logs.json().flatten_event(true).with_span_list(false).init()
    }
}
