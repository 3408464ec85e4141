//! Turns a solver's events into few commits, and keeps a job's history within its limits.
//!
//! A job that ends before the first flush is one commit: metrics, snapshots and result together.

use std::time::Duration;

use saddlepoint_core::stepwise::{Checkpoint, Finished, Snapshot};
use saddlepoint_core::{Metric, Termination};
use tokio::sync::mpsc::Receiver;
use tokio::time::{Instant, MissedTickBehavior, interval_at};

use super::control::Control;
use super::retry::retry;
use super::solve::Event;
use super::{HistoryLimits, Workers};
use crate::store::{Claim, Ending, Lease, Progress, Report, SnapshotEntry, Staged, Status, Store, StoreError};

const FLUSH_EVERY: Duration = Duration::from_millis(200);
const CHECKPOINT_EVERY: Duration = Duration::from_secs(3);
/// Checkpoints are spaced at least this many times their cost.
const CHECKPOINT_SPACING: u32 = 10;
/// A report is flushed early at any of these sizes, which keeps the write lock short.
const MOST_PENDING_METRICS: usize = 4000;
const MOST_PENDING_SNAPSHOTS: usize = 200;
const MOST_PENDING_BYTES: usize = 4 << 20;
/// What a snapshot's row and index entries take beyond its arrays.
const SNAPSHOT_OVERHEAD: usize = 256;

type Result<T = ()> = std::result::Result<T, StoreError>;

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

pub(super) struct Recorder<'a> {
    store: &'a Store,
    control: &'a Control,
    lease: Lease,
    limits: HistoryLimits,
    pending: Report,
    /// Whether `pending` holds anything that the store has not seen.
    is_dirty: bool,
    fraction: f64,
    metrics_kept: u64,
    last_metric_kept: u64,
    snapshots_offered: u64,
    snapshots_kept: u64,
    /// `None` while one has been asked for and not yet stored.
    next_checkpoint: Option<Instant>,
}

impl<'a> Recorder<'a> {
    pub fn new(workers: &'a Workers, claim: &Claim, control: &'a Control) -> Self {
        Self {
            store: &workers.store,
            control,
            lease: claim.lease,
            limits: workers.history,
            pending: Report { snapshot_stride: claim.snapshot_stride.max(1), ..Report::default() },
            is_dirty: false,
            fraction: 0.0,
            metrics_kept: 0,
            last_metric_kept: 0,
            snapshots_offered: 0,
            snapshots_kept: 0,
            next_checkpoint: None,
        }
    }

