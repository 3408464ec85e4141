//! Opening, migrating and backing up the database.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::sync::Arc;

use sqlx::migrate::MigrateError;
use sqlx::{AnyConnection, Connection};
use url::Url;

use super::database::Dialect;
use super::pool::{Pool, within};
use super::postgres::{PostgresUrl, advice};
use super::signals::Signals;
use super::{Location, Shared, Store, StoreError, migrations};

const SQLITE_READERS: u32 = 4;
/// Larger pages would make results quicker to write, but each small commit larger.
const SQLITE_FILE: &str = "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL";
/// The log is folded into the file in the background. A writer does it only if that falls 16 MiB behind.
const SQLITE_SESSION: &str =
    "PRAGMA wal_autocheckpoint = 2048; PRAGMA journal_size_limit = 33554432; PRAGMA temp_store = MEMORY";
/// A process that is paused inside a transaction must not keep its locks for longer than a lease. The queue's locking
/// needs each statement to see the latest commits, and an acknowledged write must be on disk.
const POSTGRES_SESSION: &str = "SET lock_timeout = '5s'; SET idle_in_transaction_session_timeout = '10s';
    SET statement_timeout = '14s'; SET client_min_messages = warning;
    SET default_transaction_isolation = 'read committed';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";
const POSTGRES_MIGRATION: &str = "SET client_min_messages = warning; SET statement_timeout = 0; SET default_transaction_isolation = 'read committed'";

#[derive(Debug, thiserror::Error)]
pub(crate) enum OpenError {
    #[error("it was written by a newer Saddlepoint (schema {found}; this one knows {known}), and is left untouched")]
    Newer { found: i64, known: i64 },
    #[error(transparent)]
    File(#[from] std::io::Error),
    #[error("{0}{advice}", advice = advice(.0))]
    Connection(#[from] sqlx::Error),
    #[error(transparent)]
    Migration(MigrateError),
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl From<MigrateError> for OpenError {
    fn from(error: MigrateError) -> Self {
        match error {
            MigrateError::Execute(cause) => cause.into(),
            error => Self::Migration(error),
        }
    }
}

impl Store {
    /// Opens the database, creating and migrating it if need be. `connections` applies to PostgreSQL.
    pub async fn open(location: &Location, connections: u32) -> Result<Self, OpenError> {
        match location {
            Location::Sqlite(path) => Self::open_sqlite(path).await,
            Location::Postgres(url) => Self::open_postgres(url, connections).await,
        }
    }

    async fn open_sqlite(path: &Path) -> Result<Self, OpenError> {
        // SQLite would open a read-only file without complaint, and fail at the first request.
        File::options().create(true).append(true).open(path)?;
        // Every name of the file must lead to one lock.
        let path = &path.canonicalize()?;
        let presence = File::options().create(true).append(true).open(path.with_added_extension("lock"))?;
        let alone = match presence.try_lock() {
            Ok(()) => true,
            Err(TryLockError::WouldBlock) => presence.lock_shared().map(|()| false)?,
            Err(TryLockError::Error(error)) => return Err(error.into()),
        };
        migrate_at(&Location::Sqlite(path.clone())).await?;

        let url = sqlite_url(path)?;
        let readers = Pool::open(&url, SQLITE_READERS, SQLITE_SESSION, false).await?;
        let writers = Pool::open(&url, 1, SQLITE_SESSION, false).await?;
        let store = Self::new(Dialect::Sqlite, readers, writers, Some(presence.try_clone()?));
        if alone {
            store.take_over().await?;
            presence.unlock()?;
            presence.lock_shared()?;
        }
        Ok(store)
    }

    async fn open_postgres(url: &PostgresUrl, connections: u32) -> Result<Self, OpenError> {
        migrate_at(&Location::Postgres(url.clone())).await?;
        let pool = Pool::open(url.as_str(), connections, POSTGRES_SESSION, true).await?;
        Ok(Self::new(Dialect::Postgres, pool.clone(), pool, None))
    }

    fn new(dialect: Dialect, readers: Pool, writers: Pool, presence: Option<File>) -> Self {
        Self(Arc::new(Shared {
            dialect,
            readers,
            writers,
            signals: Signals::new(),
            settled_blobs: Default::default(),
            mark: format!("{:08x} ", uuid::Uuid::now_v7().as_u128() as u32),
            memory_budget: Default::default(),
            expired_leases: Default::default(),
            _presence: presence,
        }))
    }

    /// With no other process on the file, whatever was in progress belongs to one that died.
    async fn take_over(&self) -> Result<(), StoreError> {
        let mut transaction = self.write_lightly().await?;
        self.sql("UPDATE jobs SET lease_until = 0 WHERE status = 'running'").execute(&mut transaction).await?;
        self.sql("UPDATE blobs SET keep_until = 0 WHERE keep_until > 0").execute(&mut transaction).await?;
        transaction.commit().await?;
        self.requeue_abandoned().await
    }
}

/// One connection, outside any pool. A SQLite file must exist.
pub(super) async fn connect(location: &Location) -> Result<AnyConnection, OpenError> {
    sqlx::any::install_default_drivers();
    Ok(match location {
        Location::Sqlite(path) => AnyConnection::connect(&sqlite_url(path)?).await?,
        Location::Postgres(url) => within(Some(url.connect_timeout), AnyConnection::connect(url.as_str())).await?,
    })
}

fn sqlite_url(path: &Path) -> std::io::Result<String> {
    let url = Url::from_file_path(path).map_err(|()| std::io::Error::other("the path is not absolute"))?;
    Ok(format!("sqlite://{}", url.path()))
}

/// Refuses a database that a newer version has migrated.
pub(super) async fn check_version(connection: &mut AnyConnection) -> Result<(), OpenError> {
    let known = migrations::for_sqlite().iter().map(|migration| migration.version).max().unwrap_or(0);
    // An empty database has no such table. Any other failure comes up again in the next statement.
    match sqlx::query_scalar("SELECT MAX(version) FROM _sqlx_migrations").fetch_one(connection).await {
        Ok(Some(found)) if found > known => Err(OpenError::Newer { found, known }),
        _ => Ok(()),
    }
}

/// On PostgreSQL the migrator takes a lock, so any number of nodes may start at once.
pub(super) async fn migrate_at(location: &Location) -> Result<(), OpenError> {
    let (setup, migrations) = match location {
        Location::Sqlite(_) => (SQLITE_FILE, migrations::for_sqlite()),
        Location::Postgres(_) => (POSTGRES_MIGRATION, migrations::for_postgres()),
    };
    let mut connection = connect(location).await?;
    let migrating = async {
        check_version(&mut connection).await?;
        sqlx::raw_sql(setup).execute(&mut connection).await?;
        Ok(migrations.run_direct(None, &mut connection, false).await?)
    };
    let migrated: Result<(), OpenError> = migrating.await;
    migrated.and(connection.close().await.map_err(Into::into))
}

/// Writes a consistent copy of a SQLite database, which may be in use, to a new file.
pub(crate) async fn back_up(source: &Path, copy: &Path) -> Result<(), OpenError> {
    let mut connection = connect(&Location::Sqlite(source.to_owned())).await?;
    // The copy gets its name only once it is whole.
    let partial = tempfile::NamedTempFile::new_in(std::path::absolute(copy)?.parent().unwrap_or(Path::new("/")))?;
    sqlx::query("VACUUM INTO $1").bind(&*partial.path().to_string_lossy()).execute(&mut connection).await?;
    connection.close().await?;
    partial.as_file().sync_all()?;
    partial.persist_noclobber(copy).map_err(|failure| failure.error)?;
    Ok(())
}
