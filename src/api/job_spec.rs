//! The body of `POST /v1/jobs`, from bytes to a job that is ready to store.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use serde_json::Value;
use utoipa::ToSchema;

use super::{ApiError, Limits, Service, extract};
use crate::formats::{self, ReadOptions};
use crate::model::{Fault, Faults, Field, PartialRoute};
use crate::solver::{Memory, Spec};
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
    #[serde(skip_serializing_if = "always", serialize_with = "as_null")]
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
    #[serde(skip_serializing_if = "always")]
    #[schema(value_type = Option<Object>)]
    pub plan: Option<String>,
}

/// Keeps a field out of the stored spec. `skip_serializing` would take it out of the schema too.
fn always<T>(_: &T) -> bool {
    true
}

/// Serde asks for a way to write even a field that is always skipped.
fn as_null<T, S: Serializer>(_: &T, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_none()
}

impl StartFrom {
    const FIELDS: &[&str] = &["job_id", "plan"];
}

impl JobSpec {
    /// The names that a request may use. A test holds them to the schema.
    fn field_names() -> Vec<&'static str> {
        [&["instance_id", "instance"], Spec::FIELDS, &["priority", "labels", "webhook_url", "start_from"]]
            .concat()
    }

    /// Returns the spec even with faults, so that those that need the stored instance can join them.
    pub fn read(document: &Value, service: &Service, tenant: &str) -> Result<(Self, Faults), ApiError> {
        let limits = &service.limits;
        let (mut spec, mut faults) = Field::walk(document, |root| Self::read_fields(root, service, tenant));

        let longest = limits.job_time.as_secs_f64();
        if let Some(time) = spec.solver.time_limit_s
            && time > longest
        {
            let cause = format!("time_limit_s is {time}, above the limit of {longest}");
            let remedy = "ask for less, or raise ARCROUTE_MAX_JOB_TIME_S";
            faults.push(Fault::new("job_too_long", cause, remedy).at("/time_limit_s"));
        }

        let inline = &document["instance"];
        if !inline.is_null() {
            let options = ReadOptions { limits: limits.size, ..ReadOptions::default() };
            match formats::read_value(inline.clone(), &options) {
                Ok(reading) => spec.instance_id = spec.instance.insert(NewInstance::new(reading)?).id.clone(),
                Err(inner) => faults.append(inner.under("/instance")),
            }
        }
        Ok((spec, faults))
    }

    /// Reads all but the inline instance. A bad field is reported and gets its default.
    fn read_fields(root: &Field<'_>, service: &Service, tenant: &str) -> Self {
        if root.object(&Self::field_names()).is_some() {
            require_one_instance(root);
        }

        let priorities = i32::MIN.into()..=i32::MAX.into();
        Self {
            instance_id: root.get("instance_id").and_then(|field| stored_id(&field)).unwrap_or_default(),
            instance: None,
            solver: Spec::read(root),
            priority: root.get("priority").and_then(|field| field.integer(priorities)).unwrap_or(0) as i32,
            labels: root.get("labels").and_then(|field| labels(&field)).unwrap_or_default(),
            start_from: root.get("start_from").and_then(|field| start_from(&field)),
            webhook_url: root.get("webhook_url").and_then(|field| webhook_url(&field, service, tenant)),
        }
    }

    /// What stands against running this spec on that instance.
    pub fn check(&self, instance: &Summary, limits: &Limits) -> Faults {
        let mut faults = self.solver.check(&instance.rules).err().unwrap_or_default();
        if self.start_from.is_none() {
            faults.append(self.solver.check_without_start());
        }

        let needed = self.memory_mb(instance);
        let most = limits.job_memory_mb;
        if needed > most {
            let cause = format!("the job needs about {needed} MB of memory, above the limit of {most}");
            let way_out = if instance.memory_mb + self.bound_mb(instance) <= most {
                "use the algorithm auto"
            } else {
                "split the area"
            };
            let remedy = format!("{way_out}, or raise ARCROUTE_MAX_JOB_MEMORY_MB");
            let pointer = if self.instance.is_some() { "/instance" } else { "/instance_id" };
            faults.push(Fault::new("job_too_large", cause, remedy).at(pointer));
        }
        faults
    }

    /// Whether `check_wishes` has anything to check.
    pub fn depends_on_instance(&self) -> bool {
        self.solver.depends_on_instance()
    }

    /// The checks that need the whole instance and the plan to start from. They belong on a blocking thread.
    pub fn check_wishes(&self, service: &Service) -> Result<(), ApiError> {
        let instance = match &self.instance {
            Some(inline) => inline.load()?,
            None => service.load_instance(&self.instance_id)?,
        };

        let mut routes = None;
        if let Some(plan) = self.start_plan() {
            let plan = serde_json::from_str(plan).map_err(ApiError::internal)?;
            routes = Some(PartialRoute::from_plan(&plan).map_err(ApiError::internal)?);
        }
        self.solver.wishes(&instance, routes.as_deref()).map(drop).map_err(ApiError::invalid("invalid_job"))
    }

    /// As JSON.
    pub fn start_plan(&self) -> Option<&str> {
        self.start_from.as_ref()?.plan.as_deref()
    }

    fn memory_mb(&self, instance: &Summary) -> u64 {
        instance.memory_mb_for(self.solver.algorithm) + self.bound_mb(instance)
    }

    fn bound_mb(&self, instance: &Summary) -> u64 {
        if self.solver.bound { Memory::of_bound(instance.streets).div_ceil(1 << 20) } else { 0 }
    }

    pub fn into_job(mut self, instance: &Summary, idempotency: Option<(String, String)>) -> NewJob {
        self.solver.objective = Some(self.solver.objective_for(&instance.rules));

        NewJob {
            spec: serde_json::json!(self),
            memory_mb: self.memory_mb(instance),
            instance_id: self.instance_id,
            instance: self.instance,
            start_from: self.start_from.and_then(|start| start.plan),
            priority: self.priority.into(),
            threads: self.solver.threads,
            idempotency,
        }
    }
}

