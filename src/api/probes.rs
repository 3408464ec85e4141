//! What a supervisor asks: whether the process lives, whether it can serve, and its numbers.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::http::problem::{Code, Problem};
use super::http::{App, Reply};
use crate::store::StoreError;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";
/// Probes give up sooner than requests do.
const TIMEOUT: Duration = Duration::from_secs(2);

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(liveness)).routes(routes!(readiness)).routes(routes!(metrics))
}

#[derive(Serialize, ToSchema)]
struct Health {
    #[schema(example = "ok")]
    status: &'static str,
    version: &'static str,
}

const HEALTHY: Json<Health> = Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION") });

/// Liveness
#[utoipa::path(get, path = "/healthz", operation_id = "get_liveness", tag = "operations",
    responses((status = 200, description = "The process answers.", body = Health)))]
async fn liveness() -> Json<Health> {
    HEALTHY
}

/// Readiness
#[utoipa::path(get, path = "/readyz", operation_id = "get_readiness", tag = "operations",
    responses(
        (status = 200, description = "The database answers too.", body = Health),
        (status = 503, description = format!("{} {}", Code::DatabaseUnavailable.name(), Code::ShuttingDown.name())),
    ))]
async fn readiness(State(app): State<App>) -> Reply<Json<Health>> {
    if app.shutdown.is_cancelled() {
        return Err(Problem::new(Code::ShuttingDown, "The server is shutting down; ask another."));
    }
    tokio::time::timeout(TIMEOUT, app.store.ping()).await.unwrap_or(Err(StoreError::Busy))?;
    Ok(HEALTHY)
}

/// Prometheus metrics
#[utoipa::path(get, path = "/metrics", operation_id = "get_prometheus_metrics", tag = "operations",
    responses((status = 200, description = "The metrics.", body = String, content_type = "application/openmetrics-text")))]
async fn metrics(State(app): State<App>) -> Reply {
    let telemetry = &app.telemetry;
    // The rest is most wanted when the database is away, so the counts then stay as they were.
    let survey =
        async { tokio::try_join!(app.store.count_unfinished(), app.store.survey_waiting(app.memory.budget())) };
    if let Ok(Ok((counts, (longest_wait, oversized)))) = tokio::time::timeout(TIMEOUT, survey).await {
        telemetry.longest_wait.set(longest_wait as i64);
        telemetry.oversized_jobs.set(oversized as i64);
        telemetry.queued_jobs.set(counts.queued as i64);
        telemetry.running_jobs.set(counts.running as i64);
    }
    telemetry.memory_budget.set(app.memory.budget() as i64);
    telemetry.reserved_memory.set(app.memory.reserved() as i64);
    telemetry.spooled.set(app.capacity.spool.used() as i64);
    telemetry.free_memory.set(app.memory.free() as i64);
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &telemetry.registry).map_err(Problem::internal)?;
    Ok(([(header::CONTENT_TYPE, OPEN_METRICS)], text).into_response())
}
