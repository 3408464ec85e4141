//! Reads the lines of a long table, one at a time.

use super::columns::Columns;
use super::{Key, Lines, NO_ACTION};
use crate::formats::dense::ALL_ZERO;
use crate::formats::label;
use crate::formats::number::is_number;
use crate::formats::table::facts::{self, Fact};
use crate::formats::table::header;
use crate::formats::table::reading::Reading;
use crate::formats::table::role::Role;
use crate::formats::table::row::{Field, Row};
use crate::formats::table::summary::{Summary, summary_refusal};
use crate::game::{END, Faults, Limits, check_probability, quoted};

/// Things that are warned of once.
#[derive(Clone, Copy)]
enum Habit {
    FillsDown,
    StopsShort,
}

pub(super) struct LineReader<'a, 'b> {
    lines: Lines,
    columns: &'a Columns,
    /// The name's number for each of the `phi_` columns.
    chances: Vec<u32>,
    reading: &'a mut Reading<'b>,
    /// The entries that do not end the game.
    continuing: usize,
    warned: [bool; 2],
}

impl<'a, 'b> LineReader<'a, 'b> {
    pub fn new(mut lines: Lines, columns: &'a Columns, header_line: usize, reading: &'a mut Reading<'b>) -> Self {
        let heading = |(column, state): &(usize, String)| lines.states.heading(state, *column, header_line, reading);
        let chances = columns.chances.iter().map(heading).collect();
        Self { lines, columns, chances, reading, continuing: 0, warned: [false; 2] }
    }

    pub fn into_lines(self) -> Lines {
        self.lines
    }

    pub fn row(&mut self, row: &Row) -> Result<(), Faults> {
        if !self.is_surely_cell(row) && self.is_aside(row) {
            return Ok(());
        }
        if row.last().column > self.columns.last {
            self.reading.fault_at(row, row.last().column, || {
                "this line has more fields than the header; put quotes round text that holds the separator".into()
            });
        }
        for role in Role::WHOLE_GAME {
            if let Some(field) = self.get(row, role) {
                facts::set(role, row, field, self.reading);
            }
        }
        if let Some(key) = self.key(row) {
            let payoff = self.payoff(row);
            self.entries(row);
            self.lines.end_line(key, payoff);
            self.start_chance(row, key.state);
        }
        let places = self.reading.places;
        let limits = self.reading.limits;
        let entries = self.lines.successors.len();
        let at = std::fmt::from_fn(|f| f.write_str(&places.line(row.line)));
        Limits::NONE.check(&at, self.lines.states.mentioned(), row.line, entries)?;
        limits.check(&at, self.lines.states.count(), entries - self.continuing, self.continuing)
    }

