//! A job's result, as JSON or as a download.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use saddlepoint_core::files::{Export, write_solution};
use saddlepoint_core::json::{Number, SolutionView};
use saddlepoint_core::{Game, GameSummary, PhaseSummary, Solution, Termination};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::capacity::Permit;
use super::http::problem::{Code, Problem};
use super::http::query::{Id, Params, parameters};
use super::http::reply::{download, json};
use super::http::{App, Reply};
use super::openapi::schemas;
use super::views::{Labels, Step};
use super::{FIXED_OPPONENT, games, jobs};
use crate::store::{Job, Status};

parameters! {
    pub(super) struct Download {
        /// JSON by default. A generated client gets the others from `.../download`.
        format: Export = str::parse,
    }
}

/// A pair of policies, and the proof of how good they are.
#[derive(Serialize, ToSchema)]
pub(super) struct SolveResult<'a> {
    job_id: Uuid,
    game_id: Uuid,
    #[serde(flatten)]
    #[schema(inline, value_type = schemas::Solution)]
    view: SolutionView<'a>,
}

/// Get a job's result
///
/// A job that was cancelled while it ran has one too: its best so far. With a horizon, the npz holds every step
/// unless one is asked for.
#[utoipa::path(get, path = "/v1/jobs/{id}/result", operation_id = "get_result", tag = "jobs",
    params(Id, Labels, Step, Download),
    responses(
        (status = 200, description = "The result.", content(
            (SolveResult = "application/json"), (String = "text/csv"), (schemas::File = "application/octet-stream"),
            (schemas::File = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
        )),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn get(
    State(app): State<App>,
    Id(id): Id,
    Params(((labels, step), download_as)): Params<((Labels, Step), Download)>,
) -> Reply {
    render(&app, jobs::find(&app, id).await?, download_as.format.unwrap_or(Export::Json), labels.are_wanted(), step)
        .await
}

/// A result without its policies and its numbers by state.
#[derive(Serialize, ToSchema)]
pub(super) struct ResultSummary {
    converged: bool,
    termination: Termination,
    gap: Number,
    value: Number,
    #[schema(value_type = Vec<Number>, min_items = 2, max_items = 2)]
    value_bounds: [Number; 2],
    iterations: u64,
    phases: Vec<PhaseSummary>,
    elapsed_seconds: f64,
    warnings: Vec<String>,
}

/// Get a result's main figures
#[utoipa::path(get, path = "/v1/jobs/{id}/result/summary", operation_id = "get_result_summary", tag = "jobs", params(Id),
    responses(
        (status = 200, description = "The figures.", body = ResultSummary),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn summary(State(app): State<App>, Id(id): Id) -> Reply<Json<ResultSummary>> {
    let (_permit, _, solution) = open(&app, &jobs::find(&app, id).await?, 1).await?;
    Ok(Json(ResultSummary {
        converged: solution.converged(),
        termination: solution.termination(),
        gap: Number(solution.gap()),
        value: Number(solution.value()),
        value_bounds: solution.value_bounds().map(Number),
        iterations: solution.iterations(),
        phases: solution.phases().to_vec(),
        elapsed_seconds: solution.elapsed_seconds(),
        warnings: solution.warnings().to_vec(),
    }))
}

/// A result with all its warnings, under a permit for so many `copies` of it.
async fn open(app: &App, job: &Job, copies: u64) -> Reply<(Permit, Arc<Game>, Solution)> {
    let summary = games::find(app, job.game_id).await?.summary;
    let permit = app.capacity.permit(summary.bytes + copies * result_bytes(&summary)).await?;
    let game = app.memory.game(&app.store, job.game_id).await?;
    let mut solution = load(app, job, &game).await?;
    // Results that an earlier version stored lack their game's warnings.
    solution.add_warnings(game.warnings());
    solution.add_warnings(&job.warnings);
    Ok((permit, game, solution))
}

pub(super) async fn render(app: &App, job: Job, format: Export, labels: bool, step: Step) -> Reply {
    // A step is a copy, and a workbook is packed in memory.
    let (permit, game, solution) = open(app, &job, if format == Export::Xlsx { 6 } else { 2 }).await?;
    permit
        .run(move |stop| {
            let mut solution = step.select(&game, solution, Solution::at_step)?;
            let settings: serde_json::Value = serde_json::from_str(job.settings.get()).map_err(Problem::internal)?;
            if format == Export::Xlsx && settings.get("opponent").is_some() {
                solution.add_warnings(&[FIXED_OPPONENT.to_owned()]);
            }
            let view = SolutionView::new(&game, &solution, labels);
            match format {
                Export::Json => json(stop, &SolveResult { job_id: job.id, game_id: job.game_id, view }),
                _ => {
                    download(stop, format, format!("result-{}", job.id), |output| write_solution(view, format, output))
                }
            }
        })
        .await
}

/// The memory that a snapshot takes, or one step of a result.
fn policy_bytes(game: &GameSummary) -> u64 {
    8 * (game.action_count + 3 * game.state_count) as u64
}

pub(super) fn result_bytes(game: &GameSummary) -> u64 {
    policy_bytes(game) * u64::from(game.horizon.unwrap_or(1))
}

pub(super) async fn load(app: &App, job: &Job, game: &Arc<Game>) -> Reply<Solution> {
    let solution = if job.done { app.store.result(job.id, game.clone()).await? } else { None };
    solution.ok_or_else(|| {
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
