//! Taking jobs from the queue, holding them, and giving them back.

use std::time::Duration;

use saddlepoint_core::parameters::SETTINGS;
use saddlepoint_core::{Method, Settings};
use uuid::Uuid;

use super::database::{Query, Transaction, bigint, in_ascii};
use super::row::{Column, FromRow, row};
use super::signals::Signal;
use super::{Result, Store, StoreError};

/// How long a job stays with a worker that is not heard from.
pub(crate) const LEASE: Duration = Duration::from_secs(15);
/// A job fails once it has lost this many workers with no checkpoint in between.
const MOST_STRIKES: i64 = 10;

/// The condition on every write of a worker. [`Lease::bind`] fills it in.
pub(super) const HELD: &str = "id = $1 AND attempt = $2 AND status = 'running' AND lease_until > {now}";
/// If the next job waits for memory, only jobs small enough to run beside it pass it, so its wait has an end.
const NEXT_JOB: &str =
    "SELECT id FROM jobs WHERE status = 'queued' AND left_by NOT LIKE $2 AND memory <= $3 AND memory <= (
        SELECT CASE WHEN memory <= $3 THEN $3 ELSE ($4 - memory) / $5 END
        FROM jobs WHERE status = 'queued' AND left_by NOT LIKE $2 AND memory <= $4 ORDER BY turn, id LIMIT 1
    ) ORDER BY turn, id LIMIT 1 {skip_locked}";
const NEXT_SHORT_JOB: &str = "SELECT id FROM jobs
    WHERE status = 'queued' AND shortness > 0 AND left_by NOT LIKE $2 AND memory <= $3 AND created_at < {now} - $4
    ORDER BY shortness DESC, turn, id LIMIT 1 {skip_locked}";
/// Puts a running job back in the queue, unless it was asked to stop.
const REQUEUE: &str = "status = CASE cancel_requested WHEN 0 THEN 'queued' ELSE 'cancelled' END,
    termination = CASE cancel_requested WHEN 1 THEN 'cancelled' END,
    finished_at = CASE cancel_requested WHEN 1 THEN {now} END";
const FRONT: &str = "(SELECT COALESCE(MIN(turn), 0) FROM jobs WHERE status = 'queued')";

/// The most memory of a job that may pass long ones.
pub(crate) const SHORT_JOB_BYTES: u64 = 16 << 20;

/// How likely a job is to end at once: 2 if it should, 1 if it may, and 0 if it will not.
pub(super) fn shortness(settings: &Settings, memory: u64) -> u64 {
    let runs_to_far_limit = settings.tolerance == Some(0.0) && settings.iteration_limit() > 1_000_000;
    let ends_exactly =
        settings.method == Method::PolicyIteration || (settings.method == Method::Ogda && settings.polish);
    match memory > SHORT_JOB_BYTES || runs_to_far_limit {
        true => 0,
        false => 1 + u64::from(ends_exactly),
    }
}

