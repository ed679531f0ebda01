//! A search for a lower bound and no plan.

use std::time::Instant;

use super::bound;
use super::pool::in_own_pool;
use super::solve_error::SolveError;
use super::spec::Spec;
use crate::model::{Certificate, Instance};

/// Works within the spec's time from `started` or until `stop` says so.
pub fn bound_alone(
    instance: &Instance,
    spec: &Spec,
    started: Instant,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Certificate, SolveError> {
    let limits = spec.limits(instance);
    let time = limits.time.unwrap_or(limits.usual_time).saturating_sub(started.elapsed());

    let certificate =
        in_own_pool(spec.threads, || bound::prove(instance, spec.seed, spec.threads, time, stop))?;
    certificate.ok_or_else(|| SolveError::Internal("no certificate passed the check".into()))
}
