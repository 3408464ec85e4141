//! The disk space of the replies that are being written or sent.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::problem::{Code, Problem, Reply};

#[derive(Clone)]
pub struct Spool {
    used: Arc<AtomicU64>,
    limit: u64,
}

impl Spool {
    pub fn new(limit: u64) -> Self {
        Self { used: Arc::default(), limit }
    }

    pub fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    pub fn share(&self) -> Share {
        Share { spool: self.clone(), bytes: 0 }
    }
}

/// One reply's part of the space, given back when dropped.
pub struct Share {
    spool: Spool,
    bytes: u64,
}

impl Share {
    pub fn grow_to(&mut self, bytes: u64) -> Reply<()> {
        let limit = self.spool.limit;
        if bytes > limit {
            let detail = format!(
                "The reply would be larger than the limit of {limit} bytes (--max-spool-bytes). Ask for npz, which has \
                 each name once, or leave out `labels`."
            );
            return Err(Problem::new(Code::TooLarge, detail));
        }
        let more = bytes.saturating_sub(self.bytes);
        let grown =
            self.spool.used.fetch_update(Relaxed, Relaxed, |used| Some(used + more).filter(|&sum| sum <= limit));
        if grown.is_err() {
            let detail = format!(
                "Other replies hold too much of the limit of {limit} bytes (--max-spool-bytes). Try again shortly."
            );
            return Err(Problem::new(Code::Busy, detail));
        }
        self.bytes += more;
        Ok(())
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.spool.used.fetch_sub(self.bytes, Relaxed);
    }
}
