//! What a job reads and leaves behind: its input, snapshots, checkpoint and result.

use std::collections::HashSet;
use std::io;
use std::sync::Arc;

use saddlepoint_core::stepwise::{Checkpoint, Snapshot};
use saddlepoint_core::stored::Unpacker;
use saddlepoint_core::{Game, Metric, Phase, Settings, Solution, Termination, stored};
use serde::Serialize;
use sqlx::any::AnyRow;
use utoipa::ToSchema;
use uuid::Uuid;

use super::blobs::{PackRow, Packed};
use super::database::{ROWS_PER_INSERT, Transaction, bigint, values, word};
use super::queue::{HELD, held};
use super::row::{FromRow, Word, row};
use super::signals::Signal;
use super::{Lease, Progress, Result, Status, Store};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Input,
    Checkpoint,
    Result,
    Snapshot(SnapshotEntry),
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Checkpoint => "checkpoint",
            Self::Result => "result",
            Self::Snapshot(_) => "snapshot",
        }
    }

    fn entry(self) -> Option<SnapshotEntry> {
        if let Self::Snapshot(entry) = self { Some(entry) } else { None }
    }

    /// What tells a job's artifacts apart.
    fn key(self) -> (&'static str, u64) {
        (self.name(), self.entry().map_or(0, |entry| entry.iteration))
    }
}

/// A stored iterate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
pub(crate) struct SnapshotEntry {
    pub iteration: u64,
    pub phase: Phase,
}

impl SnapshotEntry {
    fn from_row(row: &AnyRow) -> Result<Self> {
        let SnapshotRow { iteration, phase: Word(phase) } = SnapshotRow::from_row(row)?;
        Ok(Self { iteration, phase })
    }
}

/// A snapshot, checkpoint or result that is ready to go in a [`Report`].
pub(crate) struct Staged {
    kind: Kind,
    pack: Option<Packed>,
}

impl Staged {
    /// A snapshot that takes no space, since it is the result's own policies and values.
    pub fn result_as_snapshot(entry: SnapshotEntry) -> Self {
        Self { kind: Kind::Snapshot(entry), pack: None }
    }
}

/// What a worker has to tell, to be committed as one.
#[derive(Default)]
pub(crate) struct Report {
    pub progress: Option<Progress>,
    pub metrics: Vec<Metric>,
    pub artifacts: Vec<Staged>,
    /// One in this many of the snapshots asked for is being kept.
    pub snapshot_stride: u64,
    pub metrics_thinned: bool,
    pub ending: Option<Ending>,
}

#[derive(Clone, Copy)]
pub(crate) struct Ending {
    pub status: Status,
    pub termination: Termination,
}

row! {
    struct SnapshotRow {
        iteration: u64,
        phase: Word<Phase>,
    }
}

row! {
    struct HistoryCounts {
        metrics: u64,
        snapshots: u64,
    }
}

impl Store {
    pub async fn stage_snapshot(&self, snapshot: &Snapshot) -> Result<Staged> {
        let kind = Kind::Snapshot(SnapshotEntry { iteration: snapshot.iteration, phase: snapshot.phase });
        Ok(Staged { kind, pack: Some(self.stage(stored::pack_snapshot(snapshot)?).await?) })
    }

    pub async fn stage_checkpoint(&self, checkpoint: &Checkpoint) -> Result<Staged> {
        Ok(Staged { kind: Kind::Checkpoint, pack: Some(self.stage(stored::pack_checkpoint(checkpoint)?).await?) })
    }

    pub async fn stage_result(&self, solution: &Solution) -> Result<Staged> {
        Ok(Staged { kind: Kind::Result, pack: Some(self.stage(stored::pack_solution(solution)?).await?) })
    }

