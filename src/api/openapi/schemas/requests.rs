//! The JSON bodies other than games. An optional field that is null counts as left out.

use std::collections::BTreeMap;

use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::games::NameOrIndex;
use super::{ByActionName, PerState};
use crate::game::{Objective, Player};
use crate::solver::{Method, Unvisited};

/// Probabilities in the game's order, or by name, where an action that is left out is never played.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(examples("uniform"))]
pub enum Policy {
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

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"opponent": {"player": "column", "policy": "uniform"}})))]
pub struct OpponentRequest {
    opponent: Opponent,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"row_policy": "uniform", "column_policy": "uniform"})))]
pub struct PolicyPair {
    row_policy: Policy,
    column_policy: Policy,
}

/// A number above 0, on the game's own payoffs; or `theory`, the paper's bound divided by the payoff range.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum StepSize {
    Rule(StepRule),
    Fixed(f64),
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum StepRule {
    Auto,
    Theory,
}

/// A constant in (0, 1]; or `harmonic`, the paper's schedule.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum CriticRate {
    Rule(CriticRule),
    Constant(f64),
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum CriticRule {
    Auto,
    Harmonic,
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

/// Declares the scalar settings once, for both the query of `/v1/solve` and the body of a job.
macro_rules! settings {
    ($(#[doc = $doc:literal] $name:ident: $kind:ident [$($bounds:tt)*],)*) => {
        #[derive(IntoParams)]
        #[into_params(parameter_in = Query)]
        pub struct ScalarSettings {
            $(#[doc = $doc] #[param(nullable = false, $($bounds)*)] $name: Option<$kind>,)*
        }

        /// How to solve. A setting that the method does not use is refused.
        #[derive(Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        pub struct Settings {
            $(#[doc = $doc] #[schema($($bounds)*)] $name: Option<$kind>,)*
            /// That player stays fixed, and the other learns. The gap is then the learner's regret.
            opponent: Option<Opponent>,
            initial: Option<Initial>,
        }
    };
}

settings! {
    /// `ogda` by default.
    method: Method [],
    /// The gap to reach, in payoff units; 0 runs to a limit. By default a millionth of the payoff range.
    tolerance: f64 [minimum = 0],
    /// Each state's bounds must also come within this share of its stakes. By default 1e-6, or off if `tolerance` is given.
    relative_tolerance: f64 [exclusive_minimum = 0],
    /// The most updates to make.
    max_iterations: u64 [minimum = 1],
    /// The longest to solve for. An hour by default.
    time_limit_seconds: f64 [exclusive_minimum = 0],
    /// `ogda` only: false leaves the exact phase out.
    polish: bool [],
    /// OGDA methods only. `auto` by default.
    step_size: StepSize [],
    /// OGDA methods only. `auto` by default.
    critic_rate: CriticRate [],
    /// Iterations between snapshots. By default they are spaced geometrically.
    snapshot_every: u64 [minimum = 1],
    /// Iterations between metrics. By default they are spaced geometrically.
    metrics_every: u64 [minimum = 1],
    /// `ogda_sampled` only: the steps sampled for each update.
    trajectory_length: u64 [minimum = 1],
    /// `ogda_sampled` only: twice the share of uniform play.
    exploration: f64 [minimum = 0, maximum = 1],
    /// `ogda_sampled` only: what is assumed of states and actions that a trajectory missed.
    unvisited: Unvisited [],
    /// `ogda_sampled` only. Any unsigned 64-bit number.
    seed: usize [minimum = 0],
}

/// The name of a sweep.
#[derive(Deserialize, ToSchema)]
#[schema(pattern = "^[A-Za-z0-9][A-Za-z0-9._=:-]{0,99}$", examples("step-sizes"))]
pub struct Label(String);

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"game_id": "019c1356-7a80-7000-8000-5d2f3c1e9b47", "settings": {"tolerance": 0.0001}})))]
pub struct JobRequest {
    game_id: Uuid,
    settings: Option<Settings>,
    /// Adds the job to a sweep.
    label: Option<Label>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({
    "label": "step-sizes",
    "jobs": [
        {"game_id": "019c1356-7a80-7000-8000-5d2f3c1e9b47", "settings": {"method": "ogda_plain", "step_size": 0.1}},
        {"game_id": "019c1356-7a80-7000-8000-5d2f3c1e9b47", "settings": {"method": "ogda_plain", "step_size": 0.01}},
    ],
})))]
pub struct SweepRequest {
    label: Label,
    #[schema(min_items = 1)]
    jobs: Vec<SweepJob>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SweepJob {
    game_id: Uuid,
    settings: Option<Settings>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"discount": 0.9, "actions": {"play": ["stop", "go on"], "won": ["stay"]}})))]
pub struct LearnerRequest {
    #[schema(minimum = 0, exclusive_maximum = 1)]
    discount: f64,
    /// Whether this learner seeks or avoids the payoffs that it is told.
    objective: Option<Objective>,
    actions: Actions,
    step_size: Option<StepSize>,
    /// Twice the share of uniform play in `behavior_policy`.
    #[schema(minimum = 0, maximum = 1)]
    exploration: Option<f64>,
    unvisited: Option<Unvisited>,
}

/// The learner's own actions: a count for each state, or their names by the name of the state.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum Actions {
    Counts(Vec<u64>),
    Names(BTreeMap<String, Vec<String>>),
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({
    "iteration": 0,
    "observations": [
        {"state": "play", "action": "go on", "payoff": 1, "next_state": "play"},
        {"state": "play", "action": "stop", "payoff": 0, "next_state": null},
    ],
})))]
pub struct Batch {
    /// The learner's `iteration` when the batch was gathered.
    iteration: u64,
    #[schema(min_items = 1)]
    observations: Vec<Observation>,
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
