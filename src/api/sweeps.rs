//! `/v1/sweeps`: many jobs under one label. A sweep is nothing but the jobs that carry its label.

use std::collections::hash_map::{Entry, HashMap};

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::body::JsonBody;
use super::http::capacity::Turn;
use super::http::problem::{Code, Problem};
use super::http::query::Segments;
use super::http::reply::location;
use super::jobs::read_label;
use super::openapi::schemas;
use super::order::{self, IdempotencyKey, Order, parse_label};
use super::{App, Reply};
use crate::formats::Ceilings;
use crate::formats::json::Node;
use crate::game::{Faults, quoted};
use crate::store::{NewJob, StatusCounts, Submission};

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

/// A sweep, with the jobs that a request added to it.
#[derive(Serialize, ToSchema)]
struct SubmittedSweep {
    #[serde(flatten)]
    #[schema(inline)]
    sweep: Sweep,
    /// In the order of the request.
    job_ids: Vec<Uuid>,
}

/// Submit many jobs
///
/// All are accepted, or none. Labels take turns in the queue, so a sweep does not hold up other work. A label that
/// is already in use gains the new jobs.
#[utoipa::path(post, path = "/v1/sweeps", operation_id = "create_sweep", tag = "sweeps",
    params(IdempotencyKey), request_body = schemas::SweepRequest,
    responses(
        (status = 202, description = "The jobs are accepted.", body = SubmittedSweep, headers(("Location" = String))),
        (status = 404, description = Code::NotFound.name()),
        (status = 429, description = Code::QueueFull.name()),
    ))]
pub(super) async fn create(State(app): State<App>, key: IdempotencyKey, body: JsonBody) -> Reply {
    let (turn, ceilings, most) = (app.capacity.turn(body.weight()).await?, app.config.ceilings, app.config.queued_jobs);
    let ((label, orders), idempotency) = turn
        .run(move |_| {
            let (document, idempotency) = key.for_json(body)?;
            Ok((read_request(document.root(), &ceilings, most)?, idempotency))
        })
        .await?;
    let job_ids = match order::replay(&app, idempotency.as_ref()).await? {
        Some(ids) => ids,
        None => {
            let jobs = prepare(&app, turn, orders).await?;
            let submission =
                Submission { game: None, jobs: &jobs, label: Some(&label), idempotency: idempotency.as_ref() };
            order::submit(&app, submission).await?
        }
    };
    let (location, sweep) = (location(format!("/v1/sweeps/{label}")), find(&app, label).await?);
    Ok((StatusCode::ACCEPTED, location, Json(SubmittedSweep { sweep, job_ids })).into_response())
}

fn read_request(body: Node, ceilings: &Ceilings, most: u64) -> Result<(String, Vec<Order>), Faults> {
    let (mut faults, mut orders) = (Faults::default(), Vec::new());
    let label = body.fields(&["label", "jobs"], &mut faults).and_then(|fields| {
        let label = fields.require("label", &mut faults).and_then(|label| read_label(label, &mut faults));
        let jobs = fields.require("jobs", &mut faults)?;
        let count = jobs.items(&mut faults, |index, job, faults| {
            if index as u64 == most {
                let message =
                    format!("a sweep cannot be longer than the queue's limit of {most} jobs (--max-queued-jobs)");
                faults.absorb(Faults::limit(jobs, message));
            } else if let Some(fields) = job.fields(&["game_id", "settings"], faults) {
                orders.extend(Order::read(&fields, format!("{job}."), ceilings, faults));
            }
        });
        if count == Some(0) {
            faults.add(jobs, "a sweep needs at least one job");
        }
        label
    });
    faults.or_some(label.map(|label| (label, orders)))
}

async fn prepare(app: &App, turn: Turn, orders: Vec<Order>) -> Reply<Vec<NewJob>> {
    let (mut games, mut jobs, mut faults, mut input_bytes) = (HashMap::new(), Vec::new(), Faults::default(), 0);
    for order in orders {
        let game = match games.entry(order.game_id()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(app.store.game(order.game_id()).await?),
        };
        let Some(game) = game else {
            faults.add_with(|| order.no_such_game());
            continue;
        };
        match order.prepare(app, &turn, &game.summary).await? {
            Ok(job) => {
                input_bytes += job.input_bytes() as u64;
                jobs.push(job);
            }
            Err(found) => faults.absorb(found),
        }
        // A few words, "uniform" or a job's id, can stand for a large policy.
        if input_bytes > app.config.request_bytes {
            let most = app.config.request_bytes;
            let message =
                format!("their opponents and starting points pass the limit of {most} bytes (--max-request-bytes)");
            return Err(Faults::limit("jobs", message).into());
        }
    }
    Ok(faults.or(jobs)?)
}

/// Count a sweep's jobs by status
///
/// `GET /v1/jobs?label=` lists them.
#[utoipa::path(get, path = "/v1/sweeps/{label}", operation_id = "get_sweep", tag = "sweeps",
    params(("label" = schemas::Label, Path)), responses((status = 200, description = "The sweep.", body = Sweep)))]
pub(super) async fn get(State(app): State<App>, Segments(path): Segments) -> Reply<Json<Sweep>> {
    find(&app, label_in(&path)?).await.map(Json)
}

/// Cancel a sweep's unfinished jobs
#[utoipa::path(post, path = "/v1/sweeps/{label}/cancel", operation_id = "cancel_sweep", tag = "sweeps",
    params(("label" = schemas::Label, Path)),
    responses((status = 200, description = "The sweep. Its running jobs stop within a second.", body = Sweep)))]
pub(super) async fn cancel(State(app): State<App>, Segments(path): Segments) -> Reply<Json<Sweep>> {
    let label = label_in(&path)?;
    app.store.cancel_labelled(&label).await?;
    find(&app, label).await.map(Json)
}

fn label_in(path: &[String]) -> Reply<String> {
    parse_label(&path[0]).map_err(|_| missing(&path[0]))
}

async fn find(app: &App, label: String) -> Reply<Sweep> {
    let counts = app.store.count_labelled(&label).await?;
    match counts.total() {
        0 => Err(missing(&label)),
        job_count => Ok(Sweep { label, job_count, done: counts.queued + counts.running == 0, counts }),
    }
}

fn missing(label: &str) -> Problem {
    Problem::new(Code::NotFound, format!("No job has the label {}.", quoted(label)))
}
