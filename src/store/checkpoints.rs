//! A running job's progress: its plans, its trace and its heartbeat.

use std::time::Duration;

use serde_json::json;
use sqlx::AnyConnection;

use super::bounds::{CertificateText, bound};
use super::events::{append, publish, stage, supersede};
use super::{Lease, Result, Store, Topic, Trace, from_json, off_thread, to_json};
use crate::model::{Figures, PartialRoute, Plan};
use crate::solver::{Objective, Run, Sample};

/// One write, ready to be sent, and to be sent again if the answer is lost.
pub struct Checkpoint {
    /// Rises with each write of an attempt.
    number: i64,
    effort: Effort,
    is_front: bool,
    has_bound: bool,
    /// Whether the new plans replace all earlier ones, and not only those that they beat.
    replaces_all: bool,
    plans: Vec<PlanText>,
    trace: Option<String>,
    /// The best plan without its drives, if it is new.
    best: Option<PlanText>,
    /// Those of the best plan, new or not.
    figures: Option<Figures>,
    /// The proof of a higher lower bound.
    certificate: Option<CertificateText>,
}

/// A plan as JSON.
struct PlanText {
    figures: Figures,
    body: String,
}

impl PlanText {
    fn of(plan: &Plan) -> Result<Self> {
        Ok(Self { figures: plan.figures(), body: to_json(plan)? })
    }
}

/// How much of its budget a job has used.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    elapsed: Duration,
    iterations: u64,
}

impl Effort {
    pub fn of(run: &Run) -> Self {
        Self { elapsed: run.elapsed(), iterations: run.iterations() }
    }
}

/// Whether a worker should go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Held,
    CancelRequested,
    /// The job was deleted or given to another worker.
    Lost,
}

impl Checkpoint {
    /// Takes a while for a large plan, so it belongs on a blocking thread.
    pub fn new(number: i64, run: &Run, sample: Sample) -> Result<Self> {
        let is_front = run.objective() == Objective::CostAndMakespan;
        let mut checkpoint = Self {
            number,
            effort: Effort::of(run),
            is_front,
            has_bound: run.bound().is_some(),
            replaces_all: sample.replaces_all || !is_front,
            plans: sample.plans.iter().map(|plan| PlanText::of(plan)).collect::<Result<_>>()?,
            trace: None,
            best: None,
            figures: run.plans().first().map(|best| best.figures()),
            certificate: sample.certificate.as_deref().map(CertificateText::of).transpose()?,
        };

        if !sample.points.is_empty() {
            checkpoint.trace = Some(to_json(&Trace { points: sample.points })?);
        }
        if let Some(best) = run.plans().first()
            && sample.plans.iter().any(|new| new.figures() == best.figures())
        {
            let mut best = best.services_only();
            if let Some(bound) = run.bound() {
                bound.mark(&mut best);
            }
            checkpoint.best = Some(PlanText::of(&best)?);
        }
        Ok(checkpoint)
    }

    pub fn has_news(&self) -> bool {
        !self.plans.is_empty() || self.certificate.is_some()
    }

    fn bytes(&self) -> usize {
        let plans: usize = self.plans.iter().chain(&self.best).map(|plan| plan.body.len()).sum();
        plans + self.certificate.as_ref().map_or(0, |certificate| certificate.body.len())
    }

    /// The large part, which leaves the job's row free for heartbeats and for a request to cancel.
    async fn write_plans(&self, connection: &mut AnyConnection, job: &str) -> Result<()> {
        if self.replaces_all && !self.plans.is_empty() {
            sqlx::query("DELETE FROM plans WHERE job_id = $1").bind(job).execute(&mut *connection).await?;
        }

        for plan in &self.plans {
            let cost = plan.figures.cost.to_f64();
            let makespan = plan.figures.makespan.to_f64();

            let beaten = sqlx::query("DELETE FROM plans WHERE job_id = $1 AND cost >= $2 AND makespan >= $3");
            beaten.bind(job).bind(cost).bind(makespan).execute(&mut *connection).await?;

            let query =
                "INSERT INTO plans (job_id, cost, makespan, figures, body) VALUES ($1, $2, $3, $4, $5)
                         ON CONFLICT DO NOTHING";
            let query = sqlx::query(query).bind(job).bind(cost).bind(makespan);
            query.bind(to_json(&plan.figures)?).bind(&plan.body).execute(&mut *connection).await?;
        }

        if let Some(best) = &self.best {
            stage(connection, job, "solution", &best.body).await?;
        }
        Ok(())
    }

