//! Opens the database and brings its tables up to date.

use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::{AnyPool, AssertSqlSafe, Executor};

use super::connection::{IDLE_IN_TRANSACTION, within};
use super::readiness::is_timeout;
use super::{Error, Result, Store};

static POSTGRES: Migrator = sqlx::migrate!("migrations/postgres");
static SQLITE: Migrator = sqlx::migrate!("migrations/sqlite");

const SQLITE_SESSION: &str =
    "PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL";
/// Short, so that requests get a quick 503 while the database is away.
const CONNECTION_WAIT: Duration = Duration::from_secs(2);
/// How long start-up waits for a database that is still starting.
const START_PATIENCE: Duration = Duration::from_secs(30);
/// Far more than any migration takes. It only keeps a silent database from holding start-up for ever.
const MIGRATION_TIME: Duration = Duration::from_secs(300);

/// How a process uses its database.
#[derive(Clone, Copy)]
pub struct Settings {
    /// The size of the pool. On Postgres, one more connection listens for wake-ups.
    pub connections: u32,
    /// How long a call may take, besides the time for any large instance or plan that it moves.
    pub timeout: Duration,
}

impl Settings {
    pub const DEFAULT: Self = Self { connections: 10, timeout: Duration::from_secs(10) };
}

impl Store {
    /// `url` starts with `postgres://` or `sqlite:`.
    pub async fn open(url: &str, settings: Settings) -> Result<Self> {
        let is_postgres = url.starts_with("postgres://") || url.starts_with("postgresql://");
        let url = match url {
            _ if is_postgres => url.to_owned(),
            _ if !url.starts_with("sqlite:") => {
                return Err(Error::Configuration("use a postgres:// or sqlite:// URL".into()));
            }
            _ if url.contains(":memory:") => return Err(no_file()),
            _ if url.contains("mode=") => url.to_owned(),
            _ => format!("{url}{}mode=rwc", if url.contains('?') { '&' } else { '?' }),
        };

        sqlx::any::install_default_drivers();
        let session = if is_postgres { postgres_session(settings.timeout) } else { SQLITE_SESSION.into() };
        let pool = AnyPoolOptions::new()
            .max_connections(settings.connections)
            .min_connections(1)
            .acquire_timeout(CONNECTION_WAIT)
            .after_connect(move |connection, _| {
                let session = AssertSqlSafe(session.clone());
                Box::pin(async move { connection.execute(session).await.map(drop) })
            })
            .connect_lazy(&url)?;

        within(MIGRATION_TIME, migrate(&pool, is_postgres)).await?;
        if !is_postgres {
            require_file(&pool).await?;
        }

        let store = Self {
            pool,
            is_postgres,
            timeout: settings.timeout,
            is_for_worker: false,
            troubles: Default::default(),
            wakers: Default::default(),
        };
        if is_postgres {
            tokio::spawn(store.clone().listen(url));
        }
        Ok(store)
    }
}

/// Postgres does not notice that a client has given up waiting for a lock. Without its own limit, each
/// retry would leave one more session behind.
fn postgres_session(timeout: Duration) -> String {
    let idle_ms = IDLE_IN_TRANSACTION.as_millis();
    let lock_ms = timeout.as_millis();
    format!(
        "SET idle_in_transaction_session_timeout = {idle_ms}; SET lock_timeout = {lock_ms};
         SET client_min_messages = warning"
    )
}

/// A database in memory, or a temporary one, goes with its connection. There are many ways to spell
/// those, so SQLite is asked.
async fn require_file(pool: &AnyPool) -> Result<()> {
    let query = sqlx::query_scalar("SELECT file FROM pragma_database_list WHERE name = 'main'");
    let file: String = query.fetch_one(pool).await?;

    if file.is_empty() { Err(no_file()) } else { Ok(()) }
}

fn no_file() -> Error {
    let message = "an SQLite database without a file cannot be shared between connections; \
                   name a file, as in sqlite://arcroute.db";
    Error::Configuration(message.into())
}

/// Postgres makes processes that start together take turns. On SQLite the loser's transaction fails, and
/// its next try finds the work done.
async fn migrate(pool: &AnyPool, is_postgres: bool) -> Result<()> {
    let started = std::time::Instant::now();
    let mut races_left = 20;
    loop {
        let Err(error) = if is_postgres { &POSTGRES } else { &SQLITE }.run(pool).await else { return Ok(()) };
        match &error {
            MigrateError::Execute(Error::PoolTimedOut | Error::Io(_))
                if started.elapsed() < START_PATIENCE =>
            {
                tracing::warn!(%error, "waiting for the database");
            }
            MigrateError::Execute(cause) if is_timeout(cause) => {
                tracing::warn!(%error, "waiting for another process's migration");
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
