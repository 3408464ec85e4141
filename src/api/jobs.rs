//! `/v1/jobs`: submitting, listing, waiting for, cancelling and deleting jobs.

use std::time::Duration;

use axum::Json;
use axum::extract::{FromRequestParts, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use saddlepoint_core::parameters::parse_word;
use tokio::time::Instant;
use utoipa::IntoParams;
use uuid::Uuid;

use super::games;
use super::http::body::JsonBody;
use super::http::config::JobLimits;
use super::http::page::{Page, Paging};
use super::http::problem::{Code, Problem};
use super::http::query::{Id, Params, parameters, parse_id};
use super::http::reply::location;
use super::http::request::{read_body, read_id, request};
use super::http::{App, Reply};
use super::idempotency::IdempotencyKey;
use super::openapi::parameters::Settings;
use super::submission::{self, JobSettings, Label};
use crate::store::{Job, JobFilter, Status, Submission};

pub(super) const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// How often a waiter reads its job without having been woken.
pub(super) const POLL: Duration = Duration::from_millis(500);
/// How long a cancel waits for the worker, so that its reply usually shows the job ended.
const CANCEL_WAIT: Duration = Duration::from_millis(900);

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct Prefer {
    /// `wait=N` holds the reply until the job or sweep is done, or for N seconds (60 at most).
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

request! {
    #[schema(examples(json!({"game_id": "019c1356-7a80-7000-8000-5d2f3c1e9b47", "settings": {"tolerance": 0.0001}})))]
    struct JobRequest(limits: &JobLimits) {
        game_id: Uuid = read_id,
        #[schema(value_type = Option<Settings>)]
        settings: Option<JobSettings> = |node, faults| JobSettings::read(node, limits, faults),
        /// Adds the job to a sweep.
        label: Option<Label> = Label::read,
    }
}

parameters! {
    pub(super) struct Filter {
        /// Only jobs with this status.
        status: Status = parse_word,
        /// Only jobs on this game.
        game_id: Uuid = parse_id,
        /// Only jobs of this sweep.
        label: Label = Label::parse,
    }
}

/// Submit a job
///
/// Once accepted, a job survives a restart or a crash of the server.
#[utoipa::path(post, path = "/v1/jobs", operation_id = "create_job", tag = "jobs",
    params(IdempotencyKey), request_body = JobRequest,
    responses(
        (status = 202, description = "The job is accepted.", body = Job, headers(("Location" = String))),
        (status = 404, description = Code::NotFound.name()),
        (status = 429, description = Code::QueueFull.name()),
    ))]
pub(super) async fn create(State(app): State<App>, key: IdempotencyKey, body: JsonBody) -> Reply {
    let permit = app.capacity.permit(body.weight()).await?;
    let limits = app.config.job_limits;
    let (request, idempotency) = permit
        .run(move |_| {
            let (document, idempotency) = key.for_json("", body)?;
            Ok((read_body(document, |node, faults| JobRequest::read(node, &limits, faults))?, idempotency))
        })
        .await?;
    let idempotency = idempotency.as_ref();
    let ids = match submission::replay(&app, idempotency).await? {
        Some(ids) => ids,
        None => {
            let game = games::find(&app, request.game_id).await?;
            let jobs = [submission::prepare(&app, &permit, &game, request.settings).await??];
            drop(permit);
            let label = request.label.as_ref().map(|Label(label)| label.as_str());
            submission::submit(&app, Submission { game: None, jobs: &jobs, label, idempotency }).await?
        }
    };
    find(&app, ids[0]).await.map(accepted)
}

pub(super) fn accepted(job: Job) -> Response {
    (StatusCode::ACCEPTED, location(format!("/v1/jobs/{}", job.id)), Json(job)).into_response()
}

/// List jobs, the newest first
#[utoipa::path(get, path = "/v1/jobs", operation_id = "list_jobs", tag = "jobs",
    params(Filter, Paging),
    responses((status = 200, description = "A page of jobs.", body = Page<Job>)))]
pub(super) async fn list(State(app): State<App>, Params((filter, paging)): Params<(Filter, Paging)>) -> Reply {
    let label = filter.label.map(|Label(label)| label);
    let filter = JobFilter { status: filter.status, game_id: filter.game_id, label };
    paging.reply(&app, app.store.jobs(filter, paging.window()), |job| job.id).await
}

/// Get a job, or wait for it
#[utoipa::path(get, path = "/v1/jobs/{id}", operation_id = "get_job", tag = "jobs", params(Id, Prefer),
    responses((status = 200, description = "The job.", body = Job)))]
pub(super) async fn get(State(app): State<App>, Id(id): Id, Prefer { wait }: Prefer) -> Reply<Json<Job>> {
    let Some(timeout) = wait else { return find(&app, id).await.map(Json) };
    let _stream = app.capacity.streams.enter_now()?;
    wait_for(&app, id, timeout).await.map(Json)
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

/// The job once it is done, or as it is after `timeout` or at shutdown.
pub(super) async fn wait_for(app: &App, id: Uuid, timeout: Duration) -> Reply<Job> {
    let mut changes = app.store.watch_job(id);
    let deadline = Instant::now() + timeout;
    loop {
        let job = find(app, id).await?;
        let left = deadline.saturating_duration_since(Instant::now());
        if job.done
            || left.is_zero()
            || app.shutdown.run_until_cancelled(changes.changed(left.min(POLL))).await.is_none()
        {
            return Ok(job);
        }
    }
}
