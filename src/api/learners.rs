//! `/v1/learners`: one player of the decentralized algorithm, fed from a simulator that we never see.

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use saddlepoint_core::files::Limits;
use saddlepoint_core::json::{Actions, ByAction, ByState, Node, Side, read_observations, read_setting};
use saddlepoint_core::{Coverage, Faults, Learner, LearnerSettings, Objective, Observation, StepSize, Unvisited};
use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use utoipa::openapi::{RefOr, Schema};
use uuid::Uuid;

use super::http::body::JsonBody;
use super::http::capacity::Permit;
use super::http::page::{Page, Paging};
use super::http::problem::{Code, Problem};
use super::http::query::{Id, Params};
use super::http::reply::{json, location};
use super::http::request::{read_body, request};
use super::http::{App, Reply};
use super::idempotency::{IdempotencyKey, made_before};
use super::openapi::parameters::optional_setting;
use super::openapi::schemas::{self, PerAction, PerState};
use super::views::Labels;
use crate::store::{Created, Idempotency, KeyReused, LastStep, LearnerRecord};

/// An estimate of the memory that a learner takes for each action, while it is updated and stored.
const BYTES_PER_ACTION: u64 = 128;

request! {
    #[schema(examples(json!({"discount": 0.9, "actions": {"play": ["stop", "go on"], "won": ["stay"]}})))]
    struct LearnerRequest(limits: &Limits) {
        /// At 1, episodes must end.
        #[schema(minimum = 0, maximum = 1)]
        discount: f64 = read_discount,
        /// Whether this learner seeks or avoids the payoffs that it is told.
        objective: Option<Objective> = |node, faults| node.word::<Objective>(faults),
        #[schema(value_type = schemas::Actions)]
        actions: Actions = |node, faults| Some(Actions::read(node, limits, faults)),
        #[schema(schema_with = step_size_schema)]
        step_size: Option<StepSize> = |node, faults| read_setting::<StepSize>("step_size", node, faults),
        /// Twice the share of uniform play in `behavior_policy`.
        #[schema(minimum = 0, maximum = 1)]
        exploration: Option<f64> = |node, faults| read_setting::<f64>("exploration", node, faults),
        unvisited: Option<Unvisited> = |node, faults| node.word::<Unvisited>(faults),
    }
}

impl LearnerRequest {
    fn into_learner(self) -> Result<Learner, Faults> {
        let mut settings = LearnerSettings::new(self.discount);
        settings.objective = self.objective.unwrap_or(settings.objective);
        settings.step_size = self.step_size.unwrap_or(settings.step_size);
        settings.exploration = self.exploration.unwrap_or(settings.exploration);
        settings.unvisited = self.unvisited.unwrap_or(settings.unvisited);
        self.actions.into_learner(settings)
    }
}

fn read_discount(node: Node, faults: &mut Faults) -> Option<f64> {
    let discount = Some(node.number(faults)? + 0.0).filter(|discount| (0.0..=1.0).contains(discount));
    node.or_expected(discount, "a discount from 0 to 1", faults)
}

fn step_size_schema() -> RefOr<Schema> {
    optional_setting("step_size")
}

request! {
    #[schema(examples(json!({
        "iteration": 0,
        "observations": [
            {"state": "play", "action": "go on", "payoff": 1, "next_state": "play"},
            {"state": "play", "action": "stop", "payoff": 0, "next_state": null},
        ],
    })))]
    struct Batch(learner: &Learner) {
        /// The learner's `iteration` when the batch was gathered.
        iteration: u64 = |node, faults| node.integer(faults),
        #[schema(value_type = Vec<schemas::Observation>, min_items = 1)]
        observations: Vec<Observation> = |list, faults| Some(read_observations(list, learner, faults)),
    }
}

/// A learner and its policies.
#[derive(Serialize, ToSchema)]
#[schema(as = Learner)]
struct LearnerReply<'a> {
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
    #[schema(nullable = false, value_type = Option<Coverage>)]
    coverage: Option<Value>,
}

/// Create a learner
#[utoipa::path(post, path = "/v1/learners", operation_id = "create_learner", tag = "learners",
    params(Labels, IdempotencyKey), request_body = LearnerRequest,
    responses((status = 201, description = "The learner, playing uniformly.", body = LearnerReply, headers(("Location" = String)))))]
pub(super) async fn create(
    State(app): State<App>,
    Params(labels): Params<Labels>,
    key: IdempotencyKey,
    body: JsonBody,
) -> Reply {
    let labels = labels.are_wanted();
    let limits = app.config.game_limits;
    let reading = app.capacity.permit(body.weight()).await?;
    let (request, idempotency) = reading
        .run(move |_| {
            let (document, idempotency) = key.for_json("learners", body)?;
            Ok((read_body(document, |node, faults| LearnerRequest::read(node, &limits, faults))?, idempotency))
        })
        .await?;
    drop(reading);
    let id = match made_before(&app, idempotency.as_ref()).await? {
        Some(id) => id,
        None => {
            let permit = app.capacity.permit(BYTES_PER_ACTION * request.actions.count()).await?;
            let learner = permit.run(move |_| Ok(request.into_learner()?)).await?;
            match app.store.add_learner(&learner, idempotency.as_ref()).await?? {
                Created::New(record) => return created(&permit, record, learner, labels).await,
                Created::Before(id) => id,
            }
        }
    };
    let (permit, record, learner) = load(&app, id, 0).await?;
    created(&permit, record, learner, labels).await
}

