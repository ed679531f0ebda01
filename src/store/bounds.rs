//! A job's lower bound and its certificate.

use sqlx::AnyConnection;

use super::{Result, Store, from_json, to_json};
use crate::model::{Bound, Certificate};

/// A certificate as JSON.
pub(super) struct CertificateText {
    pub bound: Bound,
    pub body: String,
}

impl CertificateText {
    pub fn of(certificate: &Certificate) -> Result<Self> {
        Ok(Self { bound: certificate.bound(), body: to_json(certificate)? })
    }

    /// Stores it, unless a bound that is as high is stored already. Tells whether it did.
    pub async fn write(&self, connection: &mut AnyConnection, job: &str) -> Result<bool> {
        let query = "INSERT INTO bounds (job_id, lower_bound, summary, certificate) VALUES ($1, $2, $3, $4)
                     ON CONFLICT (job_id) DO UPDATE
                     SET lower_bound = excluded.lower_bound, summary = excluded.summary, certificate = excluded.certificate
                     WHERE bounds.lower_bound < excluded.lower_bound";
        let query = sqlx::query(query).bind(job).bind(self.bound.lower_bound.to_f64());

        let written = query.bind(to_json(&self.bound)?).bind(&self.body).execute(connection).await?;
        Ok(written.rows_affected() > 0)
    }
}

impl Store {
    pub async fn bound(&self, job: &str) -> Result<Option<Bound>> {
        self.call(async { bound(&mut *self.connection().await?, job).await }).await
    }

    /// The JSON of a job's certificate.
    pub async fn certificate(&self, job: &str) -> Result<Option<String>> {
        let size = "SELECT CAST(octet_length(certificate) AS BIGINT) FROM bounds WHERE job_id = $1";
        let bytes = self.size(sqlx::query_scalar(size).bind(job)).await?;

        let query = sqlx::query_scalar("SELECT certificate FROM bounds WHERE job_id = $1").bind(job);
        self.transfer(bytes, async { query.fetch_optional(&mut *self.connection().await?).await }).await
    }
}

pub(super) async fn bound(connection: &mut AnyConnection, job: &str) -> Result<Option<Bound>> {
    let query = sqlx::query_scalar::<_, String>("SELECT summary FROM bounds WHERE job_id = $1").bind(job);
    query.fetch_optional(connection).await?.as_deref().map(from_json).transpose()
}
