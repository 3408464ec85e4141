//! One worker's go at one job: load it, keep its lease, and settle it however the solve ends.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use super::Workers;
use super::control::{Control, Stop};
use super::recorder::{End, Recorder};
use super::retry::retry;
use super::solve::{self, LoadedJob};
use crate::store::{Claim, LEASE, Lease, LeaseStatus, Status, StoreError};

/// The longest that a cancel goes unnoticed when its signal is lost.
const LEASE_CHECK: Duration = Duration::from_millis(400);
const RENEWALS_PER_LEASE: u32 = 5;

/// With a `time_slice`, a job that has not ended by then is checkpointed and goes back to its place in the queue.
pub(super) async fn run(workers: &Workers, claim: Claim, pool: &ThreadPool, time_slice: Option<Duration>) {
    let lease = claim.lease;
    let control = Arc::new(Control::default());
    let start = Instant::now();
    workers.statistics.started(&claim);
    tracing::info!(waited_seconds = claim.waited.as_secs_f64(), memory = claim.memory, "job started");
    let working = async {
        let end = work(workers, claim, &control, pool).await;
        settle(workers, lease, &control, end, time_slice.is_some()).await
    };
    let suspend_when_due = async {
        let _ = tokio::time::timeout(time_slice.unwrap_or(Duration::MAX), workers.shutdown.cancelled()).await;
        control.stop(Stop::Suspend);
        std::future::pending().await
    };
    let outcome = tokio::select! {
        outcome = working => outcome,
        never = keep_lease(workers, lease, &control) => match never {},
        never = watch_lease(workers, lease, &control) => match never {},
        outcome = suspend_when_due => outcome,
    };
    workers.statistics.ended(outcome, start.elapsed());
    tracing::info!(outcome, seconds = start.elapsed().as_secs_f64(), "job ended");
}

async fn work(workers: &Workers, claim: Claim, control: &Arc<Control>, pool: &ThreadPool) -> End {
    let recorder = Recorder::new(workers, &claim, control);
    let job = match control.stopped.run_until_cancelled(load(workers, claim, control)).await {
        Some(Ok(job)) => job,
        Some(Err(error)) => return error.into(),
        None => return End::Interrupted,
    };
    let mut events = solve::spawn(job, control.clone(), pool);
    let end = recorder.record(&mut events).await.unwrap_or_else(End::from);
    // The pool and the memory are not free for the next job until the solver has returned.
    control.stop(Stop::Abandon);
    while events.recv().await.is_some() {}
    end
}

async fn load(workers: &Workers, claim: Claim, control: &Control) -> Result<LoadedJob, StoreError> {
    let store = &workers.store;
    let job_id = claim.lease.job_id;
    let mut settings = claim.settings?;
    if claim.has_input {
        settings = retry(control, || store.input(job_id, settings.clone())).await?.ok_or(StoreError::Gone)?;
    }
    let game = retry(control, || workers.memory.game(store, claim.game_id)).await?;
    let checkpoint = match claim.lease.attempt {
        1 => None,
        _ => match retry(control, || store.checkpoint(job_id)).await {
            // A checkpoint only saves time, and another version's may be laid out differently.
            Err(StoreError::Damaged(cause) | StoreError::Newer(cause)) => {
                tracing::warn!(cause, "the checkpoint cannot be read; starting the job over");
                None
            }
            checkpoint => checkpoint?,
        },
    };
    Ok(LoadedJob { game, settings, checkpoint })
}

/// Writes down an end that the recorder has not, and names it for the log.
async fn settle(workers: &Workers, lease: Lease, control: &Control, end: End, out_of_turn: bool) -> &'static str {
    let store = &workers.store;
    let settled = match &end {
        End::Finished(Status::Cancelled) => Ok("cancelled"),
        End::Finished(_) => Ok("succeeded"),
        End::Lost => Err(StoreError::LeaseLost),
        End::Interrupted => retry(control, || store.release(lease, out_of_turn)).await.map(|()| "released"),
        End::Failed(error) => retry(control, || store.fail(lease, error)).await.map(|()| {
            tracing::error!(error, "job failed");
            "failed"
        }),
    };
    // Whatever could not be written, the lease's running out puts right.
    settled.unwrap_or("lost")
}

async fn keep_lease(workers: &Workers, lease: Lease, control: &Control) -> Infallible {
    loop {
        tokio::time::sleep(LEASE / RENEWALS_PER_LEASE).await;
        match workers.store.renew(lease).await {
            Ok(()) => {}
            Err(StoreError::LeaseLost) => control.stop(Stop::Abandon),
            Err(error) => tracing::warn!(%error, "could not renew the lease"),
        }
    }
}

async fn watch_lease(workers: &Workers, lease: Lease, control: &Control) -> Infallible {
    let mut changes = workers.store.watch_job(lease.job_id);
    loop {
        changes.changed(LEASE_CHECK).await;
        // In a task of its own: the job's end would often cut it short, and the pool then closes the connection.
        let store = workers.store.clone();
        match tokio::spawn(async move { store.lease_status(lease).await }).await {
            Ok(Ok(LeaseStatus::CancelRequested)) => control.stop(Stop::Cancel),
            Ok(Ok(LeaseStatus::Lost)) => control.stop(Stop::Abandon),
            Ok(Ok(LeaseStatus::Held) | Err(_)) | Err(_) => {}
        }
    }
}