    /// The small part, which locks the job's row.
    async fn announce(&self, connection: &mut AnyConnection, job: &str, has_risen: bool) -> Result<()> {
        if let Some(trace) = &self.trace {
            append(connection, job, "trace", trace.clone()).await?;
        }

        let bound = if self.has_bound { bound(connection, job).await? } else { None };
        let figures = self.figures.map(|best| best.with_bound(bound.as_ref().map(|bound| bound.lower_bound)));
        if let Some(figures) = &figures {
            let query = sqlx::query("UPDATE jobs SET best = $2 WHERE id = $1");
            query.bind(job).bind(to_json(figures)?).execute(&mut *connection).await?;
        }

        if self.best.is_some() {
            publish(connection, job).await?;
        }
        if has_risen {
            let mut event = json!(bound);
            event["gap"] = json!(figures.and_then(|figures| figures.gap));
            event["elapsed_s"] = json!(self.effort.elapsed.as_millis() as f64 / 1000.0);
            append(connection, job, "bound", event.to_string()).await?;
        }
        if self.is_front && !self.plans.is_empty() {
            let points = front(connection, job).await?;
            supersede(connection, job, "front", &json!({"points": points}).to_string()).await?;
        }
        Ok(())
    }
}

impl Store {
    /// Renews the lease and stores the checkpoint, or does neither.
    pub async fn save(&self, lease: &Lease, checkpoint: &Checkpoint) -> Result<Standing> {
        if !checkpoint.has_news() {
            return self.renew(lease, checkpoint.effort).await;
        }
        self.transfer(checkpoint.bytes(), self.write(lease, checkpoint)).await
    }

    async fn write(&self, lease: &Lease, checkpoint: &Checkpoint) -> Result<Standing> {
        let mut transaction = self.begin_sending(checkpoint.bytes()).await?;

        // This lock only keeps the job from being deleted, which could deadlock with the writes below.
        let lock = if self.is_postgres { " FOR KEY SHARE" } else { "" };
        let query =
            format!("SELECT id FROM jobs WHERE id = $1 AND attempt = $2 AND status = 'running'{lock}");
        let query = sqlx::query(sqlx::AssertSqlSafe(query)).bind(&lease.job).bind(lease.attempt);
        if query.fetch_optional(&mut *transaction).await?.is_none() {
            return Ok(Standing::Lost);
        }

        checkpoint.write_plans(&mut transaction, &lease.job).await?;
        let has_risen = match &checkpoint.certificate {
            Some(certificate) => certificate.write(&mut transaction, &lease.job).await?,
            None => false,
        };

        // The lease may have gone meanwhile. Returning early rolls the plans back.
        let standing = renew(&mut transaction, lease, checkpoint.effort).await?;
        if standing == Standing::Lost {
            return Ok(standing);
        }

        let query = sqlx::query("UPDATE jobs SET checkpoint = $2 WHERE id = $1 AND checkpoint < $2");
        let marked = query.bind(&lease.job).bind(checkpoint.number).execute(&mut *transaction).await?;
        let was_written_before = marked.rows_affected() == 0;
        if was_written_before {
            return Ok(standing);
        }

        checkpoint.announce(&mut transaction, &lease.job, has_risen).await?;
        self.commit(transaction, &[Topic::Events]).await?;
        Ok(standing)
    }

    /// Renews the lease, and stores the effort unless more is stored already.
    pub async fn renew(&self, lease: &Lease, effort: Effort) -> Result<Standing> {
        self.call(async {
            let mut transaction = self.begin().await?;
            let standing = renew(&mut transaction, lease, effort).await?;
            transaction.commit().await.map(|()| standing)
        })
        .await
    }

