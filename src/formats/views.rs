//! Policies, values and results as they are serialized: straight from the flat arrays, plain or keyed by name.

use std::ops::Range;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::game::{Game, Labels, Layout, Player};
use crate::solver::Outcome;

/// One player's view of a game: the states, and its own actions in each.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    pub layout: &'a Layout,
    pub states: &'a Labels,
    pub actions: &'a Labels,
}

impl<'a> Side<'a> {
    pub fn of(game: &'a Game, player: Player) -> Self {
        Self { layout: game.layout(player), states: &game.names().states, actions: game.names().actions(player) }
    }

    pub fn by_action(self, numbers: &'a [f64], labels: bool) -> ByAction<'a> {
        ByAction { side: self, numbers, labels }
    }

    pub fn by_state(self, numbers: &'a [f64], labels: bool) -> ByState<'a> {
        ByState(Group { numbers, range: 0..numbers.len(), names: labels.then_some(self.states) })
    }

    pub(super) fn all_states(self) -> Range<usize> {
        0..self.layout.state_count()
    }
}

/// A number for each action of each state.
pub(crate) struct ByAction<'a> {
    side: Side<'a>,
    numbers: &'a [f64],
    labels: bool,
}

/// A number for each state.
#[derive(serde::Serialize)]
#[serde(transparent)]
pub(crate) struct ByState<'a>(Group<'a>);

struct Group<'a> {
    numbers: &'a [f64],
    range: Range<usize>,
    names: Option<&'a Labels>,
}

impl Serialize for Group<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let numbers = self.numbers[self.range.clone()].iter();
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
pub(crate) struct ResultView<'a> {
    pub rows: Side<'a>,
    pub columns: Side<'a>,
    pub outcome: &'a Outcome,
    pub labels: bool,
}

impl Serialize for ResultView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { rows, columns, outcome, labels } = *self;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("converged", &outcome.converged)?;
        map.serialize_entry("termination", &outcome.termination)?;
        map.serialize_entry("gap", &outcome.gap)?;
        map.serialize_entry("value", &outcome.value)?;
        map.serialize_entry("values", &rows.by_state(&outcome.values, labels))?;
        map.serialize_entry("lower", &rows.by_state(&outcome.lower, labels))?;
        map.serialize_entry("upper", &rows.by_state(&outcome.upper, labels))?;
        map.serialize_entry("row_policy", &rows.by_action(&outcome.row_policy, labels))?;
        map.serialize_entry("column_policy", &columns.by_action(&outcome.column_policy, labels))?;
        map.serialize_entry("iterations", &outcome.iterations)?;
        map.serialize_entry("phases", &outcome.phases)?;
        map.serialize_entry("elapsed_seconds", &outcome.elapsed_seconds)?;
        map.serialize_entry("warnings", &outcome.warnings)?;
        map.end()
    }
}
