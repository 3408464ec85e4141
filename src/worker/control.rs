//! The flags by which a job's supervisor steers the thread that solves it.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU8};

use tokio_util::sync::CancellationToken;

/// Why a solve is stopped early. A later variant overrules an earlier one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    /// The process is shutting down: leave a checkpoint.
    Suspend = 1,
    /// The user cancelled: leave the best result so far.
    Cancel,
    /// The job is not ours any more: leave nothing.
    Abandon,
}

#[derive(Default)]
pub(super) struct Control {
    /// What the solver checks in its inner loops.
    pub flag: AtomicBool,
    pub stopped: CancellationToken,
    pub checkpoint: Request,
    pub fraction: Request,
    reason: AtomicU8,
}

impl Control {
    pub fn stop(&self, reason: Stop) {
        self.reason.fetch_max(reason as u8, SeqCst);
        self.flag.store(true, SeqCst);
        self.stopped.cancel();
    }

    pub fn reason(&self) -> Option<Stop> {
        let reason = self.reason.load(SeqCst);
        [Stop::Suspend, Stop::Cancel, Stop::Abandon].into_iter().find(|&stop| stop as u8 == reason)
    }
}

/// Something asked of the solver's thread, which spares it a look at the clock after each iteration.
#[derive(Default)]
pub(super) struct Request(AtomicBool);

impl Request {
    pub fn make(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn take(&self) -> bool {
        self.0.load(Relaxed) && self.0.swap(false, Relaxed)
    }
}