    /// Reads only.
    pub async fn standing(&self, lease: &Lease) -> Result<Standing> {
        let query = sqlx::query_scalar(
            "SELECT cancel_requested FROM jobs WHERE id = $1 AND attempt = $2 AND status = 'running'",
        );
        let query = query.bind(&lease.job).bind(lease.attempt);
        self.call(async { query.fetch_optional(&mut *self.connection().await?).await }).await.map(standing)
    }

    /// A job's plans' figures, cheapest first.
    pub async fn front(&self, job: &str) -> Result<Vec<Figures>> {
        self.call(async { front(&mut *self.connection().await?, job).await }).await
    }

    /// The JSON of the plan at that place in the front.
    pub async fn plan(&self, job: &str, point: usize) -> Result<Option<String>> {
        let size = "SELECT CAST(octet_length(body) AS BIGINT) FROM plans WHERE job_id = $1 ORDER BY cost LIMIT 1 OFFSET $2";
        let bytes = self.size(sqlx::query_scalar(size).bind(job).bind(point as i64)).await?;

        let query = "SELECT body FROM plans WHERE job_id = $1 ORDER BY cost LIMIT 1 OFFSET $2";
        let query = sqlx::query_scalar(query).bind(job).bind(point as i64);
        self.transfer(bytes, async { query.fetch_optional(&mut *self.connection().await?).await }).await
    }

    pub async fn start_from(&self, job: &str) -> Result<Option<Vec<PartialRoute>>> {
        let size = "SELECT CAST(octet_length(plan) AS BIGINT) FROM starts WHERE job_id = $1";
        let bytes = self.size(sqlx::query_scalar(size).bind(job)).await?;

        let query = sqlx::query_scalar::<_, String>("SELECT plan FROM starts WHERE job_id = $1").bind(job);
        let plan = self
            .transfer(bytes, async { query.fetch_optional(&mut *self.connection().await?).await })
            .await?;
        let Some(plan) = plan else { return Ok(None) };

        let parse = move || {
            PartialRoute::from_plan(&from_json(&plan)?).map_err(|faults| super::Error::Decode(faults.into()))
        };
        off_thread(parse).await.map(Some)
    }

    /// All of a job's plans, cheapest first.
    pub async fn plans(&self, job: &str) -> Result<Vec<Plan>> {
        let size = "SELECT COALESCE(sum(octet_length(body)), 0) FROM plans WHERE job_id = $1";
        let bytes = self.size(sqlx::query_scalar(size).bind(job)).await?;

        let query = sqlx::query_scalar("SELECT body FROM plans WHERE job_id = $1 ORDER BY cost").bind(job);
        let bodies: Vec<String> =
            self.transfer(bytes, async { query.fetch_all(&mut *self.connection().await?).await }).await?;

        off_thread(move || bodies.into_iter().map(|body| from_json(&body)).collect()).await
    }
}

async fn renew(connection: &mut AnyConnection, lease: &Lease, effort: Effort) -> Result<Standing> {
    // A checkpoint that was slow to write must not undo the heartbeats that overtook it.
    let query = "UPDATE jobs SET lease_until = (SELECT now FROM clock) + $3,
                                 elapsed_ms = CASE WHEN elapsed_ms > $4 THEN elapsed_ms ELSE $4 END,
                                 iterations = CASE WHEN iterations > $5 THEN iterations ELSE $5 END
                 WHERE id = $1 AND attempt = $2 AND status = 'running' RETURNING cancel_requested";
    let query =
        sqlx::query_scalar(query).bind(&lease.job).bind(lease.attempt).bind(lease.length.as_millis() as i64);
    let query = query.bind(effort.elapsed.as_millis() as i64).bind(effort.iterations as i64);
    query.fetch_optional(connection).await.map(standing)
}

async fn front(connection: &mut AnyConnection, job: &str) -> Result<Vec<Figures>> {
    let query = sqlx::query_scalar::<_, String>("SELECT figures FROM plans WHERE job_id = $1 ORDER BY cost")
        .bind(job);
    query.fetch_all(connection).await?.iter().map(|figures| from_json(figures)).collect()
}

fn standing(cancel_requested: Option<i64>) -> Standing {
    match cancel_requested {
        None => Standing::Lost,
        Some(0) => Standing::Held,
        Some(_) => Standing::CancelRequested,
    }
}
