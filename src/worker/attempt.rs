//! One worker's go at one job: load it, keep its lease, and settle it however the solve ends.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use super::Workers;
use super::control::{Control, Stop};
use super::recorder::Recorder;
use super::solve::{self, Task};
use crate::store::{Claim, Input, LEASE, Lease, Standing, Status, StoreError};

/// The longest that a cancel goes unnoticed when its signal is lost.
const STANDING_CHECK: Duration = Duration::from_millis(400);
const RENEWALS_PER_LEASE: u32 = 5;

/// How an attempt ended.
pub(super) enum End {
    /// The result is stored.
    Finished(Status),
    /// The job is unfinished, and should go back to the queue.
    Interrupted,
    Failed(String),
    Lost,
}

impl From<StoreError> for End {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::LeaseLost => Self::Lost,
            error if error.is_transient() => Self::Interrupted,
            error => Self::Failed(format!("The job could not go on: {error}.")),
        }
    }
}

pub(super) async fn run(workers: &Workers, claim: Claim, pool: &ThreadPool) {
    let (lease, control, start) = (claim.lease, Arc::new(Control::default()), Instant::now());
    workers.statistics.started();
    let suspend_at_shutdown = async {
        workers.shutdown.cancelled().await;
        control.stop(Stop::Suspend);
        std::future::pending().await
    };
    let outcome = tokio::select! {
        outcome = async { settle(workers, lease, &control, work(workers, claim, &control, pool).await).await } => outcome,
        never = keep_lease(workers, lease, &control) => match never {},
        never = watch_standing(workers, lease, &control) => match never {},
        outcome = suspend_at_shutdown => outcome,
    };
    workers.statistics.ended(outcome, start.elapsed());
    tracing::info!(outcome, seconds = start.elapsed().as_secs_f64(), "job ended");
}

async fn work(workers: &Workers, claim: Claim, control: &Arc<Control>, pool: &ThreadPool) -> End {
    let recorder = Recorder::new(workers, &claim, control);
    let task = match control.stopped.run_until_cancelled(load(workers, claim, control)).await {
        Some(Ok(task)) => task,
        Some(Err(error)) => return error.into(),
        None => return End::Interrupted,
    };
    let mut events = solve::spawn(task, control.clone(), pool);
    let end = recorder.record(&mut events).await.unwrap_or_else(End::from);
    // The pool and the memory are not free for the next job until the solver has returned.
    control.stop(Stop::Abandon);
    while events.recv().await.is_some() {}
    end
}

async fn load(workers: &Workers, claim: Claim, control: &Control) -> Result<Task, StoreError> {
    let (store, job_id) = (&workers.store, claim.lease.job_id);
    let mut settings = claim.settings?;
    if claim.has_input {
        let input = persist(control, || store.input(job_id)).await?;
        Input { opponent: settings.opponent, initial: settings.initial } = input.ok_or(StoreError::Gone)?;
    }
    let game = persist(control, || workers.memory.game(store, claim.game_id)).await?;
    let checkpoint = match claim.lease.attempt {
        1 => None,
        _ => match persist(control, || store.checkpoint(job_id)).await {
            // A checkpoint only saves time, and another version's may be laid out differently.
            Err(StoreError::Damaged(cause)) => {
                tracing::warn!(cause, "the checkpoint cannot be read; starting the job over");
                None
            }
            checkpoint => checkpoint?,
        },
    };
    Ok(Task { game, settings, checkpoint })
}

/// Writes down an end that the recorder has not, and names it for the log.
async fn settle(workers: &Workers, lease: Lease, control: &Control, end: End) -> &'static str {
    let store = &workers.store;
    let settled = match &end {
        End::Finished(Status::Cancelled) => Ok("cancelled"),
        End::Finished(_) => Ok("succeeded"),
        End::Lost => Err(StoreError::LeaseLost),
        End::Interrupted => persist(control, || store.release(lease)).await.map(|()| "released"),
        End::Failed(error) => persist(control, || store.fail(lease, error)).await.map(|()| {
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

async fn watch_standing(workers: &Workers, lease: Lease, control: &Control) -> Infallible {
    let mut changes = workers.store.watch_job(lease.job_id);
    loop {
        changes.changed(STANDING_CHECK).await;
        // In a task of its own: the job's end would often cut it short, and the pool then closes the connection.
        let store = workers.store.clone();
        match tokio::spawn(async move { store.standing(lease).await }).await {
            Ok(Ok(Standing::CancelRequested)) => control.stop(Stop::Cancel),
            Ok(Ok(Standing::Lost)) => control.stop(Stop::Abandon),
            Ok(Ok(Standing::Held) | Err(_)) | Err(_) => {}
        }
    }
}

/// Repeats an operation while the database is full, locked or away. A stopped job gets only a few tries.
pub(super) async fn persist<T, F>(control: &Control, mut operation: impl FnMut() -> F) -> Result<T, StoreError>
where
    F: Future<Output = Result<T, StoreError>>,
{
    let (mut pause, mut tries_left) = (Duration::from_millis(100), 2);
    loop {
        match operation().await {
            Err(error) if error.is_transient() && tries_left > 0 => tracing::warn!(%error, "will try again"),
            outcome => return outcome,
        }
        if control.stopped.run_until_cancelled(tokio::time::sleep(pause)).await.is_none() {
            tries_left -= 1;
        }
        pause = (2 * pause).min(Duration::from_secs(5));
    }
}
