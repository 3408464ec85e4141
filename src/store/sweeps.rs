//! The jobs that share a label.

use uuid::Uuid;

use super::database::bigint;
use super::jobs::JobRow;
use super::row::{Column, FromRow};
use super::signals::Signal;
use super::{Job, Result, StatusCounts, Store};

impl Store {
    /// The first `limit` labels that sort after `after`.
    pub async fn sweeps(&self, after: &str, limit: usize) -> Result<Vec<(String, StatusCounts)>> {
        let count = self.sql(
            "SELECT label, status, COUNT(*) AS jobs FROM jobs
             WHERE label IN (SELECT DISTINCT label FROM jobs WHERE label > $1 ORDER BY label LIMIT $2)
             GROUP BY label, status ORDER BY label",
        );
        let rows = count.bind(after).bind(bigint(limit)).fetch_all(self.readers()).await?;
        let label = |row| String::get(row, "label");
        let groups = rows.chunk_by(|a, b| String::get(a, "label").ok() == String::get(b, "label").ok());
        groups.map(|rows| Ok((label(&rows[0])?, StatusCounts::from_rows(rows)?))).collect()
    }

    pub async fn count_labelled(&self, label: &str) -> Result<StatusCounts> {
        let count = self.sql("SELECT status, COUNT(*) AS jobs FROM jobs WHERE label = $1 GROUP BY status");
        StatusCounts::from_rows(&count.bind(label).fetch_all(self.readers()).await?)
    }

    pub async fn has_unfinished(&self, label: &str) -> Result<bool> {
        let select = self.sql("SELECT id FROM jobs WHERE label = $1 AND status IN ('queued', 'running') LIMIT 1");
        Ok(select.bind(label).fetch_optional(self.readers()).await?.is_some())
    }

    /// The first `limit` jobs that were submitted later than `after`, each with whether it has a result.
    pub async fn labelled_jobs(&self, label: &str, after: Uuid, limit: usize) -> Result<Vec<(Job, bool)>> {
        let select = self.sql(&format!(
            "SELECT {}, (SELECT COUNT(*) FROM artifacts WHERE job_id = jobs.id AND kind = 'result') AS has_result
             FROM jobs WHERE label = $1 AND id > $2 ORDER BY id LIMIT $3",
            JobRow::columns()
        ));
        let rows = select.bind(label).bind(after.to_string()).bind(bigint(limit)).fetch_all(self.readers()).await?;
        rows.iter().map(|row| Ok((self.job_in(row)?, bool::get(row, "has_result")?))).collect()
    }

    /// Deletes a few jobs in each transaction, so that other writers get their turn. Says whether there were any.
    pub async fn delete_labelled(&self, label: &str) -> Result<bool> {
        // No worker should start what is about to go.
        self.cancel_labelled(label).await?;
        let mut has_deleted = false;
        loop {
            let mut transaction = self.write().await?;
            let delete = self.sql("DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE label = $1 LIMIT 200)");
            if delete.bind(label).execute(&mut transaction).await?.rows_affected() == 0 {
                return Ok(has_deleted);
            }
            transaction.signal(Signal::ManyJobs);
            transaction.signal(Signal::Deletion);
            transaction.commit().await?;
            has_deleted = true;
        }
    }
}
