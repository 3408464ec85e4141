//! Bounds on the work that requests cause. That work runs off the async runtime, so polling never waits for it.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, timeout_at};

use super::config::Config;
use super::problem::{Code, Problem, Reply};
use super::spool::Spool;
use crate::worker::{Memory, OVERDRAFT, Reservation, compute_pool};

/// Work on more bytes than this counts against the memory budget, and takes the slow lane so that small requests
/// never wait behind it.
const LIGHT_BYTES: u64 = 1 << 20;
/// Reading takes up to this many times the size of the text.
pub const READING_FACTOR: u64 = 3;
const LIGHT_LANES: usize = 8;
const HEAVY_LANES: usize = 2;
/// The most heavy requests that run or wait for a lane.
const MOST_HEAVY: u64 = 64;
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
        self.enter_by(Instant::now() + TIMEOUT).await
    }

    async fn enter_by(&self, deadline: Instant) -> Reply<OwnedSemaphorePermit> {
        let entered = timeout_at(deadline, self.permits.clone().acquire_owned()).await;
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
    heavy_requests: ConcurrencyLimit,
    pub spool: Spool,
    memory: Memory,
    /// The most memory of one request. It passes the budget only if a limit on bodies was set that high.
    most_bytes: u64,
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
            heavy_requests: ConcurrencyLimit::new(MOST_HEAVY, "large requests at once", "a fixed limit"),
            spool: Spool::new(config.spool_bytes),
            most_bytes: memory
                .budget()
                .max(config.game_limits.bytes.max(config.request_bytes).saturating_mul(READING_FACTOR))
                .saturating_add(OVERDRAFT),
            memory,
            threads: config.threads,
        }
    }

    /// Waits for a permit to read or write what takes about `bytes` of memory. Hold one permit at a time.
    pub async fn permit(&self, bytes: u64) -> Reply<Permit> {
        let is_heavy = bytes > LIGHT_BYTES;
        let deadline = Instant::now() + TIMEOUT;
        // Whether there is room is settled at once. A request that has its room then waits for a lane.
        let reservation = self.reserve_by(bytes, deadline).await?;
        let place = if is_heavy { Some(self.heavy_requests.enter_by(deadline).await?) } else { None };
        let lane = if is_heavy { &self.heavy } else { &self.light };
        let turn = tokio::time::timeout(self.evaluation_timeout, lane.clone().acquire_owned()).await;
        let turn = turn.ok().and_then(Result::ok).ok_or_else(|| self.heavy_requests.refusal())?;
        let held = Held { _turn: turn, _place: place, _reservation: reservation };
        Ok(Permit {
            held: Arc::new(held),
            spool: self.spool.clone(),
            background_threads: is_heavy.then_some(self.threads),
            timeout: None,
        })
    }

    /// A permit for solver work, whose time its size does not tell.
    pub async fn evaluation(&self, bytes: u64) -> Reply<Permit> {
        let deadline = Instant::now() + TIMEOUT;
        let turn = self.evaluations.enter_by(deadline).await?;
        let held = Held { _turn: turn, _place: None, _reservation: self.reserve_by(bytes, deadline).await? };
        Ok(Permit {
            held: Arc::new(held),
            spool: self.spool.clone(),
            background_threads: Some(self.threads),
            timeout: Some(self.evaluation_timeout),
        })
    }

    /// More memory for a request that has a permit.
    pub async fn reserve(&self, bytes: u64) -> Reply<Option<Reservation>> {
        self.reserve_by(bytes, Instant::now() + TIMEOUT).await
    }

    async fn reserve_by(&self, bytes: u64, deadline: Instant) -> Reply<Option<Reservation>> {
        if bytes <= LIGHT_BYTES {
            return Ok(None);
        }
        let needs = format!("The request needs about {} MiB", bytes >> 20);
        let limit = format!("the limit of {} MiB (--memory-budget)", self.memory.budget() >> 20);
        if bytes > self.most_bytes {
            return Err(Problem::new(Code::JobTooLarge, format!("{needs}, which is over {limit}.")));
        }
        let no_room = |_| {
            let detail = format!("{needs}, and other work holds too much of {limit}. Try again when it has ended.");
            Problem::new(Code::Busy, detail)
        };
        timeout_at(deadline, self.memory.reserve_when_free(bytes)).await.map(Some).map_err(no_room)
    }
}

struct Held {
    _reservation: Option<Reservation>,
    _place: Option<OwnedSemaphorePermit>,
    _turn: OwnedSemaphorePermit,
}

/// Allows blocking work for as long as it lives: get one from [`Capacity::permit`], then [`run`](Self::run) the work.
pub struct Permit {
    held: Arc<Held>,
    spool: Spool,
    background_threads: Option<usize>,
    timeout: Option<Duration>,
}

/// What blocking work is given: the flag that tells it to stop, and the room for its reply.
pub struct Work {
    stop: Arc<AtomicBool>,
    pub(super) spool: Spool,
}

impl Deref for Work {
    type Target = AtomicBool;

    fn deref(&self) -> &AtomicBool {
        &self.stop
    }
}

impl Permit {
    /// If the client leaves or the time is up, `work` sees its flag raised, and the permit lasts until it has returned.
    pub async fn run<T: Send + 'static>(&self, work: impl FnOnce(&Work) -> Reply<T> + Send + 'static) -> Reply<T> {
        let stop = RaiseOnDrop(Arc::default());
        let flag = Work { stop: stop.0.clone(), spool: self.spool.clone() };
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
        let work = move |stop: &Work| {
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
