//! Gives each request an id, a line in the log and a place in the Prometheus metrics.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue};
use axum::middleware::Next;
use axum::response::Response;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use tracing::Instrument;
use uuid::Uuid;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const LONGEST_ID: usize = 128;

type Labels<const N: usize> = [(&'static str, String); N];

pub struct Telemetry {
    pub registry: Registry,
    pub queued_jobs: Gauge,
    pub running_jobs: Gauge,
    pub oversized_jobs: Gauge,
    pub longest_wait: Gauge,
    pub memory_budget: Gauge,
    pub reserved_memory: Gauge,
    pub free_memory: Gauge,
    pub spooled: Gauge,
    requests: Family<Labels<3>, Counter>,
    seconds: Family<Labels<1>, Histogram, fn() -> Histogram>,
}

impl Telemetry {
    pub fn new(mut registry: Registry) -> Self {
        let mut gauge = |name, help| {
            let gauge = Gauge::default();
            registry.register(name, help, gauge.clone());
            gauge
        };
        let queued_jobs = gauge("jobs_queued", "Jobs in the database that wait for a worker");
        let running_jobs = gauge("jobs_running", "Jobs in the database that a worker holds");
        let free_memory = gauge("memory_free_bytes", "The part of this process's memory budget that is not reserved");
        let oversized_jobs = gauge("jobs_too_large", "Queued jobs that need more than this process's memory budget");
        let longest_wait = gauge("queue_longest_wait_seconds", "The age of the oldest job that waits for a worker");
        let memory_budget = gauge("memory_budget_bytes", "This process's memory budget");
        let reserved_memory = gauge("memory_reserved_bytes", "What jobs and requests hold of it");
        let spooled = gauge("spool_bytes", "The replies that wait on disk");
        let histogram: fn() -> Histogram = || Histogram::new(exponential_buckets(0.00025, 4.0, 10));
        let requests = Family::default();
        let seconds = Family::new_with_constructor(histogram);
        registry.register("http_requests", "Requests answered", requests.clone());
        registry.register("http_request_duration_seconds", "The time until a reply began", seconds.clone());
        Self {
            registry,
            queued_jobs,
            running_jobs,
            oversized_jobs,
            longest_wait,
            memory_budget,
            reserved_memory,
            free_memory,
            spooled,
            requests,
            seconds,
        }
    }
}

pub async fn observe(State(telemetry): State<Arc<Telemetry>>, request: Request, next: Next) -> Response {
    let is_plain = |id: &&str| (1..=LONGEST_ID).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_graphic());
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    let id = given.map_or_else(|| Uuid::now_v7().to_string(), str::to_owned);
    // Labels come from closed sets, so that clients cannot make the metrics grow.
    let route = request.extensions().get().map_or("none", MatchedPath::as_str).to_owned();
    let method =
        ["GET", "HEAD", "POST", "DELETE"].into_iter().find(|&known| known == request.method()).unwrap_or("other");
    let uri = request.uri().clone();
    let span = tracing::info_span!("request", request_id = %id);
    let start = Instant::now();

    let mut response = next.run(request).instrument(span.clone()).await;

    let status = response.status().as_u16();
    let seconds = start.elapsed().as_secs_f64();
    match matches!(route.as_str(), "/healthz" | "/readyz" | "/metrics") && status == 200 {
        true => tracing::debug!(parent: &span, method, path = uri.path(), status, seconds, "answered"),
        false => tracing::info!(parent: &span, method, path = uri.path(), status, seconds, "answered"),
    }
    telemetry.seconds.get_or_create(&[("route", route.clone())]).observe(seconds);
    let labels = [("method", method.to_owned()), ("route", route), ("status", status.to_string())];
    telemetry.requests.get_or_create(&labels).inc();
    if let Ok(id) = HeaderValue::try_from(id) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    response
}
