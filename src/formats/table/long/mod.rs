//! Tables with a line per successor (the long layout) or per cell (sGameSolver's), in any order.

mod cells;
mod interner;
mod states;

use std::ops::ControlFlow;

use self::interner::Interner;
use self::states::States;
use super::header::{self, Columns, Role};
use super::reading::{Reading, fact, is_summary, summary_refusal};
use super::row::{Field, Row, Table};
use crate::formats::constant_sum::ConstantSum;
use crate::formats::dense::ALL_ZERO;
use crate::formats::label;
use crate::formats::number::is_number;
use crate::game::{END, Faults, Limits, quoted, span};

/// The action of a player whose field is empty, as it may be when there is no choice.
const NO_ACTION: u32 = u32::MAX;

/// The cell that a run belongs to, and its first line. Until the lines are put in order, actions are numbered over the whole game.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    state: u32,
    actions: [u32; 2],
    line: u32,
}

/// A table in its own order: an *entry* for each successor, and a *run* for each stretch of entries that share a cell
/// and a payoff. The arrays are apart so that each can be freed when it is done.
#[derive(Default)]
pub(super) struct Lines {
    keys: Vec<Key>,
    payoffs: Vec<f64>,
    /// Where each run's entries begin, and where the last one's end.
    run_at: Vec<u32>,
    /// The numbers of names, which need not be states', or [`END`].
    successors: Vec<u32>,
    /// `NaN` after a fault.
    probabilities: Vec<f64>,
    states: States,
    actions: [Interner; 2],
    /// Whether a run has a line for each entry. If not, it is one line, and a cell has one run.
    has_probabilities: bool,
    sum: ConstantSum,
}

impl Lines {
    /// Arrays that grow by doubling would leave their old copies in memory.
    fn with_room(lines: usize, has_probabilities: bool) -> Self {
        let mut run_at = Vec::with_capacity(lines + 1);
        run_at.push(0);
        Self {
            keys: Vec::with_capacity(lines),
            payoffs: Vec::with_capacity(lines),
            run_at,
            successors: Vec::with_capacity(lines),
            probabilities: Vec::with_capacity(lines),
            has_probabilities,
            ..Self::default()
        }
    }

    /// Closes the line whose entries were just pushed.
    fn end_line(&mut self, key: Key, payoff: f64) {
        let runs = self.keys.len();
        let carries_on = self.keys.last().is_some_and(|last| {
            let next = Key { line: last.line + span(&self.run_at, runs - 1).len() as u32, ..*last };
            self.has_probabilities && key == next && payoff == self.payoffs[runs - 1]
        });
        if carries_on {
            self.run_at.pop();
        } else {
            self.keys.push(key);
            self.payoffs.push(payoff);
        }
        self.run_at.push(self.successors.len() as u32);
    }

    fn line_of(&self, entry: usize) -> usize {
        let run = self.run_at.partition_point(|&first| first as usize <= entry) - 1;
        let offset = if self.has_probabilities { entry - self.run_at[run] as usize } else { 0 };
        self.keys[run].line as usize + offset
    }

    fn entries(&self, runs: &[u32]) -> impl Iterator<Item = usize> + Clone {
        runs.iter().flat_map(|&run| span(&self.run_at, run as usize))
    }
}

