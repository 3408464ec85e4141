//! The parts of requests that grow with a game: policies, and what a learner is told.

use std::collections::BTreeMap;

use saddlepoint_core::Player;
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
