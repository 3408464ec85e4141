//! Why a solution plays as it does. These numbers follow from its values and policies, and are as good as its gap.

mod listing;
mod sensitivity;
mod stage;
#[cfg(test)]
mod tests;
mod visits;

use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};

pub use listing::StateOrder;
pub use sensitivity::Sensitivity;
pub(super) use stage::{Profile, Stage};

use super::engine::Engine;
use super::solution::Solution;
use crate::game::{Faults, Game, Player, no_such_state};

/// A solution, with the visits that its policies make.
///
/// ```
/// use std::sync::atomic::AtomicBool;
///
/// use saddlepoint_core::explain::{Explanation, Window};
/// use saddlepoint_core::{Overrides, Settings, read_game, solve};
///
/// let game = read_game("[[2, -1], [-1, 1], [-2, -2]]", &Overrides::default())?;
/// let solution = solve(&game, &Settings::default())?;
/// let never = AtomicBool::new(false);
/// let explanation = Explanation::new(&game, &solution, &never)?;
///
/// assert!((explanation.state(0, 0, Window::default())?.row[2].cost - 2.2).abs() < 1e-5);
/// assert!((explanation.sensitivity(1)?[0].rate - 0.36).abs() < 1e-5);
/// # Ok::<(), saddlepoint_core::Faults>(())
/// ```
pub struct Explanation<'a> {
    engine: Engine<'a>,
    solution: &'a Solution,
    /// In the solver's sign.
    values: Vec<f64>,
    visits: Vec<f64>,
}

/// The order in which a state's actions are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ActionOrder {
    /// As the game has them.
    #[default]
    Game,
    /// The likeliest first, and then the cheapest.
    Probability,
}

/// The part of a stage to show. By default, all of it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Window {
    /// The order of each player's actions.
    pub order: ActionOrder,
    /// The row player's actions to pass over.
    pub row_offset: usize,
    /// The column player's actions to pass over.
    pub column_offset: usize,
    /// The most actions to show for each player.
    pub limit: usize,
}

impl Default for Window {
    fn default() -> Self {
        Self { order: ActionOrder::Game, row_offset: 0, column_offset: 0, limit: usize::MAX }
    }
}

/// One state under a solution. The matrices have the rows and columns that are listed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StateView {
    /// The state's index.
    pub state: usize,
    /// Its value.
    pub value: f64,
    /// A number that its true value is not below.
    pub lower: f64,
    /// A number that its true value is not above.
    pub upper: f64,
    /// The expected discounted number of visits from the start, over all steps.
    pub visits: f64,
    /// Whether other mixes may be optimal here too.
    pub has_ties: bool,
    /// The payoffs.
    pub payoffs: Vec<Vec<f64>>,
    /// Each payoff plus the discounted value of what follows.
    pub stage: Vec<Vec<f64>>,
    /// The row player's actions.
    pub row: Vec<ActionView>,
    /// The column player's actions.
    pub column: Vec<ActionView>,
}

/// One action of a [`StateView`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ActionView {
    /// Its index within the state.
    pub action: usize,
    /// How often the solution plays it.
    pub probability: f64,
    /// The row player's value if it is played once, against the other's policy.
    pub action_value: f64,
    /// What its player loses by that, beside the best action. It is infinite for a forbidden one.
    pub cost: f64,
}

impl<'a> Explanation<'a> {
    /// Counts the visits. Once `stop` is raised, each call soon ends with an error.
    ///
    /// # Errors
    ///
    /// This is not a whole solution of the game, or play lasts too long for doubles.
    pub fn new(game: &'a Game, solution: &'a Solution, stop: &'a AtomicBool) -> Result<Self, Faults> {
        let mut explanation = Self::with_visits(game, solution, vec![0.0; game.state_count()], stop)?;
        explanation.visits = explanation.unless_stopped(visits::of(explanation.profile()))??;
        Ok(explanation)
    }

