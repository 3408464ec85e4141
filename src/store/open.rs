//! Finding, opening, migrating and copying the database.

use std::fmt::{self, Display};
use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::{AnyConnection, AnyPool, Connection};
use url::Url;

use super::database::Dialect;
use super::signals::Signals;
use super::{Shared, Store, StoreError, migrations};

/// How long a request waits for a connection before it is told that the database is busy.
const TIMEOUT: Duration = Duration::from_secs(8);
const SQLITE_READERS: u32 = 4;
/// Larger pages would make results quicker to write, but each small commit larger.
const SQLITE_FILE: &str = "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL";
/// The log is folded into the file in the background. A writer does it only if that falls 16 MiB behind.
const SQLITE_SESSION: &str =
    "PRAGMA wal_autocheckpoint = 2048; PRAGMA journal_size_limit = 33554432; PRAGMA temp_store = MEMORY";
/// A process that is paused inside a transaction must not keep its locks for longer than a lease.
const POSTGRES_SESSION: &str =
    "SET lock_timeout = '5s'; SET idle_in_transaction_session_timeout = '10s'; SET client_min_messages = warning";

/// Where the database is. Displaying it never shows a password.
#[derive(Clone)]
pub(crate) enum Location {
    Sqlite(PathBuf),
    Postgres(Url),
}

