//! A game as JSON.

use std::collections::BTreeMap;

use saddlepoint_core::json::Number;
use saddlepoint_core::{Objective, Players};
use serde::Deserialize;
use utoipa::ToSchema;

use super::File;

/// A game: state by state, or as dense arrays. A bare matrix is read too, like a file in any other format.
// With an array among these, openapi-python-client makes a client that fails on every file.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum GameDefinition {
    Full(FullGame),
    Dense(DenseGame),
}

/// A game, state by state.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({
    "name": "Big Match",
    "discount": 0.9,
    "states": [
        {
            "name": "play", "row_actions": ["stop", "go on"], "column_actions": ["left", "right"],
            "payoffs": [[1, 0], [0, 1]], "transitions": [["won", null], ["play", "play"]],
        },
        {"name": "won", "payoffs": [[1]], "transitions": [["won"]]},
    ],
})))]
pub struct FullGame {
    /// At most 1,000 characters, unless the query overrides it.
    name: Option<String>,
    /// From 0 to 1. Required if there is a transition and no horizon. The query overrides it.
    discount: Option<f64>,
    /// The number of steps after which the game ends. The query overrides it.
    #[schema(minimum = 1, maximum = 1_000_000)]
    horizon: Option<u32>,
    /// What play that never ends, or that the horizon cuts off, pays on top of its sum. By default, 0.
    unfinished_payoff: Option<Number>,
    objective: Option<Objective>,
    players: Option<Players>,
    /// The first state by default.
    start: Option<Start>,
    #[schema(min_items = 1)]
    states: Vec<GameState>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct GameState {
    name: Option<String>,
    row_actions: Option<Vec<String>>,
    column_actions: Option<Vec<String>>,
    /// By row action, then by column action. A whole row or column that loses without end forbids that action.
    #[schema(min_items = 1)]
    payoffs: Vec<Vec<Number>>,
    /// Laid out like `payoffs`. Null ends the game, and so does a state without transitions.
    transitions: Option<Vec<Vec<Option<Transition>>>>,
}

/// The next state's name or index, or a probability for each next state. The empty name ends the game.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum Transition {
    Name(String),
    Index(u64),
    ByName(BTreeMap<String, f64>),
    InOrder(Vec<f64>),
}

/// The state that play starts in, or a probability for each that it may start in.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum Start {
    Name(String),
    Index(u64),
    ByName(BTreeMap<String, f64>),
}

/// A state or an action, by its name or its index.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum NameOrIndex {
    Name(String),
    Index(u64),
}

/// A game as NumPy's `tolist()` gives it, or one matrix that is played once.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"payoffs": [[0, -1, 1], [1, 0, -1], [-1, 1, 0]]})))]
pub struct DenseGame {
    /// At most 1,000 characters, unless the query overrides it.
    name: Option<String>,
    /// From 0 to 1. Required if there is a transition and no horizon. The query overrides it.
    discount: Option<f64>,
    /// The number of steps after which the game ends. The query overrides it.
    #[schema(minimum = 1, maximum = 1_000_000)]
    horizon: Option<u32>,
    /// What play that never ends, or that the horizon cuts off, pays on top of its sum. By default, 0.
    unfinished_payoff: Option<Number>,
    objective: Option<Objective>,
    players: Option<Players>,
    start: Option<Start>,
    /// By state, row action and column action; or a single matrix.
    #[schema(min_items = 1)]
    payoffs: Vec<Vec<PayoffOrRow>>,
    /// By state, row action, column action and next state.
    transitions: Option<Vec<Vec<Vec<Option<Transition>>>>>,
}

#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
pub enum PayoffOrRow {
    Payoff(Number),
    Row(Vec<Number>),
}

/// A form with a game in any format. A `.tra` file's companions are more files. Other fields count as query parameters.
#[derive(Deserialize, ToSchema)]
pub struct GameForm {
    #[schema(inline)]
    file: File,
}
