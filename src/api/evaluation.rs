//! Exact judgements of given policies, by the code that certifies results.

use std::sync::Arc;

use axum::extract::State;
use saddlepoint_core::json::{ByAction, ByState, Number, PolicyReader, Side};
use saddlepoint_core::{Evaluator, Game, Method, Player, Settings};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::http::body::JsonBody;
use super::http::capacity::Permit;
use super::http::problem::Code;
use super::http::query::{Id, Params};
use super::http::reply::json;
use super::http::request::{read_body, request};
use super::http::{App, Reply};
use super::openapi::schemas::{self, PerAction, PerState};
use super::policies::{OpponentChoice, OpponentRequest, RequestReader};
use super::views::{Labels, Step};
use super::{games, jobs, results};

request! {
    #[schema(examples(json!({"row_policy": "uniform", "column_policy": "uniform"})))]
    struct PolicyPair(reader: PolicyReader, warnings: &mut Vec<String>) {
        #[schema(value_type = schemas::Policy)]
        row_policy: Vec<f64> = |node, faults| reader.policy(node, Player::Row, faults, warnings),
        #[schema(value_type = schemas::Policy)]
        column_policy: Vec<f64> = |node, faults| reader.policy(node, Player::Column, faults, warnings),
    }
}

/// The best that a player can do against a fixed opponent. With a horizon, this is one step's part.
#[derive(Serialize, ToSchema)]
struct BestResponse<'a> {
    /// The player who responds.
    player: Player,
    #[schema(value_type = PerAction)]
    policy: ByAction<'a>,
    /// The row player's value at the start state.
    value: Number,
    #[schema(value_type = PerState)]
    values: ByState<'a>,
    /// The row player's value if the responder takes each action once, and plays its best from then on.
    #[schema(value_type = schemas::ActionValues)]
    action_values: ByAction<'a>,
}

impl<'a> BestResponse<'a> {
    fn new(game: &'a Game, best: &'a saddlepoint_core::BestResponse, labels: bool) -> Self {
        let side = Side::of(game, best.player);
        Self {
            player: best.player,
            policy: side.by_action(&best.policy, labels),
            value: Number(best.value),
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
    params(Id, Labels, Step, OpponentChoice), request_body = OpponentRequest,
    responses((status = 200, description = "The exact best response.", body = BestResponseReply)))]
pub(super) async fn best_response(
    State(app): State<App>,
    Id(id): Id,
    Params(((labels, step), choice)): Params<((Labels, Step), OpponentChoice)>,
    body: JsonBody,
) -> Reply {
    let labels = labels.are_wanted();
    let (permit, game) = begin(&app, id, body.weight()).await?;
    let reader = RequestReader::new(&app, game.clone());
    permit
        .run(move |stop| {
            let (opponent, warnings) = reader.opponent(body, &choice)?;
            let best = Evaluator::new(&game, stop).best_response(&opponent)?;
            let best = step.select(&game, best, saddlepoint_core::BestResponse::at_step)?;
            json(stop, &BestResponseReply { best: BestResponse::new(&game, &best, labels), warnings })
        })
        .await
}

/// What a pair of policies earns, and what each of them guarantees.
#[derive(Serialize, ToSchema)]
struct Evaluation<'a> {
    /// The value at the start state when the two play each other.
    value: Number,
    #[schema(value_type = PerState)]
    values: ByState<'a>,
    #[schema(value_type = PerState)]
    lower: ByState<'a>,
    #[schema(value_type = PerState)]
    upper: ByState<'a>,
    /// The largest `upper - lower`: 0 at an equilibrium.
    gap: Number,
    /// `upper - lower` at the start: what the players together would gain by best responses.
    nash_conv: Number,
    /// Half of `nash_conv`, as OpenSpiel names it.
    exploitability: Number,
    warnings: Vec<String>,
}

/// Evaluate a pair of policies
#[utoipa::path(post, path = "/v1/games/{id}/evaluation", operation_id = "evaluate_policies", tag = "evaluation",
    params(Id, Labels), request_body = PolicyPair,
    responses((status = 200, description = "The pair's values and certified bounds.", body = Evaluation)))]
