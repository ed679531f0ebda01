//! `arcroute worker`

use std::process::ExitCode;
use std::time::Duration;

use super::Failure;
use super::service::{ServiceFlags, listen};
use crate::api;

#[derive(clap::Args)]
pub struct Args {
    /// An address at which to serve /healthz, /readyz and /metrics
    #[arg(long, env = "ARCROUTE_MONITOR_LISTEN", value_name = "HOST:PORT")]
    monitor_listen: Option<String>,
    #[command(flatten)]
    service: ServiceFlags,
}

pub fn run(Args { monitor_listen, service }: Args) -> Result<ExitCode, Failure> {
    if service.workers == Some(0) {
        return Err("a worker with no threads would do nothing; set ARCROUTE_WORKERS to 1 or more".into());
    }
    service.run(async |_, monitor, shutdown| {
        let listener = match monitor_listen {
            Some(address) => Some(listen(&address, "ARCROUTE_MONITOR_LISTEN").await?),
            None => None,
        };
        Ok(async {
            if let Some(listener) = listener {
                api::serve(listener, monitor.router(), Duration::from_secs(30), shutdown).await;
            }
        })
    })
}
