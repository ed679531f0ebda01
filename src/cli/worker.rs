//! `arcroute worker`

use std::process::ExitCode;

use super::Failure;
use super::service::ServiceFlags;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    service: ServiceFlags,
}

pub fn run(Args { service }: Args) -> Result<ExitCode, Failure> {
    if service.workers == Some(0) {
        return Err("a worker with no threads would do nothing; set ARCROUTE_WORKERS to 1 or more".into());
    }
    service.run(async |_, _| Ok(async {}))
}
