//! `/v1/sweeps`: many jobs under one label. A sweep is nothing but the jobs that carry its label.

use std::collections::hash_map::{Entry, HashMap};
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use saddlepoint_core::Faults;
use saddlepoint_core::json::Node;
use saddlepoint_core::parameters::quoted;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::body::JsonBody;
use super::http::capacity::Permit;
use super::http::config::JobLimits;
use super::http::page::{DEFAULT_LIMIT, Page, parse_limit};
use super::http::problem::{Code, Problem};
use super::http::query::{Params, Segments, parameters};
use super::http::reply::location;
use super::http::request::{read_body, read_id, request};
use super::http::{App, Reply};
use super::idempotency::IdempotencyKey;
use super::jobs::{POLL, Prefer};
use super::openapi::parameters::Settings;
use super::submission::{self, JobSettings, Label};
use crate::store::{Idempotency, NewJob, StatusCounts, Submission};

/// The shortest text that a job of a sweep can have, and the memory that it takes until it is stored.
const LEAST_JOB_TEXT: u64 = 46;
pub(super) const JOB_BYTES: u64 = 4 << 10;
/// The opponents and starting points that go in a submission's one commit. Further ones are stored before it.
const MOST_INPUT_IN_COMMIT: u64 = 4 << 20;
/// An input of this size weighs no more than its job's row.
const SMALL_INPUT: usize = 1 << 10;
/// Whoever waits for many jobs looks at them no more often than this.
pub(super) const LEAST_PAUSE: Duration = Duration::from_millis(50);

/// The jobs that carry one label.
#[derive(Serialize, ToSchema)]
pub(super) struct Sweep {
    #[schema(example = "step-sizes")]
    label: String,
    job_count: u64,
    counts: StatusCounts,
    /// Whether no job is queued or running.
    done: bool,
}

impl Sweep {
    fn new(label: String, counts: StatusCounts) -> Self {
        Self { label, job_count: counts.total(), done: counts.queued + counts.running == 0, counts }
    }
}

/// A sweep, with the jobs that a request added to it.
#[derive(Serialize, ToSchema)]
pub(super) struct SubmittedSweep {
    #[serde(flatten)]
    #[schema(inline)]
    sweep: Sweep,
    /// In the order of the request.
    job_ids: Vec<Uuid>,
}

request! {
    #[schema(examples(json!({
        "label": "step-sizes",
        "jobs": [
            {"game_id": "019c1356-7a80-7000-8000-5d2f3c1e9b47", "settings": {"method": "ogda_plain", "step_size": 0.1}},
            {"game_id": "019c1356-7a80-7000-8000-5d2f3c1e9b47", "settings": {"method": "ogda_plain", "step_size": 0.01}},
        ],
    })))]
    struct SweepRequest(limits: &JobLimits, most_jobs: u64) {
        label: Label = Label::read,
        #[schema(min_items = 1)]
        jobs: Vec<SweepJob> = |list, faults| read_jobs(list, limits, most_jobs, faults),
    }
}

request! {
    pub(super) struct SweepJob(limits: &JobLimits) {
        game_id: Uuid = read_id,
        #[schema(value_type = Option<Settings>)]
        settings: Option<JobSettings> = |node, faults| JobSettings::read(node, limits, faults),
    }
}

/// Submit many jobs
///
/// All are accepted, or none. Labels take turns in the queue, so a sweep does not hold up other work. A label that
/// is already in use gains the new jobs.
#[utoipa::path(post, path = "/v1/sweeps", operation_id = "create_sweep", tag = "sweeps",
    params(IdempotencyKey), request_body = SweepRequest,
    responses(
        (status = 202, description = "The jobs are accepted.", body = SubmittedSweep, headers(("Location" = String))),
        (status = 404, description = Code::NotFound.name()),
        (status = 429, description = Code::QueueFull.name()),
    ))]
