//! A running job's progress: its plans, its trace and its heartbeat.

use std::time::Duration;

use serde_json::json;
use sqlx::AnyConnection;

use super::events::{append, supersede};
use super::{Lease, Result, Store, Topic, Trace, from_json, to_json};
use crate::model::{Figures, Plan, Sketch};
use crate::solver::{Objective, Run, Sample};

/// One write, ready to be sent, and to be sent again if the answer is lost.
pub struct Checkpoint {
    /// Rises with each write of an attempt.
    number: i64,
    elapsed: Duration,
    iterations: u64,
    is_front: bool,
    plans: Vec<(Figures, String)>,
    trace: Option<String>,
    /// The best plan's figures and services, if it is new.
    best: Option<(Figures, String)>,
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
        let best = run
            .plans()
            .into_iter()
            .next()
            .filter(|best| sample.plans.iter().any(|new| new.figures() == best.figures()));
        Ok(Self {
            number,
            elapsed: run.elapsed(),
            iterations: run.iterations(),
            is_front: run.objective() == Objective::CostAndMakespan,
            plans: sample
                .plans
                .iter()
                .map(|plan| Ok((plan.figures(), to_json(plan)?)))
                .collect::<Result<_>>()?,
            trace: (!sample.points.is_empty())
                .then(|| to_json(&Trace { points: sample.points }))
                .transpose()?,
            best: best
                .map(|best| to_json(&best.services_only()).map(|services| (best.figures(), services)))
                .transpose()?,
        })
    }

    pub fn has_news(&self) -> bool {
        !self.plans.is_empty()
    }

    async fn write_news(&self, connection: &mut AnyConnection, job: &str) -> Result<()> {
        for (figures, body) in &self.plans {
            let (cost, makespan) = (figures.cost.to_f64(), figures.makespan.to_f64());
            let query = sqlx::query(
                "DELETE FROM plans WHERE job_id = $1 AND ($2 = 0 OR cost >= $3 AND makespan >= $4)",
            );
            query
                .bind(job)
                .bind(i64::from(self.is_front))
                .bind(cost)
                .bind(makespan)
                .execute(&mut *connection)
                .await?;
            let query = sqlx::query(
                "INSERT INTO plans (job_id, cost, makespan, figures, body) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
            );
            query
                .bind(job)
                .bind(cost)
                .bind(makespan)
                .bind(to_json(figures)?)
                .bind(body)
                .execute(&mut *connection)
                .await?;
        }
        if let Some(trace) = &self.trace {
            append(connection, job, "trace", trace.clone()).await?;
        }
        if let Some((figures, services)) = &self.best {
            sqlx::query("UPDATE jobs SET best = $2 WHERE id = $1")
                .bind(job)
                .bind(to_json(figures)?)
                .execute(&mut *connection)
                .await?;
            supersede(connection, job, "solution", services.clone()).await?;
        }
        if self.is_front {
            let points = front(connection, job).await?;
            supersede(connection, job, "front", json!({"points": points}).to_string()).await?;
        }
        Ok(())
    }
}

impl Store {
    /// Renews the lease and stores the checkpoint, or does neither.
    pub async fn save(&self, lease: &Lease, checkpoint: &Checkpoint) -> Result<Standing> {
        let mut transaction = self.begin().await?;
        let query = "UPDATE jobs SET lease_until = (SELECT now FROM clock) + $3, elapsed_ms = $4, iterations = $5
                     WHERE id = $1 AND attempt = $2 AND status = 'running' RETURNING checkpoint, cancel_requested";
        let query = sqlx::query_as::<_, (i64, i64)>(query)
            .bind(&lease.job)
            .bind(lease.attempt)
            .bind(lease.length.as_millis() as i64);
        let query = query.bind(checkpoint.elapsed.as_millis() as i64).bind(checkpoint.iterations as i64);
        let Some((written, cancelled)) = query.fetch_optional(&mut *transaction).await? else {
            return Ok(Standing::Lost);
        };
        let is_news = checkpoint.has_news() && checkpoint.number > written;
        if is_news {
            let query = sqlx::query("UPDATE jobs SET checkpoint = $2 WHERE id = $1")
                .bind(&lease.job)
                .bind(checkpoint.number);
            query.execute(&mut *transaction).await?;
            checkpoint.write_news(&mut transaction, &lease.job).await?;
        }
        self.commit(transaction, if is_news { &[Topic::Events] } else { &[] }).await?;
        Ok(standing(Some(cancelled)))
    }

    /// Reads only.
    pub async fn standing(&self, lease: &Lease) -> Result<Standing> {
        let query = sqlx::query_scalar(
            "SELECT cancel_requested FROM jobs WHERE id = $1 AND attempt = $2 AND status = 'running'",
        );
        query.bind(&lease.job).bind(lease.attempt).fetch_optional(&self.pool).await.map(standing)
    }

    /// A job's plans' figures, cheapest first.
    pub async fn front(&self, job: &str) -> Result<Vec<Figures>> {
        front(&mut *self.pool.acquire().await?, job).await
    }

    /// The JSON of the plan at that place in the front.
    pub async fn plan(&self, job: &str, point: usize) -> Result<Option<String>> {
        let query =
            sqlx::query_scalar("SELECT body FROM plans WHERE job_id = $1 ORDER BY cost LIMIT 1 OFFSET $2");
        query.bind(job).bind(point as i64).fetch_optional(&self.pool).await
    }

    pub async fn start_from(&self, job: &str) -> Result<Option<Vec<Sketch>>> {
        let plan = sqlx::query_scalar::<_, String>("SELECT plan FROM starts WHERE job_id = $1")
            .bind(job)
            .fetch_optional(&self.pool)
            .await?;
        plan.map(|plan| {
            Sketch::from_plan(&from_json(&plan)?).map_err(|faults| super::Error::Decode(faults.into()))
        })
        .transpose()
    }

    /// All of a job's plans, cheapest first.
    pub async fn plans(&self, job: &str) -> Result<Vec<Plan>> {
        let query = sqlx::query_scalar::<_, String>("SELECT body FROM plans WHERE job_id = $1 ORDER BY cost")
            .bind(job);
        query.fetch_all(&self.pool).await?.iter().map(|body| from_json(body)).collect()
    }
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
