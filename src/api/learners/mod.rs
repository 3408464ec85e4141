//! `/v1/learners`: one player of the decentralized algorithm, fed from a simulator that we never see.

mod request;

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
use super::http::query::{Id, Page, Paging, Query};
use super::http::reply::{json, location};
use super::openapi::schemas::{self, Labels, PerAction, PerState};
use super::{App, Reply};
use crate::formats::{ByAction, ByState, Side};
use crate::solver::Coverage;
use crate::store::{LearnerRecord, NamedLearner};

/// An estimate of the memory that a learner takes for each action, while it is updated and stored.
const BYTES_PER_ACTION: u64 = 96;

/// A learner and its policies.
#[derive(Serialize, ToSchema)]
struct Learner<'a> {
    #[serde(flatten)]
    #[schema(inline)]
    record: LearnerRecord,
    /// What it has learned.
    #[schema(value_type = PerAction)]
    policy: ByAction<'a>,
    /// What to play while gathering the next batch.
    #[schema(value_type = PerAction)]
    behavior_policy: ByAction<'a>,
    /// Its estimate of each state's value.
    #[schema(value_type = PerState)]
    critic: ByState<'a>,
    /// After a step only: how much of the game the batch touched.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    coverage: Option<Coverage>,
}

/// Create a learner
#[utoipa::path(post, path = "/v1/learners", operation_id = "create_learner", tag = "learners",
    params(Labels), request_body = schemas::LearnerRequest,
    responses((status = 201, description = "The learner, playing uniformly.", body = Learner, headers(("Location" = String)))))]
pub(super) async fn create(State(app): State<App>, mut query: Query, body: JsonBody) -> Reply {
    let (labels, limits) = (query.flag("labels"), app.config.game_limits);
    query.finish(())?;
    let reading = app.capacity.turn(body.weight()).await?;
    let design = reading.run(move |_| Ok(request::read_design(body.parse()?.root(), &limits)?)).await?;
    drop(reading);
    let turn = app.capacity.turn(BYTES_PER_ACTION * design.action_count()).await?;
    let named = turn.run(move |_| Ok(design.build())).await?;
    let record = app.store.add_learner(&named).await?;
    let location = location(format!("/v1/learners/{}", record.id));
    Ok((StatusCode::CREATED, location, render(&turn, record, named, None, labels).await?).into_response())
}

/// List learners, the newest first
#[utoipa::path(get, path = "/v1/learners", operation_id = "list_learners", tag = "learners", params(Paging),
    responses((status = 200, description = "A page of learners, without their policies.", body = Page<LearnerRecord>)))]
pub(super) async fn list(State(app): State<App>, mut query: Query) -> Reply<Json<Page<LearnerRecord>>> {
    let paging = query.paging();
    let learners = app.store.learners(query.finish(paging.window())?).await?;
    Ok(Json(paging.page(learners, |learner| learner.id)))
}

/// Get a learner
#[utoipa::path(get, path = "/v1/learners/{id}", operation_id = "get_learner", tag = "learners", params(Id, Labels),
    responses((status = 200, description = "The learner.", body = Learner)))]
pub(super) async fn get(State(app): State<App>, Id(id): Id, mut query: Query) -> Reply {
    let labels = query.flag("labels");
    query.finish(())?;
    let (turn, record, named) = load(&app, id, 0).await?;
    render(&turn, record, named, None, labels).await
}

/// Delete a learner
#[utoipa::path(delete, path = "/v1/learners/{id}", operation_id = "delete_learner", tag = "learners", params(Id),
    responses((status = 204, description = "The learner is deleted.")))]
pub(super) async fn delete(State(app): State<App>, Id(id): Id) -> Reply<StatusCode> {
    app.store.delete_learner(id).await?.then_some(StatusCode::NO_CONTENT).ok_or_else(|| Problem::missing("learner", id))
}

/// Update a learner with a batch of observations
///
/// Gather the batch by playing `behavior_policy`. It names the learner's `iteration`, so a retry never counts twice.
/// A batch with any fault changes nothing.
#[utoipa::path(post, path = "/v1/learners/{id}/steps", operation_id = "step_learner", tag = "learners",
    params(Id, Labels), request_body = schemas::Batch,
    responses(
        (status = 200, description = "The learner after one update.", body = Learner),
        (status = 409, description = Code::StaleIteration.name()),
    ))]
pub(super) async fn step(State(app): State<App>, Id(id): Id, mut query: Query, body: JsonBody) -> Reply {
    let labels = query.flag("labels");
    query.finish(())?;
    let (turn, record, mut named) = load(&app, id, body.weight()).await?;
    let (coverage, named) = turn
        .run(move |_| match request::read_batch(body.parse()?.root(), side(&named))? {
            (iteration, _) if iteration != record.iteration => Err(stale(iteration, record.iteration)),
            (_, observations) => Ok((named.learner.learn(&observations), named)),
        })
        .await?;
    match app.store.advance_learner(id, &named).await? {
        Some(record) => render(&turn, record, named, Some(coverage), labels).await,
        None => Err(stale(named.learner.iteration() - 1, find(&app, id).await?.iteration)),
    }
}

fn stale(given: u64, current: u64) -> Problem {
    let detail = format!(
        "The batch is for iteration {given}, but the learner is at {current}, and was not changed. If this is a retry, the \
         first try counted. Get the learner, and gather the next batch with its behavior_policy."
    );
    Problem::new(Code::StaleIteration, detail)
}

async fn find(app: &App, id: Uuid) -> Reply<LearnerRecord> {
    app.store.learner_record(id).await?.ok_or_else(|| Problem::missing("learner", id))
}

/// Loads a learner, in a turn that also has room for `more_bytes`.
async fn load(app: &App, id: Uuid, more_bytes: u64) -> Reply<(Turn, LearnerRecord, NamedLearner)> {
    let turn = app.capacity.turn(BYTES_PER_ACTION * find(app, id).await?.action_count() as u64 + more_bytes).await?;
    let (record, named) = app.store.learner(id).await?.ok_or_else(|| Problem::missing("learner", id))?;
    Ok((turn, record, named))
}

fn side(named: &NamedLearner) -> Side<'_> {
    Side { layout: named.learner.layout(), states: &named.states, actions: &named.actions, forbidden: &[] }
}

async fn render(
    turn: &Turn,
    record: LearnerRecord,
    named: NamedLearner,
    coverage: Option<Coverage>,
    labels: bool,
) -> Reply {
    turn.run(move |stop| {
        let (side, behavior, critic) = (side(&named), named.learner.behavior_policy(), named.learner.critic());
        let (policy, behavior_policy) =
            (side.by_action(named.learner.policy(), labels), side.by_action(&behavior, labels));
        json(stop, &Learner { record, policy, behavior_policy, critic: side.by_state(critic, labels), coverage })
    })
    .await
}
