//! `/v1/jobs`: submitting, listing, waiting for, cancelling and deleting jobs.

use std::time::Duration;

use axum::Json;
use axum::extract::{FromRequestParts, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use tokio::time::Instant;
use utoipa::IntoParams;
use uuid::Uuid;

use super::http::body::JsonBody;
use super::http::problem::{Code, Problem};
use super::http::query::{Id, Page, Paging, Query};
use super::http::reply::location;
use super::openapi::schemas;
use super::order::{self, IdempotencyKey, Order, parse_label};
use super::{App, Reply, games};
use crate::formats::Ceilings;
use crate::formats::json::Node;
use crate::game::Faults;
use crate::store::{Job, JobFilter, Status, Submission};

pub(super) const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// How often a waiter reads its job without having been woken.
pub(super) const POLL: Duration = Duration::from_millis(500);
/// How long a cancel waits for the worker, so that its reply usually shows the job ended.
const CANCEL_WAIT: Duration = Duration::from_millis(900);

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct Prefer {
    /// `wait=N` holds the reply until the job is done, or for N seconds (60 at most).
    #[param(rename = "Prefer", value_type = Option<String>, nullable = false, example = "wait=30")]
    pub wait: Option<Duration>,
}

impl<S: Sync> FromRequestParts<S> for Prefer {
    type Rejection = Problem;

    /// A preference that is not understood is ignored, as RFC 7240 asks.
    async fn from_request_parts(parts: &mut Parts, _: &S) -> Reply<Self> {
        let values = parts.headers.get_all("prefer").iter().filter_map(|value| value.to_str().ok());
        let wait = values.flat_map(|value| value.split([',', ';'])).find_map(|preference| {
            let (_, seconds) =
                preference.split_once('=').filter(|(name, _)| name.trim().eq_ignore_ascii_case("wait"))?;
            let seconds = seconds.trim().trim_matches('"').parse().ok().filter(|&seconds: &f64| seconds >= 0.0)?;
            Some(Duration::from_secs_f64(seconds.min(LONGEST_WAIT.as_secs_f64())))
        });
        Ok(Self { wait })
    }
}

/// Submit a job
///
/// Once accepted, a job survives a restart or a crash of the server.
#[utoipa::path(post, path = "/v1/jobs", operation_id = "create_job", tag = "jobs",
    params(IdempotencyKey), request_body = schemas::JobRequest,
    responses(
        (status = 202, description = "The job is accepted.", body = Job, headers(("Location" = String))),
        (status = 404, description = Code::NotFound.name()),
        (status = 429, description = Code::QueueFull.name()),
    ))]
pub(super) async fn create(State(app): State<App>, key: IdempotencyKey, body: JsonBody) -> Reply {
    let (turn, ceilings) = (app.capacity.turn(body.weight()).await?, app.config.ceilings);
    let ((order, label), idempotency) = turn
        .run(move |_| {
            let (document, idempotency) = key.for_json(body)?;
            Ok((read_request(document.root(), &ceilings)?, idempotency))
        })
        .await?;
    let ids = match order::replay(&app, idempotency.as_ref()).await? {
        Some(ids) => ids,
        None => {
            let game = games::find(&app, order.game_id()).await?;
            let jobs = [order.prepare(&app, &turn, &game.summary).await??];
            drop(turn);
            let (label, idempotency) = (label.as_deref(), idempotency.as_ref());
            order::submit(&app, Submission { game: None, jobs: &jobs, label, idempotency }).await?
        }
    };
    find(&app, ids[0]).await.map(accepted)
}

fn read_request(body: Node, ceilings: &Ceilings) -> Result<(Order, Option<String>), Faults> {
    let mut faults = Faults::default();
    let request = body.fields(&["game_id", "settings", "label"], &mut faults).and_then(|fields| {
        let label = fields.get("label").and_then(|label| read_label(label, &mut faults));
        Some((Order::read(&fields, String::new(), ceilings, &mut faults)?, label))
    });
    faults.or_some(request)
}

pub(super) fn read_label(node: Node, faults: &mut Faults) -> Option<String> {
    parse_label(&node.text(faults)?).map_err(|message| faults.add(node, message)).ok()
}

pub(super) fn accepted(job: Job) -> Response {
    (StatusCode::ACCEPTED, location(format!("/v1/jobs/{}", job.id)), Json(job)).into_response()
}

/// List jobs, the newest first
#[utoipa::path(get, path = "/v1/jobs", operation_id = "list_jobs", tag = "jobs",
    params(
        ("status" = Option<Status>, Query, nullable = false, description = "Only jobs with this status."),
        ("game_id" = Option<Uuid>, Query, nullable = false, description = "Only jobs on this game."),
        ("label" = Option<schemas::Label>, Query, nullable = false, description = "Only jobs of this sweep."),
        Paging,
    ),
    responses((status = 200, description = "A page of jobs.", body = Page<Job>)))]
pub(super) async fn list(State(app): State<App>, mut query: Query) -> Reply<Json<Page<Job>>> {
    let filter = JobFilter {
        status: query.word("status"),
        game_id: query.id("game_id"),
        label: query.read("label", parse_label),
    };
    let paging = query.paging();
    let jobs = app.store.jobs(query.finish(filter)?, paging.window()).await?;
    Ok(Json(paging.page(jobs, |job| job.id)))
}

/// Get a job, or wait for it
#[utoipa::path(get, path = "/v1/jobs/{id}", operation_id = "get_job", tag = "jobs", params(Id, Prefer),
    responses((status = 200, description = "The job.", body = Job)))]
pub(super) async fn get(State(app): State<App>, Id(id): Id, Prefer { wait }: Prefer) -> Reply<Json<Job>> {
    let Some(patience) = wait else { return find(&app, id).await.map(Json) };
    let _stream = app.capacity.streams.enter_now()?;
    wait_for(&app, id, patience).await.map(Json)
}

/// Cancel a job
///
/// A running job stops within a second, and keeps its best result so far. A job that is done stays as it is.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", operation_id = "cancel_job", tag = "jobs", params(Id),
    responses((status = 200, description = "The job. On a large game it may still be storing its result.", body = Job)))]
pub(super) async fn cancel(State(app): State<App>, Id(id): Id) -> Reply<Json<Job>> {
    app.store.cancel_job(id).await?;
    wait_for(&app, id, CANCEL_WAIT).await.map(Json)
}

/// Delete a job
///
/// Its result, metrics and snapshots go with it. A running job is stopped.
#[utoipa::path(delete, path = "/v1/jobs/{id}", operation_id = "delete_job", tag = "jobs", params(Id),
    responses((status = 204, description = "The job is deleted.")))]
pub(super) async fn delete(State(app): State<App>, Id(id): Id) -> Reply<StatusCode> {
    app.store.delete_job(id).await?.then_some(StatusCode::NO_CONTENT).ok_or_else(|| Problem::missing("job", id))
}

pub(super) async fn find(app: &App, id: Uuid) -> Reply<Job> {
    app.store.job(id).await?.ok_or_else(|| Problem::missing("job", id))
}

/// The job once it is done, or as it is after `patience` or at shutdown.
pub(super) async fn wait_for(app: &App, id: Uuid, patience: Duration) -> Reply<Job> {
    let (mut changes, deadline) = (app.store.watch_job(id), Instant::now() + patience);
    loop {
        let (job, left) = (find(app, id).await?, deadline.saturating_duration_since(Instant::now()));
        if job.done
            || left.is_zero()
            || app.shutdown.run_until_cancelled(changes.changed(left.min(POLL))).await.is_none()
        {
            return Ok(job);
        }
    }
}