pub(super) async fn create(State(app): State<App>, key: IdempotencyKey, body: JsonBody) -> Reply {
    let limits = app.config.job_limits;
    let most_jobs = app.config.queued_jobs;
    let for_jobs = JOB_BYTES * most_jobs.min(body.size() / LEAST_JOB_TEXT);
    let permit = app.capacity.permit((body.weight() + for_jobs).min(app.memory.budget()).max(body.weight())).await?;
    let (request, idempotency) = permit
        .run(move |_| {
            let (document, idempotency) = key.for_json("", body)?;
            Ok((read_body(document, |node, faults| SweepRequest::read(node, &limits, most_jobs, faults))?, idempotency))
        })
        .await?;
    submit(&app, permit, request.label, idempotency, async { Ok(request.jobs) }).await
}

/// Adds jobs to a sweep, unless an earlier request with the same key did.
pub(super) async fn submit(
    app: &App,
    permit: Permit,
    Label(label): Label,
    idempotency: Option<Idempotency>,
    jobs: impl Future<Output = Reply<Vec<SweepJob>>>,
) -> Reply {
    let job_ids = match submission::replay(app, idempotency.as_ref()).await? {
        Some(ids) => ids,
        None => {
            let jobs = jobs.await?;
            submission::check_room(app, jobs.len()).await?;
            let jobs = prepare(app, &permit, jobs).await?;
            let submission =
                Submission { game: None, jobs: &jobs, label: Some(&label), idempotency: idempotency.as_ref() };
            submission::submit(app, submission).await?
        }
    };
    drop(permit);
    let location = location(format!("/v1/sweeps/{label}"));
    let sweep = find(app, label).await?;
    Ok((StatusCode::ACCEPTED, location, Json(SubmittedSweep { sweep, job_ids })).into_response())
}

fn read_jobs(list: Node, limits: &JobLimits, most: u64, faults: &mut Faults) -> Option<Vec<SweepJob>> {
    let mut jobs = Vec::new();
    let count = list.items(faults, |index, job, faults| {
        if index as u64 == most {
            let message = format!("a sweep cannot be longer than the queue's limit of {most} jobs (--max-queued-jobs)");
            faults.absorb(Faults::too_large(list, message));
        } else {
            jobs.extend(SweepJob::read(job, limits, faults));
        }
    })?;
    if count == 0 {
        faults.add(list, "a sweep needs at least one job");
    }
    Some(jobs)
}

async fn prepare(app: &App, permit: &Permit, requests: Vec<SweepJob>) -> Reply<Vec<NewJob>> {
    let mut games = HashMap::new();
    let mut jobs = Vec::new();
    let mut faults = Faults::default();
    let mut input_bytes = 0;
    for (index, SweepJob { game_id, settings }) in requests.into_iter().enumerate() {
        let game = match games.entry(game_id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(app.store.game(game_id).await?),
        };
        let Some(game) = game else {
            faults.add(format_args!("jobs[{index}].game_id"), format_args!("there is no game {game_id}"));
            continue;
        };
        match submission::prepare(app, permit, game, settings).await? {
            Ok(mut job) => {
                input_bytes += job.input_bytes() as u64;
                if input_bytes > MOST_INPUT_IN_COMMIT && job.input_bytes() > SMALL_INPUT {
                    job.store_input(&app.store).await?;
                }
                jobs.push(job);
            }
            // The jobs of a comparison share their settings, and so their faults.
            Err(found) if found.listed().iter().all(|fault| faults.listed().contains(fault)) => {}
            Err(found) => faults.absorb(found),
        }
        // A few words, "uniform" or a job's id, can stand for a large policy.
        if input_bytes > app.config.request_bytes {
            let most = app.config.request_bytes;
            let message =
                format!("their opponents and starting points pass the limit of {most} bytes (--max-request-bytes)");
            return Err(Faults::too_large("jobs", message).into());
        }
    }
    Ok(faults.or(jobs)?)
}

parameters! {
    pub(super) struct SweepPaging {
        /// The most items to return.
        #[param(minimum = 1, maximum = 1000, default = 50)]
        limit: usize = |text| parse_limit(text, 1000),
        /// The `next` of the page before.
        cursor: Label = Label::parse,
    }
}

