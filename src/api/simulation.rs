//! Random play under a pair of policies.

use axum::extract::State;
use saddlepoint_core::json::{Named, NamedSimulation, PolicyReader};
use saddlepoint_core::{Evaluator, Player, SimulationSettings};
use serde::Serialize;
use utoipa::ToSchema;

use super::evaluation;
use super::http::body::JsonBody;
use super::http::problem::Problem;
use super::http::query::{Id, Params, parameters, parse_whole};
use super::http::reply::json;
use super::http::request::{read_body, request};
use super::http::{App, Reply};
use super::openapi::schemas;
use super::policies::RequestReader;

/// The returns of the most episodes, and their sorting.
const RETURNS_BYTES: u64 = 20 << 20;

request! {
    #[schema(examples(json!({"row_policy": "uniform", "column_policy": "uniform", "episodes": 100})))]
    struct SimulationRequest(reader: PolicyReader, warnings: &mut Vec<String>) {
        #[schema(value_type = schemas::Policy)]
        row_policy: Vec<f64> = |node, faults| reader.policy(node, Player::Row, faults, warnings),
        #[schema(value_type = schemas::Policy)]
        column_policy: Vec<f64> = |node, faults| reader.policy(node, Player::Column, faults, warnings),
        /// By default, 1,000. Times `max_steps`, it may be ten billion at the most.
        #[schema(minimum = 2, maximum = 1_000_000)]
        episodes: Option<u64> = |node, faults| node.integer(faults),
        /// The steps after which an episode is cut short. By default that is the horizon, or where the discount has
        /// fallen to 1e-9, or else 10,000.
        #[schema(minimum = 1, maximum = 1_000_000)]
        max_steps: Option<u64> = |node, faults| node.integer(faults),
        /// By default, 0.
        #[schema(format = "uint64")]
        seed: Option<u64> = |node, faults| node.integer(faults),
    }
}

parameters! {
    pub(super) struct Amount {
        /// In place of the body's field, which an `.npz` file does not have.
        #[param(minimum = 2, maximum = 1_000_000)]
        episodes: u64 = parse_whole,
        /// In place of the body's field.
        #[param(minimum = 1, maximum = 1_000_000)]
        max_steps: u64 = parse_whole,
        /// In place of the body's field.
        #[param(format = "uint64")]
        seed: u64 = parse_whole,
    }
}

#[derive(Serialize, ToSchema)]
struct SimulationReply {
    #[serde(flatten)]
    #[schema(inline)]
    simulation: NamedSimulation,
    warnings: Vec<String>,
}

/// Simulate a pair of policies
#[utoipa::path(post, path = "/v1/games/{id}/simulation", operation_id = "simulate", tag = "explanation",
    params(Id, Amount), request_body = SimulationRequest,
    responses((status = 200, description = "The spread of the returns, and a few episodes.", body = SimulationReply)))]
pub(super) async fn simulate(
    State(app): State<App>,
    Id(id): Id,
    Params(amount): Params<Amount>,
    mut body: JsonBody,
) -> Reply {
    let (permit, game) = evaluation::begin(&app, id, body.weight() + RETURNS_BYTES).await?;
    let reader = RequestReader::new(&app, game.clone());
    permit
        .run(move |stop| {
            let mut warnings = Vec::new();
            let request = match body.is_archive()? {
                true => {
                    let [row_policy, column_policy] = reader.pair_in_file(body, &mut warnings)?;
                    SimulationRequest { row_policy, column_policy, episodes: None, max_steps: None, seed: None }
                }
                false => reader.read(|reader| {
                    Ok(read_body(body.parse()?, |node, faults| {
                        SimulationRequest::read(node, reader, &mut warnings, faults)
                    })?)
                })?,
            };
            let mut settings = SimulationSettings::default();
            settings.episodes = either("episodes", request.episodes, amount.episodes)?.unwrap_or(settings.episodes);
            settings.max_steps = either("max_steps", request.max_steps, amount.max_steps)?;
            settings.seed = either("seed", request.seed, amount.seed)?.unwrap_or(settings.seed);
            let simulation =
                Evaluator::new(&game, stop).simulate(&request.row_policy, &request.column_policy, settings)?;
            json(stop, &SimulationReply { simulation: simulation.named(&game), warnings })
        })
        .await
}

fn either(name: &str, in_body: Option<u64>, in_query: Option<u64>) -> Reply<Option<u64>> {
    match in_body.zip(in_query) {
        Some(_) => Err(Problem::invalid(name, "give this in the body or in the query, not both")),
        None => Ok(in_body.or(in_query)),
    }
}
