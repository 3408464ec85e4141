//! Copies everything from one database to another, of either kind.
//!
//! The source is only read, in one snapshot. The target gets one transaction, which commits once it has read back as
//! the source did.

use std::time::Duration;

use futures_util::TryStreamExt;
use sha2::{Digest, Sha256};
use sqlx::any::AnyRow;
use sqlx::{AnyConnection, AssertSqlSafe, Connection, Row};

use super::Location;
use super::database::{ROWS_PER_INSERT, values};
use super::open::{OpenError, check_version, connect, migrate_at};
use super::pool::within;

/// Each comes after those that it refers to.
const TABLES: [&str; 10] =
    ["blobs", "chunks", "games", "jobs", "submissions", "artifacts", "metrics", "learners", "creations", "counters"];
/// The longest wait for a row, or for one insertion.
const PATIENCE: Option<Duration> = Some(Duration::from_secs(120));

#[derive(Debug, thiserror::Error)]
pub(crate) enum CopyError {
    #[error("the source holds no Saddlepoint database")]
    NoSource,
    #[error("the target already has {0}; name a new file or an empty database")]
    NotEmpty(&'static str),
    #[error("the table {0} did not read back as it was written, so nothing was kept")]
    Differs(&'static str),
    #[error("the source: {0}")]
    Source(OpenError),
    #[error("the target: {0}")]
    Target(OpenError),
}

fn in_source(error: impl Into<OpenError>) -> CopyError {
    CopyError::Source(error.into())
}

fn in_target(error: impl Into<OpenError>) -> CopyError {
    CopyError::Target(error.into())
}

/// Gives each table's number of rows.
pub(crate) async fn copy(from: &Location, to: &Location) -> Result<Vec<(&'static str, u64)>, CopyError> {
    if matches!(from, Location::Sqlite(path) if !path.is_file()) {
        return Err(CopyError::NoSource);
    }
    let mut source = connect(from).await.map_err(in_source)?;
    check_version(&mut source).await.map_err(in_source)?;
    let snapshot = match from {
        Location::Sqlite(_) => "BEGIN",
        Location::Postgres(_) => "SET statement_timeout = 0; BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
    };
    sqlx::raw_sql(snapshot).execute(&mut source).await.map_err(in_source)?;
    if Table::find("jobs", &mut source, from).await.map_err(in_source)?.is_none() {
        return Err(CopyError::NoSource);
    }

    let mut target = open_target(to).await?;
    let mut counts = Vec::new();
    for name in TABLES {
        // An earlier version lacks some tables and columns, which then keep their defaults.
        let Some(table) = Table::find(name, &mut source, from).await.map_err(in_source)? else { continue };
        let sent = table.copy(&mut source, &mut target).await?;
        if table.tally(&mut target).await.map_err(in_target)? != sent {
            return Err(CopyError::Differs(name));
        }
        counts.push((name, sent.rows));
    }
    sqlx::raw_sql("COMMIT").execute(&mut target).await.map_err(in_target)?;
    target.close().await.map_err(in_target)?;
    source.close().await.map_err(in_source)?;
    Ok(counts)
}

/// An empty, migrated database, in a transaction that keeps other writers out.
async fn open_target(to: &Location) -> Result<AnyConnection, CopyError> {
    if let Location::Sqlite(path) = to {
        std::fs::File::options().create(true).append(true).open(path).map_err(in_target)?;
    }
    // Before the migration too, so that a database that is named by mistake stays as it is.
    let mut look = connect(to).await.map_err(in_target)?;
    check_empty(&mut look, to).await?;
    look.close().await.map_err(in_target)?;
    migrate_at(to).await.map_err(in_target)?;
    let begin = match to {
        Location::Sqlite(_) => "PRAGMA synchronous = FULL; BEGIN IMMEDIATE".to_owned(),
        Location::Postgres(_) => {
            format!("SET statement_timeout = 0; BEGIN; LOCK TABLE {} IN EXCLUSIVE MODE", TABLES.join(", "))
        }
    };
    let mut target = connect(to).await.map_err(in_target)?;
    within(PATIENCE, sqlx::raw_sql(AssertSqlSafe(begin)).execute(&mut target)).await.map_err(in_target)?;
    check_empty(&mut target, to).await?;
    Ok(target)
}

async fn check_empty(target: &mut AnyConnection, to: &Location) -> Result<(), CopyError> {
    for name in TABLES {
        if Table::find(name, target, to).await.map_err(in_target)?.is_some() {
            let any_row = sqlx::query(AssertSqlSafe(format!("SELECT 1 FROM {name} LIMIT 1")));
            if any_row.fetch_optional(&mut *target).await.map_err(in_target)?.is_some() {
                return Err(CopyError::NotEmpty(name));
            }
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Kind {
    Integer,
    Text,
    Bytes,
}

enum Value {
    Integer(Option<i64>),
    Text(Option<String>),
    Bytes(Option<Vec<u8>>),
}

/// A count of rows, and a sum of their digests, to which their order makes no difference.
#[derive(Default, PartialEq)]
struct Tally {
    rows: u64,
    digests: u128,
}

impl Tally {
    fn add(&mut self, row: &[Value]) {
        let mut digest = Sha256::new();
        for value in row {
            let integer;
            let bytes = match value {
                Value::Integer(number) => {
                    integer = number.map(i64::to_le_bytes);
                    integer.as_ref().map(|bytes| &bytes[..])
                }
                Value::Text(text) => text.as_deref().map(str::as_bytes),
                Value::Bytes(bytes) => bytes.as_deref(),
            };
            digest.update(bytes.map_or(u64::MAX, |bytes| bytes.len() as u64).to_le_bytes());
            digest.update(bytes.unwrap_or_default());
        }
        let digest = digest.finalize();
        self.digests = self.digests.wrapping_add(u128::from_le_bytes(std::array::from_fn(|at| digest[at])));
        self.rows += 1;
    }
}

struct Table {
    name: &'static str,
    /// Quoted, and joined by commas.
    columns: String,
    kinds: Vec<Kind>,
}

impl Table {
    async fn find(
        name: &'static str,
        connection: &mut AnyConnection,
        location: &Location,
    ) -> sqlx::Result<Option<Self>> {
        let describe = match location {
            Location::Sqlite(_) => "SELECT name, type FROM pragma_table_info($1)",
            Location::Postgres(_) => {
                "SELECT CAST(attname AS TEXT), format_type(atttypid, atttypmod) FROM pg_attribute
                 WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum"
            }
        };
        let found: Vec<(String, String)> =
            within(PATIENCE, sqlx::query_as(describe).bind(name).fetch_all(connection)).await?;
        let kind = |declared: &str| match declared.to_lowercase().as_str() {
            "bigint" => Kind::Integer,
            "blob" | "bytea" => Kind::Bytes,
            _ => Kind::Text,
        };
        let columns: Vec<String> =
            found.iter().map(|(column, _)| format!("\"{}\"", column.replace('"', "\"\""))).collect();
        let kinds = found.iter().map(|(_, declared)| kind(declared)).collect();
        Ok((!found.is_empty()).then_some(Self { name, columns: columns.join(", "), kinds }))
    }

    fn select(&self) -> AssertSqlSafe<String> {
        AssertSqlSafe(format!("SELECT {} FROM {}", self.columns, self.name))
    }

    fn values_in(&self, row: &AnyRow) -> sqlx::Result<Vec<Value>> {
        let value = |(at, kind): (usize, &Kind)| match kind {
            Kind::Integer => row.try_get(at).map(Value::Integer),
            Kind::Text => row.try_get(at).map(Value::Text),
            Kind::Bytes => row.try_get(at).map(Value::Bytes),
        };
        self.kinds.iter().enumerate().map(value).collect()
    }

    async fn copy(&self, source: &mut AnyConnection, target: &mut AnyConnection) -> Result<Tally, CopyError> {
        let mut tally = Tally::default();
        let mut batch = Vec::new();
        let mut rows = sqlx::query(self.select()).fetch(source);
        while let Some(row) = within(PATIENCE, rows.try_next()).await.map_err(in_source)? {
            let row = self.values_in(&row).map_err(in_source)?;
            tally.add(&row);
            batch.push(row);
            if batch.len() == ROWS_PER_INSERT {
                self.insert(std::mem::take(&mut batch), target).await.map_err(in_target)?;
            }
        }
        if !batch.is_empty() {
            self.insert(batch, target).await.map_err(in_target)?;
        }
        Ok(tally)
    }

    async fn insert(&self, rows: Vec<Vec<Value>>, target: &mut AnyConnection) -> sqlx::Result<()> {
        let row = format!("({})", vec!["?"; self.kinds.len()].join(", "));
        let statement = format!("INSERT INTO {} ({}) VALUES {}", self.name, self.columns, values(&row, rows.len()));
        let insert =
            rows.into_iter().flatten().fold(sqlx::query(AssertSqlSafe(statement)), |insert, value| match value {
                Value::Integer(number) => insert.bind(number),
                Value::Text(text) => insert.bind(text),
                Value::Bytes(bytes) => insert.bind(bytes),
            });
        within(PATIENCE, insert.execute(target)).await.map(drop)
    }

    async fn tally(&self, connection: &mut AnyConnection) -> sqlx::Result<Tally> {
        let mut tally = Tally::default();
        let mut rows = sqlx::query(self.select()).fetch(connection);
        while let Some(row) = within(PATIENCE, rows.try_next()).await? {
            tally.add(&self.values_in(&row)?);
        }
        Ok(tally)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_of_the_migrations_is_copied() {
        let migrations = crate::store::migrations::for_sqlite();
        let statements = migrations.iter().flat_map(|migration| migration.sql.as_str().split("CREATE TABLE ").skip(1));
        let mut made: Vec<&str> = statements.filter_map(|rest| rest.split(' ').next()).collect();
        let mut copied = TABLES;
        made.sort_unstable();
        copied.sort_unstable();
        assert_eq!(made, copied);
    }
}
