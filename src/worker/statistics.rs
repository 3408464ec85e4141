//! What this process's workers have done, for Prometheus.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use crate::store::{Claim, Store};

pub(crate) struct Statistics {
    busy: Gauge,
    attempts: Family<[(&'static str, &'static str); 1], Counter>,
    seconds: Histogram,
    waits: Histogram,
}

impl Statistics {
    pub fn new(registry: &mut Registry, workers: usize, store: &Store) -> Self {
        let seconds = Histogram::new(exponential_buckets(0.001, 4.0, 13));
        let waits = Histogram::new(exponential_buckets(0.001, 4.0, 13));
        let statistics = Self { busy: Gauge::default(), attempts: Family::default(), seconds, waits };
        let size: Gauge = Gauge::default();
        size.set(workers as i64);
        registry.register("workers", "Workers in this process", size);
        registry.register("workers_busy", "Workers in this process that hold a job", statistics.busy.clone());
        registry.register("job_attempts", "Attempts at jobs, by how they ended", statistics.attempts.clone());
        registry.register("job_duration_seconds", "How long attempts at jobs took", statistics.seconds.clone());
        registry.register("job_wait_seconds", "How long jobs waited for their first attempt", statistics.waits.clone());
        registry.register(
            "leases_expired",
            "Jobs that this process took back from lost workers",
            store.expired_leases(),
        );
        statistics
    }

    pub(super) fn is_busy(&self) -> bool {
        self.busy.get() > 0
    }

    pub(super) fn started(&self, claim: &Claim) {
        if claim.lease.attempt == 1 {
            self.waits.observe(claim.waited.as_secs_f64());
        }
        self.busy.inc();
    }

    pub(super) fn ended(&self, outcome: &'static str, took: Duration) {
        self.busy.dec();
        self.attempts.get_or_create(&[("outcome", outcome)]).inc();
        self.seconds.observe(took.as_secs_f64());
    }
}
