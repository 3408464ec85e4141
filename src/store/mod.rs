//! All SQL, written once for SQLite and PostgreSQL.
//!
//! The database is also the queue. A worker holds a job by a [`Lease`], and every write that it
//! makes is conditional on that lease, so a worker that was given up for dead can change nothing.

mod artifacts;
mod blobs;
mod database;
mod error;
mod games;
mod jobs;
mod learners;
mod metrics;
mod migrations;
mod open;
mod queue;
mod row;
mod signals;
mod submit;
#[cfg(test)]
mod tests;
mod upkeep;

use std::fs::File;
use std::sync::{Arc, Mutex};

use sqlx::AnyPool;

pub(crate) use artifacts::{Ending, Report, SnapshotEntry, Staged};
pub(crate) use error::StoreError;
pub(crate) use games::{GameDeletion, GameRecord, NewGame};
pub(crate) use jobs::{Job, JobFilter, Progress, Status, StatusCounts};
pub(crate) use learners::LearnerRecord;
pub(crate) use open::{Location, back_up};
pub(crate) use queue::{Claim, LEASE, Lease, LeaseStatus, MemoryAvailable};
pub(crate) use row::Timestamp;
pub(crate) use signals::Watch;
pub(crate) use submit::{Idempotency, NewJob, Refusal, Submission};

type Result<T, E = StoreError> = std::result::Result<T, E>;

/// A handle on the database; clones share its connections.
#[derive(Clone)]
pub(crate) struct Store(Arc<Shared>);

struct Shared {
    dialect: database::Dialect,
    readers: AnyPool,
    /// One connection on SQLite, where writers would only wait for each other's lock.
    writers: AnyPool,
    signals: signals::Signals,
    /// Blobs that this process has finished writing, or given up on.
    settled_blobs: Mutex<Vec<String>>,
    /// Tells a process that starts later that this one is using the SQLite file.
    _presence: Option<File>,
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