    /// Commits a report, if the lease still holds. Repeating one changes nothing.
    pub async fn report(&self, lease: Lease, report: &Report) -> Result<()> {
        let checkpointed = report.artifacts.iter().any(|artifact| matches!(artifact.kind, Kind::Checkpoint));
        let durable = checkpointed || report.ending.is_some();
        let mut transaction = if durable { self.write().await? } else { self.write_lightly().await? };
        let update = lease.bind(self.sql(&format!(
            "UPDATE jobs SET progress = COALESCE($3, progress), snapshot_stride = $4,
                 metrics_thinned = metrics_thinned | $5,
                 strikes = CASE WHEN $6 > 0 THEN 0 ELSE strikes END,
                 status = $7, termination = $8, finished_at = CASE WHEN $7 <> 'running' THEN {{now}} END
             WHERE {HELD}"
        )));
        let update = update
            .bind(report.progress.as_ref().map(serde_json::to_string).transpose()?)
            .bind(bigint(report.snapshot_stride))
            .bind(i64::from(report.metrics_thinned))
            .bind(i64::from(checkpointed))
            .bind(word(report.ending.map_or(Status::Running, |ending| ending.status))?)
            .bind(report.ending.map(|ending| word(ending.termination)).transpose()?);
        held(update, &mut transaction).await?;
        self.append_metrics(&mut transaction, lease.job_id, &report.metrics).await?;
        let artifacts = report.artifacts.iter().map(|staged| (lease.job_id, staged.kind, staged.pack.as_ref()));
        self.put_artifacts(&mut transaction, artifacts.collect()).await?;
        if report.ending.is_some() {
            self.drop_checkpoint(&mut transaction, lease.job_id).await?;
        }
        transaction.signal(Signal::Job(lease.job_id));
        transaction.commit().await
    }

    /// An artifact replaces one with its key, whether stored or earlier in the list.
    pub(super) async fn put_artifacts(
        &self,
        transaction: &mut Transaction<'_>,
        mut artifacts: Vec<(Uuid, Kind, Option<&Packed>)>,
    ) -> Result<()> {
        // PostgreSQL refuses to touch one row twice in a statement.
        let mut keys = HashSet::new();
        artifacts.reverse();
        artifacts.retain(|(job_id, kind, _)| keys.insert((*job_id, kind.key())));
        for rows in artifacts.chunks(ROWS_PER_INSERT) {
            let mut put = self.sql(&format!(
                "INSERT INTO artifacts (job_id, kind, iteration, phase, size, blob_id, bytes)
                 VALUES {} ON CONFLICT (job_id, kind, iteration) DO UPDATE
                 SET phase = excluded.phase, size = excluded.size, blob_id = excluded.blob_id, bytes = excluded.bytes",
                values("(?, ?, ?, ?, ?, ?, ?)", rows.len()),
            ));
            for (job_id, kind, pack) in rows {
                let (name, iteration) = kind.key();
                let phase = kind.entry().map(|entry| word(entry.phase)).transpose()?;
                put = put.bind(job_id.to_string()).bind(name).bind(bigint(iteration)).bind(phase);
                put = match pack {
                    Some(pack) => pack.bind(put, transaction).await?,
                    None => put.bind(0i64).bind(None::<String>).bind(None::<Vec<u8>>),
                };
            }
            put.execute(transaction).await?;
        }
        Ok(())
    }

    pub(super) async fn drop_checkpoint(&self, transaction: &mut Transaction<'_>, job_id: Uuid) -> Result<()> {
        let delete = self.sql("DELETE FROM artifacts WHERE job_id = $1 AND kind = 'checkpoint'");
        delete.bind(job_id.to_string()).execute(transaction).await?;
        Ok(())
    }