pub(super) fn read(
    table: &mut dyn Table,
    head: Vec<Row>,
    header: usize,
    reading: &mut Reading,
) -> Result<Lines, Faults> {
    let (columns, header_line) = (Columns::read(&head[header], reading), head[header].line);
    if !reading.draft.faults.is_empty() {
        return Err(Faults::default());
    }
    for row in &head[..header] {
        if let Some((role, value)) = fact(row) {
            reading.set(role, row, value);
        }
    }
    drop(head);
    let room = table.row_count().min((reading.limits.cells + reading.limits.entries) as usize);
    let mut lines = Lines::with_room(room, columns.of(Role::Probability).is_some());
    let chances = columns
        .chances
        .iter()
        .map(|(column, state)| lines.states.heading(state, *column, header_line, reading))
        .collect();
    let mut reader = LineReader { lines, columns: &columns, chances, reading, continuing: 0, warned: [false; 2] };
    table.scan(&mut |row| {
        if row.line > header_line {
            reader.row(row)?;
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let lines = reader.lines;
    if lines.keys.is_empty() {
        return Err(Faults::one(reading.places.line(header_line), "there are no cells below this header"));
    }
    if lines.states.count() > 1 && columns.of(Role::NextState).is_none() && columns.chances.is_empty() {
        let message =
            "there are several states, but the header lacks the column next_state (to_state) that leads to them";
        return Err(Faults::one(reading.places.line(header_line), message));
    }
    Ok(lines)
}

/// Things that are warned of once.
#[derive(Clone, Copy)]
enum Habit {
    FillsDown,
    StopsShort,
}

struct LineReader<'a, 'b> {
    lines: Lines,
    columns: &'a Columns,
    /// The name's number for each of the `phi_` columns.
    chances: Vec<u32>,
    reading: &'a mut Reading<'b>,
    /// The entries that do not end the game.
    continuing: usize,
    warned: [bool; 2],
}

impl LineReader<'_, '_> {
    fn row(&mut self, row: &Row) -> Result<(), Faults> {
        if self.is_aside(row) {
            return Ok(());
        }
        if row.last().column > self.columns.last {
            self.reading.fault_at(row, row.last().column, || {
                "this line has more fields than the header; put quotes round text that holds the separator".into()
            });
        }
        for role in Role::WHOLE_GAME {
            if let Some(field) = self.get(row, role) {
                self.reading.set(role, row, field);
            }
        }
        if let Some(key) = self.key(row) {
            let payoff = self.payoff(row);
            self.entries(row);
            self.lines.end_line(key, payoff);
        }
        let (places, limits, entries) = (self.reading.places, self.reading.limits, self.lines.successors.len());
        let at = std::fmt::from_fn(|f| f.write_str(&places.line(row.line)));
        Limits::NONE.check(&at, self.lines.states.mentioned(), row.line, entries)?;
        limits.check(&at, self.lines.states.count(), entries - self.continuing, self.continuing)
    }

    fn get<'r>(&self, row: &'r Row, role: Role) -> Option<Field<'r>> {
        row.get(self.columns.of(role)?)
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
                payoffs.for_each(|discount| self.reading.set(Role::Discount, row, discount));
                return true;
            }
        }
        if let Some((role, value)) = (row.is_comment || payoff.is_none()).then(|| fact(row)).flatten() {
            self.reading.set(role, row, value);
        } else if row.len() == 1 && row.follows_gap && payoff.is_none() && !row.is_comment {
            self.reading.skip(row);
        } else if let Some(label) = Some(row.first().text).filter(|label| is_idle && is_summary(label)) {
            self.reading.fault_on(row.line, || summary_refusal(label));
        } else {
            return row.is_comment
                || (payoff.is_some_and(|payoff| !is_number(payoff.text)) && header::strength(row).is_some());
        }
        true
    }

    /// Empty fields at the start of a line repeat those above, as merged cells and pivot tables have them.
    fn key(&mut self, row: &Row) -> Option<Key> {
        let (above, line) = (self.lines.keys.last().copied(), row.line as u32);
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
                (actions[player], repeated) = (self.lines.actions[player].intern(&self.reading.name(row, field)), None);
            } else if let Some(above) = repeated {
                self.warn_once(Habit::FillsDown, row, "An empty state or action was taken to be the one above it");
                actions[player] = above.actions[player];
            }
        }
        Some(Key { state, actions, line })
    }

    fn payoff(&mut self, row: &Row) -> f64 {
        let [own, other] =
            [Role::Payoff, Role::OtherPayoff].map(|role| self.reading.payoff(row, self.columns.of(role)?));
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
                let (next, probability) =
                    (self.lines.states.mention(&label::read(name)), self.probability(row, Field { text, ..field }));
                self.push(next, probability);
            }
            return;
        }
        if row.width.zip(self.columns.of(Role::NextState)).is_some_and(|(width, column)| width <= column) {
            self.warn_once(Habit::StopsShort, row, "A line that stops before its next state was taken to end the game");
        }
        let next = next.map_or(END, |field| self.lines.states.mention(&self.reading.name(row, field)));
        let probability = self.get(row, Role::Probability).map_or(1.0, |field| self.probability(row, field));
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
        match self.reading.number(row, field) {
            Some(probability) if probability >= 0.0 => return probability,
            Some(_) => self.reading.fault_at(row, field.column, || {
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
fn split_distribution(text: &str) -> Option<Vec<(&str, &str)>> {
    let (mut name, mut rest) = text.trim_start_matches('{').trim_end_matches('}').split_once(':')?;
    let mut list = Vec::new();
    while let Some((between, after)) = rest.split_once(':') {
        let (probability, next) = between.rsplit_once([';', ','])?;
        list.push((name.trim(), probability.trim()));
        (name, rest) = (next, after);
    }
    list.push((name.trim(), rest.trim()));
    let is_a_name = list.len() == 1 && !text.contains(": ");
    (!is_a_name && list.iter().all(|(_, probability)| is_number(probability))).then_some(list)
}
