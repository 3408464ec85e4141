//! Taking jobs from the queue, holding them, and giving them back.

use std::time::Duration;

use saddlepoint_core::Settings;
use uuid::Uuid;

use super::database::{Query, Transaction, bigint};
use super::row::{FromRow, row};
use super::signals::Signal;
use super::{Result, Store, StoreError};

/// How long a job stays with a worker that is not heard from.
pub(crate) const LEASE: Duration = Duration::from_secs(15);
/// A job fails once it has lost this many workers with no checkpoint in between.
const MOST_STRIKES: i64 = 10;

/// The condition on every write of a worker. [`Lease::bind`] fills it in.
pub(super) const HELD: &str = "id = $1 AND attempt = $2 AND status = 'running' AND lease_until > {now}";
/// If the next job waits for memory, only jobs small enough to run beside it pass it, so its wait has an end.
const CLAIM: &str = "UPDATE jobs
    SET status = 'running', attempt = attempt + 1, lease_until = {now} + $4, started_at = COALESCE(started_at, {now})
    WHERE id = (
        SELECT id FROM jobs WHERE status = 'queued' AND memory <= $1 AND memory <= (
            SELECT CASE WHEN memory <= $1 THEN $1 ELSE ($2 - memory) / $3 END
            FROM jobs WHERE status = 'queued' AND memory <= $2 ORDER BY turn, id LIMIT 1
        ) ORDER BY turn, id LIMIT 1 {skip_locked})
    RETURNING id, game_id, attempt, memory, settings, snapshot_stride,
        (SELECT COUNT(*) FROM artifacts WHERE job_id = jobs.id AND kind = 'input') AS has_input";
/// Sends a running job to the front of the queue, unless it was asked to stop.
const REQUEUE: &str = "status = CASE cancel_requested WHEN 0 THEN 'queued' ELSE 'cancelled' END,
    termination = CASE cancel_requested WHEN 1 THEN 'cancelled' END,
    finished_at = CASE cancel_requested WHEN 1 THEN {now} END,
    turn = (SELECT COALESCE(MIN(turn), 0) FROM jobs WHERE status = 'queued')";

/// One worker's hold on one job.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lease {
    pub job_id: Uuid,
    pub attempt: u64,
}

impl Lease {
    pub(super) fn bind(&self, query: Query) -> Query {
        query.bind(self.job_id.to_string()).bind(bigint(self.attempt))
    }
}

/// The memory that a process has for jobs.
#[derive(Clone, Copy)]
pub(crate) struct MemoryAvailable {
    pub free: u64,
    pub budget: u64,
    /// How many jobs may share it; at least 1.
    pub workers: usize,
}

/// A job that a worker has just taken.
pub(crate) struct Claim {
    pub lease: Lease,
    pub game_id: Uuid,
    pub memory: u64,
    /// Without its opponent and starting point. An error here fails the job, not the claim.
    pub settings: Result<Settings>,
    pub has_input: bool,
    pub snapshot_stride: u64,
}

#[derive(Debug, PartialEq)]
pub(crate) enum LeaseStatus {
    Held,
    CancelRequested,
    Lost,
}

row! {
    struct ClaimRow {
        id: Uuid,
        game_id: Uuid,
        attempt: u64,
        memory: u64,
        settings: String,
        snapshot_stride: u64,
        has_input: bool,
    }
}

row! {
    struct CancelRow {
        cancel_requested: bool,
    }
}

impl Store {
    /// Takes the next job that there is room for.
    pub async fn claim(&self, room: MemoryAvailable) -> Result<Option<Claim>> {
        let mut transaction = self.write_lightly().await?;
        let claim = self.sql(CLAIM).bind(bigint(room.free)).bind(bigint(room.budget)).bind(bigint(room.workers));
        let claim = claim.bind(bigint(LEASE.as_millis()));
        let Some(row) = claim.fetch_optional(&mut *transaction).await? else { return Ok(None) };
        transaction.commit().await?;
        let row = ClaimRow::from_row(&row)?;
        Ok(Some(Claim {
            lease: Lease { job_id: row.id, attempt: row.attempt },
            game_id: row.game_id,
            memory: row.memory,
            settings: serde_json::from_str(&row.settings).map_err(StoreError::from),
            has_input: row.has_input,
            snapshot_stride: row.snapshot_stride,
        }))
    }

