//! What a solve returns.

use super::report::{Phase, PhaseSummary, Snapshot, Termination};
use super::settings::Initial;
use crate::game::{Game, Layout, Player, Policy};

/// A pair of policies, and what they are proved to guarantee. Every number is the row player's, in the game's units.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) converged: bool,
    pub(crate) termination: Termination,
    pub(crate) gap: f64,
    pub(crate) value: f64,
    pub(crate) value_bounds: [f64; 2],
    pub(crate) iterations: u64,
    pub(crate) phases: Vec<PhaseSummary>,
    pub(crate) elapsed_seconds: f64,
    pub(crate) warnings: Vec<String>,
    pub(crate) values: Vec<f64>,
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) row_policy: Policy,
    pub(crate) column_policy: Policy,
    /// By player.
    pub(crate) layouts: [Layout; 2],
}

impl Solution {
    /// Whether the bounds meet the tolerances. If not, the first warning says what to change.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// The duality gap: the largest distance between a state's bounds.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The value at the start: the mean, if play starts at random.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The value of each state, within its bounds.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// For each state, a number that its true value is not below.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// For each state, a number that its true value is not above.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// The probabilities of the row player's actions in a state.
    ///
    /// # Panics
    ///
    /// If `state` is not below [`Game::state_count`].
    pub fn row_policy(&self, state: usize) -> &[f64] {
        &self.row_policy[self.layouts[Player::Row as usize].actions(state)]
    }

    /// The probabilities of the column player's actions in a state.
    ///
    /// # Panics
    ///
    /// If `state` is not below [`Game::state_count`].
    pub fn column_policy(&self, state: usize) -> &[f64] {
        &self.column_policy[self.layouts[Player::Column as usize].actions(state)]
    }

    /// Why the solve did not converge, and what was assumed while the game was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A lower and an upper bound on [`value`](Self::value).
    pub fn value_bounds(&self) -> [f64; 2] {
        self.value_bounds
    }

    /// A player's whole policy: a probability for each action, state after state.
    pub fn policy(&self, player: Player) -> &[f64] {
        match player {
            Player::Row => &self.row_policy,
            Player::Column => &self.column_policy,
        }
    }

    /// Why the solve ended.
    pub fn termination(&self) -> Termination {
        self.termination
    }

    /// The updates that it made, over all phases.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// What each phase did.
    pub fn phases(&self) -> &[PhaseSummary] {
        &self.phases
    }

    /// The time that it took.
    pub fn elapsed_seconds(&self) -> f64 {
        self.elapsed_seconds
    }

    /// Adds the warnings that it does not have yet.
    pub fn add_warnings(&mut self, warnings: &[String]) {
        for warning in warnings {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
    }

    /// Its policies and values as the snapshot of an iteration.
    pub fn into_snapshot(self, iteration: u64, phase: Phase) -> Snapshot {
        Snapshot {
            iteration,
            phase,
            row_policy: self.row_policy,
            column_policy: self.column_policy,
            critic: self.values,
        }
    }

    pub(crate) fn layouts_of(game: &Game) -> [Layout; 2] {
        [Player::Row, Player::Column].map(|player| game.layout(player).clone())
    }
}

impl From<Solution> for Initial {
    fn from(solution: Solution) -> Self {
        let Solution { row_policy, column_policy, values, .. } = solution;
        Self { row_policy: Some(row_policy), column_policy: Some(column_policy), critic: Some(values) }
    }
}