    /// The same with the [`visits`](Self::visits) of an earlier explanation of this solution, which spares counting them.
    ///
    /// # Errors
    ///
    /// This is not a whole solution of the game, or there is not a count for each state.
    pub fn with_visits(
        game: &'a Game,
        solution: &'a Solution,
        visits: Vec<f64>,
        stop: &'a AtomicBool,
    ) -> Result<Self, Faults> {
        if visits.len() != game.state_count() {
            return Err(Faults::one("visits", "expected a count for each state"));
        }
        if solution.layouts != Solution::layouts_of(game)
            || solution.values.len() != game.step_count() * game.state_count()
        {
            return Err(Faults::one("solution", "this is not a solution of that game, with all its steps"));
        }
        let values = game.objective().orient_all(solution.values.clone());
        Ok(Self { engine: Engine::new(game, Some(stop)), solution, values, visits })
    }

    /// For each state, the expected discounted number of visits from the start. Without a discount it may be infinite.
    pub fn visits(&self) -> &[f64] {
        &self.visits
    }

    /// A state at a step of the horizon, which is 0 if there is none.
    ///
    /// # Errors
    ///
    /// The game has no such state or step.
    pub fn state(&self, state: usize, step: u32, window: Window) -> Result<StateView, Faults> {
        let game = self.engine.game;
        if state >= game.state_count() {
            return Err(Faults::one("state", no_such_state(state, game.state_count())));
        }
        let step = game.check_step(step)?;
        let profile = self.profile();
        let mixes = profile.mixes(state, step);
        let mut stage = Stage::default();
        stage.fill(&self.engine, state, &profile.values_after(step), mixes);

        let orient = |number: f64| game.objective().orient(number);
        let list = |player: Player, offset: usize| {
            let side = player as usize;
            let view = |action: usize| ActionView {
                action,
                probability: mixes[side][action],
                action_value: orient(stage.action_values[side][action]),
                cost: stage.costs[side][action],
            };
            let mut actions: Vec<ActionView> = (0..mixes[side].len()).map(view).collect();
            if window.order == ActionOrder::Probability {
                actions.sort_by(|a, b| b.probability.total_cmp(&a.probability).then(a.cost.total_cmp(&b.cost)));
            }
            actions.into_iter().skip(offset).take(window.limit).collect::<Vec<_>>()
        };
        let row = list(Player::Row, window.row_offset);
        let column = list(Player::Column, window.column_offset);
        let shown = |cells: &[f64]| {
            let line = |row: &ActionView| {
                column.iter().map(|column| orient(cells[row.action * mixes[1].len() + column.action])).collect()
            };
            row.iter().map(line).collect()
        };
        let place = step * game.state_count() + state;
        self.unless_stopped(StateView {
            state,
            value: self.solution.values[place],
            lower: self.solution.lower[place],
            upper: self.solution.upper[place],
            visits: self.visits[state],
            has_ties: !stage.has_one_solution(&self.engine, mixes, self.tie()),
            payoffs: shown(&game.payoffs()[game.cells(state)]),
            stage: shown(&stage.q),
            row,
            column,
        })
    }

    /// The payoffs to which the start's value responds most, up to `count` of them.
    ///
    /// # Errors
    ///
    /// It was stopped.
    pub fn sensitivity(&self, count: usize) -> Result<Vec<Sensitivity>, Faults> {
        let count = count.min(self.engine.game.cell_count());
        self.unless_stopped(sensitivity::largest(self.profile(), &self.visits, self.tie(), count))
    }

    fn profile(&self) -> Profile<'_> {
        let policies = [Player::Row, Player::Column].map(|player| self.solution.policy(player));
        Profile { engine: &self.engine, policies, values: &self.values }
    }

    /// The largest cost that the solution's own error could account for.
    fn tie(&self) -> f64 {
        let scale = self.engine.game.working_scale();
        self.solution.gap.min(scale) + 1e-12 * scale
    }

    fn unless_stopped<T>(&self, answer: T) -> Result<T, Faults> {
        if self.engine.is_stopped() { Err(Faults::cancelled("explanation")) } else { Ok(answer) }
    }
}
