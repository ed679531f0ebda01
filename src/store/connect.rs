//! Opens the database and brings its tables up to date.

use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::{AnyPool, Executor};

use super::{Error, Result, Store};

static POSTGRES: Migrator = sqlx::migrate!("migrations/postgres");
static SQLITE: Migrator = sqlx::migrate!("migrations/sqlite");

/// A process that is paused inside a transaction must not keep its locks.
const POSTGRES_SESSION: &str =
    "SET idle_in_transaction_session_timeout = '5s'; SET client_min_messages = warning";
const SQLITE_SESSION: &str =
    "PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL";
const CONNECTIONS: u32 = 10;
/// Short, so that requests get a quick 503 while the database is away.
const CONNECTION_WAIT: Duration = Duration::from_secs(2);
/// How long start-up waits for a database that is still starting, or for another process's migration.
const START_PATIENCE: Duration = Duration::from_secs(30);

impl Store {
    /// `url` starts with `postgres://` or `sqlite:`.
    pub async fn open(url: &str) -> Result<Self> {
        let is_postgres = url.starts_with("postgres://") || url.starts_with("postgresql://");
        let url = match url {
            _ if is_postgres => url.to_owned(),
            _ if !url.starts_with("sqlite:") => {
                return Err(Error::Configuration("use a postgres:// or sqlite:// URL".into()));
            }
            _ if url.contains("mode=") => url.to_owned(),
            _ => format!("{url}{}mode=rwc", if url.contains('?') { '&' } else { '?' }),
        };
        sqlx::any::install_default_drivers();
        let session = if is_postgres { POSTGRES_SESSION } else { SQLITE_SESSION };
        let pool = AnyPoolOptions::new()
            .max_connections(CONNECTIONS)
            .min_connections(1)
            .acquire_timeout(CONNECTION_WAIT)
            .after_connect(move |connection, _| {
                Box::pin(async move { connection.execute(session).await.map(drop) })
            })
            .connect_lazy(&url)?;
        migrate(&pool, is_postgres).await?;
        let store = Self { pool, is_postgres, wakers: Default::default() };
        if is_postgres {
            tokio::spawn(store.clone().listen(url));
        }
        Ok(store)
    }
}

/// Postgres makes processes that start together take turns. On SQLite the loser's transaction fails, and
/// its next try finds the work done.
async fn migrate(pool: &AnyPool, is_postgres: bool) -> Result<()> {
    let (started, mut races_left) = (std::time::Instant::now(), 20);
    loop {
        let Err(error) = if is_postgres { &POSTGRES } else { &SQLITE }.run(pool).await else { return Ok(()) };
        match &error {
            MigrateError::Execute(Error::PoolTimedOut | Error::Io(_))
                if started.elapsed() < START_PATIENCE =>
            {
                tracing::warn!(%error, "waiting for the database");
            }
            MigrateError::Execute(_) | MigrateError::ExecuteMigration(..)
                if !is_postgres && races_left > 0 =>
            {
                races_left -= 1
            }
            MigrateError::VersionMissing(_) => {
                return Err(Error::Configuration(
                    "a newer arcroute has upgraded this database; run that version".into(),
                ));
            }
            _ => return Err(error.into()),
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}
