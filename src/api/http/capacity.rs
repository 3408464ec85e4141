//! Bounds on the work that requests cause. That work runs off the async runtime, so polling never waits for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::config::Config;
use super::problem::{Code, Problem, Reply};
use crate::worker::{Memory, Reservation, compute_pool};

/// Work on more bytes than this takes the slow lane, so that small requests never wait behind it.
const LIGHT_BYTES: u64 = 1 << 20;
/// Work on more bytes than this is counted against the memory budget.
const ACCOUNTED_BYTES: u64 = 64 << 20;
const LIGHT_LANES: usize = 8;
const HEAVY_LANES: usize = 2;
/// How long a request waits at a limit before it is refused.
const TIMEOUT: Duration = Duration::from_millis(700);

/// A number of things that may go on at once.
pub struct ConcurrencyLimit {
    permits: Arc<Semaphore>,
    refusal: String,
}

impl ConcurrencyLimit {
    pub fn new(size: u64, noun: &str, flag: &str) -> Self {
        let refusal = format!("The server is at its limit of {size} {noun} ({flag}). Try again shortly.");
        Self { permits: Arc::new(Semaphore::new(size as usize)), refusal }
    }

    pub fn enter_now(&self) -> Reply<OwnedSemaphorePermit> {
        self.permits.clone().try_acquire_owned().map_err(|_| self.refusal())
    }

    pub async fn enter(&self) -> Reply<OwnedSemaphorePermit> {
        let entered = tokio::time::timeout(TIMEOUT, self.permits.clone().acquire_owned()).await;
        entered.ok().and_then(Result::ok).ok_or_else(|| self.refusal())
    }

    pub fn refusal(&self) -> Problem {
        Problem::new(Code::Busy, &self.refusal)
    }
}

pub struct Capacity {
    pub connections: ConcurrencyLimit,
    pub streams: ConcurrencyLimit,
    pub uploads: ConcurrencyLimit,
    evaluations: ConcurrencyLimit,
    evaluation_timeout: Duration,
    light: Arc<Semaphore>,
    heavy: Arc<Semaphore>,
    memory: Memory,
    threads: usize,
}

impl Capacity {
    pub fn new(config: &Config, memory: Memory) -> Self {
        Self {
            connections: ConcurrencyLimit::new(config.connections, "open connections", "--max-connections"),
            streams: ConcurrencyLimit::new(config.streams, "event streams and waiting requests", "--max-streams"),
            uploads: ConcurrencyLimit::new(config.uploads, "large uploads at once", "--max-uploads"),
            evaluations: ConcurrencyLimit::new(config.evaluations, "evaluations at once", "--max-evaluations"),
            evaluation_timeout: config.evaluation_timeout,
            light: Arc::new(Semaphore::new(LIGHT_LANES)),
            heavy: Arc::new(Semaphore::new(HEAVY_LANES)),
            memory,
            threads: config.threads,
        }
    }

    /// Waits for a permit to read or write what takes about `bytes` of memory. Hold one permit at a time.
    pub async fn permit(&self, bytes: u64) -> Reply<Permit> {
        let heavy = bytes > LIGHT_BYTES;
        let lane = if heavy { &self.heavy } else { &self.light };
        let permit = lane.clone().acquire_owned().await.map_err(Problem::internal)?;
        self.grant(permit, bytes, heavy.then_some(self.threads))
    }

    /// A permit for solver work, whose time its size does not tell.
    pub async fn evaluation(&self, bytes: u64) -> Reply<Permit> {
        let permit = self.grant(self.evaluations.enter().await?, bytes, Some(self.threads))?;
        Ok(Permit { timeout: Some(self.evaluation_timeout), ..permit })
    }

    fn grant(&self, permit: OwnedSemaphorePermit, bytes: u64, background_threads: Option<usize>) -> Reply<Permit> {
        let no_room = || {
            let needed = bytes >> 20;
            let budget = self.memory.budget() >> 20;
            let detail = format!(
                "The request needs about {needed} MiB, and other work holds too much of the limit of {budget} MiB \
                 (--memory-budget). Try again when it has ended."
            );
            Problem::new(Code::Busy, detail)
        };
        let reservation =
            (bytes > ACCOUNTED_BYTES).then(|| self.memory.try_reserve(bytes).ok_or_else(no_room)).transpose()?;
        Ok(Permit { held: Arc::new((permit, reservation)), background_threads, timeout: None })
    }
}

/// Allows blocking work for as long as it lives: get one from [`Capacity::permit`], then [`run`](Self::run) the work.
pub struct Permit {
    held: Arc<(OwnedSemaphorePermit, Option<Reservation>)>,
    background_threads: Option<usize>,
    timeout: Option<Duration>,
}

impl Permit {
    /// If the client leaves or the time is up, `work` sees its flag raised, and the permit lasts until it has returned.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&AtomicBool) -> Reply<T> + Send + 'static,
    ) -> Reply<T> {
        let stop = RaiseOnDrop(Arc::default());
        let flag = stop.0.clone();
        let held = self.held.clone();
        let threads = self.background_threads;
        let span = tracing::Span::current();
        let running = tokio::task::spawn_blocking(move || {
            let _held = held;
            let work = || span.in_scope(|| work(&flag));
            match threads {
                Some(threads) => compute_pool("request", threads).map_err(Problem::internal)?.install(work),
                None => work(),
            }
        });
        let timeout = self.timeout.unwrap_or(Duration::MAX);
        let too_slow = |_| {
            let detail =
                format!("The work did not end within {timeout:?} (--evaluation-timeout). Ask for less, or raise that.");
            Problem::new(Code::DeadlineExceeded, detail)
        };
        tokio::time::timeout(timeout, running).await.map_err(too_slow)?.map_err(Problem::internal)?
    }
}

struct RaiseOnDrop(Arc<AtomicBool>);

impl Drop for RaiseOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    fn capacity() -> Capacity {
        Capacity::new(&Config { evaluations: 1, ..Config::default() }, Memory::new(300 << 20))
    }

    #[tokio::test]
    async fn heavy_work_is_bounded_and_does_not_hold_up_light_work() {
        let capacity = capacity();
        let first = capacity.permit(200 << 20).await.unwrap();
        assert!(capacity.permit(200 << 20).await.err().unwrap().to_string().contains("--memory-budget"));
        let _second = capacity.permit(100 << 20).await.unwrap();
        assert!(capacity.permit(2 << 20).now_or_never().is_none());
        assert!(capacity.permit(1000).now_or_never().is_some_and(|permit| permit.is_ok()));
        drop(first);
        capacity.permit(200 << 20).await.unwrap();
    }

    #[tokio::test]
    async fn work_whose_client_left_is_told_to_stop_and_keeps_its_place_until_it_has() {
        let capacity = capacity();
        let (release, released) = std::sync::mpsc::channel();
        let (report, stopped) = tokio::sync::oneshot::channel();
        let permit = capacity.evaluation(0).await.unwrap();
        let work = move |stop: &AtomicBool| {
            released.recv().map_err(Problem::internal)?;
            Ok(report.send(stop.load(Ordering::Relaxed)))
        };
        assert!(permit.run(work).now_or_never().is_none());
        drop(permit);
        assert!(capacity.evaluation(0).await.err().unwrap().to_string().contains("--max-evaluations"));
        release.send(()).unwrap();
        assert!(stopped.await.unwrap());
    }
}
