//! A job's result, as JSON or as a download.

use axum::extract::State;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::problem::{Code, Problem};
use super::http::query::{Id, Query};
use super::http::reply::{download, json};
use super::openapi::schemas::{self, Labels};
use super::{App, Reply, games, jobs};
use crate::formats::{Export, ResultView, write_result};
use crate::solver::Outcome;
use crate::store::{GameSummary, Job, Status};

/// A pair of policies, and the proof of how good they are.
#[derive(Serialize, ToSchema)]
pub(super) struct SolveResult<'a> {
    job_id: Uuid,
    game_id: Uuid,
    #[serde(flatten)]
    #[schema(inline, value_type = schemas::Outcome)]
    view: ResultView<'a>,
}

/// Get a job's result
///
/// A job that was cancelled while it ran has one too: its best so far.
#[utoipa::path(get, path = "/v1/jobs/{id}/result", operation_id = "get_result", tag = "jobs",
    params(Id, Labels, ("format" = Option<schemas::DownloadFormat>, Query, nullable = false, description = "JSON by default.")),
    responses(
        (status = 200, description = "The result.", content(
            (SolveResult = "application/json"), (String = "text/csv"), (schemas::File = "application/octet-stream"),
        )),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn get(State(app): State<App>, Id(id): Id, mut query: Query) -> Reply {
    let (format, labels) = (query.read("format", str::parse).unwrap_or(Export::Json), query.flag("labels"));
    query.finish(())?;
    render(&app, jobs::find(&app, id).await?, format, labels).await
}

pub(super) async fn render(app: &App, job: Job, format: Export, labels: bool) -> Reply {
    let turn = app.capacity.turn(policy_bytes(&games::find(app, job.game_id).await?.summary)).await?;
    let (mut outcome, game) = (load(app, &job).await?, app.memory.game(&app.store, job.game_id).await?);
    for warning in game.warnings().iter().chain(&job.warnings) {
        if !outcome.warnings.contains(warning) {
            outcome.warnings.push(warning.clone());
        }
    }
    turn.run(move |stop| {
        let view = ResultView { game: &game, outcome: &outcome, labels };
        match format {
            Export::Json => json(stop, &SolveResult { job_id: job.id, game_id: job.game_id, view }),
            _ => download(stop, format, format!("result-{}", job.id), |output| write_result(view, format, output)),
        }
    })
    .await
}

/// The memory that a result or a snapshot takes.
pub(super) fn policy_bytes(game: &GameSummary) -> u64 {
    8 * (game.action_count + 3 * game.state_count) as u64
}

pub(super) async fn load(app: &App, job: &Job) -> Reply<Outcome> {
    let outcome = if job.done { app.store.result(job.id).await? } else { None };
    outcome.ok_or_else(|| {
        let detail = match job.status {
            Status::Queued | Status::Running => {
                "The job is not done. Wait for it with the header `Prefer: wait=60`.".into()
            }
            Status::Cancelled => "The job was cancelled while no worker was solving it, so it has no result.".into(),
            Status::Failed => {
                format!("The job failed, so it has no result. {}", job.error.as_deref().unwrap_or_default())
            }
            Status::Succeeded => return Problem::missing("job", job.id),
        };
        Problem::new(Code::NoResult, detail)
    })
}
