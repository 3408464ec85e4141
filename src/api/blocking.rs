//! Reads long lists from the database a page at a time, on a thread that is writing them out.

use std::io;

use saddlepoint_core::Metric;
use tokio::runtime::Handle;
use uuid::Uuid;

use super::http::App;
use crate::store::{Job, Store};

const JOBS_PER_PAGE: usize = 500;
const METRICS_PER_PAGE: usize = 8000;
/// The memory that a page of each takes.
pub(super) const PAGE_BYTES: u64 = 8 << 20;

/// Its methods block. A failure of the database is inside the error that they give.
pub(super) struct BlockingReader {
    store: Store,
    runtime: Handle,
}

impl BlockingReader {
    pub fn new(app: &App) -> Self {
        Self { store: app.store.clone(), runtime: Handle::current() }
    }

    /// Visits a sweep's jobs in the order of their submission, each with whether it has a result.
    pub fn each_job(&self, label: &str, mut visit: impl FnMut(&Job, bool) -> io::Result<()>) -> io::Result<()> {
        let mut after = Uuid::nil();
        loop {
            let page = self
                .runtime
                .block_on(self.store.labelled_jobs(label, after, JOBS_PER_PAGE))
                .map_err(io::Error::other)?;
            page.iter().try_for_each(|(job, has_result)| visit(job, *has_result))?;
            match page.get(JOBS_PER_PAGE - 1) {
                Some((last, _)) => after = last.id,
                None => return Ok(()),
            }
        }
    }

    pub fn each_metric(
        &self,
        job_id: Uuid,
        mut after: Option<u64>,
        mut visit: impl FnMut(&Metric) -> io::Result<()>,
    ) -> io::Result<()> {
        loop {
            let page =
                self.runtime.block_on(self.store.metrics(job_id, after, METRICS_PER_PAGE)).map_err(io::Error::other)?;
            page.iter().try_for_each(&mut visit)?;
            match page.get(METRICS_PER_PAGE - 1) {
                Some(last) => after = Some(last.iteration),
                None => return Ok(()),
            }
        }
    }
}
