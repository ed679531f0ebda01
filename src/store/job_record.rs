//! A job as it is stored, and as its tenant sees it.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sqlx::FromRow;
use strum::{EnumString, IntoStaticStr, VariantArray};
use utoipa::ToSchema;
use utoipa::openapi::Ref;

use super::{Result, from_json, timestamp};
use crate::model::Figures;
use crate::solver::StopReason;

/// Where a job stands. The last three are final.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    ToSchema,
    EnumString,
    IntoStaticStr,
    VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Status {
    Queued,
    Running,
    Succeeded,
    Cancelled,
    Failed,
}

impl Status {
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn is_final(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

/// A search that was asked for.
#[derive(Debug, Serialize, ToSchema)]
pub struct Job {
    pub id: String,
    pub instance_id: String,
    pub status: Status,
    pub stop_reason: Option<StopReason>,
    /// The job spec, with its defaults filled in.
    #[schema(schema_with = job_spec_schema)]
    pub spec: Value,
    /// The best plan so far; of a front, the cheapest.
    pub best: Option<Figures>,
    /// Why it failed, and what to do.
    pub error: Option<String>,
    /// A stable name for that: `no_plan_fits`, `worker_lost` or `internal`.
    pub error_code: Option<String>,
    /// How often a worker has taken it up.
    pub attempts: i64,
    /// Solving time so far.
    pub elapsed_s: f64,
    pub iterations: i64,
    #[schema(format = DateTime)]
    pub created_at: String,
    #[schema(format = DateTime)]
    pub started_at: Option<String>,
    #[schema(format = DateTime)]
    pub finished_at: Option<String>,
    #[serde(skip)]
    pub last_event: i64,
}

/// A job as the table `jobs` holds it. Times are milliseconds since 1970, and structured values are JSON.
#[derive(FromRow)]
pub(super) struct JobRow {
    id: String,
    instance_id: String,
    status: String,
    stop_reason: Option<String>,
    spec: String,
    best: Option<String>,
    error: Option<String>,
    error_code: Option<String>,
    attempt: i64,
    elapsed_ms: i64,
    iterations: i64,
    created_at: i64,
    started_at: Option<i64>,
    finished_at: Option<i64>,
    last_event: i64,
    pub(super) request_hash: Option<String>,
}

impl JobRow {
    pub(super) fn into_job(self) -> Result<Job> {
        Ok(Job {
            id: self.id,
            instance_id: self.instance_id,
            status: self.status.parse().map_err(|error| super::Error::Decode(Box::new(error)))?,
            stop_reason: self.stop_reason.as_deref().map(from_json).transpose()?,
            spec: from_json(&self.spec)?,
            best: self.best.as_deref().map(from_json).transpose()?,
            error: self.error,
            error_code: self.error_code,
            attempts: self.attempt,
            elapsed_s: self.elapsed_ms as f64 / 1000.0,
            iterations: self.iterations,
            created_at: timestamp(self.created_at),
            started_at: self.started_at.map(timestamp),
            finished_at: self.finished_at.map(timestamp),
            last_event: self.last_event,
        })
    }
}

/// A stored spec has the form of a submitted one. Client generators would name an inline schema here
/// `JobSpec` too, and drop `Job` over the clash.
fn job_spec_schema() -> Ref {
    let mut schema = Ref::from_schema_name("JobSpec");
    schema.description = "The job spec, with its defaults filled in.".into();
    schema
}