pub(super) async fn evaluate_policies(
    State(app): State<App>,
    Id(id): Id,
    Params(labels): Params<Labels>,
    mut body: JsonBody,
) -> Reply {
    let labels = labels.are_wanted();
    let (permit, game) = begin(&app, id, body.weight()).await?;
    let reader = RequestReader::new(&app, game.clone());
    permit
        .run(move |stop| {
            let mut warnings = Vec::new();
            let [row, column] = match body.is_archive()? {
                true => reader.pair_in_file(body, &mut warnings)?,
                false => reader.read(|reader| {
                    let pair =
                        read_body(body.parse()?, |node, faults| PolicyPair::read(node, reader, &mut warnings, faults))?;
                    Ok([pair.row_policy, pair.column_policy])
                })?,
            };
            let found = Evaluator::new(&game, stop).evaluate(&row, &column)?;
            let [values, lower, upper] = [&found.values, &found.lower, &found.upper]
                .map(|all| Side::of(&game, Player::Row).by_state(all, labels));
            let [value, gap, nash_conv, exploitability] =
                [found.value, found.gap, found.nash_conv, found.exploitability].map(Number);
            json(stop, &Evaluation { value, values, lower, upper, gap, nash_conv, exploitability, warnings })
        })
        .await
}

/// How a job's policy fares against an opponent.
#[derive(Serialize, ToSchema)]
struct JobEvaluation<'a> {
    /// The value at the start state when the job's policy plays the opponent.
    value: Number,
    #[schema(value_type = PerState)]
    values: ByState<'a>,
    best_response: BestResponse<'a>,
    /// What the job's policy leaves on the table against this opponent.
    regret: Number,
    /// What the opponent's policy gives away at the start to a best response, against the game's value. Null, with a
    /// warning, if that value cannot be proved.
    #[schema(required)]
    opponent_exploitability: Option<Number>,
    warnings: Vec<String>,
}

/// Evaluate a job's policy against an opponent
///
/// The job's policy for the other player is the one that is judged.
#[utoipa::path(post, path = "/v1/jobs/{id}/evaluation", operation_id = "evaluate_job", tag = "evaluation",
    params(Id, Labels, OpponentChoice), request_body = OpponentRequest,
    responses(
        (status = 200, description = "The policy's values, beside the best response's.", body = JobEvaluation),
        (status = 409, description = Code::NoResult.name()),
    ))]
pub(super) async fn evaluate_job(
    State(app): State<App>,
    Id(id): Id,
    Params((labels, choice)): Params<(Labels, OpponentChoice)>,
    body: JsonBody,
) -> Reply {
    let job = jobs::find(&app, id).await?;
    let labels = labels.are_wanted();
    let (permit, game) = begin(&app, job.game_id, body.weight()).await?;
    let reader = RequestReader::new(&app, game.clone());
    let solution = results::load(&app, &job, &game).await?;
    permit
        .run(move |stop| {
            let (opponent, mut warnings) = reader.opponent(body, &choice)?;
            let evaluator = Evaluator::new(&game, stop);
            let found = evaluator.regret(solution.policy(opponent.player.other()), &opponent)?;
            // The job may have stopped short, or had an opponent, so its value is only a start.
            let game_value = evaluator.game_value(solution.into());
            warnings.extend(
                game_value.as_ref().err().map(|cause| format!("There is no opponent_exploitability. The {cause}.")),
            );
            let given_away = game_value.map(|value| found.best_response.opponent_exploitability(&game, value));
            let evaluation = JobEvaluation {
                value: Number(found.value),
                values: Side::of(&game, Player::Row).by_state(&found.values, labels),
                best_response: BestResponse::new(&game, &found.best_response, labels),
                regret: Number(found.regret),
                opponent_exploitability: given_away.ok().map(Number),
                warnings,
            };
            json(stop, &evaluation)
        })
        .await
}

/// Takes a permit for solver work on a game and on so many bytes more, and loads the game.
pub(super) async fn begin(app: &App, game_id: Uuid, more_bytes: u64) -> Reply<(Permit, Arc<Game>)> {
    let summary = games::find(app, game_id).await?.summary;
    // An evaluation is a part of what policy iteration does, so needs no more memory.
    let bytes = summary.memory_to_solve(&Settings::default().method(Method::PolicyIteration));
    let permit = app.capacity.evaluation(bytes + more_bytes).await?;
    Ok((permit, app.memory.game(&app.store, game_id).await?))
}