    pub async fn record(mut self, events: &mut Receiver<Event>) -> Result<End> {
        // A job that has lost a worker may soon lose this one too, and must still get somewhere.
        let first_wait = if self.lease.attempt == 1 { CHECKPOINT_EVERY } else { Duration::ZERO };
        self.next_checkpoint = Some(Instant::now() + first_wait);
        let mut ticks = interval_at(Instant::now() + FLUSH_EVERY, FLUSH_EVERY);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                _ = ticks.tick() => self.tick().await?,
                event = events.recv() => match event {
                    None => return Ok(End::Lost),
                    Some(event) => if let Some(end) = self.take(event).await? {
                        return Ok(end);
                    },
                },
            }
        }
    }

    async fn tick(&mut self) -> Result {
        self.control.fraction.make();
        if self.next_checkpoint.take_if(|due| *due <= Instant::now()).is_some() {
            self.control.checkpoint.make();
        }
        if self.is_dirty { self.flush().await } else { Ok(()) }
    }

    async fn take(&mut self, event: Event) -> Result<Option<End>> {
        match event {
            Event::Started(_) if self.lease.attempt == 1 => {}
            Event::Started(checkpoint) => {
                let rewind = || self.store.rewind(self.lease, checkpoint);
                (self.metrics_kept, self.snapshots_kept) = retry(self.control, rewind).await?;
            }
            Event::Fraction(fraction) => self.advance(fraction),
            Event::Metric(metric) => self.add_metric(metric).await?,
            Event::Snapshot(snapshot) => self.add_snapshot(&snapshot).await?,
            Event::Checkpoint(checkpoint, making) => {
                let start = Instant::now();
                self.save(&checkpoint).await?;
                let pause = CHECKPOINT_EVERY.max(CHECKPOINT_SPACING * (making + start.elapsed()));
                self.next_checkpoint = Some(Instant::now() + pause);
            }
            Event::Suspended(checkpoint) => return self.save(&checkpoint).await.map(|()| Some(End::Interrupted)),
            Event::Finished(finished, fraction) => return self.finish(*finished, fraction).await.map(Some),
            Event::Refused(faults) => {
                return Ok(Some(End::Failed(format!("The stored settings are not valid: {faults}"))));
            }
            Event::Panicked(message) => {
                let error =
                    format!("The solver stopped on an internal error, which is a bug worth reporting: {message}");
                return Ok(Some(End::Failed(error)));
            }
        }
        Ok(None)
    }

    fn advance(&mut self, fraction: f64) {
        self.fraction = if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) };
        // A change that no progress bar could show is not worth a commit.
        if let Some(progress) = &mut self.pending.progress
            && (progress.fraction - self.fraction).abs() >= 1e-3
        {
            progress.fraction = self.fraction;
            self.is_dirty = true;
        }
    }

    /// Past the limit, an item is kept only when the iteration has grown by a hundredth.
    async fn add_metric(&mut self, metric: Metric) -> Result {
        let spaced = metric.iteration > self.last_metric_kept + self.last_metric_kept / 100;
        if self.metrics_kept < self.limits.metrics || spaced {
            self.metrics_kept += 1;
            self.last_metric_kept = metric.iteration;
            self.push_metric(metric.clone());
        } else {
            self.pending.metrics_thinned = true;
        }
        self.pending.progress = Some(Progress { metric, fraction: self.fraction });
        self.is_dirty = true;
        if self.pending.metrics.len() >= MOST_PENDING_METRICS { self.flush().await } else { Ok(()) }
    }

    fn push_metric(&mut self, metric: Metric) {
        self.pending.metrics.pop_if(|last| last.iteration == metric.iteration);
        self.pending.metrics.push(metric);
    }

    /// At the limit every second snapshot goes, and from then on half as many are taken.
    async fn add_snapshot(&mut self, snapshot: &Snapshot) -> Result {
        self.snapshots_offered += 1;
        if !self.snapshots_offered.is_multiple_of(self.pending.snapshot_stride) {
            return Ok(());
        }
        let bytes = 8 * (snapshot.row_policy.len() + snapshot.column_policy.len() + snapshot.critic.len());
        // One place is left for the last iterate.
        let room = (self.limits.snapshot_bytes / (bytes + SNAPSHOT_OVERHEAD) as u64).saturating_sub(1);
        if self.snapshots_kept >= room {
            self.pending.snapshot_stride = self.pending.snapshot_stride.saturating_mul(2);
            self.flush().await?;
            let deleted = retry(self.control, || self.store.thin_snapshots(self.lease)).await?;
            self.snapshots_kept = self.snapshots_kept.saturating_sub(deleted);
            if self.snapshots_kept >= room {
                return Ok(());
            }
        }
        let staged = retry(self.control, || self.store.stage_snapshot(snapshot)).await?;
        self.pending.artifacts.push(staged);
        self.snapshots_kept += 1;
        self.is_dirty = true;
        let pending = &self.pending.artifacts;
        let full = pending.len() >= MOST_PENDING_SNAPSHOTS || pending.len() * bytes >= MOST_PENDING_BYTES;
        if full { self.flush().await } else { Ok(()) }
    }

    /// A checkpoint is committed with all that came before it, so a resumed job's history has no hole.
    async fn save(&mut self, checkpoint: &Checkpoint) -> Result {
        let staged = retry(self.control, || self.store.stage_checkpoint(checkpoint)).await?;
        self.pending.artifacts.push(staged);
        self.flush().await
    }

    async fn finish(&mut self, finished: Finished, fraction: f64) -> Result<End> {
        let Finished { solution, metric, snapshot, .. } = finished;
        let last = match &snapshot {
            Some(snapshot) => retry(self.control, || self.store.stage_snapshot(snapshot)).await?,
            None => Staged::result_as_snapshot(SnapshotEntry { iteration: metric.iteration, phase: metric.phase }),
        };
        let result = retry(self.control, || self.store.stage_result(&solution)).await?;
        self.pending.artifacts.extend([last, result]);
        let cancelled = solution.termination() == Termination::Cancelled;
        let status = if cancelled { Status::Cancelled } else { Status::Succeeded };
        self.advance(if cancelled { fraction } else { 1.0 });
        self.push_metric(metric.clone());
        self.pending.progress = Some(Progress { metric, fraction: self.fraction });
        self.pending.ending = Some(Ending { status, termination: solution.termination() });
        self.flush().await.map(|()| End::Finished(status))
    }

    async fn flush(&mut self) -> Result {
        retry(self.control, || self.store.report(self.lease, &self.pending)).await?;
        self.pending.metrics.clear();
        self.pending.artifacts.clear();
        self.is_dirty = false;
        Ok(())
    }
}
