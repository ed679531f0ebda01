//! The body of `POST /v1/jobs`, from bytes to a job that is ready to store.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use super::{Limits, Problem, Service, extract};
use crate::formats::{self, ReadOptions};
use crate::model::{Fault, Faults, Field, Sketch};
use crate::solver::Spec;
use crate::store::{NewInstance, NewJob, Summary};

const MOST_LABELS: usize = 64;
const LONGEST_LABEL: usize = 1024;

/// What to solve and how. Give `instance_id` or `instance`; an unknown field is an error.
#[derive(Serialize, ToSchema)]
pub struct JobSpec {
    /// An instance that was uploaded.
    #[schema(required = false)]
    pub instance_id: String,
    /// An instance for this job alone. It is stored, and goes with its last job.
    #[serde(skip_serializing)]
    #[schema(value_type = Option<crate::model::Instance>)]
    pub instance: Option<NewInstance>,
    #[serde(flatten)]
    solver: Spec,
    /// Among one tenant's jobs, the higher goes first.
    #[schema(required = false, default = 0)]
    priority: i32,
    /// Notes of your own, which come back with the job.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    labels: BTreeMap<String, String>,
    /// A plan to improve. Streets may have been added or removed since it was made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_from: Option<StartFrom>,
    /// Gets a signed POST when the job ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    webhook_url: Option<String>,
}

/// Give one of the two.
#[derive(Serialize, ToSchema)]
pub struct StartFrom {
    /// A job that has a plan. Its best at this moment is taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job_id: Option<String>,
    /// A plan in any form that `evaluate` takes. It is not repeated in the job's `spec`.
    #[serde(skip_serializing)]
    #[schema(value_type = Option<Object>)]
    pub plan: Option<String>,
}

impl JobSpec {
    /// Returns the spec even with faults, so that those that need the stored instance can join them.
    pub fn read(document: &Value, service: &Service, tenant: &str) -> Result<(Self, Faults), Problem> {
        let limits = &service.limits;
        let (mut spec, mut faults) = Field::walk(document, |root| {
            let is_object = root
                .object(
                    &[
                        &["instance_id", "instance"],
                        Spec::FIELDS,
                        &["priority", "labels", "webhook_url", "start_from"],
                    ]
                    .concat(),
                )
                .is_some();
            if is_object && root.get("instance").is_some() == root.get("instance_id").is_some() {
                let code =
                    if root.get("instance").is_some() { "conflicting_fields" } else { "missing_field" };
                root.fault(
                    code,
                    "a job needs exactly one of instance_id and instance",
                    "give the id that the upload returned",
                );
            }
            let instance_id = root.get("instance_id").and_then(|id| id.text());
            Self {
                // Text that is no id is kept, as one that no instance has.
                instance_id: instance_id
                    .map_or_else(String::new, |text| extract::id(text).unwrap_or_else(|| "unknown".into())),
                instance: None,
                solver: Spec::read(root),
                priority: root
                    .get("priority")
                    .and_then(|field| field.integer(i32::MIN.into()..=i32::MAX.into()))
                    .unwrap_or(0) as i32,
                labels: root.get("labels").and_then(|field| labels(&field)).unwrap_or_default(),
                start_from: root.get("start_from").and_then(|field| start_from(&field)),
                webhook_url: root.get("webhook_url").and_then(|field| {
                    let url = service.webhooks.check(tenant, field.text()?);
                    url.map_err(|fault| field.fault(&fault.code, fault.cause, fault.remedy))
                        .ok()
                        .map(String::from)
                }),
            }
        });
        let longest = limits.job_time.as_secs_f64();
        if let Some(time) = spec.solver.time_limit_s.filter(|&time| time > longest) {
            let cause = format!("time_limit_s is {time}, above the limit of {longest}");
            faults.push(
                Fault::new("job_too_long", cause, "ask for less, or raise ARCROUTE_MAX_JOB_TIME_S")
                    .at("/time_limit_s"),
            );
        }
        if let Some(inline) = document.get("instance").filter(|inline| !inline.is_null()) {
            match formats::read_value(
                inline.clone(),
                &ReadOptions { limits: limits.size, ..ReadOptions::default() },
            ) {
                Ok(reading) => spec.instance_id = spec.instance.insert(NewInstance::new(reading)?).id.clone(),
                Err(inner) => faults.append(inner.under("/instance")),
            }
        }
        Ok((spec, faults))
    }

    /// What stands against running this spec on that instance.
    pub fn check(&self, instance: &Summary, limits: &Limits) -> Faults {
        let mut faults = self.solver.check(&instance.rules).err().unwrap_or_default();
        let needed = instance.memory_mb_for(self.solver.algorithm);
        if needed > limits.job_memory_mb {
            let cause = format!(
                "the job needs about {needed} MB of memory, above the limit of {}",
                limits.job_memory_mb
            );
            let way_out = if instance.memory_mb <= limits.job_memory_mb {
                "use the algorithm auto"
            } else {
                "split the area"
            };
            let fault =
                Fault::new("job_too_large", cause, format!("{way_out}, or raise ARCROUTE_MAX_JOB_MEMORY_MB"));
            faults.push(fault.at(if self.instance.is_some() { "/instance" } else { "/instance_id" }));
        }
        faults
    }

    pub fn into_job(mut self, instance: &Summary, idempotency: Option<(String, String)>) -> NewJob {
        self.solver.objective = Some(self.solver.objective_for(&instance.rules));
        let (spec, priority, threads) = (serde_json::json!(self), self.priority.into(), self.solver.threads);
        let (memory_mb, start_from) =
            (instance.memory_mb_for(self.solver.algorithm), self.start_from.and_then(|start| start.plan));
        NewJob {
            instance_id: self.instance_id,
            instance: self.instance,
            spec,
            start_from,
            priority,
            threads,
            memory_mb,
            idempotency,
        }
    }
}

fn start_from(field: &Field<'_>) -> Option<StartFrom> {
    field.object(&["job_id", "plan"])?;
    match (field.get("job_id"), field.get("plan")) {
        (Some(id), None) => Some(StartFrom {
            job_id: Some(extract::id(id.text()?).unwrap_or_else(|| "unknown".into())),
            plan: None,
        }),
        (None, Some(plan)) => {
            Sketch::read_plan(&plan).map(|_| StartFrom { job_id: None, plan: Some(plan.value().to_string()) })
        }
        _ => {
            field.fault(
                "conflicting_fields",
                "start_from needs exactly one of job_id and plan",
                "give one of them",
            );
            None
        }
    }
}

fn labels(field: &Field<'_>) -> Option<BTreeMap<String, String>> {
    let labels: BTreeMap<String, String> =
        field.entries()?.filter_map(|(key, value)| Some((key.into(), value.text()?.into()))).collect();
    if labels.len() > MOST_LABELS || labels.iter().any(|(key, value)| key.len() + value.len() > LONGEST_LABEL)
    {
        let remedy = format!("use at most {MOST_LABELS}, each of at most {LONGEST_LABEL} bytes");
        field.fault("out_of_range", "the labels are too many or too long", remedy);
    }
    Some(labels)
}
