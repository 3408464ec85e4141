//! Claims jobs, drives the solver off the async runtime, and reports to the store.

mod attempt;
mod control;
pub(crate) mod heap;
mod memory;
mod recorder;
mod retry;
mod solve;
mod statistics;

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use rayon::{ThreadPool, ThreadPoolBuildError};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

pub(crate) use memory::{Memory, OVERDRAFT, Reservation, machine_memory};
pub(crate) use statistics::Statistics;

use crate::store::{Claim, MemoryAvailable, SHORT_JOB_BYTES, Store, StoreError};

/// How often an idle worker looks at the queue without having been woken.
const POLL: Duration = Duration::from_millis(500);

/// A job that is likely to be short passes the others once it has waited this long.
const SHORT_JOB_WAIT: Duration = Duration::from_millis(400);
const SHORT_JOB_POLL: Duration = Duration::from_millis(200);
/// How long such a job may run before it must wait its turn after all.
const TIME_SLICE: Duration = Duration::from_secs(1);

/// The job that the ordinary workers took last.
#[derive(Clone, Copy)]
struct LatestClaim {
    at: Instant,
    memory: u64,
}

/// How much of a job's history is kept.
#[derive(Clone, Copy)]
pub(crate) struct HistoryLimits {
    pub snapshot_bytes: u64,
    pub metrics: u64,
}

/// What the workers of one process share.
pub(crate) struct Workers {
    pub store: Store,
    pub memory: Memory,
    pub history: HistoryLimits,
    pub statistics: Statistics,
    pub shutdown: CancellationToken,
}

impl Workers {
    /// Runs a job on each of `pools` at a time, and on `short_pool` those that should not wait behind them.
    /// At shutdown, returns once all are checkpointed and released.
    pub async fn run(self, pools: Vec<ThreadPool>, short_pool: ThreadPool) {
        let workers = Arc::new(self);
        let latest = Mutex::new(LatestClaim { at: Instant::now(), memory: 0 });
        tokio::join!(workers.run_in_turn(pools, &latest), workers.run_short_jobs(&short_pool, &latest));
    }

    async fn run_in_turn(self: &Arc<Self>, mut idle: Vec<ThreadPool>, latest: &Mutex<LatestClaim>) {
        let count = idle.len();
        let mut queue = self.store.watch_queue();
        let mut busy = JoinSet::new();
        while !self.shutdown.is_cancelled() {
            while !idle.is_empty()
                && !self.shutdown.is_cancelled()
                && let Some(claim) = self.claim(count).await
                && let Some(pool) = idle.pop()
            {
                *latest.lock().unwrap_or_else(PoisonError::into_inner) =
                    LatestClaim { at: Instant::now(), memory: claim.memory };
                let reservation = self.memory.reserve(claim.memory);
                let workers = self.clone();
                busy.spawn(async move {
                    workers.attempt(claim, &pool, None).await;
                    drop(reservation);
                    pool
                });
            }
            tokio::select! {
                Some(ended) = busy.join_next() => idle.extend(ended.ok()),
                _ = queue.changed(POLL), if !idle.is_empty() => {}
                () = self.shutdown.cancelled() => {}
            }
        }
        while busy.join_next().await.is_some() {}
    }

    async fn claim(&self, workers: usize) -> Option<Claim> {
        let room = MemoryAvailable { free: self.memory.free(), budget: self.memory.budget(), workers };
        self.store.claim(room).await.unwrap_or_else(log_failed_claim)
    }

    /// While the queue moves, only a job that is much smaller than those ahead of it passes them.
    async fn run_short_jobs(&self, pool: &ThreadPool, latest: &Mutex<LatestClaim>) {
        while self.shutdown.run_until_cancelled(tokio::time::sleep(SHORT_JOB_POLL)).await.is_some() {
            while self.statistics.is_busy() && !self.shutdown.is_cancelled() {
                let LatestClaim { at, memory } = *latest.lock().unwrap_or_else(PoisonError::into_inner);
                let most = if at.elapsed() > SHORT_JOB_WAIT { SHORT_JOB_BYTES } else { memory / 4 };
                let claim = self.store.claim_short(most.min(self.memory.budget()), SHORT_JOB_WAIT).await;
                let Some(claim) = claim.unwrap_or_else(log_failed_claim) else { break };
                let _reservation = self.memory.reserve(claim.memory);
                self.attempt(claim, pool, Some(TIME_SLICE)).await;
            }
        }
    }

    async fn attempt(&self, claim: Claim, pool: &ThreadPool, time_slice: Option<Duration>) {
        let span = tracing::info_span!("job", id = %claim.lease.job_id, attempt = claim.lease.attempt);
        // A panic is logged, and the job's lease runs out. The worker must not go with it.
        let _ = AssertUnwindSafe(attempt::run(self, claim, pool, time_slice)).catch_unwind().instrument(span).await;
    }
}

fn log_failed_claim(error: StoreError) -> Option<Claim> {
    tracing::warn!(%error, "could not look at the queue; will try again");
    None
}

/// Threads for numerical work. They yield to the threads that answer requests.
pub(crate) fn compute_pool(name: &'static str, threads: usize) -> Result<ThreadPool, ThreadPoolBuildError> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).thread_name(move |n| format!("{name}-{n}"));
    builder.start_handler(|_| lower_priority()).build()
}

/// Only Linux has a priority per thread. Failing to lower it costs nothing but some latency.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}
