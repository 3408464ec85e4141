//! The parts of requests that grow with a game: policies, a variant's changes, and what a learner is told.

use std::collections::BTreeMap;

use saddlepoint_core::{Objective, Player};
use serde::Deserialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::games::NameOrIndex;
use super::{ByActionName, PerState};

/// Probabilities in the game's order, or by name, where an action that is left out is never played.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(examples("uniform"))]
pub enum Policy {
    Uniform(Uniform),
    InOrder(Vec<Vec<f64>>),
    ByName(BTreeMap<String, ByActionName>),
    /// For a game with a horizon: a policy for each step.
    ByStep(Vec<StepPolicy>),
    OfJob(JobPolicy),
}

/// That player's policy in a job's result, on a game of the same shape.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct JobPolicy {
    job_id: Uuid,
}

/// The policy of one step.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum StepPolicy {
    Uniform(Uniform),
    InOrder(Vec<Vec<f64>>),
    ByName(BTreeMap<String, ByActionName>),
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Uniform {
    Uniform,
}

/// A player who keeps to one policy.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Opponent {
    player: Player,
    policy: Policy,
}

/// Where to start: another job's result, on a game of the same shape; or policies and a critic.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Initial {
    job_id: Option<Uuid>,
    row_policy: Option<Policy>,
    column_policy: Option<Policy>,
    critic: Option<PerState>,
}

/// The learner's own actions: a count for each state, or their names by the name of the state.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum Actions {
    Counts(Vec<u64>),
    Names(BTreeMap<String, Vec<String>>),
}

/// One step of play, as the learner saw it.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Observation {
    state: NameOrIndex,
    action: NameOrIndex,
    payoff: f64,
    /// Null ends an episode.
    #[schema(required)]
    next_state: Option<NameOrIndex>,
}

/// What to change in a game. Whatever is left out stays as it is.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"discount": 0.5})))]
pub struct VariantRequest {
    #[schema(max_length = 1000)]
    name: Option<String>,
    #[schema(minimum = 0, maximum = 1)]
    discount: Option<f64>,
    #[schema(minimum = 1, maximum = 1_000_000)]
    horizon: Option<u32>,
    objective: Option<Objective>,
    payoffs: Option<Vec<PayoffChange>>,
    #[schema(max_items = 10_000)]
    forbid: Option<Vec<Forbidden>>,
}

/// A cell's new payoff.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PayoffChange {
    /// A game of one state may leave it out.
    state: Option<NameOrIndex>,
    row_action: NameOrIndex,
    column_action: NameOrIndex,
    payoff: f64,
}

/// An action to forbid.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Forbidden {
    player: Player,
    action: NameOrIndex,
    /// By default, every state that has an action of that name.
    state: Option<NameOrIndex>,
}
