//! A database of one test's own, which the test may also reach behind the server's back.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use sqlx::{AnyConnection, AssertSqlSafe, Connection};
use tempfile::TempDir;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Backend {
    Sqlite,
    Postgres,
}

/// Removed with its last clone.
#[derive(Clone)]
pub struct Database(Arc<Owned>);

struct Owned {
    url: String,
    directory: TempDir,
    /// The admin URL and the name of a PostgreSQL database that was made for the test.
    created: Option<(String, String)>,
}

impl Database {
    pub async fn new(backend: Backend) -> Self {
        let directory = tempfile::tempdir().unwrap();
        if backend == Backend::Sqlite {
            let url = format!("sqlite://{}", directory.path().join("test.db").display());
            return Self(Arc::new(Owned { url, directory, created: None }));
        }
        let admin = std::env::var("SADDLEPOINT_TEST_POSTGRES").expect("SADDLEPOINT_TEST_POSTGRES is not set");
        let name = format!("saddlepoint_test_{}", uuid::Uuid::now_v7().simple());
        execute(&admin, &format!("CREATE DATABASE {name}")).await;
        let mut url = url::Url::parse(&admin).unwrap();
        url.set_path(&name);
        Self(Arc::new(Owned { url: url.into(), directory, created: Some((admin, name)) }))
    }

    /// A database that the test looks after itself.
    pub fn at(url: &str) -> Self {
        Self(Arc::new(Owned { url: url.to_owned(), directory: tempfile::tempdir().unwrap(), created: None }))
    }

    pub fn url(&self) -> &str {
        &self.0.url
    }

    /// Room for the test's other files.
    pub fn directory(&self) -> &Path {
        self.0.directory.path()
    }

    pub fn file(&self) -> PathBuf {
        self.url().strip_prefix("sqlite://").expect("only SQLite has a file").into()
    }

    pub async fn connect(&self) -> AnyConnection {
        connect(self.url()).await
    }

    pub async fn execute(&self, statements: &str) {
        execute(self.url(), statements).await;
    }

    /// The one whole number that a query gives.
    pub async fn number(&self, query: &str) -> i64 {
        let mut connection = self.connect().await;
        let number = sqlx::query_scalar(AssertSqlSafe(query)).fetch_one(&mut connection).await.unwrap();
        connection.close().await.unwrap();
        number
    }

    /// The rows of these tables together.
    pub async fn rows(&self, tables: &[&str]) -> i64 {
        let counts: Vec<String> = tables.iter().map(|table| format!("(SELECT COUNT(*) FROM {table})")).collect();
        self.number(&format!("SELECT {}", counts.join(" + "))).await
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        let Some((admin, name)) = self.created.take() else { return };
        // The test's own runtime cannot be blocked on from inside it.
        let dropping = std::thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
            runtime.block_on(execute(&admin, &format!("DROP DATABASE {name} WITH (FORCE)")));
        });
        let _ = dropping.join();
    }
}

async fn connect(url: &str) -> AnyConnection {
    sqlx::any::install_default_drivers();
    AnyConnection::connect(url).await.unwrap()
}

async fn execute(url: &str, statements: &str) {
    let mut connection = connect(url).await;
    sqlx::raw_sql(AssertSqlSafe(statements)).execute(&mut connection).await.unwrap();
    connection.close().await.unwrap();
}

/// Makes two tests of each `async fn name(Backend)`: `name::sqlite` and `name::postgres`.
macro_rules! on_both_databases {
    ($($name:ident),* $(,)?) => {$(
        mod $name {
            #[tokio::test]
            async fn sqlite() {
                super::$name(super::Backend::Sqlite).await;
            }

            #[tokio::test]
            #[ignore = "needs PostgreSQL: set SADDLEPOINT_TEST_POSTGRES to a URL that may create databases"]
            async fn postgres() {
                super::$name(super::Backend::Postgres).await;
            }
        }
    )*};
}
pub(crate) use on_both_databases;
