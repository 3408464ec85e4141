//! Explanations and simulations as they are serialized: with names beside the indices, and infinities as text.

use serde::Serialize;

use crate::extended::Number;
use crate::game::{Game, Player};
use crate::simulation::{Episode, Move, Simulation};
use crate::solver::{ActionView, Sensitivity, StateView};

/// Something that speaks of a game by indices.
pub trait Named {
    /// Its form in JSON.
    type Json: Serialize;

    /// The same with the names that `game` has, which must be the game that it speaks of.
    fn named(&self, game: &Game) -> Self::Json;
}

/// One state under a solution. The matrices have the rows and columns that are listed.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = StateView))]
pub struct NamedState {
    /// The state's name.
    state: String,
    index: usize,
    value: Number,
    lower: Number,
    upper: Number,
    /// The expected discounted number of visits from the start, over all steps.
    visits: Number,
    /// Whether other mixes may be optimal here too.
    has_ties: bool,
    payoffs: Vec<Vec<Number>>,
    /// Each payoff plus the discounted value of what follows.
    stage: Vec<Vec<Number>>,
    row: Vec<NamedAction>,
    column: Vec<NamedAction>,
    /// All the row player's actions here, listed or not.
    row_count: usize,
    /// All the column player's.
    column_count: usize,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = ActionView))]
struct NamedAction {
    /// The action's name.
    action: String,
    index: usize,
    probability: f64,
    /// The row player's value if it is played once, against the other's policy.
    action_value: Number,
    /// What its player loses by that, beside the best action. It is infinite for a forbidden one.
    cost: Number,
}

impl Named for StateView {
    type Json = NamedState;

    fn named(&self, game: &Game) -> NamedState {
        let numbers = |rows: &[Vec<f64>]| rows.iter().map(|row| row.iter().copied().map(Number).collect()).collect();
        let actions = |player: Player, actions: &[ActionView]| {
            let name = |view: &ActionView| NamedAction {
                action: game.action_name(player, self.state, view.action).into(),
                index: view.action,
                probability: view.probability,
                action_value: Number(view.action_value),
                cost: Number(view.cost),
            };
            actions.iter().map(name).collect()
        };
        let (row_count, column_count) = game.shape(self.state);
        NamedState {
            state: game.state_name(self.state).into(),
            index: self.state,
            value: Number(self.value),
            lower: Number(self.lower),
            upper: Number(self.upper),
            visits: Number(self.visits),
            has_ties: self.has_ties,
            payoffs: numbers(&self.payoffs),
            stage: numbers(&self.stage),
            row: actions(Player::Row, &self.row),
            column: actions(Player::Column, &self.column),
            row_count,
            column_count,
        }
    }
}

/// A cell, by its names and by its indices.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct NamedCell {
    state: String,
    row_action: String,
    column_action: String,
    state_index: usize,
    row_index: usize,
    column_index: usize,
}

impl NamedCell {
    fn new(game: &Game, state: usize, row: usize, column: usize) -> Self {
        Self {
            state: game.state_name(state).into(),
            row_action: game.action_name(Player::Row, state, row).into(),
            column_action: game.action_name(Player::Column, state, column).into(),
            state_index: state,
            row_index: row,
            column_index: column,
        }
    }
}

/// How the start's value responds to one payoff.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Sensitivity))]
pub struct NamedSensitivity {
    #[serde(flatten)]
    #[cfg_attr(feature = "openapi", schema(inline))]
    cell: NamedCell,
    payoff: Number,
    /// The change in the value for each unit of a small change in the payoff: visits times both probabilities.
    rate: Number,
    /// Whether ties may make the value respond at one rate to a rise, and at another to a fall.
    one_sided: bool,
}

impl Named for Sensitivity {
    type Json = NamedSensitivity;

    fn named(&self, game: &Game) -> NamedSensitivity {
        NamedSensitivity {
            cell: NamedCell::new(game, self.state, self.row_action, self.column_action),
            payoff: Number(self.payoff),
            rate: Number(self.rate),
            one_sided: self.one_sided,
        }
    }
}

/// The discounted returns of many episodes. They are estimates, and prove nothing.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Simulation))]
pub struct NamedSimulation {
    episodes: u64,
    max_steps: u64,
    mean: Number,
    standard_error: Number,
    /// By level, from "0" for the least return to "1" for the greatest.
    quantiles: std::collections::BTreeMap<String, Number>,
    /// The number of episodes that were cut short at `max_steps`. Each counts with what it had earned.
    truncated: u64,
    /// The first three episodes.
    samples: Vec<NamedEpisode>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Episode))]
struct NamedEpisode {
    /// The discounted sum of its payoffs.
    total: Number,
    length: u64,
    truncated: bool,
    /// Its first hundred steps.
    steps: Vec<NamedMove>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Move))]
struct NamedMove {
    #[serde(flatten)]
    #[cfg_attr(feature = "openapi", schema(inline))]
    cell: NamedCell,
    payoff: Number,
    /// Null if the step ended the game.
    #[cfg_attr(feature = "openapi", schema(required))]
    next_state: Option<String>,
    #[cfg_attr(feature = "openapi", schema(required))]
    next_state_index: Option<usize>,
}

impl Named for Simulation {
    type Json = NamedSimulation;

    fn named(&self, game: &Game) -> NamedSimulation {
        let step = |step: &Move| NamedMove {
            cell: NamedCell::new(game, step.state, step.row_action, step.column_action),
            payoff: Number(step.payoff),
            next_state: step.next_state.map(|next| game.state_name(next).into()),
            next_state_index: step.next_state,
        };
        let episode = |episode: &Episode| NamedEpisode {
            total: Number(episode.total),
            length: episode.length,
            truncated: episode.truncated,
            steps: episode.steps.iter().map(step).collect(),
        };
        NamedSimulation {
            episodes: self.episodes,
            max_steps: self.max_steps,
            mean: Number(self.mean),
            standard_error: Number(self.standard_error),
            quantiles: self.quantiles.iter().map(|&(level, total)| (level.to_string(), Number(total))).collect(),
            truncated: self.truncated,
            samples: self.samples.iter().map(episode).collect(),
        }
    }
}
