//! The jobs that have ended, in an order that never changes, so that a reader can go on from where it was.
//!
//! Commits on PostgreSQL do not come in the order of any clock or sequence. So jobs are numbered after their end has
//! been committed, by one transaction at a time.

use super::database::bigint;
use super::jobs::JobRow;
use super::row::{Column, FromRow};
use super::{Job, Result, Store};

const UNNUMBERED: &str = "SELECT id, finished_at FROM jobs WHERE finished_at IS NOT NULL AND end_number IS NULL
    ORDER BY finished_at, id";
const BATCH: usize = 500;

impl Store {
    /// Numbers every job that has ended, and gives the last number so far.
    pub async fn number_endings(&self) -> Result<u64> {
        let mut is_behind = self.sql(&format!("{UNNUMBERED} LIMIT 1")).fetch_optional(self.readers()).await?.is_some();
        while is_behind {
            is_behind = self.number_batch().await? == BATCH;
        }
        let last = self.sql("SELECT value FROM counters WHERE name = 'endings'").fetch_optional(self.readers()).await?;
        last.map_or(Ok(0), |row| u64::get(&row, "value"))
    }

    async fn number_batch(&self) -> Result<usize> {
        let mut transaction = self.write().await?;
        let lock = self.sql(
            "INSERT INTO counters (name, value) VALUES ('endings', 0)
             ON CONFLICT (name) DO UPDATE SET value = counters.value RETURNING value",
        );
        let last = u64::get(&lock.fetch_one(&mut *transaction).await?, "value")?;
        let number = self.sql(&format!(
            "UPDATE jobs SET end_number = $1 + numbered.place FROM (
                 SELECT id, ROW_NUMBER() OVER (ORDER BY finished_at, id) AS place FROM ({UNNUMBERED} LIMIT {BATCH}) AS batch
             ) AS numbered WHERE jobs.id = numbered.id RETURNING end_number"
        ));
        let rows = number.bind(bigint(last)).fetch_all(&mut *transaction).await?;
        let last =
            rows.iter().try_fold(last, |last, row| u64::get(row, "end_number").map(|number| number.max(last)))?;
        let count = self.sql("UPDATE counters SET value = $1 WHERE name = 'endings'").bind(bigint(last));
        count.execute(&mut transaction).await?;
        transaction.commit().await.map(|()| rows.len())
    }

    /// The first `limit` jobs whose numbers are above `after` and at most `last`, each with its number.
    pub async fn endings(&self, after: u64, last: u64, label: Option<&str>, limit: usize) -> Result<Vec<(u64, Job)>> {
        let select = self.sql(&format!(
            "SELECT end_number, {} FROM jobs WHERE end_number > $1 AND end_number <= $2 AND ($3 = '' OR label = $3)
             ORDER BY end_number LIMIT $4",
            JobRow::columns()
        ));
        let select = select.bind(bigint(after)).bind(bigint(last)).bind(label.unwrap_or_default()).bind(bigint(limit));
        let rows = select.fetch_all(self.readers()).await?;
        rows.iter().map(|row| Ok((u64::get(row, "end_number")?, self.job_in(row)?))).collect()
    }
}
