//! `/v1/solve`: a game in, a result out.

use axum::extract::{Request, State};
use axum::response::IntoResponse;
use saddlepoint_core::GameSummary;
use saddlepoint_core::files::Export;
use saddlepoint_core::json::ParsedSettings;
use saddlepoint_core::parameters::Parameter;
use uuid::Uuid;

use super::http::problem::{Code, Problem};
use super::http::query::{FromQuery, Query};
use super::http::reply::location;
use super::http::{App, Reply};
use super::idempotency::IdempotencyKey;
use super::jobs::{self, LONGEST_WAIT, Prefer};
use super::openapi::parameters::{ReadingParameters, SettingParameters};
use super::openapi::schemas;
use super::results::{self, SolveResult};
use super::settings::{Echo, hold_to_limits};
use super::submission;
use super::upload::Upload;
use super::views::{Labels, Step};
use crate::store::{Job, Status, Submission};

/// Solve a game in one request
///
/// Stores the game, queues a job and waits for it: 60 seconds, or as `Prefer` says. The body is a game in any
/// format, gzipped or not, or a form with its file or files. The job goes on if the client leaves.
#[utoipa::path(post, path = "/v1/solve", operation_id = "solve", tag = "solve",
    params(SettingParameters, ReadingParameters, Labels, Prefer, IdempotencyKey),
    request_body = schemas::GameDefinition,
    responses(
        (status = 200, description = "The result.", body = SolveResult, headers(("Location" = String, description = "The job."))),
        (status = 202, description = "The job, which is not done yet.", body = Job, headers(("Location" = String))),
        (status = 404, description = Code::NotFound.name()),
        (status = 409, description = Code::NoResult.name()),
        (status = 429, description = Code::QueueFull.name()),
        (status = 500, description = Code::JobFailed.name()),
    ))]
pub(super) async fn solve(
    State(app): State<App>,
    query: Query,
    prefer: Prefer,
    key: IdempotencyKey,
    request: Request,
) -> Reply {
    let options = |query: &mut Query| {
        let pairs = query.pairs.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        let pairs = pairs.filter(|(name, _)| Parameter::setting(name).is_some());
        let mut settings = ParsedSettings::from_pairs(pairs, &mut query.faults);
        hold_to_limits(&mut settings, &app.config.job_limits, "", &mut query.faults);
        (settings, Labels::read(query).are_wanted())
    };
    let (upload, (settings, labels)) = Upload::receive(&app, query, request, options).await?;
    let id = submit(&app, upload, settings, key).await?;
    let job = jobs::wait_for(&app, id, prefer.wait.unwrap_or(LONGEST_WAIT)).await?;
    match job.status {
        Status::Queued | Status::Running => Ok(jobs::accepted(job)),
        Status::Failed => {
            Err(Problem::new(Code::JobFailed, format!("Job {id} failed. {}", job.error.unwrap_or_default())))
        }
        Status::Succeeded | Status::Cancelled => Ok((
            location(format!("/v1/jobs/{id}")),
            results::render(&app, job, Export::Json, labels, Step::FIRST).await?,
        )
            .into_response()),
    }
}

/// The game and its job are one commit, so a refused job leaves no game behind.
async fn submit(app: &App, mut upload: Upload, settings: ParsedSettings, key: IdempotencyKey) -> Reply<Uuid> {
    let permit = app.capacity.permit(upload.weight(app)).await?;
    let mut idempotency = None;
    if key.is_given() {
        (idempotency, upload) = permit.run(move |_| Ok((upload.bind_key(key, "")?, upload))).await?;
    }
    if let Some(ids) = submission::replay(app, idempotency.as_ref()).await? {
        return Ok(ids[0]);
    }
    let game = upload.read(app, &permit).await?;
    let settings = settings.for_game(&game, &mut Vec::new())?;
    let memory = submission::memory_within_budget(app, &GameSummary::of(&game), &settings)?;
    let new_game = app.store.stage_game(&game).await?;
    let echo = Echo { settings: &settings, initial_job: None };
    let jobs = [app.store.stage_job(new_game.id, &settings, &echo, &[], memory).await?];
    drop(permit);
    // Before the commit, since a worker may ask for the game the moment after it.
    app.memory.remember(new_game.id, &game);
    let submission = Submission { game: Some(&new_game), jobs: &jobs, label: None, idempotency: idempotency.as_ref() };
    Ok(submission::submit(app, submission).await.inspect_err(|_| app.memory.forget(new_game.id))?[0])
}
