//! Jobs as their users see them: reading, listing, cancelling and deleting.

use saddlepoint_core::{Metric, Termination};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sqlx::any::AnyRow;
use utoipa::ToSchema;
use utoipa::openapi::Ref;
use uuid::Uuid;

use super::database::{bigint, word};
use super::queue::read_settings;
use super::row::{Column, FromRow, IfKnown, Json, Word, row};
use super::signals::Signal;
use super::{Result, Store, StoreError, Timestamp, Window};

/// Where a job is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

/// The latest metrics item, and how far the job has come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Progress {
    #[serde(flatten)]
    #[schema(inline)]
    pub metric: Metric,
    /// An estimate of the share of the work that is done.
    #[schema(minimum = 0, maximum = 1)]
    pub fraction: f64,
}

/// A request to solve a game, and what has become of it.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Job {
    pub id: Uuid,
    pub game_id: Uuid,
    /// The sweep that the job belongs to.
    #[schema(required)]
    pub label: Option<String>,
    /// A job that stopped at a limit has `succeeded`: see `termination`.
    pub status: Status,
    /// Whether the status is final.
    pub done: bool,
    #[schema(schema_with = settings_schema)]
    pub settings: Box<RawValue>,
    /// Null until the first metrics item.
    #[schema(required)]
    pub progress: Option<Progress>,
    #[schema(required)]
    pub termination: Option<Termination>,
    /// Why the job failed.
    #[schema(required)]
    pub error: Option<String>,
    /// What was adjusted in the settings, and whether snapshots or metrics were thinned.
    pub warnings: Vec<String>,
    /// How many times a worker has taken the job.
    pub attempt: u64,
    pub created_at: Timestamp,
    #[schema(required)]
    pub started_at: Option<Timestamp>,
    #[schema(required)]
    pub finished_at: Option<Timestamp>,
}

fn settings_schema() -> Ref {
    Ref::from_schema_name("SettingsEcho")
}

row! {
    pub(super) struct JobRow {
        id: Uuid,
        game_id: Uuid,
        label: String,
        status: Word<Status>,
        shown_settings: Json<Box<RawValue>>,
        settings: String,
        memory: u64,
        progress: IfKnown<Json<Progress>>,
        termination: IfKnown<Word<Termination>>,
        error: Option<String>,
        warnings: Json<Vec<String>>,
        snapshot_stride: u64,
        metrics_thinned: bool,
        attempt: u64,
        created_at: Timestamp,
        started_at: Option<Timestamp>,
        finished_at: Option<Timestamp>,
    }
}

row! {
    struct CountRow {
        status: Word<Status>,
        jobs: u64,
    }
}

impl Store {
    pub(super) fn job_in(&self, row: &AnyRow) -> Result<Job> {
        let row = JobRow::from_row(row)?;
        let Word(status) = row.status;
        let Json(mut warnings) = row.warnings;
        if row.snapshot_stride > 1 {
            let advice = "raise snapshot_every, or the server's --max-snapshot-bytes";
            warnings.push(format!("Snapshots outgrew their limit and were thinned; {advice}."));
        }
        if row.metrics_thinned {
            let advice = "raise metrics_every, or the server's --max-metrics";
            warnings.push(format!("Metrics outgrew their limit, and the later ones were thinned; {advice}."));
        }
        if let Err(StoreError::Newer(_)) = read_settings(&row.settings) {
            warnings
                .push("A newer Saddlepoint made this job. Only such a version can run it, or show all of it.".into());
        }
        if let Some(budget) =
            self.0.memory_budget.get().filter(|&&budget| status == Status::Queued && row.memory > budget)
        {
            warnings.push(format!(
                "The job needs about {} bytes of memory, over this server's limit of {budget}. It waits for a worker with \
                 a larger --memory-budget.",
                row.memory
            ));
        }
        Ok(Job {
            id: row.id,
            game_id: row.game_id,
            label: Some(row.label).filter(|label| !label.is_empty()),
            status,
            done: !matches!(status, Status::Queued | Status::Running),
            settings: row.shown_settings.0,
            progress: row.progress.0.map(|Json(progress)| progress),
            termination: row.termination.0.map(|Word(termination)| termination),
            error: row.error,
            warnings,
            attempt: row.attempt,
            created_at: row.created_at,
            started_at: row.started_at,
            finished_at: row.finished_at,
        })
    }
}

#[derive(Default)]
pub(crate) struct JobFilter {
    pub status: Option<Status>,
    pub game_id: Option<Uuid>,
    pub label: Option<String>,
}

/// Numbers of jobs, by status.
#[derive(Debug, Default, PartialEq, Serialize, ToSchema)]
pub(crate) struct StatusCounts {
    pub queued: u64,
    pub running: u64,
    pub succeeded: u64,
    pub failed: u64,
    pub cancelled: u64,
}