fn require_one_instance(root: &Field<'_>) {
    let code = match (root.get("instance"), root.get("instance_id")) {
        (Some(_), Some(_)) => "conflicting_fields",
        (None, None) => "missing_field",
        _ => return,
    };
    let cause = "a job needs exactly one of instance_id and instance";
    root.fault(code, cause, "give the id that the upload returned");
}

/// Text that is no id is kept, as one that nothing has.
fn stored_id(field: &Field<'_>) -> Option<String> {
    Some(extract::id(field.text()?).unwrap_or_else(|| "unknown".into()))
}

fn webhook_url(field: &Field<'_>, service: &Service, tenant: &str) -> Option<String> {
    match service.webhooks.check(tenant, field.text()?) {
        Ok(url) => Some(url.into()),
        Err(fault) => {
            field.fault(&fault.code, fault.cause, fault.remedy);
            None
        }
    }
}

fn start_from(field: &Field<'_>) -> Option<StartFrom> {
    field.object(StartFrom::FIELDS)?;

    match (field.get("job_id"), field.get("plan")) {
        (Some(id), None) => Some(StartFrom { job_id: Some(stored_id(&id)?), plan: None }),
        (None, Some(plan)) => PartialRoute::read_plan(&plan)
            .map(|_| StartFrom { job_id: None, plan: Some(plan.value().to_string()) }),
        _ => {
            let cause = "start_from needs exactly one of job_id and plan";
            field.fault("conflicting_fields", cause, "give one of them");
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use serde_json::json;
    use utoipa::PartialSchema;

    use super::*;

    /// The fields of a schema and of its inline parts.
    fn described<T: PartialSchema>() -> BTreeSet<String> {
        let schema = json!(T::schema());
        let parts = schema["allOf"].as_array().into_iter().flatten().chain([&schema]);
        parts.filter_map(|part| part["properties"].as_object()).flat_map(|map| map.keys().cloned()).collect()
    }

    fn accepted(names: &[&str]) -> BTreeSet<String> {
        names.iter().map(|&name| name.into()).collect()
    }

    #[test]
    fn the_fields_that_are_accepted_are_those_of_the_schema() {
        assert_eq!(accepted(&JobSpec::field_names()), &described::<JobSpec>() | &described::<Spec>());
        assert_eq!(accepted(StartFrom::FIELDS), described::<StartFrom>());
    }
}
