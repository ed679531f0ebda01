//! Webhooks that are still to be delivered.

use std::time::Duration;

use serde_json::json;
use sqlx::{AnyConnection, FromRow};

use super::{Job, Result, Store};

#[derive(FromRow)]
pub struct Delivery {
    pub job_id: String,
    pub tenant: String,
    pub url: String,
    pub payload: String,
    /// This one included.
    #[sqlx(try_from = "i64")]
    pub tries: usize,
}

/// In the transaction that ends the job, so that neither happens without the other.
pub(super) async fn add(connection: &mut AnyConnection, job: &Job) -> Result<()> {
    let Some(url) = job.spec["webhook_url"].as_str() else { return Ok(()) };
    let payload =
        json!({"type": format!("job.{}", job.status.name()), "timestamp": job.finished_at, "data": job});
    let query = "INSERT INTO webhooks (job_id, tenant, url, payload, due_at) SELECT id, tenant, $2, $3, finished_at FROM jobs WHERE id = $1";
    sqlx::query(query).bind(&job.id).bind(url).bind(payload.to_string()).execute(connection).await.map(drop)
}

impl Store {
    /// Takes a delivery that is due. Unless it is settled, it is due again after `hold`.
    pub async fn take_delivery(&self, hold: Duration) -> Result<Option<Delivery>> {
        loop {
            let query = "SELECT job_id, tenant, url, payload, tries FROM webhooks WHERE due_at <= (SELECT now FROM clock) ORDER BY due_at LIMIT 1";
            let query = sqlx::query_as::<_, Delivery>(query);
            let due = self.call(async { query.fetch_optional(&mut *self.connection().await?).await }).await?;
            let Some(due) = due else { return Ok(None) };

            // Of the processes that saw this row, only one finds its count unchanged.
            let query = "UPDATE webhooks SET tries = tries + 1, due_at = (SELECT now FROM clock) + $3 WHERE job_id = $1 AND tries = $2";
            let query =
                sqlx::query(query).bind(&due.job_id).bind(due.tries as i64).bind(hold.as_millis() as i64);
            if self.execute(query).await? > 0 {
                return Ok(Some(Delivery { tries: due.tries + 1, ..due }));
            }
        }
    }

    /// Tries again after `retry`, or with `None` never.
    pub async fn settle_delivery(&self, job_id: &str, retry: Option<Duration>) -> Result<()> {
        let query = match retry {
            None => sqlx::query("DELETE FROM webhooks WHERE job_id = $1").bind(job_id),
            Some(wait) => {
                sqlx::query("UPDATE webhooks SET due_at = (SELECT now FROM clock) + $2 WHERE job_id = $1")
                    .bind(job_id)
                    .bind(wait.as_millis() as i64)
            }
        };
        self.execute(query).await.map(drop)
    }
}