async fn created(permit: &Permit, record: LearnerRecord, learner: Learner, labels: bool) -> Reply {
    let location = location(format!("/v1/learners/{}", record.id));
    Ok((StatusCode::CREATED, location, render(permit, record, learner, None, labels).await?).into_response())
}

/// List learners, the newest first
#[utoipa::path(get, path = "/v1/learners", operation_id = "list_learners", tag = "learners", params(Paging),
    responses((status = 200, description = "A page of learners, without their policies.", body = Page<LearnerRecord>)))]
pub(super) async fn list(State(app): State<App>, Params(paging): Params<Paging>) -> Reply {
    paging.reply(&app, app.store.learners(paging.window()), |learner| learner.id).await
}

/// Get a learner
#[utoipa::path(get, path = "/v1/learners/{id}", operation_id = "get_learner", tag = "learners", params(Id, Labels),
    responses((status = 200, description = "The learner.", body = LearnerReply)))]
pub(super) async fn get(State(app): State<App>, Id(id): Id, Params(labels): Params<Labels>) -> Reply {
    let labels = labels.are_wanted();
    let (permit, record, learner) = load(&app, id, 0).await?;
    render(&permit, record, learner, None, labels).await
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
    params(Id, Labels, IdempotencyKey), request_body = Batch,
    responses(
        (status = 200, description = "The learner after one update.", body = LearnerReply),
        (status = 409, description = Code::StaleIteration.name()),
    ))]
pub(super) async fn step(
    State(app): State<App>,
    Id(id): Id,
    Params(labels): Params<Labels>,
    key: IdempotencyKey,
    body: JsonBody,
) -> Reply {
    let labels = labels.are_wanted();
    let (permit, record, mut learner) = load(&app, id, body.weight()).await?;
    let (document, idempotency) = permit.run(move |_| key.for_json("steps", body)).await?;
    if let Some(coverage) = repeated_step(&record, idempotency.as_ref())? {
        return render(&permit, record, learner, Some(coverage), labels).await;
    }
    let (coverage, learner) = permit
        .run(move |_| {
            let batch = read_body(document, |node, faults| Batch::read(node, &learner, faults))?;
            if batch.iteration != record.iteration {
                return Err(stale(batch.iteration, record.iteration));
            }
            Ok((serde_json::json!(learner.learn(&batch.observations)?), learner))
        })
        .await?;
    let step = idempotency.clone().map(|idempotency| LastStep { idempotency, coverage: coverage.clone() });
    let record = match app.store.advance_learner(id, &learner, step.as_ref()).await? {
        Some(record) => record,
        None => {
            let record = find(&app, id).await?;
            let is_twin = repeated_step(&record, idempotency.as_ref())?.is_some();
            is_twin.then_some(()).ok_or_else(|| stale(learner.iteration() - 1, record.iteration))?;
            record
        }
    };
    render(&permit, record, learner, Some(coverage), labels).await
}

/// The coverage of the learner's latest step, if this request is a retry of that.
fn repeated_step(record: &LearnerRecord, idempotency: Option<&Idempotency>) -> Reply<Option<Value>> {
    match record.last_step.as_ref().zip(idempotency) {
        Some((last, given)) if last.idempotency == *given => Ok(Some(last.coverage.clone())),
        Some((last, given)) if last.idempotency.key == given.key => Err(KeyReused.into()),
        _ => Ok(None),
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

/// Loads a learner, in a permit that also has room for `more_bytes`.
async fn load(app: &App, id: Uuid, more_bytes: u64) -> Reply<(Permit, LearnerRecord, Learner)> {
    let permit =
        app.capacity.permit(BYTES_PER_ACTION * find(app, id).await?.action_count() as u64 + more_bytes).await?;
    let (record, learner) = app.store.learner(id).await?.ok_or_else(|| Problem::missing("learner", id))?;
    Ok((permit, record, learner))
}

async fn render(
    permit: &Permit,
    record: LearnerRecord,
    learner: Learner,
    coverage: Option<Value>,
    labels: bool,
) -> Reply {
    permit
        .run(move |stop| {
            let side = Side::of_learner(&learner);
            let behavior = learner.behavior_policy();
            let critic = learner.critic();
            let policy = side.by_action(learner.policy(), labels);
            let behavior_policy = side.by_action(&behavior, labels);
            json(
                stop,
                &LearnerReply { record, policy, behavior_policy, critic: side.by_state(critic, labels), coverage },
            )
        })
        .await
}
