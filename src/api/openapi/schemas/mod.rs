//! The shapes of what is read and written without a tree in between, described for the specification.
//!
//! Only their schemas are used. The HTTP tests hold the server to them.
#![expect(dead_code, reason = "these types are descriptions, and are never built")]

mod games;
mod policies;

use std::collections::BTreeMap;

use saddlepoint_core::json::Number;
use saddlepoint_core::{PhaseSummary, Players, Termination};
use serde::Deserialize;
use utoipa::ToSchema;

pub use games::{FullGame, GameDefinition, GameForm};
pub use policies::{Actions, Initial, Observation, Opponent, Policy, VariantRequest};

/// The bytes of a file.
#[derive(Deserialize, ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct File(Vec<u8>);

/// A number for each state: in the game's order, or by name.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(examples(json!([5.0, 10.0])))]
pub enum PerState {
    InOrder(Vec<Number>),
    ByName(BTreeMap<String, Number>),
}

/// A number for each action of each state: in the game's order, or by name.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(examples(json!([[0.5, 0.5], [1.0]])))]
pub enum PerAction {
    InOrder(Vec<Vec<f64>>),
    ByName(BTreeMap<String, ByActionName>),
}

/// A value for each action of each state. That of a forbidden action is infinite.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum ActionValues {
    InOrder(Vec<Vec<Number>>),
    ByName(BTreeMap<String, ValuesByActionName>),
}

#[derive(Deserialize, ToSchema)]
pub struct ValuesByActionName(BTreeMap<String, Number>);

/// A number for each action of one state, by name.
// Client generators need a name for a map within a map.
#[derive(Deserialize, ToSchema)]
pub struct ByActionName(BTreeMap<String, f64>);

#[derive(ToSchema)]
pub struct Solution {
    /// Whether `gap` is at most the tolerance, and the bounds meet the relative tolerance if there is one.
    converged: bool,
    termination: Termination,
    /// The largest `upper - lower` over the states: the duality gap. Against a fixed opponent, the regret.
    gap: Number,
    /// The start state's value; the mean, if play starts at random.
    value: Number,
    /// A lower and an upper bound on `value`.
    #[schema(min_items = 2, max_items = 2)]
    value_bounds: Vec<Number>,
    /// Each lies within its bounds.
    values: PerState,
    /// The true values are no lower: one of the policies guarantees this much against any opponent.
    lower: PerState,
    /// The true values are no higher: the other policy concedes no more to any opponent.
    upper: PerState,
    row_policy: PerAction,
    column_policy: PerAction,
    /// Given if the game has one. `gap` and `converged` then cover all its steps.
    #[schema(nullable = false)]
    horizon: Option<u32>,
    /// Given with a horizon: the step that the policies, values and bounds are for.
    #[schema(nullable = false)]
    step: Option<u32>,
    iterations: u64,
    phases: Vec<PhaseSummary>,
    elapsed_seconds: f64,
    /// How the game was read.
    read_as: String,
    /// Left out if neither player has a name.
    #[schema(nullable = false)]
    players: Option<Players>,
    /// What was adjusted, and what to change if the solve did not converge.
    warnings: Vec<String>,
}
