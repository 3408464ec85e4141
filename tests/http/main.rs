//! The service as its clients see it. Tests that touch the store run on SQLite and on PostgreSQL.

#[path = "../support/mod.rs"]
mod support;

mod access;
mod comparisons;
mod evaluation;
mod explanation;
mod games;
mod history;
mod jobs;
mod learners;
mod limits;
mod many_jobs;
mod process;
mod protocol;
mod recovery;
mod solve;
mod storage;
mod sweeps;
mod undiscounted;
mod uploads;