    /// Deletes every second snapshot, counting from the newest, which stays. Gives how many went.
    pub async fn thin_snapshots(&self, lease: Lease) -> Result<u64> {
        let mut transaction = self.write_lightly().await?;
        self.hold(&mut transaction, lease).await?;
        let thin = self.sql(
            "DELETE FROM artifacts WHERE job_id = $1 AND kind = 'snapshot' AND iteration IN (
                 SELECT iteration FROM (
                     SELECT iteration, ROW_NUMBER() OVER (ORDER BY iteration DESC) AS age
                     FROM artifacts WHERE job_id = $1 AND kind = 'snapshot'
                 ) AS snapshots WHERE age % 2 = 0)",
        );
        let deleted = thin.bind(lease.job_id.to_string()).execute(&mut transaction).await?.rows_affected();
        transaction.commit().await.map(|()| deleted)
    }

    /// Forgets what an earlier attempt reported after its checkpoint, which this one will report again.
    /// Gives the numbers of metrics items and snapshots that remain.
    pub async fn rewind(&self, lease: Lease, checkpoint: Option<u64>) -> Result<(u64, u64)> {
        let mut transaction = self.write_lightly().await?;
        self.hold(&mut transaction, lease).await?;
        let job_id = lease.job_id.to_string();
        for delete in [
            "DELETE FROM metrics WHERE job_id = $1 AND last_iteration > $2",
            "DELETE FROM artifacts WHERE job_id = $1 AND kind = 'snapshot' AND iteration > $2",
        ] {
            self.sql(delete).bind(&job_id).bind(checkpoint.map_or(-1, bigint)).execute(&mut transaction).await?;
        }
        let count = self.sql(
            "SELECT (SELECT CAST(COALESCE(SUM(item_count), 0) AS BIGINT) FROM metrics WHERE job_id = $1) AS metrics,
                 (SELECT COUNT(*) FROM artifacts WHERE job_id = $1 AND kind = 'snapshot') AS snapshots",
        );
        let counts = HistoryCounts::from_row(&count.bind(&job_id).fetch_one(&mut *transaction).await?)?;
        transaction.commit().await?;
        Ok((counts.metrics, counts.snapshots))
    }

    /// The settings with their opponent and starting point.
    pub async fn input(&self, job_id: Uuid, settings: Settings) -> Result<Option<Settings>> {
        self.load_artifact(job_id, Kind::Input, |pack| stored::unpack_input(pack, settings)).await
    }

    pub async fn checkpoint(&self, job_id: Uuid) -> Result<Option<Checkpoint>> {
        self.load_artifact(job_id, Kind::Checkpoint, stored::unpack_checkpoint).await
    }

    /// `game` is the job's.
    pub async fn result(&self, job_id: Uuid, game: Arc<Game>) -> Result<Option<Solution>> {
        self.load_artifact(job_id, Kind::Result, move |pack| stored::unpack_solution(pack, &game)).await
    }

    pub async fn snapshot(&self, job_id: Uuid, iteration: u64, game: Arc<Game>) -> Result<Option<Snapshot>> {
        let Some(row) = self.artifact(job_id, "snapshot", iteration).await? else { return Ok(None) };
        let pack = PackRow::from_row(&row)?;
        if pack.size > 0 {
            return self.unpack(pack, stored::unpack_snapshot).await.map(Some);
        }
        let phase = SnapshotEntry::from_row(&row)?.phase;
        Ok(self.result(job_id, game).await?.map(|solution| solution.into_snapshot(iteration, phase)))
    }

    /// The first `limit` snapshots that are later than iteration `after`.
    pub async fn snapshots(&self, job_id: Uuid, after: Option<u64>, limit: usize) -> Result<Vec<SnapshotEntry>> {
        let select = self.sql(
            "SELECT iteration, phase FROM artifacts WHERE job_id = $1 AND kind = 'snapshot' AND iteration > $2
             ORDER BY iteration LIMIT $3",
        );
        let select = select.bind(job_id.to_string()).bind(after.map_or(-1, bigint)).bind(bigint(limit));
        select.fetch_all(self.readers()).await?.iter().map(SnapshotEntry::from_row).collect()
    }

    async fn load_artifact<T: Send + 'static>(
        &self,
        job_id: Uuid,
        kind: Kind,
        decode: impl FnOnce(&mut Unpacker) -> io::Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        match self.artifact(job_id, kind.name(), 0).await? {
            Some(row) => self.unpack(PackRow::from_row(&row)?, decode).await.map(Some),
            None => Ok(None),
        }
    }

    async fn artifact(&self, job_id: Uuid, kind: &str, iteration: u64) -> Result<Option<AnyRow>> {
        let select = self.sql(
            "SELECT iteration, phase, size, blob_id, bytes FROM artifacts WHERE job_id = $1 AND kind = $2 AND iteration = $3",
        );
        Ok(select.bind(job_id.to_string()).bind(kind).bind(bigint(iteration)).fetch_optional(self.readers()).await?)
    }
}
