//! Games and policies: flat arrays and sparse transitions, valid by construction.
//!
//! Inside a [`Game`] the row player always maximizes. The payoffs of a `minimize` game are negated
//! by the builder, and [`Objective::orient`] turns numbers back on their way out.

mod arrays;
mod builder;
mod choices;
mod cycles;
mod description;
mod dominance;
mod draft;
mod fault;
mod forbidden;
pub(crate) mod graph;
mod length;
mod limits;
mod names;
mod policy;
mod probability;
#[cfg(test)]
pub(crate) mod random;
mod restriction;
mod safety;
mod scale;
mod spelling;
mod start;
mod structure;
mod variant;
mod worklist;

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use builder::{GameBuilder, State};
pub(crate) use choices::{ChoiceGraph, Incoming, TRANSIENT};
pub(crate) use description::{Description, bare_description};
pub(crate) use dominance::Dropped;
pub(crate) use draft::{Cell, Draft, END, LONGEST_NAME, Place, check_payoff, no_such_state};
pub use fault::{ErrorKind, Fault, Faults, quoted};
pub(crate) use length::{Criterion, LONGEST_HORIZON, check_horizon};
pub use limits::{Limit, Limits};
pub use names::Players;
pub(crate) use names::{Labels, Lookup, Names};
pub use policy::Opponent;
pub(crate) use policy::{Layout, Policy, at_step};
pub(crate) use probability::{check_probability, is_near_one, normalize};
pub(crate) use restriction::{Restriction, extend, restrict};
pub(crate) use safety::{Ruin, Safety};
pub(crate) use scale::OUTLIER;
pub use spelling::suggest;
pub(crate) use spelling::{did_you_mean, nearest};
pub(crate) use start::Start;
pub(crate) use structure::{Block, Structure};
pub use variant::{PayoffChange, StateAction, Variant};
pub(crate) use worklist::Predecessors;

/// One of the two players.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub enum Player {
    /// The player whose payoffs the game gives.
    Row,
    /// Its opponent.
    Column,
}

impl Player {
    /// This player's opponent.
    pub fn other(self) -> Self {
        match self {
            Self::Row => Self::Column,
            Self::Column => Self::Row,
        }
    }

    /// The factor that turns the row player's payoff into this player's.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Row => 1.0,
            Self::Column => -1.0,
        }
    }
}

/// Whether payoffs are gains (`maximize`) or losses (`minimize`).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    /// Payoffs are gains.
    #[default]
    Maximize,
    /// Payoffs are losses.
    Minimize,
}

impl Objective {
    /// Converts between the user's sign and the solver's, in either direction.
    pub(crate) fn orient(self, value: f64) -> f64 {
        // Adding zero turns -0 into 0.
        match self {
            Self::Maximize => value + 0.0,
            Self::Minimize => -value + 0.0,
        }
    }

    pub(crate) fn orient_all(self, mut values: Vec<f64>) -> Vec<f64> {
        values.iter_mut().for_each(|value| *value = self.orient(*value));
        values
    }

    /// Converts lower and upper bounds, which trade places when the sign changes.
    pub(crate) fn orient_bounds(self, lower: Vec<f64>, upper: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
        let lower = self.orient_all(lower);
        let upper = self.orient_all(upper);
        match self {
            Self::Maximize => (lower, upper),
            Self::Minimize => (upper, lower),
        }
    }
}

/// A two-player zero-sum Markov game.
///
/// A *cell* is one (state, row action, column action); cells are numbered row by row within each
/// state. A cell's probabilities sum to 1, or it has no successors and ends the game.
#[derive(Clone, Debug)]
pub struct Game {
    name: Option<String>,
    discount: f64,
    horizon: Option<u32>,
    unfinished_payoff: f64,
    criterion: Criterion,
    objective: Objective,
    start: Start,
    players: Players,
    rows: Layout,
    columns: Layout,
    cell_at: Vec<u32>,
    payoffs: Vec<f64>,
    entry_at: Vec<u32>,
    successors: Vec<u32>,
    probabilities: Vec<f64>,
    names: Names,
    forbidden: forbidden::Forbidden,
    read_as: String,
    warnings: Vec<String>,
    scale: scale::Scale,
    most_successors: usize,
    structure: Structure,
}

