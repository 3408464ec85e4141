//! Wakes waiters when the database changes. A signal is only a hint: every waiter also polls.

use std::fmt::{self, Display};
use std::time::Duration;

use sqlx::Executor;
use sqlx::postgres::PgListener;
use tokio::sync::watch;
use uuid::Uuid;

use super::Store;
use super::pool::{ACQUIRE_TIME, within};

pub(super) const CHANNEL: &str = "saddlepoint";
/// Jobs share this many channels, so nothing is registered or cleaned up per job.
const STRIPES: usize = 1024;
/// A connection that has had no notification for so long is asked whether it is still there.
const QUIET_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy)]
pub(super) enum Signal {
    /// A job can be claimed.
    Queue,
    Job(Uuid),
    ManyJobs,
    /// There may be space to give back.
    Deletion,
}

impl Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Queue => f.write_str("queue"),
            Self::Job(id) => id.fmt(f),
            Self::ManyJobs => f.write_str("jobs"),
            Self::Deletion => f.write_str("deletion"),
        }
    }
}

pub(super) struct Signals {
    queue: watch::Sender<()>,
    deletion: watch::Sender<()>,
    /// This process's own.
    commit: watch::Sender<()>,
    any_job: watch::Sender<()>,
    jobs: Vec<watch::Sender<()>>,
}

impl Signals {
    pub fn new() -> Self {
        let channel = || watch::Sender::new(());
        let jobs = (0..STRIPES).map(|_| channel()).collect();
        Self { queue: channel(), deletion: channel(), commit: channel(), any_job: channel(), jobs }
    }

    pub fn committed(&self, signals: Vec<Signal>) {
        signals.into_iter().for_each(|signal| self.raise(signal));
        self.commit.send_replace(());
    }

    fn raise(&self, signal: Signal) {
        if matches!(signal, Signal::Job(_) | Signal::ManyJobs) {
            self.any_job.send_replace(());
        }
        match signal {
            Signal::Queue => self.queue.send_replace(()),
            Signal::Job(id) => self.of_job(id).send_replace(()),
            Signal::ManyJobs => self.jobs.iter().for_each(|stripe| stripe.send_replace(())),
            Signal::Deletion => self.deletion.send_replace(()),
        }
    }

    fn of_job(&self, id: Uuid) -> &watch::Sender<()> {
        &self.jobs[id.as_u64_pair().1 as usize % STRIPES]
    }
}

/// Remembers signals from the moment it is made. Make it before reading what it watches.
pub(crate) struct Watch(watch::Receiver<()>);

impl Watch {
    /// Waits for a signal, or for `timeout`. Says whether there was one.
    pub async fn changed(&mut self, timeout: Duration) -> bool {
        tokio::time::timeout(timeout, self.0.changed()).await.is_ok()
    }
}

impl Store {
    pub fn watch_queue(&self) -> Watch {
        Watch(self.0.signals.queue.subscribe())
    }

    pub fn watch_job(&self, id: Uuid) -> Watch {
        Watch(self.0.signals.of_job(id).subscribe())
    }

    pub fn watch_all_jobs(&self) -> Watch {
        Watch(self.0.signals.any_job.subscribe())
    }

    pub(super) fn watch_deletions(&self) -> Watch {
        Watch(self.0.signals.deletion.subscribe())
    }

    pub(super) fn watch_commits(&self) -> Watch {
        Watch(self.0.signals.commit.subscribe())
    }

    /// Passes on the signals of other processes, for ever. SQLite has none.
    pub async fn relay_signals(&self, location: &super::Location) {
        let super::Location::Postgres(url) = location else { return };
        loop {
            let Err(error) = self.listen(url.as_str()).await;
            tracing::warn!(%error, "not receiving the database's notifications; polling meanwhile");
            tokio::time::sleep(Duration::from_secs(2)).await;
        }
    }

    async fn listen(&self, url: &str) -> sqlx::Result<std::convert::Infallible> {
        let limit = Some(ACQUIRE_TIME);
        let mut listener = within(limit, PgListener::connect(url)).await?;
        within(limit, listener.listen(CHANNEL)).await?;
        loop {
            let Ok(notification) = tokio::time::timeout(QUIET_TIME, listener.recv()).await else {
                within(limit, (&mut listener).execute("LISTEN saddlepoint")).await?;
                continue;
            };
            match notification?.payload() {
                "queue" => self.0.signals.raise(Signal::Queue),
                "jobs" => self.0.signals.raise(Signal::ManyJobs),
                // The process that deleted something tidies up after it.
                other => other.parse().into_iter().for_each(|id| self.0.signals.raise(Signal::Job(id))),
            }
        }
    }
}
