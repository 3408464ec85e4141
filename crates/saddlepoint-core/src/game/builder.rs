//! A game put together in Rust, state by state.

use ndarray::Array2;

use super::{Draft, END, Faults, Game, Labels, Limits, Lookup, Objective, Place, Player, Start, quoted};

/// Makes a game whose states have names, and may differ in shape.
///
/// ```
/// use saddlepoint_core::ndarray::array;
/// use saddlepoint_core::{Game, Settings, State, solve};
///
/// let play = State::new("play", array![[1.0, 0.0], [0.0, 1.0]])
///     .row_actions(["stop", "go on"])
///     .transition((0, 0), [("won", 1.0)])
///     .transition((1, 0), [("play", 1.0)])
///     .transition((1, 1), [("play", 1.0)]);
/// let won = State::new("won", array![[1.0]]).transition((0, 0), [("won", 1.0)]);
/// let big_match = Game::builder().discount(0.9).state(play).state(won).build()?;
///
/// assert!((solve(&big_match, &Settings::default())?.value() - 5.0).abs() < 1e-5);
/// # Ok::<(), saddlepoint_core::Faults>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct GameBuilder {
    name: Option<String>,
    discount: Option<f64>,
    horizon: Option<u32>,
    objective: Objective,
    start: Option<String>,
    states: Vec<State>,
}

/// One state of a [`GameBuilder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct State {
    name: String,
    payoffs: Array2<f64>,
    /// By player.
    actions: [Option<Vec<String>>; 2],
    /// Each with its cell, its next state and its probability.
    entries: Vec<((usize, usize), String, f64)>,
}

impl State {
    /// A state with the row player's payoffs. A cell that is given no transition ends the game.
    pub fn new(name: impl Into<String>, payoffs: Array2<f64>) -> Self {
        Self { name: name.into(), payoffs, actions: [None, None], entries: Vec::new() }
    }

    /// Names the rows.
    pub fn row_actions(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.with_actions(Player::Row, names)
    }

    /// Names the columns.
    pub fn column_actions(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.with_actions(Player::Column, names)
    }

    /// Says where the cell `(row, column)` leads: states by name, with their probabilities. The empty name ends the game.
    pub fn transition(
        mut self,
        cell: (usize, usize),
        next: impl IntoIterator<Item = (impl Into<String>, f64)>,
    ) -> Self {
        self.entries.extend(next.into_iter().map(|(name, probability)| (cell, name.into(), probability)));
        self
    }

    fn with_actions(mut self, player: Player, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.actions[player as usize] = Some(names.into_iter().map(Into::into).collect());
        self
    }

    fn add_to(mut self, draft: &mut Draft, states: &Lookup) {
        let at = format!("state {}", quoted(&self.name));
        let (rows, columns) = self.payoffs.dim();
        draft.row_counts.push(rows as u32);
        draft.column_counts.push(columns as u32);
        draft.payoffs.extend(&self.payoffs);
        let sides = [(rows, "row", &mut draft.names.rows), (columns, "column", &mut draft.names.columns)];
        for ((count, side, labels), names) in sides.into_iter().zip(&self.actions) {
            match names {
                Some(names) if names.len() == count => names.iter().for_each(|name| labels.push(name)),
                Some(names) => {
                    draft.faults.add(&at, format!("there are {} name(s) for {count} {side}(s)", names.len()));
                    labels.push_indices(count);
                }
                None => labels.push_indices(count),
            }
        }
        self.entries.sort_by_key(|&(cell, ..)| cell);
        let (inside, outside): (Vec<_>, Vec<_>) =
            self.entries.into_iter().partition(|&((row, column), ..)| row < rows && column < columns);
        for (cell, ..) in outside {
            draft.faults.add(&at, format!("there is no cell {cell:?} among {rows} row(s) and {columns} column(s)"));
        }
        let mut entries = inside.into_iter().peekable();
        for cell in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            while let Some((_, name, probability)) = entries.next_if(|entry| entry.0 == cell) {
                let next = states.find(&name).map(|state| state as u32);
                if next.is_none() && !name.is_empty() {
                    draft.faults.add(format_args!("{at}, cell {cell:?}"), states.unknown("state", &name));
                }
                draft.push_entry(next.unwrap_or(END), probability);
            }
            draft.end_cell();
        }
    }
}

impl Game {
    /// Starts a game that is put together state by state.
    pub fn builder() -> GameBuilder {
        GameBuilder::default()
    }
}

impl GameBuilder {
    /// Names the game.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the discount, which a game with transitions needs.
    pub fn discount(self, discount: f64) -> Self {
        Self { discount: Some(discount), ..self }
    }

    /// Ends the game after so many steps. The discount is then 1 by default.
    pub fn horizon(self, steps: u32) -> Self {
        Self { horizon: Some(steps), ..self }
    }

    /// Sets the row player's objective. By default it maximizes.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Names the state that play starts in. By default that is the first.
    pub fn start(self, state: impl Into<String>) -> Self {
        Self { start: Some(state.into()), ..self }
    }

    /// Adds a state.
    pub fn state(mut self, state: State) -> Self {
        self.states.push(state);
        self
    }

    /// Checks the game.
    ///
    /// # Errors
    ///
    /// What is wrong with it, each fault with its state and cell.
    pub fn build(self) -> Result<Game, Faults> {
        let names: Labels = self.states.iter().map(|state| &state.name).collect();
        let at = |state: usize| format!("state {}", quoted(names.get(state)));
        if let Some(empty) = self.states.iter().position(|state| state.payoffs.is_empty()) {
            return Err(Faults::one(at(empty), "each player needs at least one action"));
        }
        if let Some(unnamed) = self.states.iter().position(|state| state.name.is_empty()) {
            return Err(Faults::one(
                format!("state {unnamed}"),
                "a state needs a name, since the empty one ends the game",
            ));
        }
        let lookup = Lookup::new(&names, 0..names.len());
        let mut draft = Draft { name: self.name, discount: self.discount, horizon: self.horizon, ..Draft::default() };
        draft.objective = Some(self.objective);
        draft.description.form = "a game";
        draft.names.states = names.clone();
        if let Some(start) = self.start {
            match lookup.find(&start) {
                Some(state) => draft.start = Start::state(state),
                None => draft.faults.add("start", lookup.unknown("state", &start)),
            }
        }
        for state in self.states {
            state.add_to(&mut draft, &lookup);
        }
        draft.build(&Limits::NONE, &|place| match place {
            Place::StateName(state) | Place::Action { state, .. } => at(state),
            Place::Payoff(cell) | Place::Transition(cell) => {
                format!("{}, cell {:?}", at(cell.state), (cell.row, cell.column))
            }
        })
    }
}
