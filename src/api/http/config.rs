//! What a server allows.

use std::sync::Arc;
use std::time::Duration;

use saddlepoint_core::files::Limits;

use super::guard::Access;

/// What a server allows.
pub(crate) struct Config {
    pub access: Arc<Access>,
    pub game_limits: Limits,
    pub job_limits: JobLimits,
    pub request_bytes: u64,
    pub spool_bytes: u64,
    pub queued_jobs: u64,
    pub connections: u64,
    pub streams: u64,
    pub uploads: u64,
    pub evaluations: u64,
    pub evaluation_timeout: Duration,
    pub client_timeout: Duration,
    pub threads: usize,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            access: Arc::default(),
            game_limits: Limits::default(),
            job_limits: JobLimits::default(),
            request_bytes: 512 << 20,
            spool_bytes: 8 << 30,
            queued_jobs: 10_000,
            connections: 2048,
            streams: 1024,
            uploads: 8,
            evaluations: 4,
            evaluation_timeout: Duration::from_secs(300),
            client_timeout: Duration::from_secs(30),
            threads: 1,
        }
    }
}

/// The most that one job may ask for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct JobLimits {
    pub iterations: u64,
    pub seconds: f64,
    pub trajectory_length: u64,
}

impl Default for JobLimits {
    fn default() -> Self {
        Self { iterations: 10_000_000_000, seconds: 7.0 * 86_400.0, trajectory_length: 100_000_000 }
    }
}
