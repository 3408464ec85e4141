//! The one place where a game is validated. Every format fills a [`Draft`] and builds it.

use std::fmt::Display;
use std::ops::Range;

use super::forbidden::{self, Forbidden};
use super::scale::Scale;
use super::{
    Criterion, Description, Faults, Game, Layout, Limits, Lookup, Names, Objective, Player, Players, Restriction,
    Start, Structure, check_probability, cycles, normalize, quoted, span,
};

/// The successor that stands for the end of the game.
pub(crate) const END: u32 = u32::MAX;
/// Larger payoffs could overflow once they are summed and squared.
const LARGEST_PAYOFF: f64 = 1e100;
pub(crate) const LONGEST_NAME: usize = 1000;

/// A part of a game, which each format names in its own terms.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    StateName(usize),
    Action { player: Player, state: usize, action: usize },
    Payoff(Cell),
    Transition(Cell),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub index: usize,
    pub state: usize,
    pub row: usize,
    pub column: usize,
}

/// A game as it was read. The arrays' lengths agree and every state has a cell; the rest is unchecked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub name: Option<String>,
    pub discount: Option<f64>,
    pub horizon: Option<u32>,
    pub unfinished_payoff: Option<f64>,
    pub objective: Option<Objective>,
    pub start: Start,
    pub players: Players,
    pub row_counts: Vec<u32>,
    pub column_counts: Vec<u32>,
    pub payoffs: Vec<f64>,
    /// Where each cell's entries begin, and where the last one's end. Empty if no cell has any.
    pub entry_at: Vec<u32>,
    pub successors: Vec<u32>,
    pub probabilities: Vec<f64>,
    pub names: Names,
    pub description: Description,
    /// The sentence of a game that was read before, in place of one from `description`.
    pub read_as: Option<String>,
    pub warnings: Vec<String>,
    /// Faults that the reader found and worked round, so that all are reported at once.
    pub faults: Faults,
}

impl Draft {
    pub fn push_entry(&mut self, successor: u32, probability: f64) {
        self.successors.push(successor);
        self.probabilities.push(probability);
    }

    /// Closes the cell whose entries were just pushed.
    pub fn end_cell(&mut self) {
        if self.entry_at.is_empty() {
            self.entry_at.push(0);
        }
        self.entry_at.push(self.successors.len() as u32);
    }

    pub fn build(mut self, limits: &Limits, locate: &dyn Fn(Place) -> String) -> Result<Game, Faults> {
        if let Err(over) = limits.check("game", self.row_counts.len(), self.payoffs.len(), self.successors.len()) {
            self.faults.absorb(over);
            return Err(self.faults);
        }
        if self.row_counts.is_empty() {
            self.faults.add("states", "a game needs at least one state");
            return Err(self.faults);
        }
        self.entry_at.resize(self.payoffs.len() + 1, self.successors.len() as u32);
        self.check_names(locate);
        let forbidden = forbidden::find(&mut self, locate);
        self.check_cells(locate);
        self.check_length();
        self.check_titles();
        self.check_start();
        if !self.faults.is_empty() {
            return Err(self.faults);
        }
        let forbidden = self.add_end_state_if_needed(forbidden);
        let mut game = self.into_game(forbidden);
        game.check_result_size()?;
        if game.criterion == Criterion::Total {
            let allowed = Restriction::without_forbidden(&game);
            cycles::check(allowed.game(), &game)?;
            game.criterion = allowed.game().criterion;
        }
        Ok(game)
    }

    fn check_titles(&mut self) {
        let names =
            [("name", &self.name), ("players.row", &self.players.row), ("players.column", &self.players.column)];
        for (field, name) in names {
            if name.as_ref().is_some_and(|name| name.chars().count() > LONGEST_NAME) {
                self.faults.add(field, format!("a name has at most {LONGEST_NAME} characters"));
            }
        }
    }

