//! Policies, values and results as they are serialized: straight from the flat arrays, plain or keyed by name.

use std::ops::Range;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::extended::Number;
use crate::game::{Game, Labels, Layout, Player, Players};
use crate::learner::Learner;
use crate::solver::Solution;

/// One player's view of a game: the states, and its own actions in each.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub(crate) layout: &'a Layout,
    pub(crate) states: &'a Labels,
    pub(crate) actions: &'a Labels,
    /// By action, or empty.
    pub(crate) forbidden: &'a [bool],
    pub(crate) horizon: Option<u32>,
    /// Whether the last state is only an end, as the one that a reader adds is.
    pub(super) has_end_state: bool,
}

impl<'a> Side<'a> {
    /// That player's view.
    pub fn of(game: &'a Game, player: Player) -> Self {
        let last = game.state_count() - 1;
        let cells = game.cells(last);
        Self {
            layout: game.layout(player),
            states: &game.names().states,
            actions: game.names().actions(player),
            forbidden: game.forbidden(player),
            horizon: game.horizon(),
            has_end_state: last > 0
                && cells.len() == 1
                && game.payoffs()[cells.start] == 0.0
                && game.reachable_from(last).is_empty(),
        }
    }

    /// A learner's view of its game.
    pub fn of_learner(learner: &'a Learner) -> Self {
        Self {
            layout: learner.agent.layout(),
            states: &learner.states,
            actions: &learner.actions,
            forbidden: &[],
            horizon: None,
            has_end_state: false,
        }
    }

    /// A number for each action, to serialize: by state in order, or by name if `labels`. Later steps are left out.
    pub fn by_action(self, numbers: &'a [f64], labels: bool) -> ByAction<'a> {
        ByAction { side: self, numbers, labels }
    }

    /// A number for each state, to serialize: in order, or by name if `labels`.
    pub fn by_state(self, numbers: &'a [f64], labels: bool) -> ByState<'a> {
        ByState(Group {
            numbers,
            range: 0..numbers.len().min(self.layout.state_count()),
            names: labels.then_some(self.states),
        })
    }

    /// Whether a list of this length covers the states. It may leave out an end state that its author never wrote.
    pub(super) fn is_state_count(self, length: usize) -> bool {
        length == self.layout.state_count() || (self.has_end_state && length + 1 == self.layout.state_count())
    }

    pub(super) fn all_states(self) -> Range<usize> {
        0..self.layout.state_count()
    }
}

/// A number for each action of each state.
pub struct ByAction<'a> {
    side: Side<'a>,
    numbers: &'a [f64],
    labels: bool,
}

/// A number for each state.
#[derive(serde::Serialize)]
#[serde(transparent)]
pub struct ByState<'a>(Group<'a>);

struct Group<'a> {
    numbers: &'a [f64],
    range: Range<usize>,
    names: Option<&'a Labels>,
}

impl Serialize for Group<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let numbers = self.numbers[self.range.clone()].iter().copied().map(Number);
        match self.names {
            Some(names) => serializer
                .collect_map(numbers.enumerate().map(|(index, number)| (names.name(&self.range, index), number))),
            None => serializer.collect_seq(numbers),
        }
    }
}

impl Serialize for ByAction<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { side, numbers, labels } = *self;
        let groups = side.layout.groups().map(|range| Group { numbers, range, names: labels.then_some(side.actions) });
        match labels {
            true => serializer.collect_map(side.all_states().map(|state| side.states.name(&(0..0), state)).zip(groups)),
            false => serializer.collect_seq(groups),
        }
    }
}

/// A solve's result with the names of its game.
#[derive(Clone, Copy)]
pub struct SolutionView<'a> {
    pub(crate) game: &'a Game,
    pub(crate) solution: &'a Solution,
    pub(crate) labels: bool,
}

impl<'a> SolutionView<'a> {
    pub(crate) fn sides(self) -> [Side<'a>; 2] {
        [Player::Row, Player::Column].map(|player| Side::of(self.game, player))
    }

    /// With `labels`, policies and values are keyed by name.
    pub fn new(game: &'a Game, solution: &'a Solution, labels: bool) -> Self {
        Self { game, solution, labels }
    }
}

impl Serialize for SolutionView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { game, solution, labels } = *self;
        let [rows, columns] = self.sides();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("converged", &solution.converged)?;
        map.serialize_entry("termination", &solution.termination)?;
        map.serialize_entry("gap", &Number(solution.gap))?;
        map.serialize_entry("value", &Number(solution.value))?;
        map.serialize_entry("value_bounds", &solution.value_bounds.map(Number))?;
        map.serialize_entry("values", &rows.by_state(solution.values(), labels))?;
        map.serialize_entry("lower", &rows.by_state(solution.lower(), labels))?;
        map.serialize_entry("upper", &rows.by_state(solution.upper(), labels))?;
        map.serialize_entry("row_policy", &rows.by_action(&solution.row_policy, labels))?;
        map.serialize_entry("column_policy", &columns.by_action(&solution.column_policy, labels))?;
        if let Some(steps) = game.horizon() {
            map.serialize_entry("horizon", &steps)?;
            map.serialize_entry("step", &solution.step)?;
        }
        map.serialize_entry("iterations", &solution.iterations)?;
        map.serialize_entry("phases", &solution.phases)?;
        map.serialize_entry("elapsed_seconds", &solution.elapsed_seconds)?;
        map.serialize_entry("read_as", game.read_as())?;
        if *game.players() != Players::default() {
            map.serialize_entry("players", game.players())?;
        }
        map.serialize_entry("warnings", &solution.warnings)?;
        map.end()
    }
}
