//! Uploaded networks.

use serde::{Deserialize, Serialize};
use sqlx::{AnyConnection, FromRow};
use utoipa::ToSchema;

use super::uploads::Origin;
use super::{Error, Result, Store, from_json, new_id, off_thread, timestamp, to_json};
use crate::formats::Reading;
use crate::model::{Instance, Roads};
use crate::solver::{Algorithm, Memory, Rule};

/// What is known of an instance without loading it.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Summary {
    pub name: Option<String>,
    pub nodes: usize,
    pub streets: usize,
    /// The streets that need service.
    pub tasks: usize,
    /// The rules that an algorithm must support to solve it.
    pub rules: Vec<Rule>,
    /// An estimate of the memory that a job takes with `auto` or `anneal`.
    pub memory_mb: u64,
    /// The same for the other algorithms, which keep a table of all distances.
    pub table_memory_mb: u64,
    pub warnings: Vec<String>,
}

impl Summary {
    pub fn memory_mb_for(&self, algorithm: &Algorithm) -> u64 {
        if algorithm.scales() { self.memory_mb } else { self.table_memory_mb }
    }
}

/// A stored instance.
#[derive(Debug, Serialize, ToSchema)]
pub struct InstanceRecord {
    pub id: String,
    #[serde(flatten)]
    pub summary: Summary,
    #[schema(format = DateTime)]
    pub created_at: String,
}

/// The columns of the table `instances` that make a record.
#[derive(FromRow)]
struct InstanceRow {
    id: String,
    summary: String,
    created_at: i64,
}

pub struct NewInstance {
    pub id: String,
    pub summary: Summary,
    body: String,
    /// What to keep of its upload.
    pub origin: Option<Origin>,
}

impl NewInstance {
    /// The instance as a worker will get it.
    pub fn load(&self) -> Result<Instance> {
        Instance::from_stored(&self.body).map_err(|faults| Error::Decode(faults.into()))
    }

    /// Takes a while for a large instance, so it belongs on a blocking thread.
    pub fn new(Reading { instance, warnings }: Reading) -> Result<Self> {
        let memory = Memory::estimate(&instance);
        let summary = Summary {
            name: instance.name.clone(),
            nodes: Roads::new(&instance).node_count(),
            streets: instance.streets.len(),
            tasks: instance.task_count(),
            rules: Rule::used_by(&instance),
            memory_mb: memory.scaling.div_ceil(1 << 20),
            table_memory_mb: memory.tabulated.div_ceil(1 << 20),
            warnings,
        };
        Ok(Self { id: new_id(), summary, body: to_json(&instance)?, origin: None })
    }

    pub(super) fn bytes(&self) -> usize {
        self.body.len() + self.origin.as_ref().map_or(0, Origin::bytes)
    }

    pub(super) async fn insert(
        self,
        connection: &mut AnyConnection,
        tenant: &str,
        transient: bool,
    ) -> Result<InstanceRecord> {
        let query = "INSERT INTO instances (id, tenant, summary, body, transient, created_at)
                     VALUES ($1, $2, $3, $4, $5, (SELECT now FROM clock)) RETURNING id, summary, created_at";
        let query =
            sqlx::query_as(query).bind(self.id).bind(tenant).bind(to_json(&self.summary)?).bind(self.body);
        let record = record(query.bind(i64::from(transient)).fetch_one(&mut *connection).await?)?;

        if let Some(origin) = self.origin {
            origin.insert(connection, &record.id).await?;
        }
        Ok(record)
    }
}

impl Store {
    pub async fn add_instance(&self, tenant: &str, instance: NewInstance) -> Result<InstanceRecord> {
        let bytes = instance.bytes();

        self.transfer(bytes, async {
            let mut transaction = self.begin_sending(bytes).await?;
            let record = instance.insert(&mut transaction, tenant, false).await?;
            transaction.commit().await.map(|()| record)
        })
        .await
    }

    pub async fn instance(&self, tenant: &str, id: &str) -> Result<Option<InstanceRecord>> {
        let query =
            "SELECT id, summary, created_at FROM instances WHERE id = $1 AND tenant = $2 AND deleted = 0";
        let query = sqlx::query_as(query).bind(id).bind(tenant);
        let row = self.call(async { query.fetch_optional(&mut *self.connection().await?).await }).await?;
        row.map(record).transpose()
    }

    /// The newest first, from those older than the id `before`.
    pub async fn instances(&self, tenant: &str, before: &str, limit: usize) -> Result<Vec<InstanceRecord>> {
        let query =
            "SELECT id, summary, created_at FROM instances WHERE tenant = $1 AND id < $2 AND deleted = 0
                     ORDER BY id DESC LIMIT $3";
        let query = sqlx::query_as(query).bind(tenant).bind(before).bind(limit as i64);
        let rows = self.call(async { query.fetch_all(&mut *self.connection().await?).await }).await?;
        rows.into_iter().map(record).collect()
    }

    /// The instance itself, even if it is deleted. The caller checks whose it is.
    pub async fn load_instance(&self, id: &str) -> Result<Instance> {
        let size = "SELECT CAST(octet_length(body) AS BIGINT) FROM instances WHERE id = $1";
        let bytes = self.size(sqlx::query_scalar(size).bind(id)).await?;

        let query = sqlx::query_scalar("SELECT body FROM instances WHERE id = $1").bind(id);
        let body: String =
            self.transfer(bytes, async { query.fetch_one(&mut *self.connection().await?).await }).await?;

        off_thread(move || Instance::from_stored(&body).map_err(|faults| Error::Decode(faults.into()))).await
    }

    /// Hides the instance. Its jobs carry on, and its data goes with the last of them.
    pub async fn delete_instance(&self, tenant: &str, id: &str) -> Result<bool> {
        let query =
            "UPDATE instances SET deleted = 1, transient = 1 WHERE id = $1 AND tenant = $2 AND deleted = 0";
        Ok(self.execute(sqlx::query(query).bind(id).bind(tenant)).await? > 0)
    }

    pub async fn purge_instances(&self) -> Result<()> {
        let query = "DELETE FROM instances WHERE transient = 1 AND NOT EXISTS (SELECT 1 FROM jobs WHERE instance_id = instances.id)";
        self.execute(sqlx::query(query)).await?;
        self.purge_uploads().await
    }
}

fn record(row: InstanceRow) -> Result<InstanceRecord> {
    Ok(InstanceRecord {
        id: row.id,
        summary: from_json(&row.summary)?,
        created_at: timestamp(row.created_at),
    })
}