    fn check_start(&mut self) {
        let (states, mut chances): (Vec<u32>, Vec<f64>) = self.start.chances().iter().copied().unzip();
        if let Some(state) = states.iter().find(|&&state| state as usize >= self.row_counts.len()) {
            return self.faults.add("start", no_such_state(state, self.row_counts.len()));
        }
        if let Some(pair) = states.windows(2).find(|pair| pair[0] == pair[1]) {
            let name = quoted(&self.names.state(pair[0] as usize));
            return self.faults.add("start", format!("the state {name} is given twice"));
        }
        match normalize(&mut chances) {
            Ok(None) => {}
            Ok(Some(sum)) => self.warnings.push(format!("The start's probabilities sum to {sum}, and were rescaled.")),
            Err(message) => return self.faults.add("start", message),
        }
        let possible: Vec<_> = states.into_iter().zip(chances).filter(|&(_, chance)| chance > 0.0).collect();
        self.start = match possible[..] {
            [(state, _)] => Start::state(state as usize),
            _ => Start::distribution(possible),
        };
    }

    fn check_names(&mut self, locate: &dyn Fn(Place) -> String) {
        let states = &self.names.states;
        for state in states.repeats(0..self.row_counts.len()) {
            self.faults.add_with(|| {
                (locate(Place::StateName(state)), format!("two states are named {}", quoted(states.get(state))))
            });
        }
        for (player, counts) in [(Player::Row, &self.row_counts), (Player::Column, &self.column_counts)] {
            let labels = self.names.actions(player);
            for (state, group) in Layout::from_counts(counts).groups().enumerate() {
                for action in labels.repeats(group.clone()) {
                    self.faults.add_with(|| {
                        let message = format!("two actions are named {}", quoted(labels.get(group.start + action)));
                        (locate(Place::Action { player, state, action }), message)
                    });
                }
            }
        }
    }

    /// Checks payoffs and distributions, and packs the entries: sorted, merged and without zeros.
    fn check_cells(&mut self, locate: &dyn Fn(Place) -> String) {
        let mut index = 0;
        let mut packed = 0;
        let mut rescaled = Vec::new();
        let mut rescaled_count = 0usize;
        let mut buffer = Vec::new();
        for state in 0..self.row_counts.len() {
            let columns = self.column_counts[state] as usize;
            for (row, column) in
                (0..self.row_counts[state] as usize).flat_map(|row| (0..columns).map(move |column| (row, column)))
            {
                let cell = Cell { index, state, row, column };
                if let Err(message) = check_payoff(self.payoffs[index]) {
                    self.faults.add_with(|| (locate(Place::Payoff(cell)), message));
                }
                let entries = span(&self.entry_at, index);
                self.entry_at[index] = packed as u32;
                index += 1;
                if entries.is_empty() {
                    continue;
                }
                let first_entry = packed;
                match self.pack(entries, &mut packed, &mut buffer) {
                    // Nobody takes a forbidden action, so its transitions may be anything.
                    Err(_) if self.payoffs[cell.index].is_infinite() => packed = first_entry,
                    Ok(None) => {}
                    Ok(Some(sum)) => {
                        rescaled_count += 1;
                        if rescaled.len() < 3 {
                            rescaled.push(format!("{} sums to {sum}", locate(Place::Transition(cell))));
                        }
                    }
                    Err(message) => self.faults.add_with(|| (locate(Place::Transition(cell)), message)),
                }
            }
        }
        self.entry_at[index] = packed as u32;
        self.successors.truncate(packed);
        self.probabilities.truncate(packed);
        if rescaled_count > 0 {
            let examples = rescaled.join("; ");
            self.warnings
                .push(format!("The probabilities of {rescaled_count} cell(s) were rescaled to sum to 1: {examples}."));
        }
    }

    /// Moves one cell's entries down to `packed`. Gives their sum if rescaling it deserves a warning.
    fn pack(
        &mut self,
        entries: Range<usize>,
        packed: &mut usize,
        buffer: &mut Vec<(u32, f64)>,
    ) -> Result<Option<f64>, String> {
        let states = self.row_counts.len();
        let first = *packed;
        buffer.clear();
        buffer.extend(entries.map(|entry| (self.successors[entry], self.probabilities[entry])));
        buffer.sort_by_key(|&(successor, _)| successor);
        for &(successor, probability) in buffer.iter() {
            if successor != END && successor as usize >= states {
                return Err(no_such_state(successor as usize, states));
            }
            let probability = check_probability(probability)?;
            if *packed > first && self.successors[*packed - 1] == successor {
                self.probabilities[*packed - 1] += probability;
            } else if probability > 0.0 {
                self.successors[*packed] = successor;
                self.probabilities[*packed] = probability;
                *packed += 1;
            }
        }
        let missed = normalize(&mut self.probabilities[first..*packed])?;
        if self.successors[first..*packed] == [END] {
            *packed = first;
        }
        Ok(missed)
    }

