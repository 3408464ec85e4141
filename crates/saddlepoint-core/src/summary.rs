//! A game's sizes, which is all that a server needs to queue it.

use serde::{Deserialize, Serialize};

use crate::game::{Criterion, Game, Objective, Player, Players, bare_description};
use crate::solver::{Method, Settings};

/// What is known of a game without reading its arrays.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct GameSummary {
    /// The game's name.
    #[cfg_attr(feature = "openapi", schema(required, example = "Big Match"))]
    pub name: Option<String>,
    /// The discount factor.
    #[cfg_attr(feature = "openapi", schema(example = 0.9))]
    pub discount: f64,
    /// The number of steps after which the game ends.
    #[serde(default)]
    #[cfg_attr(feature = "openapi", schema(required))]
    pub horizon: Option<u32>,
    /// Whether play can go round a cycle with neither a discount nor a horizon. Values may then be infinite.
    #[serde(default)]
    #[cfg_attr(feature = "openapi", schema(required))]
    pub has_undiscounted_cycles: bool,
    /// The row player's objective.
    pub objective: Objective,
    /// The players' names.
    #[serde(default)]
    #[cfg_attr(feature = "openapi", schema(required))]
    pub players: Players,
    /// The index of the start state; of the likeliest, if play starts at random.
    pub start: usize,
    /// The number of states.
    #[cfg_attr(feature = "openapi", schema(example = 2))]
    pub state_count: usize,
    /// The number of (state, row action, column action) triples.
    #[cfg_attr(feature = "openapi", schema(example = 5))]
    pub cell_count: usize,
    /// The number of non-zero transition probabilities.
    #[cfg_attr(feature = "openapi", schema(example = 4))]
    pub entry_count: usize,
    /// The actions of both players, over all states.
    #[cfg_attr(feature = "openapi", schema(example = 6))]
    pub action_count: usize,
    /// How many of them are forbidden by infinite payoffs.
    #[serde(default)]
    #[cfg_attr(feature = "openapi", schema(required, example = 0))]
    pub forbidden_count: usize,
    /// The cells of the state that has the most.
    #[cfg_attr(feature = "openapi", schema(example = 4))]
    pub largest_stage: usize,
    /// The payoff range, of which the default tolerance is a millionth. If all payoffs are equal, their size, or 1.
    #[cfg_attr(feature = "openapi", schema(example = 1.0))]
    pub payoff_scale: f64,
    /// The memory that the game takes.
    pub bytes: u64,
    /// How the game was read.
    #[serde(default)]
    #[cfg_attr(
        feature = "openapi",
        schema(required, example = "A long table of 3 states; Defender (row) minimizes Loss; discount 0.9")
    )]
    pub read_as: String,
    /// What was adjusted or assumed while the game was read.
    pub warnings: Vec<String>,
}

impl GameSummary {
    /// The summary of this game.
    pub fn of(game: &Game) -> Self {
        Self {
            name: game.name().map(str::to_owned),
            discount: game.discount(),
            horizon: game.horizon(),
            has_undiscounted_cycles: game.criterion() == Criterion::Total,
            objective: game.objective(),
            players: game.players().clone(),
            start: game.start().likeliest(),
            state_count: game.state_count(),
            cell_count: game.cell_count(),
            entry_count: game.entry_count(),
            action_count: game.layout(Player::Row).action_count() + game.layout(Player::Column).action_count(),
            forbidden_count: game.forbidden_count(),
            largest_stage: (0..game.state_count()).map(|state| game.cells(state).len()).max().unwrap_or(0),
            payoff_scale: game.payoff_scale(),
            bytes: game.bytes() as u64,
            read_as: game.read_as().to_owned(),
            warnings: game.warnings().to_vec(),
        }
    }

    /// Reads a summary that this or an earlier version serialized.
    ///
    /// # Errors
    ///
    /// The text is not one.
    pub fn from_json(json: &str) -> serde_json::Result<Self> {
        let mut summary: Self = serde_json::from_str(json)?;
        if summary.read_as.is_empty() {
            let Self { state_count, objective, discount, entry_count, .. } = summary;
            summary.read_as = bare_description(state_count, objective, discount, entry_count);
        }
        Ok(summary)
    }

    /// A generous estimate of the bytes that a solve takes, its game included.
    pub fn memory_to_solve(&self, settings: &Settings) -> u64 {
        let states = self.state_count as u64;
        let cells = self.cell_count as u64;
        // A solve works on a copy of the game without its forbidden actions.
        let games = if self.forbidden_count > 0 { 2 * self.bytes } else { self.bytes };
        // The iterates, the best pair, a checkpoint, and the vectors of a best response.
        let vectors = 8 * (12 * self.action_count as u64 + 28 * states);
        // A policy pair's chain and its factors, which no game makes larger than dense.
        let chain = 2 * 12 * (self.entry_count as u64).min(states.saturating_mul(states));
        // A stage and its tableau on several threads, and payoffs that were shaped for precision.
        let stages = 8 * cells.min(8 * self.largest_stage as u64);
        let exact = if settings.solves_stages() { 8 * cells + 2 * stages } else { 0 };
        let undiscounted = match self.criterion() {
            Criterion::Discounted => 0,
            // Every step's policies, values and bounds, with one copy for a checkpoint or the result.
            Criterion::Horizon(steps) => 8 * steps as u64 * (2 * self.action_count as u64 + 5 * states),
            // A discounted copy, and two best responses, each with its process, a part of that, and a quotient.
            Criterion::Total => self.bytes + 6 * (16 * self.entry_count as u64 + 32 * self.action_count as u64),
        };
        // What a method keeps besides, with a copy for a checkpoint.
        let tables = match settings.method {
            Method::MinimaxQ => 2 * 16 * cells + 2 * stages,
            Method::OgdaSampled | Method::WolfPhc => 2 * 32 * self.action_count as u64,
            // The chain in both directions.
            Method::IndependentPg => 3 * chain,
            _ => 0,
        };
        games + vectors + chain + stages + exact + undiscounted + tables
    }

    pub(crate) fn criterion(&self) -> Criterion {
        match self.horizon {
            Some(steps) => Criterion::Horizon(steps as usize),
            None if self.has_undiscounted_cycles => Criterion::Total,
            None => Criterion::Discounted,
        }
    }
}
