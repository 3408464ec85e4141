//! The service as its clients see it. Tests that touch the store run on SQLite and on PostgreSQL.

#[path = "../support/mod.rs"]
mod support;

mod solve;
