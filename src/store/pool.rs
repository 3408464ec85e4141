//! Connections on which nothing waits for ever. sqlx has no deadline for a query, nor for taking a connection back.

use std::io;
use std::time::Duration;

use sqlx::any::{AnyArguments, AnyPoolOptions, AnyQueryResult, AnyRow};
use sqlx::pool::PoolConnection;
use sqlx::{Any, AnyConnection, AnyPool, AssertSqlSafe, Connection, Encode, Executor, Type};

/// How long a request waits for a connection before it is told that the database is busy.
pub(super) const ACQUIRE_TIME: Duration = Duration::from_secs(8);
/// How long PostgreSQL may take over one statement.
pub(super) const STATEMENT_TIME: Duration = Duration::from_secs(15);
/// A connection that takes longer to answer a ping or a rollback is closed.
const PING_TIME: Duration = Duration::from_secs(2);

/// Gives up on `work` after `limit`, if there is one.
pub(super) async fn within<T>(limit: Option<Duration>, work: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    let Some(limit) = limit else { return work.await };
    let silent = || io::Error::new(io::ErrorKind::TimedOut, format!("it gave no answer within {limit:?}"));
    tokio::time::timeout(limit, work).await.unwrap_or_else(|_| Err(silent().into()))
}

#[derive(Clone)]
pub(super) struct Pool {
    connections: AnyPool,
    /// A local file cannot go silent, so SQLite needs no deadlines.
    is_remote: bool,
}

impl Pool {
    /// `setup` runs on each new connection.
    pub async fn open(url: &str, size: u32, setup: &'static str, is_remote: bool) -> sqlx::Result<Self> {
        let options = AnyPoolOptions::new()
            .max_connections(size)
            .acquire_timeout(ACQUIRE_TIME)
            .after_connect(move |connection, _| Box::pin(async move { connection.execute(setup).await.map(drop) }))
            .test_before_acquire(false);
        let options = match is_remote {
            true => options.before_acquire(|connection, _| {
                Box::pin(async { within(Some(PING_TIME), connection.ping()).await.map(|()| true) })
            }),
            false => options,
        };
        Ok(Self { connections: options.connect(url).await?, is_remote })
    }

    pub async fn session(&self) -> sqlx::Result<Session> {
        let connection = Some(self.connections.acquire().await?);
        Ok(Session { connection, is_remote: self.is_remote, is_in_transaction: false })
    }

    pub async fn close(&self) {
        self.connections.close().await;
    }
}

/// A connection that is in use. Dropping it rolls back what was not committed.
pub(super) struct Session {
    /// `None` only while it is dropped.
    connection: Option<PoolConnection<Any>>,
    is_remote: bool,
    is_in_transaction: bool,
}

impl Session {
    fn parts(&mut self) -> sqlx::Result<(&mut AnyConnection, Option<Duration>)> {
        let connection = self.connection.as_deref_mut().ok_or(sqlx::Error::PoolClosed)?;
        Ok((connection, self.is_remote.then_some(STATEMENT_TIME)))
    }

    pub async fn run(&mut self, statements: &'static str) -> sqlx::Result<()> {
        let (connection, limit) = self.parts()?;
        within(limit, connection.execute(statements)).await.map(drop)
    }

    pub async fn begin(&mut self, statements: &'static str) -> sqlx::Result<()> {
        self.is_in_transaction = true;
        self.run(statements).await
    }

    pub async fn commit(&mut self) -> sqlx::Result<()> {
        self.run("COMMIT").await?;
        self.is_in_transaction = false;
        Ok(())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let Some(mut connection) = self.connection.take() else { return };
        let limit = self.is_remote.then_some(PING_TIME);
        let is_in_transaction = self.is_in_transaction;
        tokio::spawn(async move {
            if is_in_transaction && within(limit, connection.execute("ROLLBACK")).await.is_err() {
                return drop(connection.detach());
            }
            // This pings the connection. Giving up on it closes the connection, and frees its place in the pool.
            let returning = connection.return_to_pool();
            let _ = tokio::time::timeout(limit.unwrap_or(Duration::MAX), returning).await;
        });
    }
}

/// Where a query runs: on any connection of a pool, or on one in particular.
pub(super) enum Target<'a> {
    Pool(&'a Pool),
    Session(&'a mut Session),
}

impl<'a> From<&'a Pool> for Target<'a> {
    fn from(pool: &'a Pool) -> Self {
        Self::Pool(pool)
    }
}

impl<'a> From<&'a mut Session> for Target<'a> {
    fn from(session: &'a mut Session) -> Self {
        Self::Session(session)
    }
}

/// A statement with its values.
pub(super) struct Query(sqlx::query::Query<'static, Any, AnyArguments>);

impl Query {
    pub fn new(statement: String) -> Self {
        Self(sqlx::query(AssertSqlSafe(statement)))
    }

    pub fn bind<'a>(self, value: impl Encode<'a, Any> + Type<Any>) -> Self {
        Self(self.0.bind(value))
    }

    pub async fn execute(self, session: &mut Session) -> sqlx::Result<AnyQueryResult> {
        let (connection, limit) = session.parts()?;
        within(limit, connection.execute(self.0)).await
    }

    pub async fn fetch_all(self, target: impl Into<Target<'_>>) -> sqlx::Result<Vec<AnyRow>> {
        let mut borrowed;
        let session = match target.into() {
            Target::Session(session) => session,
            Target::Pool(pool) => {
                borrowed = pool.session().await?;
                &mut borrowed
            }
        };
        let (connection, limit) = session.parts()?;
        within(limit, connection.fetch_all(self.0)).await
    }

    pub async fn fetch_optional(self, target: impl Into<Target<'_>>) -> sqlx::Result<Option<AnyRow>> {
        Ok(self.fetch_all(target).await?.into_iter().next())
    }

    pub async fn fetch_one(self, target: impl Into<Target<'_>>) -> sqlx::Result<AnyRow> {
        self.fetch_optional(target).await?.ok_or(sqlx::Error::RowNotFound)
    }
}