impl StatusCounts {
    pub(super) fn from_rows(rows: &[AnyRow]) -> Result<Self> {
        let mut counts = Self::default();
        for row in rows {
            let CountRow { status: Word(status), jobs } = CountRow::from_row(row)?;
            *match status {
                Status::Queued => &mut counts.queued,
                Status::Running => &mut counts.running,
                Status::Succeeded => &mut counts.succeeded,
                Status::Failed => &mut counts.failed,
                Status::Cancelled => &mut counts.cancelled,
            } = jobs;
        }
        Ok(counts)
    }

    pub fn total(&self) -> u64 {
        self.queued + self.running + self.succeeded + self.failed + self.cancelled
    }
}

impl Store {
    pub async fn job(&self, id: Uuid) -> Result<Option<Job>> {
        let select = self.sql(&format!("SELECT {} FROM jobs WHERE id = $1", JobRow::columns())).bind(id.to_string());
        select.fetch_optional(self.readers()).await?.as_ref().map(|row| self.job_in(row)).transpose()
    }

    pub async fn jobs(&self, filter: JobFilter, window: Window) -> Result<Vec<Job>> {
        let conditions = [
            ("status", filter.status.map(word).transpose()?),
            ("game_id", filter.game_id.map(|id| id.to_string())),
            ("label", filter.label),
        ];
        let mut clauses = String::new();
        let mut values = Vec::new();
        for (column, value) in conditions.into_iter().filter_map(|(column, value)| Some((column, value?))) {
            clauses += &format!(" AND {column} = ${}", values.len() + 3);
            values.push(value);
        }
        let select = self
            .sql(&format!("SELECT {} FROM jobs WHERE id < $1{clauses} ORDER BY id DESC LIMIT $2", JobRow::columns()));
        let select = select.bind(window.upper_bound()).bind(bigint(window.limit));
        let rows =
            values.into_iter().fold(select, |select, value| select.bind(value)).fetch_all(self.readers()).await?;
        rows.iter().map(|row| self.job_in(row)).collect()
    }

    /// Counts only the queued and the running, so the cost does not grow with the history.
    pub async fn count_unfinished(&self) -> Result<StatusCounts> {
        let count = "SELECT status, COUNT(*) AS jobs FROM jobs WHERE status IN ('queued', 'running') GROUP BY status";
        StatusCounts::from_rows(&self.sql(count).fetch_all(self.readers()).await?)
    }

    /// The seconds that the oldest queued job has waited, and the number of those that need more than `budget`.
    pub async fn survey_waiting(&self, budget: u64) -> Result<(f64, u64)> {
        let survey = self.sql(
            "SELECT COALESCE({now} - MIN(created_at), 0) AS waited, COUNT(CASE WHEN memory > $1 THEN 1 END) AS too_large
             FROM jobs WHERE status = 'queued'",
        );
        let row = survey.bind(bigint(budget)).fetch_one(self.readers()).await?;
        Ok((i64::get(&row, "waited")? as f64 / 1e3, u64::get(&row, "too_large")?))
    }

    pub async fn cancel_job(&self, id: Uuid) -> Result<()> {
        self.cancel_where("id", &id.to_string(), Signal::Job(id)).await
    }

    pub async fn cancel_labelled(&self, label: &str) -> Result<()> {
        self.cancel_where("label", label, Signal::ManyJobs).await
    }

    /// A queued job ends here; a running one is ended by its worker, which has the best result so far.
    async fn cancel_where(&self, column: &'static str, value: &str, signal: Signal) -> Result<()> {
        // One statement, so that a job that is claimed or released meanwhile is not missed.
        let cancel = self.sql(&format!(
            "UPDATE jobs SET cancel_requested = 1,
                 termination = CASE status WHEN 'queued' THEN 'cancelled' END,
                 finished_at = CASE status WHEN 'queued' THEN {{now}} END,
                 status = CASE status WHEN 'queued' THEN 'cancelled' ELSE status END
             WHERE {column} = $1 AND finished_at IS NULL
             RETURNING id, status"
        ));
        let mut transaction = self.write().await?;
        let rows = cancel.bind(value).fetch_all(&mut *transaction).await?;
        transaction.signal(signal);
        transaction.commit().await?;
        for row in rows {
            if String::get(&row, "status")? == "cancelled" {
                tracing::info!(job_id = String::get(&row, "id")?, outcome = "cancelled", "job ended");
            }
        }
        Ok(())
    }

    /// Says whether there was such a job. Its worker, if it has one, loses the lease and stops.
    pub async fn delete_job(&self, id: Uuid) -> Result<bool> {
        let mut transaction = self.write().await?;
        let deleted = self.sql("DELETE FROM jobs WHERE id = $1").bind(id.to_string()).execute(&mut transaction).await?;
        transaction.signal(Signal::Job(id));
        transaction.signal(Signal::Deletion);
        transaction.commit().await?;
        let was_there = deleted.rows_affected() == 1;
        if was_there {
            tracing::info!(job_id = %id, "job deleted");
        }
        Ok(was_there)
    }
}