    #[inline(always)]
    fn get<'r>(&self, row: &'r Row, role: Role) -> Option<Field<'r>> {
        row.get(self.columns.of(role)?)
    }

    /// A quick test that most lines pass: an action, and a payoff in plain digits.
    #[inline]
    fn is_surely_cell(&self, row: &Row) -> bool {
        let is_plain = |text: &str| {
            text.ends_with(|last: char| last.is_ascii_digit())
                && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'))
        };
        !row.is_comment
            && self.get(row, Role::RowAction).is_some()
            && self.get(row, Role::Payoff).is_some_and(|payoff| is_plain(payoff.text))
    }

    /// Deals with a row that is no cell: a fact about the game, a comment, a note, or the header once more.
    fn is_aside(&mut self, row: &Row) -> bool {
        let roles = [Role::State, Role::RowAction, Role::ColumnAction, Role::Payoff, Role::OtherPayoff];
        let [state, row_action, column_action, payoff, other_payoff] = roles.map(|role| self.get(row, role));
        let is_idle = row_action.is_none() && column_action.is_none();
        let payoffs = [payoff, other_payoff].into_iter().flatten();
        // sGameSolver's line of discounts, one for each player.
        if is_idle && payoff.is_some() && state.is_some_and(|state| Role::named(state.text) == Some(Role::Discount)) {
            let leads_on = self.get(row, Role::NextState).is_some();
            if self.columns.is_sgamesolver || !leads_on {
                payoffs.for_each(|discount| facts::set(Role::Discount, row, discount, self.reading));
                return true;
            }
        }
        if let Some(fact) = (row.is_comment || payoff.is_none()).then(|| Fact::of(row)).flatten() {
            fact.apply(row, self.reading);
        } else if row.is_comment {
            facts::warn_if_setting(row, self.reading);
        } else if row.len() == 1 && row.follows_gap && payoff.is_none() {
            self.reading.skip(row);
        } else if let Some(label) = Some(row.first().text).filter(|label| {
            is_idle && self.has_actions() && Summary::named(label).is_some_and(|summary| summary.is_sure)
        }) {
            self.reading.fault_on(row.line, || summary_refusal(label));
        } else {
            return payoff.is_some_and(|payoff| !is_number(payoff.text)) && header::strength(row).is_some();
        }
        true
    }

    fn has_actions(&self) -> bool {
        self.columns.of(Role::RowAction).is_some()
    }

    /// The lines of a state may each repeat its chance of being the first.
    fn start_chance(&mut self, row: &Row, state: u32) {
        let Some(field) = self.get(row, Role::StartProbability) else { return };
        let chance = self.probability(row, field);
        match self.lines.start_chances.entry(state).or_insert(chance) {
            earlier if *earlier == chance || chance.is_nan() => {}
            earlier => {
                let message = format!("this state's start_probability is given as {earlier} before");
                self.reading.fault_at(row, field.column, || message);
            }
        }
    }

    /// Whether the `done` column says that play ends with this line.
    fn is_done(&mut self, row: &Row) -> bool {
        let Some(field) = self.get(row, Role::Done) else { return false };
        let is_any = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(field.text));
        let is_done = is_any(&["true", "1", "1.0", "1,0", "yes", "t", "y"]);
        if !is_done && !is_any(&["false", "0", "0.0", "0,0", "no", "f", "n"]) {
            self.reading.fault_at(row, field.column, || format!("expected true or false, not {}", quoted(field.text)));
        }
        is_done
    }

    /// Empty fields at the start of a line repeat those above, as merged cells and pivot tables have them.
    fn key(&mut self, row: &Row) -> Option<Key> {
        let above = self.lines.keys.last().copied();
        let line = row.line as u32;
        let (state, mut repeated) = match (self.columns.of(Role::State), self.get(row, Role::State), above) {
            (None, ..) => (self.lines.states.define("0", line), above),
            (_, Some(field), _) => (self.lines.states.define(&self.reading.name(row, field), line), None),
            (_, None, Some(above)) => {
                self.warn_once(Habit::FillsDown, row, "An empty state or action was taken to be the one above it");
                (above.state, Some(above))
            }
            (Some(column), None, None) => {
                self.reading.fault_at(row, column, || "the state is missing".into());
                return None;
            }
        };
        let mut actions = [NO_ACTION; 2];
        for (player, role) in [Role::RowAction, Role::ColumnAction].into_iter().enumerate() {
            if let Some(field) = self.get(row, role) {
                actions[player] = self.lines.actions[player].intern(&self.reading.name(row, field));
                repeated = None;
            } else if let Some(above) = repeated {
                self.warn_once(Habit::FillsDown, row, "An empty state or action was taken to be the one above it");
                actions[player] = above.actions[player];
            }
        }
        Some(Key { state, actions, line })
    }

    fn payoff(&mut self, row: &Row) -> f64 {
        let own = self.columns.of(Role::Payoff).and_then(|column| self.reading.payoff(row, column));
        let other = self.columns.of(Role::OtherPayoff).and_then(|column| self.reading.payoff(row, column));
        if let Some(pair) = own.zip(other).map(<[f64; 2]>::from)
            && !self.lines.sum.admits(pair, || self.reading.places.line(row.line))
        {
            self.reading.fault_on(row.line, || self.lines.sum.refusal(pair));
        }
        own.unwrap_or(0.0)
    }

    /// Pushes at least one entry.
    fn entries(&mut self, row: &Row) {
        if !self.chances.is_empty() {
            return self.entries_by_column(row);
        }
        let next = self.get(row, Role::NextState);
        if let Some(field) = next.filter(|_| self.columns.is_sgamesolver && !self.lines.has_probabilities)
            && let Some(list) = split_distribution(field.text)
        {
            for (name, text) in list {
                let next = self.lines.states.mention(&label::read(name));
                let probability = self.probability(row, Field { text, ..field });
                self.push(next, probability);
            }
            return;
        }
        if row.width.zip(self.columns.of(Role::NextState)).is_some_and(|(width, column)| width <= column) {
            self.warn_once(Habit::StopsShort, row, "A line that stops before its next state was taken to end the game");
        }
        let next = next.map_or(END, |field| self.lines.states.mention(&self.reading.name(row, field)));
        let next = if self.is_done(row) { END } else { next };
        let field = self.get(row, Role::Probability);
        self.lines.has_empty_probability |= field.is_none();
        let probability = field.map_or(1.0, |field| self.probability(row, field));
        self.push(next, probability);
    }

    fn entries_by_column(&mut self, row: &Row) {
        let before = self.lines.successors.len();
        for field in row.fields() {
            if let Ok(index) = self.columns.chances.binary_search_by_key(&field.column, |&(column, _)| column) {
                let probability = self.probability(row, field);
                if probability != 0.0 {
                    self.push(self.chances[index], probability);
                }
            }
        }
        if self.lines.successors.len() == before {
            self.reading.fault_on(row.line, || ALL_ZERO.to_owned());
            self.push(END, f64::NAN);
        }
    }

    fn probability(&mut self, row: &Row, field: Field) -> f64 {
        match self.reading.number(row, field).map(check_probability) {
            Some(Ok(probability)) => return probability,
            Some(Err(_)) => self.reading.fault_at(row, field.column, || {
                format!("a probability must lie between 0 and 1, not {}", quoted(field.text))
            }),
            None => {}
        }
        f64::NAN
    }

    fn push(&mut self, successor: u32, probability: f64) {
        self.continuing += usize::from(successor != END);
        self.lines.successors.push(successor);
        self.lines.probabilities.push(probability);
    }

    fn warn_once(&mut self, habit: Habit, row: &Row, assumption: &str) {
        if !std::mem::replace(&mut self.warned[habit as usize], true) {
            self.reading.warn(format!("{assumption}, first at {}.", self.reading.places.line(row.line)));
        }
    }
}

/// The names and probabilities in `calm: 0.75, storm: 0.25`; `None` if the text is not such a list.
pub(super) fn split_distribution(text: &str) -> Option<Vec<(&str, &str)>> {
    let (mut name, mut rest) = text.trim_start_matches('{').trim_end_matches('}').split_once(':')?;
    let mut list = Vec::new();
    while let Some((between, after)) = rest.split_once(':') {
        let (probability, next) = between.rsplit_once([';', ','])?;
        list.push((name.trim(), probability.trim()));
        name = next;
        rest = after;
    }
    list.push((name.trim(), rest.trim()));
    let is_a_name = list.len() == 1 && !text.contains(": ");
    (!is_a_name && list.iter().all(|(_, probability)| is_number(probability))).then_some(list)
}
