//! Tables with a line per successor (the long layout) or per cell (sGameSolver's), in any order.

mod cells;
mod columns;
mod halves;
mod interner;
mod line;
mod states;
mod successors;
mod tournament;
mod twins;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use self::columns::Columns;
use self::interner::Interner;
use self::line::{LineReader, split_distribution};
use self::states::States;
use super::facts::{self, Fact};
use super::reading::Reading;
use super::role::Role;
use super::row::{Row, Table};
use super::survey::Survey;
use crate::formats::WHOLE;
use crate::formats::constant_sum::ConstantSum;
use crate::formats::overrides::TableLayout;
use crate::game::{Faults, span};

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
    /// Whether a line leaves its probability empty, which counts as 1.
    has_empty_probability: bool,
    /// Whether lines that repeat a cell are plays of it.
    averages: bool,
    start_chances: BTreeMap<u32, f64>,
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

/// `header` is the index of that row in `head`, if there is one.
pub(super) fn read(
    table: &mut dyn Table,
    mut head: Vec<Row>,
    header: Option<usize>,
    reading: &mut Reading,
) -> Result<Lines, Faults> {
    if let Some(header) = header {
        super::header::shift_past_index(&mut head[header..]);
    }
    let survey = Survey::of(&head[header.unwrap_or(0)..]);
    let first_line = header.map(|header| head[header].line + 1).or(survey.as_ref().map(|survey| survey.rows[0].line));
    let first_line = first_line.ok_or_else(|| Faults::one(WHOLE, "a long table has three columns or more"))?;
    let header_line = header.map_or(first_line, |header| head[header].line);
    for row in head.iter().take_while(|row| row.line < header_line) {
        match Fact::of(row) {
            Some(fact) => fact.apply(row, reading),
            None if facts::warn_if_setting(row, reading) => {}
            // Without a header, nothing shows that this is no line of the game.
            None if header.is_none() && row.len() > 1 && !row.is_comment => reading.skip(row),
            None => {}
        }
    }
    let faults_before = reading.draft.faults.count();
    let columns = Columns::read(header.map(|header| &head[header]), survey.as_ref(), reading);
    if reading.draft.faults.count() > faults_before {
        return Err(Faults::default());
    }
    if reading.draft.description.payoff_name.is_none() {
        for title in head
            .iter()
            .take_while(|row| row.line < header_line)
            .filter(|row| !row.is_comment && Fact::of(row).is_none())
        {
            reading.doubt_objective(&title.text());
        }
    }
    drop(head);
    let has_both_payoffs = columns.of(Role::OtherPayoff).is_some();
    reading.used.lines = true;
    reading.used.layout = reading.overrides.layout != Some(TableLayout::Pairs) || has_both_payoffs;
    reading.draft.description.form = if columns.is_sgamesolver { "an sGameSolver table" } else { "a long table" };

    let room = table.row_count().min((reading.limits.cells + reading.limits.entries) as usize);
    let mut lines = Lines::with_room(room, columns.of(Role::Probability).is_some());
    lines.averages = reading.overrides.aggregate.is_some();
    let mut reader = LineReader::new(lines, &columns, header_line, reading);
    table.scan(&mut |row| {
        if row.line >= first_line {
            reader.row(row)?;
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let lines = reader.into_lines();
    if lines.keys.is_empty() && !reading.draft.faults.is_empty() {
        return Err(Faults::default());
    }
    if lines.keys.is_empty() {
        return Err(Faults::one(reading.places.line(header_line), "there are no cells below this header"));
    }
    if lines.states.count() > 1 && columns.of(Role::NextState).is_none() && columns.chances.is_empty() {
        let message = "there are several states, but the header lacks the column next_state (to_state) that leads to them; \
             if it has another heading, say which with `column.next_state=HEADING`";
        return Err(Faults::one(reading.places.line(header_line), message));
    }
    Ok(lines)
}