/// Sparse transitions in compressed-row form, a row per cell. Every successor is a state.
#[derive(Clone, Copy)]
pub(crate) struct Transitions<'a> {
    pub entry_at: &'a [u32],
    pub successors: &'a [u32],
    pub probabilities: &'a [f64],
}

pub(crate) fn span(offsets: &[u32], index: usize) -> Range<usize> {
    offsets[index] as usize..offsets[index + 1] as usize
}

impl Game {
    /// The game's name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The discount factor.
    pub fn discount(&self) -> f64 {
        self.discount
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.rows.state_count()
    }

    /// The number of (state, row action, column action) triples.
    pub fn cell_count(&self) -> usize {
        self.payoffs.len()
    }

    /// What was adjusted or assumed while the game was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A sentence that says how the game was read.
    pub fn read_as(&self) -> &str {
        &self.read_as
    }

    /// The row player's objective.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The players' names.
    pub fn players(&self) -> &Players {
        &self.players
    }

    /// The state that play starts in: the likeliest, if it starts at random.
    pub fn start_state(&self) -> usize {
        self.start.likeliest()
    }

    /// Where a state's actions lie in a policy of that player.
    ///
    /// # Panics
    ///
    /// If there is no such state.
    pub fn actions(&self, player: Player, state: usize) -> Range<usize> {
        self.layout(player).actions(state)
    }

    /// The number of a player's actions over all states, which is the length of its policies.
    pub fn action_count(&self, player: Player) -> usize {
        self.layout(player).action_count()
    }