    pub async fn lease_status(&self, lease: Lease) -> Result<LeaseStatus> {
        let select = lease.bind(self.sql(&format!("SELECT cancel_requested FROM jobs WHERE {HELD}")));
        Ok(match select.fetch_optional(self.readers()).await? {
            None => LeaseStatus::Lost,
            Some(row) if CancelRow::from_row(&row)?.cancel_requested => LeaseStatus::CancelRequested,
            Some(_) => LeaseStatus::Held,
        })
    }

    pub async fn renew(&self, lease: Lease) -> Result<()> {
        let mut transaction = self.write_lightly().await?;
        self.hold(&mut transaction, lease).await?;
        transaction.commit().await
    }

    /// Renews the lease and locks the job's row, or fails if the lease is lost.
    pub(super) async fn hold(&self, transaction: &mut Transaction<'_>, lease: Lease) -> Result<()> {
        let renew = lease.bind(self.sql(&format!("UPDATE jobs SET lease_until = {{now}} + $3 WHERE {HELD}")));
        held(renew.bind(bigint(LEASE.as_millis())), transaction).await
    }

    /// Gives a job back, for another worker to resume.
    pub async fn release(&self, lease: Lease) -> Result<()> {
        let mut transaction = self.write().await?;
        held(lease.bind(self.sql(&format!("UPDATE jobs SET {REQUEUE} WHERE {HELD}"))), &mut transaction).await?;
        transaction.signal(Signal::Job(lease.job_id));
        transaction.signal(Signal::Queue);
        transaction.commit().await
    }

    pub async fn fail(&self, lease: Lease, error: &str) -> Result<()> {
        let mut transaction = self.write().await?;
        let fail = format!("UPDATE jobs SET status = 'failed', error = $3, finished_at = {{now}} WHERE {HELD}");
        // PostgreSQL's text cannot hold a NUL.
        held(lease.bind(self.sql(&fail)).bind(error.replace('\0', " ")), &mut transaction).await?;
        self.drop_checkpoint(&mut transaction, lease.job_id).await?;
        transaction.signal(Signal::Job(lease.job_id));
        transaction.commit().await
    }

    /// Takes back the jobs whose leases have run out.
    pub(super) async fn requeue_abandoned(&self) -> Result<()> {
        const ABANDONED: &str = "SELECT id FROM jobs WHERE status = 'running' AND lease_until <= {now}";
        if self.sql(ABANDONED).fetch_optional(self.readers()).await?.is_none() {
            return Ok(());
        }
        let mut transaction = self.write().await?;
        let give_up = self.sql(&format!(
            "UPDATE jobs SET status = 'failed', error = $2, finished_at = {{now}}
             WHERE id IN ({ABANDONED} AND strikes + 1 >= $1 {{skip_locked}})"
        ));
        let error = format!(
            "The job lost its worker {MOST_STRIKES} times in a row without making progress. \
             The likeliest cause is a lack of memory: see the server's log and --memory-budget."
        );
        let failed = give_up.bind(MOST_STRIKES).bind(error).execute(&mut *transaction).await?.rows_affected();
        let requeue =
            format!("UPDATE jobs SET strikes = strikes + 1, {REQUEUE} WHERE id IN ({ABANDONED} {{skip_locked}})");
        let requeued = self.sql(&requeue).execute(&mut *transaction).await?.rows_affected();
        tracing::warn!(requeued, failed, "took back jobs whose workers were lost");
        transaction.signal(Signal::ManyJobs);
        transaction.signal(Signal::Queue);
        transaction.commit().await
    }
}

/// Runs an update that is conditional on [`HELD`].
pub(super) async fn held(update: Query, transaction: &mut Transaction<'_>) -> Result<()> {
    if update.execute(&mut **transaction).await?.rows_affected() == 1 { Ok(()) } else { Err(StoreError::LeaseLost) }
}
