//! What a solve returns.

use super::report::{Phase, PhaseSummary, Snapshot, Termination};
use super::settings::Initial;
use crate::game::{Faults, Game, Layout, Player, Policy};

/// A pair of policies, and what they are proved to guarantee. Every number is the row player's, in the game's units.
///
/// With a horizon, it speaks of the first step, and [`at_step`](Self::at_step) gives the others.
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
    /// The step that the lists begin with. Each has a part for that step and, in a whole solution, for every later one.
    pub(crate) step: u32,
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
        &self.values[..self.state_count()]
    }

    /// For each state, a number that its true value is not below.
    pub fn lower(&self) -> &[f64] {
        &self.lower[..self.state_count()]
    }

    /// For each state, a number that its true value is not above.
    pub fn upper(&self) -> &[f64] {
        &self.upper[..self.state_count()]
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

    /// A player's whole policy: a probability for each action, state after state, and step after step of a horizon.
    pub fn policy(&self, player: Player) -> &[f64] {
        match player {
            Player::Row => &self.row_policy,
            Player::Column => &self.column_policy,
        }
    }

    /// The policies, values and bounds of one step of the game's horizon, counted from 0.
    ///
    /// # Errors
    ///
    /// The game has no such step, or this is not its whole solution.
    pub fn at_step(&self, game: &Game, step: u32) -> Result<Self, Faults> {
        game.check_step(step)?;
        self.part(game, step).ok_or_else(|| Faults::one("step", format!("this solution does not hold step {step}")))
    }

    fn part(&self, game: &Game, step: u32) -> Option<Self> {
        let place = step.checked_sub(self.step)? as usize;
        let part = |numbers: &[f64], length: usize| Some(numbers.get(place * length..)?.get(..length)?.to_vec());
        let values = part(&self.values, game.state_count())?;
        let lower = part(&self.lower, game.state_count())?;
        let upper = part(&self.upper, game.state_count())?;
        // A stationary opponent has one part for all steps.
        let policy = |player: Player| match self.policy(player) {
            policy if policy.len() == game.action_count(player) => Some(policy.to_vec()),
            policy => part(policy, game.action_count(player)),
        };
        Some(Self {
            step,
            value: game.start().mean(&values),
            value_bounds: game.start().bounds(&lower, &upper),
            row_policy: policy(Player::Row)?,
            column_policy: policy(Player::Column)?,
            values,
            lower,
            upper,
            phases: self.phases.clone(),
            warnings: self.warnings.clone(),
            layouts: self.layouts.clone(),
            ..*self
        })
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
        let [row_policy, column_policy, critic] = self.into_first_step();
        Snapshot { iteration, phase, row_policy, column_policy, critic }
    }

    fn into_first_step(mut self) -> [Vec<f64>; 3] {
        self.values.truncate(self.state_count());
        self.row_policy.truncate(self.layouts[Player::Row as usize].action_count());
        self.column_policy.truncate(self.layouts[Player::Column as usize].action_count());
        [self.row_policy, self.column_policy, self.values]
    }

    fn state_count(&self) -> usize {
        self.layouts[0].state_count()
    }

    pub(crate) fn layouts_of(game: &Game) -> [Layout; 2] {
        [Player::Row, Player::Column].map(|player| game.layout(player).clone())
    }
}

impl From<Solution> for Initial {
    fn from(solution: Solution) -> Self {
        let [row_policy, column_policy, values] = solution.into_first_step();
        Self { row_policy: Some(row_policy), column_policy: Some(column_policy), critic: Some(values) }
    }
}