    /// A state's name, or its index if it has none.
    ///
    /// # Panics
    ///
    /// If states have names, and there is no such state.
    pub fn state_name(&self, state: usize) -> Cow<'_, str> {
        self.names.state(state)
    }

    /// The name of one of a state's actions, or its index if it has none.
    ///
    /// # Panics
    ///
    /// If there is no such state or action.
    pub fn action_name(&self, player: Player, state: usize, action: usize) -> Cow<'_, str> {
        let actions = self.actions(player, state);
        assert!(action < actions.len(), "state {state} has no action {action}");
        self.names.actions(player).name(&actions, action)
    }

    /// The row player's payoff for a pair of actions in a state.
    ///
    /// # Panics
    ///
    /// If there is no such state or action.
    pub fn payoff(&self, state: usize, row_action: usize, column_action: usize) -> f64 {
        let (rows, columns) = self.shape(state);
        assert!(row_action < rows && column_action < columns, "state {state} has no such cell");
        self.objective.orient(self.payoffs[self.cell_of(Player::Row, state, row_action, column_action)])
    }

    /// The state of this name, or of this index if states have no names.
    pub fn find_state(&self, name: &str) -> Option<usize> {
        Lookup::new(&self.names.states, 0..self.state_count()).find(name)
    }

    /// Even play over the actions that are not forbidden.
    pub fn uniform_policy(&self, player: Player) -> Vec<f64> {
        self.layout(player).uniform_except(self.forbidden(player))
    }

    /// Whether the policies of one game fit the other.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        self.rows == other.rows && self.columns == other.columns
    }

    pub(crate) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub(crate) fn start(&self) -> &Start {
        &self.start
    }

    /// Whether each of a player's actions is forbidden. Empty if no action of either is.
    pub(crate) fn forbidden(&self, player: Player) -> &[bool] {
        &self.forbidden[player as usize]
    }

    pub(crate) fn forbidden_count(&self) -> usize {
        self.forbidden.iter().flatten().filter(|&&is_forbidden| is_forbidden).count()
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.successors.len()
    }

    #[inline]
    pub(crate) fn layout(&self, player: Player) -> &Layout {
        match player {
            Player::Row => &self.rows,
            Player::Column => &self.columns,
        }
    }

    /// The numbers of row and column actions in a state.
    #[inline]
    pub(crate) fn shape(&self, state: usize) -> (usize, usize) {
        (self.rows.actions(state).len(), self.columns.actions(state).len())
    }

    #[inline]
    pub(crate) fn cells(&self, state: usize) -> Range<usize> {
        span(&self.cell_at, state)
    }

    /// The transition entries of a run of cells.
    #[inline]
    pub(crate) fn entries(&self, cells: Range<usize>) -> Range<usize> {
        self.entry_at[cells.start] as usize..self.entry_at[cells.end] as usize
    }

    pub(crate) fn payoffs(&self) -> &[f64] {
        &self.payoffs
    }

    #[inline]
    pub(crate) fn transitions(&self) -> Transitions<'_> {
        Transitions { entry_at: &self.entry_at, successors: &self.successors, probabilities: &self.probabilities }
    }

    /// The graph in which each cell is a choice, as if the players chose together.
    pub(crate) fn choice_graph(&self) -> ChoiceGraph<'_> {
        ChoiceGraph { choice_at: &self.cell_at, entry_at: &self.entry_at, successors: &self.successors }
    }

    /// A cell's successors, in ascending order, and their probabilities.
    #[inline]
    pub(crate) fn outcomes(&self, cell: usize) -> (&[u32], &[f64]) {
        let entries = span(&self.entry_at, cell);
        (&self.successors[entries.clone()], &self.probabilities[entries])
    }

    /// The successors of all a state's cells, with repeats.
    pub(crate) fn reachable_from(&self, state: usize) -> &[u32] {
        &self.successors[self.entries(self.cells(state))]
    }

    /// The probability that a cell leads back to `state`.
    #[inline]
    pub(crate) fn chance_of_staying(&self, state: usize, cell: usize) -> f64 {
        let (successors, probabilities) = self.outcomes(cell);
        successors.binary_search(&(state as u32)).map_or(0.0, |entry| probabilities[entry])
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    pub(crate) fn structure(&self) -> &Structure {
        &self.structure
    }

    /// Whether at most one player has a choice in each state, so that a state has a cell less than it has actions.
    pub(crate) fn is_turn_based(&self) -> bool {
        self.cell_count() + self.state_count() == self.rows.action_count() + self.columns.action_count()
    }

    /// The most successors that any cell has.
    pub(crate) fn most_successors(&self) -> usize {
        self.most_successors
    }

    /// The smallest and the largest finite payoff.
    pub(crate) fn payoff_bounds(&self) -> (f64, f64) {
        self.scale.bounds
    }

    /// The smallest size of a payoff that is not 0.
    pub(crate) fn least_payoff(&self) -> f64 {
        self.scale.least
    }

    /// A size of the payoffs that actions which nobody plays do not inflate.
    pub(crate) fn modest_payoff(&self) -> f64 {
        self.scale.modest
    }

    /// The payoff scale, unless that is of another order than the modest payoff.
    pub(crate) fn working_scale(&self) -> f64 {
        self.payoff_scale().min(OUTLIER * self.scale.modest)
    }

    /// The payoff range; if all payoffs are equal, their size; if they are all zero, 1.
    pub(crate) fn payoff_scale(&self) -> f64 {
        let (least, most) = self.scale.bounds;
        [most - least, most.abs()].into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0)
    }

    /// The bytes that the game's arrays take.
    pub fn bytes(&self) -> usize {
        12 * (self.cell_count() + self.entry_count()) + 24 * self.state_count() + self.names.bytes()
    }
}

impl PartialEq for Game {
    /// Games are equal if they play alike and name their states and actions alike.
    fn eq(&self, other: &Self) -> bool {
        (self.discount, self.objective, &self.start) == (other.discount, other.objective, &other.start)
            && (self.horizon, self.unfinished_payoff) == (other.horizon, other.unfinished_payoff)
            && (&self.rows, &self.columns) == (&other.rows, &other.columns)
            && (&self.payoffs, &self.entry_at) == (&other.payoffs, &other.entry_at)
            && (&self.successors, &self.probabilities) == (&other.successors, &other.probabilities)
            && self.names == other.names
    }
}
