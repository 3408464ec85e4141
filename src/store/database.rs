//! What differs between the two databases, and transactions that announce what they changed.

use std::ops::{Deref, DerefMut};

use serde::Serialize;
use sqlx::any::AnyArguments;
use sqlx::{Any, AnyConnection, AnyPool, AssertSqlSafe};

use super::signals::{CHANNEL, Signal};
use super::{Result, Store};

/// Many rows to a statement spare round trips. Each length is a prepared statement, so there are few.
pub(super) const ROWS_PER_INSERT: usize = 25;

pub(super) type Query = sqlx::query::Query<'static, Any, AnyArguments>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Sqlite,
    Postgres,
}

impl Store {
    /// A statement in which `{now}` and `{skip_locked}` stand for the dialect's own words.
    /// Values are bound, never written into it.
    pub(super) fn sql(&self, statement: &str) -> Query {
        let (now, skip_locked) = match self.0.dialect {
            Dialect::Sqlite => ("CAST(unixepoch('subsec') * 1000 AS BIGINT)", ""),
            Dialect::Postgres => {
                ("CAST(EXTRACT(EPOCH FROM statement_timestamp()) * 1000 AS BIGINT)", "FOR UPDATE SKIP LOCKED")
            }
        };
        sqlx::query(AssertSqlSafe(statement.replace("{now}", now).replace("{skip_locked}", skip_locked)))
    }

    pub(super) fn readers(&self) -> &AnyPool {
        &self.0.readers
    }

    /// Begins a transaction whose commit survives a power cut.
    pub(super) async fn write(&self) -> Result<Transaction<'_>> {
        self.begin("PRAGMA synchronous = FULL; BEGIN IMMEDIATE").await
    }

    /// Begins a transaction that nobody is promised. SQLite does not wait for the disk: a power cut that
    /// loses the commit also ends every worker that knew of it, and the next durable commit covers it.
    pub(super) async fn write_lightly(&self) -> Result<Transaction<'_>> {
        self.begin("PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE").await
    }

    async fn begin(&self, on_sqlite: &'static str) -> Result<Transaction<'_>> {
        let inner = match self.0.dialect {
            Dialect::Sqlite => self.0.writers.begin_with(on_sqlite).await?,
            Dialect::Postgres => self.0.writers.begin().await?,
        };
        Ok(Transaction { inner, store: self, signals: Vec::new() })
    }

    /// Whether the database answers.
    pub async fn ping(&self) -> Result<()> {
        self.sql("SELECT id FROM jobs LIMIT 1").fetch_optional(self.readers()).await?;
        Ok(())
    }

    pub async fn close(&self) {
        self.0.readers.close().await;
        self.0.writers.close().await;
    }
}

/// A write transaction. Dropping it rolls it back.
pub(super) struct Transaction<'a> {
    inner: sqlx::Transaction<'static, Any>,
    store: &'a Store,
    signals: Vec<Signal>,
}

impl Transaction<'_> {
    /// Wakes whoever waits for `signal`, in any process, once this commits.
    pub fn signal(&mut self, signal: Signal) {
        self.signals.push(signal);
    }

    /// Waits for other submissions, and deletions of games, to commit. SQLite's one writer already has.
    pub async fn exclude_submissions(&mut self) -> Result<()> {
        if self.store.0.dialect == Dialect::Postgres {
            sqlx::query("SELECT pg_advisory_xact_lock(hashtext('saddlepoint'))").execute(&mut *self.inner).await?;
        }
        Ok(())
    }

    pub async fn commit(mut self) -> Result<()> {
        if self.store.0.dialect == Dialect::Postgres {
            for signal in &self.signals {
                let notify = sqlx::query("SELECT pg_notify($1, $2)").bind(CHANNEL).bind(signal.to_string());
                notify.execute(&mut *self.inner).await?;
            }
        }
        self.inner.commit().await?;
        self.store.0.signals.committed(self.signals);
        Ok(())
    }
}

impl Deref for Transaction<'_> {
    type Target = AnyConnection;

    fn deref(&self) -> &AnyConnection {
        &self.inner
    }
}

impl DerefMut for Transaction<'_> {
    fn deref_mut(&mut self) -> &mut AnyConnection {
        &mut self.inner
    }
}

/// The serialized name of an enum's variant.
pub(super) fn word(variant: impl Serialize) -> Result<String> {
    Ok(serde_json::from_value(serde_json::to_value(variant)?)?)
}

/// The rows of an `INSERT`: `count` copies of `row`, in which each `?` becomes the next parameter.
pub(super) fn values(row: &str, count: usize) -> String {
    let rows = vec![row; count].join(", ");
    let parts = rows.split('?').enumerate();
    parts.map(|(number, part)| if number == 0 { part.to_owned() } else { format!("${number}{part}") }).collect()
}

/// A count as the databases take it.
pub(super) fn bigint(count: impl TryInto<i64>) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}