    /// Gives cells that only sometimes end the game a state to lead to, so that distributions sum to 1.
    fn add_end_state_if_needed(&mut self, mut forbidden: Forbidden) -> Forbidden {
        if !self.successors.contains(&END) {
            return forbidden;
        }
        forbidden.iter_mut().filter(|actions| !actions.is_empty()).for_each(|actions| actions.push(false));
        let end = self.row_counts.len();
        self.successors.iter_mut().filter(|next| **next == END).for_each(|next| *next = end as u32);
        self.row_counts.push(1);
        self.column_counts.push(1);
        self.payoffs.push(0.0);
        self.end_cell();
        if !self.names.states.is_empty() {
            let lookup = Lookup::new(&self.names.states, 0..end);
            let mut name = "(end)".to_owned();
            while lookup.find(&name).is_some() {
                name.push('\'');
            }
            self.names.states.push(&name);
        }
        for labels in [&mut self.names.rows, &mut self.names.columns] {
            labels.push_indices(usize::from(!labels.is_empty()));
        }
        let name = quoted(&self.names.state(end));
        self.description.note(format!("the last state, {name}, was added for play that ends by chance"));
        forbidden
    }

    /// The game of a draft that is known to be valid.
    pub(super) fn into_game(mut self, forbidden: Forbidden) -> Game {
        let objective = self.objective.unwrap_or_default();
        let payoffs = objective.orient_all(self.payoffs);
        let rows = Layout::from_counts(&self.row_counts);
        let columns = Layout::from_counts(&self.column_counts);
        let cell_counts: Vec<u32> = self.row_counts.iter().zip(&self.column_counts).map(|(m, n)| m * n).collect();
        self.names.states.drop_if_indices(std::iter::once(0..rows.state_count()));
        self.names.rows.drop_if_indices(rows.groups());
        self.names.columns.drop_if_indices(columns.groups());
        let most_successors = self.entry_at.windows(2).map(|at| (at[1] - at[0]) as usize).max().unwrap_or(0);
        let mut game = Game {
            name: self.name,
            discount: self.discount.unwrap_or(0.0) + 0.0,
            horizon: self.horizon,
            unfinished_payoff: objective.orient(self.unfinished_payoff.unwrap_or(0.0)),
            criterion: Criterion::Discounted,
            objective,
            start: self.start,
            players: self.players,
            rows,
            columns,
            cell_at: Layout::from_counts(&cell_counts).offsets().to_vec(),
            payoffs,
            entry_at: self.entry_at,
            successors: self.successors,
            probabilities: self.probabilities,
            names: self.names,
            forbidden,
            read_as: String::new(),
            warnings: self.warnings,
            scale: Scale::default(),
            most_successors,
            structure: Structure::default(),
        };
        game.structure = Structure::of(&game);
        game.criterion = game.find_criterion();
        game.scale = Scale::of(&game);
        game.read_as = self.read_as.unwrap_or_else(|| self.description.sentence(&game));
        game
    }
}

/// An infinite payoff passes, since only its whole stage shows whether it forbids an action.
pub(crate) fn check_payoff(payoff: f64) -> Result<(), String> {
    match payoff.abs() <= LARGEST_PAYOFF || payoff.is_infinite() {
        true => Ok(()),
        false if payoff.is_nan() => Err("a payoff must be a number, not NaN".to_owned()),
        false => Err(format!("a payoff must be a number of size at most {LARGEST_PAYOFF:e}, not {payoff:e}")),
    }
}

pub(crate) fn no_such_state(index: impl Display, states: usize) -> String {
    format!("there is no state {index}: indices run from 0 to {}", states.saturating_sub(1))
}
