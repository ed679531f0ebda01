//! Calls to the database, which end in time whether or not it answers, and the connections that they use.

use std::io;
use std::ops::{Deref, DerefMut};
use std::time::Duration;

use sqlx::any::AnyArguments;
use sqlx::pool::PoolConnection;
use sqlx::query::{Query, QueryScalar};
use sqlx::{Any, AnyConnection, AssertSqlSafe, Executor};
use tokio::time::timeout;

use super::{Error, Result, Store};

/// A process that is paused inside a transaction loses its locks after this long.
pub(super) const IDLE_IN_TRANSACTION: Duration = Duration::from_secs(5);
/// The slowest link that a large instance or plan must get through, in bytes a second: 1 Mbit/s.
const SLOWEST_LINK: f64 = 125_000.0;
/// A connection that takes longer than this to become idle again is closed.
const RETURN_TIME: Duration = Duration::from_secs(2);

/// A connection from the pool. Dropping it rolls back any transaction that is open.
pub(super) struct Connection {
    /// Present until the drop.
    pooled: Option<PoolConnection<Any>>,
    in_transaction: bool,
}

impl Store {
    /// Runs queries that send and receive little. Every use of the database is inside a call.
    pub(super) async fn call<T>(&self, queries: impl Future<Output = Result<T>>) -> Result<T> {
        self.transfer(0, queries).await
    }

    /// A call that sends or receives about `bytes`, and gets the time that those may take.
    pub(super) async fn transfer<T>(
        &self,
        bytes: usize,
        queries: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let limit = self.timeout + transfer_time(bytes);

        // SQLite has no link to lose, and limits its own wait for the write lock.
        let result = if self.is_postgres { within(limit, queries).await } else { queries.await };

        if let Err(error) = &result {
            self.note_failure(error, bytes);
        }
        result
    }

    /// A call of one small statement. Returns the number of rows that it changed.
    pub(super) async fn execute(&self, query: Query<'_, Any, AnyArguments>) -> Result<u64> {
        let outcome = self.call(async { query.execute(&mut *self.connection().await?).await }).await?;
        Ok(outcome.rows_affected())
    }

    /// Runs a query that counts the bytes that a later one will receive.
    pub(super) async fn size(&self, query: QueryScalar<'_, Any, i64, AnyArguments>) -> Result<usize> {
        let bytes = self.call(async { query.fetch_optional(&mut *self.connection().await?).await }).await?;
        Ok(bytes.unwrap_or(0) as usize)
    }

    pub(super) async fn connection(&self) -> Result<Connection> {
        Ok(Connection { pooled: Some(self.pool.acquire().await?), in_transaction: false })
    }

    pub(super) async fn begin(&self) -> Result<Connection> {
        self.begin_sending(0).await
    }

    /// Begins a transaction that will send about `bytes`.
    pub(super) async fn begin_sending(&self, bytes: usize) -> Result<Connection> {
        let statement = if self.is_postgres {
            // Postgres counts a session as idle until the whole of a statement has arrived.
            let idle_ms = (IDLE_IN_TRANSACTION + transfer_time(bytes)).as_millis();
            format!("BEGIN; SET LOCAL idle_in_transaction_session_timeout = {idle_ms}")
        } else {
            // The write lock is taken at once, since a reader that turns writer fails instead of waiting.
            "BEGIN IMMEDIATE".to_owned()
        };

        let mut connection = self.connection().await?;
        connection.in_transaction = true;
        connection.execute(AssertSqlSafe(statement)).await?;
        Ok(connection)
    }
}

impl Connection {
    pub(super) async fn commit(mut self) -> Result<()> {
        self.execute("COMMIT").await?;
        self.in_transaction = false;
        Ok(())
    }
}

impl Deref for Connection {
    type Target = AnyConnection;

    fn deref(&self) -> &AnyConnection {
        self.pooled.as_deref().unwrap_or_else(|| unreachable!("only the drop takes the connection"))
    }
}

impl DerefMut for Connection {
    fn deref_mut(&mut self) -> &mut AnyConnection {
        self.pooled.as_deref_mut().unwrap_or_else(|| unreachable!("only the drop takes the connection"))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if let Some(pooled) = self.pooled.take() {
            tokio::spawn(give_back(pooled, self.in_transaction));
        }
    }
}

/// Left to itself, sqlx waits without limit for a dropped connection to answer, and silent ones would
/// fill the pool.
async fn give_back(mut pooled: PoolConnection<Any>, in_transaction: bool) {
    if in_transaction && within(RETURN_TIME, pooled.execute("ROLLBACK")).await.is_err() {
        drop(pooled.detach());
        return;
    }

    // Giving this up closes the connection and frees its place.
    let _ = timeout(RETURN_TIME, pooled.return_to_pool()).await;
}

/// Fails with `TimedOut` if the queries take longer than `limit`.
pub(super) async fn within<T>(limit: Duration, queries: impl Future<Output = Result<T>>) -> Result<T> {
    timeout(limit, queries).await.unwrap_or_else(|_| {
        let cause = format!("no answer within {} s", limit.as_secs());
        Err(Error::Io(io::Error::new(io::ErrorKind::TimedOut, cause)))
    })
}

fn transfer_time(bytes: usize) -> Duration {
    Duration::from_secs_f64(bytes as f64 / SLOWEST_LINK)
}