impl FromStr for Location {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.starts_with("postgres://") || text.starts_with("postgresql://") {
            let url = text.parse().map_err(|_| "the PostgreSQL URL is malformed; percent-encode its password")?;
            return Ok(Self::Postgres(url));
        }
        let path = match text.strip_prefix("sqlite://").or(text.strip_prefix("sqlite:")) {
            Some(rest) => rest.split_once('?').map_or(rest, |(path, _)| path),
            None if text.contains("://") || text.contains('=') => return Err("use sqlite://FILE or postgres://..."),
            None => text,
        };
        match path {
            "" | ":memory:" => Err("SQLite needs a file, as in sqlite://saddlepoint.db"),
            _ => std::path::absolute(path).map(Self::Sqlite).map_err(|_| "the working directory is gone"),
        }
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sqlite(path) => path.display().fmt(f),
            Self::Postgres(url) => {
                write!(f, "postgres://{}:{}{}", url.host_str().unwrap_or(""), url.port().unwrap_or(5432), url.path())
            }
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("it was written by a newer Saddlepoint (schema {found}; this one knows {known}), and is left untouched")]
    Newer { found: i64, known: i64 },
    #[error("it gave no answer within {} seconds", TIMEOUT.as_secs())]
    Silent,
    #[error(transparent)]
    File(#[from] std::io::Error),
    #[error(transparent)]
    Connection(#[from] sqlx::Error),
    #[error(transparent)]
    Migration(#[from] MigrateError),
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl Store {
    /// Opens the database, creating and migrating it if need be. `connections` applies to PostgreSQL.
    pub async fn open(location: &Location, connections: u32) -> Result<Self, OpenError> {
        sqlx::any::install_default_drivers();
        match location {
            Location::Sqlite(path) => Self::open_sqlite(path).await,
            Location::Postgres(url) => Self::open_postgres(url.as_str(), connections).await,
        }
    }

    async fn open_sqlite(path: &Path) -> Result<Self, OpenError> {
        // SQLite would open a read-only file without complaint, and fail at the first request.
        File::options().create(true).append(true).open(path)?;
        let presence = File::options().create(true).append(true).open(path.with_added_extension("lock"))?;
        let alone = match presence.try_lock() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => presence.lock_shared().map(|()| false)?,
            Err(TryLockError::Error(error)) => return Err(error.into()),
        };
        let url = sqlite_url(path)?;
        let mut connection = AnyConnection::connect(&url).await?;
        let migrated = migrate(&mut connection, &migrations::for_sqlite(), SQLITE_FILE).await;
        connection.close().await?;
        migrated?;

        let pool = |size| pool_options(size, SQLITE_SESSION).test_before_acquire(false).connect(&url);
        let readers = pool(SQLITE_READERS).await?;
        let writers = pool(1).await?;
        let store = Self::new(Dialect::Sqlite, readers, writers, Some(presence.try_clone()?));
        if alone {
            store.take_over().await?;
            presence.unlock()?;
            presence.lock_shared()?;
        }
        Ok(store)
    }

    async fn open_postgres(url: &str, connections: u32) -> Result<Self, OpenError> {
        let connecting = tokio::time::timeout(TIMEOUT, AnyConnection::connect(url));
        let mut connection = connecting.await.map_err(|_| OpenError::Silent)??;
        // The migrator takes a lock, so any number of nodes may start at once.
        migrate(&mut connection, &migrations::for_postgres(), "SET client_min_messages = warning").await?;
        connection.close().await?;
        let pool = pool_options(connections, POSTGRES_SESSION).connect(url).await?;
        Ok(Self::new(Dialect::Postgres, pool.clone(), pool, None))
    }

    fn new(dialect: Dialect, readers: AnyPool, writers: AnyPool, presence: Option<File>) -> Self {
        let signals = Signals::new();
        let settled_blobs = Default::default();
        Self(Arc::new(Shared { dialect, readers, writers, signals, settled_blobs, _presence: presence }))
    }

    /// With no other process on the file, whatever was in progress belongs to one that died.
    async fn take_over(&self) -> Result<(), StoreError> {
        let mut transaction = self.write_lightly().await?;
        self.sql("UPDATE jobs SET lease_until = 0 WHERE status = 'running'").execute(&mut *transaction).await?;
        self.sql("UPDATE blobs SET keep_until = 0 WHERE keep_until > 0").execute(&mut *transaction).await?;
        transaction.commit().await?;
        self.requeue_abandoned().await
    }
}

fn pool_options(size: u32, session: &'static str) -> AnyPoolOptions {
    AnyPoolOptions::new().max_connections(size).acquire_timeout(TIMEOUT).after_connect(move |connection, _| {
        Box::pin(async move { sqlx::raw_sql(session).execute(connection).await.map(drop) })
    })
}

fn sqlite_url(path: &Path) -> std::io::Result<String> {
    let url = Url::from_file_path(path).map_err(|()| std::io::Error::other("the path is not absolute"))?;
    Ok(format!("sqlite://{}", url.path()))
}

/// Runs `setup` and the migrations, unless the database is newer than they are.
async fn migrate(connection: &mut AnyConnection, migrations: &Migrator, setup: &'static str) -> Result<(), OpenError> {
    let known = migrations.iter().map(|migration| migration.version).max().unwrap_or(0);
    // An empty database has no such table. Any other failure comes up again in the migration.
    let newest = sqlx::query_scalar("SELECT MAX(version) FROM _sqlx_migrations").fetch_one(&mut *connection).await;
    if let Ok(Some(found)) = newest
        && found > known
    {
        return Err(OpenError::Newer { found, known });
    }
    sqlx::raw_sql(setup).execute(&mut *connection).await?;
    Ok(migrations.run_direct(None, connection, false).await?)
}

/// Writes a consistent copy of a SQLite database, which may be in use, to a new file.
pub(crate) async fn back_up(source: &Path, copy: &Path) -> Result<(), OpenError> {
    sqlx::any::install_default_drivers();
    let mut connection = AnyConnection::connect(&sqlite_url(source)?).await?;
    // The copy gets its name only once it is whole.
    let partial = tempfile::NamedTempFile::new_in(std::path::absolute(copy)?.parent().unwrap_or(Path::new("/")))?;
    sqlx::query("VACUUM INTO $1").bind(&*partial.path().to_string_lossy()).execute(&mut connection).await?;
    connection.close().await?;
    partial.as_file().sync_all()?;
    partial.persist_noclobber(copy).map_err(|failure| failure.error)?;
    Ok(())
}
