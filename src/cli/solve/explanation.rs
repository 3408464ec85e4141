//! `--explain`: each action's value and cost in a few states, and the payoffs that matter most.

use std::io::{self, Write};
use std::sync::atomic::AtomicBool;

use saddlepoint_core::explain::{ActionOrder, Explanation, Sensitivity, StateOrder, StateView, Window};
use saddlepoint_core::json::{Named, NamedSensitivity, NamedState};
use saddlepoint_core::parameters::{quoted, suggest};
use saddlepoint_core::{Faults, Game, Player, Solution};
use serde::Serialize;

use super::arguments::OutputFlags;
use super::digits::{percent, rounded};
use super::table::{name, player_name, write_columns};

const MOST_STATES: usize = 3;
const MOST_ACTIONS: usize = 20;
const MOST_PAYOFFS: usize = 10;

pub(super) struct Report {
    states: Vec<StateView>,
    sensitivity: Vec<Sensitivity>,
}

#[derive(Serialize)]
pub(super) struct NamedReport {
    states: Vec<NamedState>,
    sensitivity: Vec<NamedSensitivity>,
}

/// The states that `--state` names.
pub(super) fn chosen_states(game: &Game, flags: &OutputFlags) -> Result<Vec<usize>, String> {
    let unknown = |name: &str| {
        let hint = suggest(name, (0..game.state_count()).map(|state| game.state_name(state)));
        format!("--state: there is no state {}{hint}", quoted(name))
    };
    flags.state.iter().map(|name| game.find_state(name).ok_or_else(|| unknown(name))).collect()
}

impl Report {
    pub fn new(game: &Game, solution: &Solution, mut states: Vec<usize>, flags: &OutputFlags) -> Result<Self, Faults> {
        let never = AtomicBool::new(false);
        let explanation = Explanation::new(game, solution, &never)?;
        let step = flags.step.unwrap_or(0);
        if states.is_empty() {
            states = explanation.states("", StateOrder::Visits, step)?;
            states.truncate(if flags.all { usize::MAX } else { MOST_STATES });
        }
        let mut window = Window::default();
        window.order = ActionOrder::Probability;
        window.limit = if flags.all { usize::MAX } else { MOST_ACTIONS };
        Ok(Self {
            states: states.into_iter().map(|state| explanation.state(state, step, window)).collect::<Result<_, _>>()?,
            sensitivity: explanation.sensitivity(MOST_PAYOFFS)?,
        })
    }

    pub fn named(&self, game: &Game) -> NamedReport {
        NamedReport {
            states: self.states.iter().map(|state| state.named(game)).collect(),
            sensitivity: self.sensitivity.iter().map(|rate| rate.named(game)).collect(),
        }
    }

    pub fn write(&self, game: &Game, gap: f64, all: bool, output: &mut impl Write) -> io::Result<()> {
        writeln!(
            output,
            "\nAn action's cost is what its player loses by playing it once, against the other's policy."
        )?;
        for view in &self.states {
            write_state(game, view, gap, all, output)?;
        }
        writeln!(
            output,
            "\nThe payoffs that matter most. The value changes by the rate for each unit of a small change."
        )?;
        let players = [Player::Row, Player::Column].map(|player| player_name(game, player, all));
        let mut lines = vec![["State", &players[0], &players[1], "Payoff", "Rate", ""].map(String::from)];
        for item in &self.sensitivity {
            lines.push([
                name(&game.state_name(item.state), all),
                name(&game.action_name(Player::Row, item.state, item.row_action), all),
                name(&game.action_name(Player::Column, item.state, item.column_action), all),
                rounded(item.payoff, 0.0),
                rounded(item.rate, 1e-4 * item.rate),
                if item.one_sided { "one-sided" } else { "" }.to_owned(),
            ]);
        }
        write_columns(&lines, usize::from(game.state_count() == 1)..6, |column| matches!(column, 3 | 4), output)?;
        if self.sensitivity.iter().any(|item| item.one_sided) {
            writeln!(
                output,
                "One-sided: other policies may be as good, so a rise and a fall may have different rates."
            )?;
        }
        Ok(())
    }
}

fn write_state(game: &Game, view: &StateView, gap: f64, all: bool, output: &mut impl Write) -> io::Result<()> {
    writeln!(output)?;
    if game.state_count() > 1 {
        let visits = rounded(view.visits, 1e-4 * view.visits);
        let span = if game.horizon().is_some() { " over all steps" } else { "" };
        writeln!(output, "In {}, with {visits} expected visit(s){span}:", name(&game.state_name(view.state), all))?;
    }
    let error = gap.max(1e-12 * view.value.abs());
    let mut lines = vec![["Player", "Action", "Played", "Action's value", "Cost", ""].map(String::from)];
    for (player, actions) in [(Player::Row, &view.row), (Player::Column, &view.column)] {
        if game.action_count(player) == game.state_count() && game.cell_count() > game.state_count() {
            continue;
        }
        let mut who = player_name(game, player, all);
        for action in actions {
            lines.push([
                std::mem::take(&mut who),
                name(&game.action_name(player, view.state, action.action), all),
                percent(action.probability),
                rounded(action.action_value, error),
                rounded(action.cost, error),
                String::new(),
            ]);
        }
        if let more @ 1.. = game.actions(player, view.state).len() - actions.len() {
            lines.push(["", &format!("({more} more: see --all)"), "", "", "", ""].map(String::from));
        }
    }
    write_columns(&lines, 0..5, |column| column >= 2, output)
}
