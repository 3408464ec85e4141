//! A game made from another by a few changes. It keeps the other's shape, so policies and warm starts carry over.

use std::collections::HashSet;

use super::{Cell, Draft, Faults, Game, Limits, Objective, Place, Player, check_payoff, no_such_state, quoted};

/// What to change in a game. Whatever is left out stays as it is.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Variant {
    /// The game's name.
    pub name: Option<String>,
    /// The discount factor.
    pub discount: Option<f64>,
    /// The number of steps after which the game ends.
    pub horizon: Option<u32>,
    /// The row player's objective. Forbidden actions stay forbidden.
    pub objective: Option<Objective>,
    /// New payoffs.
    pub payoffs: Vec<PayoffChange>,
    /// Actions to forbid.
    pub forbid: Vec<StateAction>,
}

/// A cell's new payoff. Actions are counted within their state.
#[derive(Clone, Copy, Debug)]
pub struct PayoffChange {
    /// The cell's state.
    pub state: usize,
    /// The row player's action.
    pub row_action: usize,
    /// The column player's action.
    pub column_action: usize,
    /// A finite number.
    pub payoff: f64,
}

/// One action of one player in one state.
#[derive(Clone, Copy, Debug)]
pub struct StateAction {
    /// Whose it is.
    pub player: Player,
    /// Where it is taken.
    pub state: usize,
    /// Its index within that state.
    pub action: usize,
}

impl Game {
    /// A copy with these changes.
    ///
    /// # Errors
    ///
    /// A change names what is not there, or would leave no valid game.
    ///
    /// ```
    /// use saddlepoint_core::ndarray::array;
    /// use saddlepoint_core::{Game, Player, Settings, StateAction, Variant, solve};
    ///
    /// let game = Game::from_matrix(&array![[2.0, -1.0], [-1.0, 1.0]])?;
    /// let mut variant = Variant::default();
    /// variant.forbid.push(StateAction { player: Player::Column, state: 0, action: 1 });
    /// assert!((solve(&game.variant(&variant)?, &Settings::default())?.value() - 2.0).abs() < 1e-6);
    /// # Ok::<(), saddlepoint_core::Faults>(())
    /// ```
    pub fn variant(&self, variant: &Variant) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        let forbidden = self.forbidden_in(variant, &mut faults);
        let objective = variant.objective.unwrap_or(self.objective);
        let mut payoffs = self.objective.orient_all(self.payoffs.clone());
        self.change_payoffs(variant, &mut payoffs, &mut faults);
        faults.or(())?;
        if forbidden.iter().any(|actions| actions.contains(&true)) {
            self.write_infinities(&forbidden, objective, &mut payoffs);
        }

        let is_played_once = self.entry_count() == 0;
        let mut draft = Draft {
            name: variant.name.clone().or_else(|| self.name.clone()),
            discount: variant.discount.or(Some(self.discount)),
            horizon: variant.horizon.or(self.horizon),
            unfinished_payoff: self.stated_unfinished_payoff(),
            objective: Some(objective),
            start: self.start.clone(),
            players: self.players.clone(),
            row_counts: self.rows.counts(),
            column_counts: self.columns.counts(),
            payoffs,
            entry_at: self.entry_at.clone(),
            successors: self.successors.clone(),
            probabilities: self.probabilities.clone(),
            names: self.names.clone(),
            warnings: self.warnings.clone(),
            ..Draft::default()
        };
        draft.description.form = "a variant of a game";
        match variant.payoffs.len() {
            0 => {}
            1 => draft.description.note("1 payoff is changed"),
            count => draft.description.note(format!("{count} payoffs are changed")),
        }
        if variant.discount.is_some() && is_played_once {
            draft
                .warnings
                .push("The discount has no effect: the game has no transitions, so it is played once.".into());
        }
        draft.build(&Limits::NONE, &|place| match place {
            Place::StateName(state)
            | Place::Action { state, .. }
            | Place::Payoff(Cell { state, .. })
            | Place::Transition(Cell { state, .. }) => format!("state {}", quoted(&self.state_name(state))),
        })
    }

    /// By player and action: whether this game or the variant forbids it.
    fn forbidden_in(&self, variant: &Variant, faults: &mut Faults) -> [Vec<bool>; 2] {
        let mut forbidden = self.forbidden.clone();
        forbidden[0].resize(self.rows.action_count(), false);
        forbidden[1].resize(self.columns.action_count(), false);
        for &StateAction { player, state, action } in &variant.forbid {
            if let Err(message) = self.check_action(player, state, action) {
                faults.add("forbid", message);
                continue;
            }
            let actions = &mut forbidden[player as usize][self.actions(player, state)];
            let is_new = !std::mem::replace(&mut actions[action], true);
            if is_new && !actions.contains(&false) {
                let side = crate::words::word_of(player);
                let state = quoted(&self.state_name(state));
                faults.add("forbid", format!("the {side} player would have no action left in the state {state}"));
            }
        }
        forbidden
    }

    fn change_payoffs(&self, variant: &Variant, payoffs: &mut [f64], faults: &mut Faults) {
        let mut changed = HashSet::new();
        for (index, &PayoffChange { state, row_action, column_action, payoff }) in variant.payoffs.iter().enumerate() {
            let mut change = || {
                self.check_action(Player::Row, state, row_action)?;
                self.check_action(Player::Column, state, column_action)?;
                check_payoff(payoff)?;
                let cell = self.cell_of(Player::Row, state, row_action, column_action);
                let refusal = match () {
                    _ if payoff.is_infinite() => "a payoff must be finite; to forbid an action, list it in forbid",
                    _ if payoffs[cell].is_infinite() => "one of this cell's actions is forbidden, so it has no payoff",
                    _ if !changed.insert(cell) => "this cell is changed twice",
                    _ => {
                        payoffs[cell] = payoff;
                        return Ok(());
                    }
                };
                Err(refusal.to_owned())
            };
            if let Err(message) = change() {
                faults.add(format_args!("payoffs[{index}]"), message);
            }
        }
    }

    fn write_infinities(&self, [rows, columns]: &[Vec<bool>; 2], objective: Objective, payoffs: &mut [f64]) {
        let loss = objective.orient(f64::NEG_INFINITY);
        for state in 0..self.state_count() {
            let columns = &columns[self.columns.actions(state)];
            let lines = payoffs[self.cells(state)].chunks_exact_mut(columns.len());
            for (line, &is_forbidden) in lines.zip(&rows[self.rows.actions(state)]) {
                line.iter_mut()
                    .zip(columns)
                    .filter(|&(_, &is_forbidden)| is_forbidden)
                    .for_each(|(payoff, _)| *payoff = -loss);
                if is_forbidden {
                    line.fill(loss);
                }
            }
        }
    }

    fn check_action(&self, player: Player, state: usize, action: usize) -> Result<(), String> {
        if state >= self.state_count() {
            return Err(no_such_state(state, self.state_count()));
        }
        match action < self.actions(player, state).len() {
            true => Ok(()),
            false => Err(format!("the state {} has no action {action}", quoted(&self.state_name(state)))),
        }
    }
}
