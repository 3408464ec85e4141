//! All SQL, written once for SQLite and PostgreSQL.
//!
//! The database is also the queue. A worker holds a job by a [`Lease`], and every write that it
//! makes is conditional on that lease, so a worker that was given up for dead can change nothing.

mod artifacts;
mod blobs;
mod copy;
mod creations;
mod database;
mod endings;
mod error;
mod games;
mod jobs;
mod learners;
mod location;
mod metrics;
mod migrations;
mod open;
mod pool;
mod postgres;
mod queue;
mod row;
mod signals;
mod submit;
mod sweeps;
#[cfg(test)]
mod tests;
mod upkeep;

use std::fs::File;
use std::sync::{Arc, Mutex, OnceLock};

use prometheus_client::metrics::counter::Counter;

pub(crate) use artifacts::{Ending, Report, SnapshotEntry, Staged};
pub(crate) use copy::copy;
pub(crate) use creations::{Created, KeyReused};
pub(crate) use error::StoreError;
pub(crate) use games::{GameDeletion, GameRecord, NewGame};
pub(crate) use jobs::{Job, JobFilter, Progress, Status, StatusCounts};
pub(crate) use learners::{LastStep, LearnerRecord};
pub(crate) use location::Location;
pub(crate) use open::back_up;
pub(crate) use queue::{Claim, LEASE, Lease, LeaseStatus, MemoryAvailable, SHORT_JOB_BYTES};
pub(crate) use row::Timestamp;
pub(crate) use signals::Watch;
pub(crate) use submit::{Idempotency, NewJob, Refusal, Submission};

type Result<T, E = StoreError> = std::result::Result<T, E>;

/// A handle on the database; clones share its connections.
#[derive(Clone)]
pub(crate) struct Store(Arc<Shared>);

struct Shared {
    dialect: database::Dialect,
    readers: pool::Pool,
    /// One connection on SQLite, where writers would only wait for each other's lock.
    writers: pool::Pool,
    signals: signals::Signals,
    /// Blobs that this process has finished writing, or given up on.
    settled_blobs: Mutex<Vec<String>>,
    /// Stands for this process on a job that it leaves to a newer version.
    mark: String,
    /// A queued job that needs more says so.
    memory_budget: OnceLock<u64>,
    expired_leases: Counter,
    /// Tells a process that starts later that this one is using the SQLite file.
    _presence: Option<File>,
}

impl Store {
    pub fn set_memory_budget(&self, bytes: u64) {
        let _ = self.0.memory_budget.set(bytes);
    }

    /// Counts the jobs that this process has taken back from lost workers.
    pub fn expired_leases(&self) -> Counter {
        self.0.expired_leases.clone()
    }
}

/// Which part of a list to read. Lists by id run from the newest to the oldest.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub before: Option<uuid::Uuid>,
    pub limit: usize,
}

impl Window {
    fn upper_bound(&self) -> String {
        self.before.unwrap_or(uuid::Uuid::max()).to_string()
    }
}
