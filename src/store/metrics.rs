//! A job's metrics, stored a run of items to a row so that dense ones cost few statements.

use saddlepoint_core::Metric;
use uuid::Uuid;

use super::database::{Transaction, bigint};
use super::row::{FromRow, Json, row};
use super::{Result, Store};

const ITEMS_PER_ROW: usize = 500;
const ROWS_PER_READ: usize = 16;

row! {
    struct MetricsRow {
        items: Json<Vec<Metric>>,
    }
}

impl Store {
    /// Appends items in order of iteration. The first replaces a stored item of the same iteration.
    pub(super) async fn append_metrics(
        &self,
        transaction: &mut Transaction<'_>,
        job_id: Uuid,
        new: &[Metric],
    ) -> Result<()> {
        let Some(first) = new.first() else { return Ok(()) };
        let job_id = job_id.to_string();
        let overlap = self.sql("DELETE FROM metrics WHERE job_id = $1 AND last_iteration >= $2 RETURNING items");
        let mut items = Vec::new();
        for row in overlap.bind(&job_id).bind(bigint(first.iteration)).fetch_all(&mut **transaction).await? {
            let Json(stored) = MetricsRow::from_row(&row)?.items;
            items.extend(stored.into_iter().filter(|item| item.iteration < first.iteration));
        }
        items.extend_from_slice(new);
        for run in items.chunks(ITEMS_PER_ROW) {
            let insert =
                self.sql("INSERT INTO metrics (job_id, last_iteration, item_count, items) VALUES ($1, $2, $3, $4)");
            let insert = insert.bind(&job_id).bind(bigint(run[run.len() - 1].iteration)).bind(bigint(run.len()));
            insert.bind(serde_json::to_string(run)?).execute(transaction).await?;
        }
        Ok(())
    }

    /// The first `limit` items that are later than iteration `after`.
    pub async fn metrics(&self, job_id: Uuid, after: Option<u64>, limit: usize) -> Result<Vec<Metric>> {
        let mut items: Vec<Metric> = Vec::new();
        while items.len() < limit {
            let after = items.last().map(|item| item.iteration).or(after);
            let select = self.sql(
                "SELECT items FROM metrics WHERE job_id = $1 AND last_iteration > $2 ORDER BY last_iteration LIMIT $3",
            );
            let select = select.bind(job_id.to_string()).bind(after.map_or(-1, bigint)).bind(bigint(ROWS_PER_READ));
            let rows = select.fetch_all(self.readers()).await?;
            for row in &rows {
                if items.len() < limit {
                    let Json(stored) = MetricsRow::from_row(row)?.items;
                    items.extend(stored.into_iter().filter(|item| Some(item.iteration) > after));
                    tokio::task::yield_now().await;
                }
            }
            if rows.len() < ROWS_PER_READ {
                break;
            }
        }
        items.truncate(limit);
        Ok(items)
    }
}