/// A method or a setting that this version does not know is [`StoreError::Newer`], since leaving it out would answer
/// another question.
pub(super) fn read_settings(text: &str) -> Result<Settings> {
    let fields: serde_json::Map<String, serde_json::Value> = serde_json::from_str(text)?;
    let is_known = |name: &str| name == "random_initial" || SETTINGS.iter().any(|setting| setting.name == name);
    match fields.iter().find(|(name, value)| !is_known(name) && !value.is_null()) {
        Some((name, _)) => Err(StoreError::Newer(format!("unknown setting {name}"))),
        None => serde_json::from_value(fields.into()).map_err(|error| StoreError::Newer(error.to_string())),
    }
}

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
    /// Since it was submitted.
    pub waited: Duration,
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
        waited: i64,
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
        self.claim_by(NEXT_JOB, &[room.free, room.budget, room.workers as u64]).await
    }

    /// Takes a job that is likely to be short, needs at most `memory`, and has waited for at least `wait`.
    pub async fn claim_short(&self, memory: u64, wait: Duration) -> Result<Option<Claim>> {
        self.claim_by(NEXT_SHORT_JOB, &[memory, wait.as_millis() as u64]).await
    }

    /// `choice` selects a job's id, and its own parameters start at the third.
    async fn claim_by(&self, choice: &str, parameters: &[u64]) -> Result<Option<Claim>> {
        loop {
            let claim = self.sql(&format!(
                "UPDATE jobs SET status = 'running', attempt = attempt + 1, lease_until = {{now}} + $1, shortness = 0,
                     started_at = COALESCE(started_at, {{now}})
                 WHERE id = ({choice})
                 RETURNING id, game_id, attempt, memory, settings, snapshot_stride, {{now}} - created_at AS waited,
                     (SELECT COUNT(*) FROM artifacts WHERE job_id = jobs.id AND kind = 'input') AS has_input"
            ));
            let claim = claim.bind(bigint(LEASE.as_millis())).bind(format!("%{}%", self.0.mark));
            let claim = parameters.iter().fold(claim, |claim, &parameter| claim.bind(bigint(parameter)));
            let mut transaction = self.write_lightly().await?;
            let Some(row) = claim.fetch_optional(&mut *transaction).await? else { return Ok(None) };
            let row = ClaimRow::from_row(&row)?;
            let settings = read_settings(&row.settings);
            if let Err(cause @ StoreError::Newer(_)) = settings {
                drop(transaction);
                self.leave(row.id, &cause).await?;
                continue;
            }
            transaction.commit().await?;
            return Ok(Some(Claim {
                lease: Lease { job_id: row.id, attempt: row.attempt },
                game_id: row.game_id,
                memory: row.memory,
                settings,
                has_input: row.has_input,
                snapshot_stride: row.snapshot_stride,
                waited: Duration::from_millis(row.waited.max(0) as u64),
            }));
        }
    }

    /// Keeps this process from claiming a job again.
    async fn leave(&self, job_id: Uuid, cause: &StoreError) -> Result<()> {
        tracing::warn!(%job_id, %cause, "job left for another worker");
        let mut transaction = self.write_lightly().await?;
        let mark = self.sql("UPDATE jobs SET left_by = left_by || $2 WHERE id = $1");
        mark.bind(job_id.to_string()).bind(&self.0.mark).execute(&mut transaction).await?;
        transaction.commit().await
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

    /// Gives a job back, for another worker to resume. It goes first, unless it was taken `out_of_turn`.
    pub async fn release(&self, lease: Lease, out_of_turn: bool) -> Result<()> {
        let turn = if out_of_turn { "turn" } else { FRONT };
        let mut transaction = self.write().await?;
        held(lease.bind(self.sql(&format!("UPDATE jobs SET {REQUEUE}, turn = {turn} WHERE {HELD}"))), &mut transaction)
            .await?;
        transaction.signal(Signal::Job(lease.job_id));
        transaction.signal(Signal::Queue);
        transaction.commit().await
    }

    pub async fn fail(&self, lease: Lease, error: &str) -> Result<()> {
        let mut transaction = self.write().await?;
        let fail = format!("UPDATE jobs SET status = 'failed', error = $3, finished_at = {{now}} WHERE {HELD}");
        held(lease.bind(self.sql(&fail)).bind(in_ascii(error)), &mut transaction).await?;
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
             WHERE id IN ({ABANDONED} AND strikes + 1 >= $1 {{skip_locked}}) RETURNING id"
        ));
        let error = format!(
            "The job lost its worker {MOST_STRIKES} times in a row without making progress. \
             The likeliest cause is a lack of memory: see the server's log and --memory-budget."
        );
        let failed = give_up.bind(MOST_STRIKES).bind(error).fetch_all(&mut *transaction).await?;
        let requeue = self.sql(&format!(
            "UPDATE jobs SET strikes = strikes + 1, {REQUEUE}, turn = {FRONT}
             WHERE id IN ({ABANDONED} {{skip_locked}}) RETURNING id"
        ));
        let requeued = requeue.fetch_all(&mut *transaction).await?;
        for (rows, fate) in [(failed, "failed"), (requeued, "requeued")] {
            for row in &rows {
                tracing::warn!(job_id = %Uuid::get(row, "id")?, fate, "job taken back from a lost worker");
                self.0.expired_leases.inc();
            }
        }
        transaction.signal(Signal::ManyJobs);
        transaction.signal(Signal::Queue);
        transaction.commit().await
    }
}

/// Runs an update that is conditional on [`HELD`].
pub(super) async fn held(update: Query, transaction: &mut Transaction<'_>) -> Result<()> {
    if update.execute(transaction).await?.rows_affected() == 1 { Ok(()) } else { Err(StoreError::LeaseLost) }
}
