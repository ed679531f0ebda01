//! An empty database for one test: SQLite, or Postgres when `ARCROUTE_TEST_POSTGRES` is a server's URL
//! without a database, such as `postgres://arcroute@127.0.0.1:5432`.

use sqlx::{AssertSqlSafe, Connection, PgConnection};

pub struct Database {
    pub url: String,
    _folder: tempfile::TempDir,
}

impl Database {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let Ok(server) = std::env::var("ARCROUTE_TEST_POSTGRES") else {
            return Self { url: format!("sqlite://{}/test.db", folder.path().display()), _folder: folder };
        };
        let name = format!("test_{}", uuid::Uuid::new_v4().simple());
        let create = async {
            let mut connection = PgConnection::connect(&format!("{server}/postgres")).await.unwrap();
            sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}")))
                .execute(&mut connection)
                .await
                .unwrap();
        };
        // On a thread of its own, since the caller may or may not be inside a runtime.
        let runtime = || tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        std::thread::scope(|scope| scope.spawn(|| runtime().block_on(create)).join().unwrap());
        Self { url: format!("{server}/{name}"), _folder: folder }
    }
}
