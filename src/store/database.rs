//! What differs between the two databases, and transactions that announce what they changed.

use std::ops::{Deref, DerefMut};

use serde::Serialize;

pub(super) use super::pool::Query;
use super::pool::{Pool, Session};
use super::signals::{CHANNEL, Signal};
use super::{Result, Store};

/// Many rows to a statement spare round trips. Each length is a prepared statement, so there are few.
pub(super) const ROWS_PER_INSERT: usize = 25;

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
        Query::new(statement.replace("{now}", now).replace("{skip_locked}", skip_locked))
    }

    pub(super) fn readers(&self) -> &Pool {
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
        let mut inner = self.0.writers.session().await?;
        inner.begin(if self.0.dialect == Dialect::Sqlite { on_sqlite } else { "BEGIN" }).await?;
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
    inner: Session,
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
            self.inner.run("SELECT pg_advisory_xact_lock(hashtext('saddlepoint'))").await?;
        }
        Ok(())
    }

    pub async fn commit(mut self) -> Result<()> {
        if self.store.0.dialect == Dialect::Postgres {
            for signal in &self.signals {
                let notify = self.store.sql("SELECT pg_notify($1, $2)").bind(CHANNEL).bind(signal.to_string());
                notify.execute(&mut self.inner).await?;
            }
        }
        self.inner.commit().await?;
        self.store.0.signals.committed(self.signals);
        Ok(())
    }
}

impl Deref for Transaction<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.inner
    }
}

impl DerefMut for Transaction<'_> {
    fn deref_mut(&mut self) -> &mut Session {
        &mut self.inner
    }
}

/// The serialized name of an enum's variant.
pub(super) fn word(variant: impl Serialize) -> Result<String> {
    Ok(serde_json::from_value(serde_json::to_value(variant)?)?)
}

/// JSON in ASCII alone, which a database of any encoding can hold.
pub(super) fn json(value: &impl Serialize) -> Result<String> {
    Ok(in_ascii(&serde_json::to_string(value)?))
}

/// Writes other characters as JSON escapes them.
pub(super) fn in_ascii(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ 1..=127) => ascii.push(byte.into()),
            _ => ascii += &format!("\\u{unit:04x}"),
        }
    }
    ascii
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