/// List sweeps, in the order of their labels
#[utoipa::path(get, path = "/v1/sweeps", operation_id = "list_sweeps", tag = "sweeps", params(SweepPaging),
    responses((status = 200, description = "A page of sweeps.", body = Page<Sweep>)))]
pub(super) async fn list(State(app): State<App>, Params(paging): Params<SweepPaging>) -> Reply<Json<Page<Sweep>>> {
    let limit = paging.limit.unwrap_or(DEFAULT_LIMIT);
    let after = paging.cursor.map_or(String::new(), |Label(label)| label);
    let sweeps = app.store.sweeps(&after, limit + 1).await?;
    let sweeps = sweeps.into_iter().map(|(label, counts)| Sweep::new(label, counts)).collect();
    Ok(Json(Page::cut(sweeps, limit, |sweep| sweep.label.clone())))
}

/// Count a sweep's jobs by status, or wait for them
///
/// `GET /v1/jobs?label=` lists them.
#[utoipa::path(get, path = "/v1/sweeps/{label}", operation_id = "get_sweep", tag = "sweeps",
    params(("label" = Label, Path), Prefer), responses((status = 200, description = "The sweep.", body = Sweep)))]
pub(super) async fn get(
    State(app): State<App>,
    Segments(path): Segments,
    Prefer { wait }: Prefer,
) -> Reply<Json<Sweep>> {
    let label = label_in(&path)?;
    if let Some(timeout) = wait {
        let _stream = app.capacity.streams.enter_now()?;
        wait_for(&app, &label, timeout).await?;
    }
    find(&app, label).await.map(Json)
}

async fn wait_for(app: &App, label: &str, timeout: Duration) -> Reply<()> {
    let mut changes = app.store.watch_all_jobs();
    let deadline = tokio::time::Instant::now() + timeout;
    while app.store.has_unfinished(label).await? {
        let pause = async { tokio::join!(changes.changed(POLL), tokio::time::sleep(LEAST_PAUSE)) };
        let paused = app.shutdown.run_until_cancelled(tokio::time::timeout_at(deadline, pause)).await;
        if !matches!(paused, Some(Ok(_))) {
            break;
        }
    }
    Ok(())
}

/// Delete a sweep's jobs
///
/// Those that are running are stopped. Their games stay.
#[utoipa::path(delete, path = "/v1/sweeps/{label}", operation_id = "delete_sweep", tag = "sweeps",
    params(("label" = Label, Path)), responses((status = 204, description = "The jobs are deleted.")))]
pub(super) async fn delete(State(app): State<App>, Segments(path): Segments) -> Reply<StatusCode> {
    let label = label_in(&path)?;
    app.store.delete_labelled(&label).await?.then_some(StatusCode::NO_CONTENT).ok_or_else(|| missing(&label))
}

/// Cancel a sweep's unfinished jobs
#[utoipa::path(post, path = "/v1/sweeps/{label}/cancel", operation_id = "cancel_sweep", tag = "sweeps",
    params(("label" = Label, Path)),
    responses((status = 200, description = "The sweep. Its running jobs stop within a second.", body = Sweep)))]
pub(super) async fn cancel(State(app): State<App>, Segments(path): Segments) -> Reply<Json<Sweep>> {
    let label = label_in(&path)?;
    app.store.cancel_labelled(&label).await?;
    find(&app, label).await.map(Json)
}

pub(super) fn label_in(path: &[String]) -> Reply<String> {
    Label::parse(&path[0]).map(|Label(label)| label).map_err(|_| missing(&path[0]))
}

pub(super) async fn find(app: &App, label: String) -> Reply<Sweep> {
    let counts = app.store.count_labelled(&label).await?;
    match counts.total() {
        0 => Err(missing(&label)),
        _ => Ok(Sweep::new(label, counts)),
    }
}

pub(super) fn missing(label: &str) -> Problem {
    Problem::new(Code::NotFound, format!("No job has the label {}.", quoted(label)))
}
