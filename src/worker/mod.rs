//! Claims jobs, drives the solver off the async runtime, and reports to the store.

mod attempt;
mod control;
mod memory;
mod recorder;
mod retry;
mod solve;
mod statistics;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use futures_util::FutureExt;
use rayon::{ThreadPool, ThreadPoolBuildError};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

pub(crate) use memory::{Memory, Reservation, machine_memory};
pub(crate) use statistics::Statistics;

use crate::store::{Claim, MemoryAvailable, Store};

/// How often an idle worker looks at the queue without having been woken.
const POLL: Duration = Duration::from_millis(500);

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
    /// Runs a job on each pool at a time. At shutdown, returns once all are checkpointed and released.
    pub async fn run(self, mut idle: Vec<ThreadPool>) {
        let workers = Arc::new(self);
        let count = idle.len();
        let mut queue = workers.store.watch_queue();
        let mut busy = JoinSet::new();
        while !workers.shutdown.is_cancelled() {
            while !idle.is_empty()
                && !workers.shutdown.is_cancelled()
                && let Some(claim) = workers.claim(count).await
                && let Some(pool) = idle.pop()
            {
                let span = tracing::info_span!("job", id = %claim.lease.job_id, attempt = claim.lease.attempt);
                let reservation = workers.memory.reserve(claim.memory);
                let workers = workers.clone();
                let attempt = async move {
                    // A panic is logged, and the job's lease runs out. The worker must not go with it.
                    let _ = AssertUnwindSafe(attempt::run(&workers, claim, &pool)).catch_unwind().await;
                    drop(reservation);
                    pool
                };
                busy.spawn(attempt.instrument(span));
            }
            tokio::select! {
                Some(ended) = busy.join_next() => idle.extend(ended.ok()),
                _ = queue.changed(POLL), if !idle.is_empty() => {}
                () = workers.shutdown.cancelled() => {}
            }
        }
        while busy.join_next().await.is_some() {}
    }

    async fn claim(&self, workers: usize) -> Option<Claim> {
        let claimed =
            self.store.claim(MemoryAvailable { free: self.memory.free(), budget: self.memory.budget(), workers }).await;
        claimed.inspect_err(|error| tracing::warn!(%error, "could not look at the queue; will try again")).ok()?
    }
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
