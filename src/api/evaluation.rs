//! Exact judgements of given policies, by the code that certifies results.

use std::sync::Arc;

use axum::extract::State;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::body::JsonBody;
use super::http::capacity::Turn;
use super::http::problem::Code;
use super::http::query::{Id, Query};
use super::http::reply::json;
use super::openapi::schemas::{self, Labels, PerAction, PerState};
use super::{App, Reply, games, jobs, results};
use crate::formats::{ByAction, ByState, Side, read_opponent, read_policy};
use crate::game::{Faults, Game, Opponent, Player};
use crate::solver::{self, Method, Settings};
use crate::worker::memory_for_job;

/// The best that a player can do against a fixed opponent.
#[derive(Serialize, ToSchema)]
struct BestResponse<'a> {
    /// The player who responds.
    player: Player,
    #[schema(value_type = PerAction)]
    policy: ByAction<'a>,
    /// The row player's value at the start state.
    value: f64,
    #[schema(value_type = PerState)]
    values: ByState<'a>,
    /// The row player's value if the responder takes each action once, and plays its best from then on.
    #[schema(value_type = schemas::ActionValues)]
    action_values: ByAction<'a>,
}

impl<'a> BestResponse<'a> {
    fn new(game: &'a Game, best: &'a solver::BestResponse, labels: bool) -> Self {
        let side = Side::of(game, best.player);
        Self {
            player: best.player,
            policy: side.by_action(&best.policy, labels),
            value: best.value,
            values: side.by_state(&best.values, labels),
            action_values: side.by_action(&best.action_values, labels),
        }
    }
}

/// A reply, with what was adjusted in the policies that it answers.
#[derive(Serialize, ToSchema)]
struct BestResponseReply<'a> {
    #[serde(flatten)]
    #[schema(inline)]
    best: BestResponse<'a>,
    warnings: Vec<String>,
}

/// Find the best response to a policy
#[utoipa::path(post, path = "/v1/games/{id}/best-response", operation_id = "best_response", tag = "evaluation",
    params(Id, Labels), request_body = schemas::OpponentRequest,
    responses((status = 200, description = "The exact best response.", body = BestResponseReply)))]
pub(super) async fn best_response(State(app): State<App>, Id(id): Id, query: Query, body: JsonBody) -> Reply {
    let (turn, game, labels) = begin(&app, id, query, &body).await?;
    turn.run(move |stop| {
        let (opponent, warnings) = read_opponent_request(body, &game)?;
        let best = solver::best_response(&game, &opponent, stop);
        json(stop, &BestResponseReply { best: BestResponse::new(&game, &best, labels), warnings })
    })
    .await
}

/// What a pair of policies earns, and what each of them guarantees.
#[derive(Serialize, ToSchema)]
struct Evaluation<'a> {
    /// The value at the start state when the two play each other.
    value: f64,
    #[schema(value_type = PerState)]
    values: ByState<'a>,
    #[schema(value_type = PerState)]
    lower: ByState<'a>,
    #[schema(value_type = PerState)]
    upper: ByState<'a>,
    /// The largest `upper - lower`: 0 at an equilibrium.
    gap: f64,
    warnings: Vec<String>,
}

/// Evaluate a pair of policies
#[utoipa::path(post, path = "/v1/games/{id}/evaluation", operation_id = "evaluate_policies", tag = "evaluation",
    params(Id, Labels), request_body = schemas::PolicyPair,
    responses((status = 200, description = "The pair's values and certified bounds.", body = Evaluation)))]
pub(super) async fn evaluate_policies(State(app): State<App>, Id(id): Id, query: Query, body: JsonBody) -> Reply {
    let (turn, game, labels) = begin(&app, id, query, &body).await?;
    turn.run(move |stop| {
        let (document, mut faults, mut warnings) = (body.parse()?, Faults::default(), Vec::new());
        let pair = document.root().fields(&["row_policy", "column_policy"], &mut faults).and_then(|fields| {
            let mut policy = |name, player| {
                read_policy(fields.require(name, &mut faults)?, Side::of(&game, player), &mut faults, &mut warnings)
            };
            policy("row_policy", Player::Row).zip(policy("column_policy", Player::Column))
        });
        let (row, column) = faults.or_some(pair)?;
        drop(document);
        let solver::Evaluation { value, values, lower, upper, gap } = solver::evaluate(&game, &row, &column, stop);
        let [values, lower, upper] =
            [&values, &lower, &upper].map(|all| Side::of(&game, Player::Row).by_state(all, labels));
        json(stop, &Evaluation { value, values, lower, upper, gap, warnings })
    })
    .await
}

/// How a job's policy fares against an opponent.
#[derive(Serialize, ToSchema)]
struct JobEvaluation<'a> {
    /// The value at the start state when the job's policy plays the opponent.
    value: f64,
    #[schema(value_type = PerState)]
    values: ByState<'a>,
    best_response: BestResponse<'a>,
    /// What the job's policy leaves on the table against this opponent.
    regret: f64,
    warnings: Vec<String>,
}

/// Evaluate a job's policy against an opponent
///
/// The job's policy for the other player is the one that is judged.
#[utoipa::path(post, path = "/v1/jobs/{id}/evaluation", operation_id = "evaluate_job", tag = "evaluation",
    params(Id, Labels), request_body = schemas::OpponentRequest,
    responses(
        (status = 200, description = "The policy's values, beside the best response's.", body = JobEvaluation),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn evaluate_job(State(app): State<App>, Id(id): Id, query: Query, body: JsonBody) -> Reply {
    let job = jobs::find(&app, id).await?;
    let (turn, game, labels) = begin(&app, job.game_id, query, &body).await?;
    let outcome = results::load(&app, &job).await?;
    turn.run(move |stop| {
        let (opponent, warnings) = read_opponent_request(body, &game)?;
        let own = match opponent.player {
            Player::Row => &outcome.column_policy,
            Player::Column => &outcome.row_policy,
        };
        let solver::Regret { value, values, best_response, regret } = solver::regret(&game, own, &opponent, stop);
        let values = Side::of(&game, Player::Row).by_state(&values, labels);
        let best_response = BestResponse::new(&game, &best_response, labels);
        json(stop, &JobEvaluation { value, values, best_response, regret, warnings })
    })
    .await
}

/// Takes a turn and loads the game. Also gives the `labels` parameter.
async fn begin(app: &App, game_id: Uuid, mut query: Query, body: &JsonBody) -> Reply<(Turn, Arc<Game>, bool)> {
    let labels = query.flag("labels");
    query.finish(())?;
    // An evaluation is a part of what policy iteration does, so needs no more memory.
    let bytes =
        memory_for_job(&games::find(app, game_id).await?.summary, &Settings::defaults(Method::PolicyIteration, 1.0));
    let turn = app.capacity.evaluation(bytes + body.weight()).await?;
    Ok((turn, app.memory.game(&app.store, game_id).await?, labels))
}

/// Blocks.
fn read_opponent_request(body: JsonBody, game: &Game) -> Reply<(Opponent, Vec<String>)> {
    let (document, mut faults, mut warnings) = (body.parse()?, Faults::default(), Vec::new());
    let root = document.root();
    let fields = root.fields(&["opponent"], &mut faults);
    let opponent = fields.and_then(|fields| fields.require("opponent", &mut faults));
    let opponent = opponent.and_then(|opponent| read_opponent(opponent, game, &mut faults, &mut warnings));
    Ok((faults.or_some(opponent)?, warnings))
}
