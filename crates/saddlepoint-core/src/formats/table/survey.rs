//! Whether a table without a known header has a line for each cell, judged from its first rows.

use std::collections::{BTreeMap, HashSet};

use super::row::{HEAD_ROWS, Row};
use crate::formats::constant_sum::ConstantSum;
use crate::game::quoted;

/// A wider table is no long one.
const MOST_COLUMNS: usize = 12;
/// With fewer rows than this, a matrix has a long table's pattern too often by chance.
const FEWEST_ROWS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    /// Two columns of actions and then payoffs, in a way that no matrix has.
    Cells,
    /// The same in numbers alone, which a matrix could be by a rare chance.
    NumberedCells,
    /// Lines whose columns cannot be told. If it is not `strong`, a matrix is still the likelier.
    Lines {
        strong: bool,
    },
    Matrix,
}

/// The regular part of a table's first rows.
pub(super) struct Survey<'a> {
    /// The index in the head of a row of words above the others.
    pub header: Option<usize>,
    pub rows: Vec<&'a Row>,
    pub columns: Vec<usize>,
    /// Whether the table has no more rows than these.
    is_whole: bool,
    /// Whether the rows have labels under an empty corner, as only a matrix has.
    has_corner: bool,
}

impl<'a> Survey<'a> {
    pub fn of(head: &'a [Row]) -> Option<Self> {
        let has_number = |row: &Row| row.fields().any(|field| field.is_numeric());
        let mut widths = BTreeMap::new();
        for row in head.iter().filter(|row| !row.is_comment && row.len() > 2 && has_number(row)) {
            *widths.entry(row.width.map_or(row.last().column, |width| width - 1)).or_insert(0) += 1;
        }
        let (right, _) = widths.into_iter().max_by_key(|&(_, count)| count)?;
        let is_line = |row: &Row| !row.is_comment && row.len() > 2 && has_number(row) && row.last().column <= right;
        let first = head.iter().position(is_line)?;
        let rows: Vec<&Row> = head[first..].iter().filter(|row| is_line(row)).collect();
        // A line whose payoff is faulty has no number either, but its first name comes again below.
        let is_faulty_line = |row: &&Row| rows.iter().any(|line| line.first().text == row.first().text);
        let top = first - head[..first].iter().rev().take_while(is_faulty_line).count();
        let header = top.checked_sub(1).filter(|&above| head[above].len() > 2 && !has_number(&head[above]));
        let left = rows.iter().map(|row| row.first().column).min()?;
        let right = rows.iter().map(|row| row.last().column).max()?;
        let columns: Vec<usize> = match header {
            Some(header) => head[header].fields().map(|field| field.column).take(MOST_COLUMNS + 1).collect(),
            None => (left..=right).take(MOST_COLUMNS + 1).collect(),
        };
        // pandas puts its own numbers for the rows under an empty corner.
        let is_index = rows.iter().zip(0usize..).all(|(row, index)| row.first().text.parse() == Ok(index));
        let has_corner = if header.is_some() { columns[0] > left && !is_index } else { rows[0].first().column > left };
        Some(Self { header, rows, columns, is_whole: head.len() < HEAD_ROWS, has_corner })
    }

    pub fn likeness(&self) -> Likeness {
        if self.has_corner || self.columns.len() > MOST_COLUMNS || self.rows.len() < 2 {
            return Likeness::Matrix;
        }
        let [first, second] = [0, 1].map(|at| self.columns[at]);
        let has_cells = self.columns.len() == 3 || self.has_both_payoffs();
        let repeats = |column| self.distinct(&[column]) < self.rows.len();
        let has_text =
            self.is_text(second) || (self.is_text(first) && self.distinct(&[first, second]) == self.rows.len());
        let varies = self.distinct(&[first]) > 1 && self.distinct(&[second]) > 1;
        if has_cells && self.is_numbers(self.columns[2]) && varies && repeats(first) {
            let is_grid = self.is_grid(2);
            if self.is_text(second) || (has_text && is_grid) {
                return Likeness::Cells;
            }
            if is_grid
                && self.are_ids(2)
                && (self.rows.len() >= FEWEST_ROWS || self.header.is_some())
                && self.has_payoffs(2)
            {
                return Likeness::NumberedCells;
            }
        }
        let texts = self.columns.iter().filter(|&&column| self.is_text(column) && repeats(column)).count();
        if texts >= 2 || self.has_probabilities() {
            return Likeness::Lines { strong: texts < 2 };
        }
        let is_ordered = self.are_ids(2) && varies && self.runs_like_an_odometer() && self.has_payoffs(2);
        let is_keyed = self.rows.len() >= FEWEST_ROWS && self.columns.len() > 3 && self.are_ids(3) && self.is_grid(3);
        match is_ordered || (is_keyed && varies && self.has_payoffs(3)) {
            true if self.rows.len() >= FEWEST_ROWS || self.is_grid(2) => {
                Likeness::Lines { strong: self.rows.len() >= 2 * FEWEST_ROWS }
            }
            _ => Likeness::Matrix,
        }
    }

    /// Whether two columns of actions are followed by two of payoffs with one sum.
    pub fn has_both_payoffs(&self) -> bool {
        let [_, _, own, other] = self.columns[..] else { return false };
        let pair = |row: &&Row| Some([row.get(own)?.plain_number()?, row.get(other)?.plain_number()?]);
        self.rows.iter().map(pair).collect::<Option<Vec<_>>>().is_some_and(ConstantSum::holds)
    }

    /// Whether the same names stand in both these columns, as in a tournament.
    pub fn share_names(&self, one: usize, other: usize) -> bool {
        let names: HashSet<&str> = self.texts(one).flatten().collect();
        self.is_text(one) && self.texts(other).flatten().any(|name| names.contains(name))
    }

    /// How to settle that this is a long table.
    pub fn advice(&self, head: &[Row]) -> String {
        let (example, known) = match self.header.map(|header| &head[header]) {
            Some(header) => {
                let headings: Vec<String> = header.fields().map(|field| quoted(field.text)).collect();
                ("HEADING", format!(" The headings are {}.", headings.join(", ")))
            }
            None => ("NUMBER", " Columns count from 1.".to_owned()),
        };
        format!(
            "If it has a line for each cell, say what its columns hold, as in `column.payoff={example}`; the roles are \
             state, action, row_action, column_action, payoff, next_state, probability and done.{known} If it is a \
             matrix, say `layout=matrix`"
        )
    }

    fn texts(&self, column: usize) -> impl Iterator<Item = Option<&'a str>> {
        self.rows.iter().map(move |row| Some(row.get(column)?.text))
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = Option<f64>> {
        self.rows.iter().map(move |row| row.get(column)?.plain_number())
    }

    pub fn is_numbers(&self, column: usize) -> bool {
        let numbers = self.rows.iter().filter(|row| row.get(column).is_some_and(|field| field.is_numeric()));
        2 * numbers.count() > self.rows.len()
    }

    fn is_text(&self, column: usize) -> bool {
        self.texts(column).all(|text| text.is_some()) && !self.is_numbers(column)
    }

    /// Whether each of the first `count` columns holds text, or whole numbers from 0.
    fn are_ids(&self, count: usize) -> bool {
        let is_id = |number: Option<f64>| number.is_some_and(|number| number >= 0.0 && number.fract() == 0.0);
        self.columns[..count].iter().all(|&column| self.is_text(column) || self.numbers(column).all(is_id))
    }

    /// Whether a column after the first `count` takes more values than two, as payoffs do and flags do not.
    fn has_payoffs(&self, count: usize) -> bool {
        self.columns[count..].iter().any(|&column| self.distinct(&[column]) > 2)
            || self.columns[count..]
                .iter()
                .any(|&column| self.numbers(column).flatten().any(|number| !(0.0..=2.0).contains(&number)))
    }

    fn distinct(&self, columns: &[usize]) -> usize {
        let key = |row: &&'a Row| columns.iter().map(|&column| Some(row.get(column)?.text)).collect::<Vec<_>>();
        self.rows.iter().map(key).collect::<HashSet<_>>().len()
    }

    /// Whether the first `count` columns give each combination of their values once.
    fn is_grid(&self, count: usize) -> bool {
        let columns = &self.columns[..count];
        let combinations: usize = columns.iter().map(|&column| self.distinct(&[column])).product();
        let is_full = combinations == self.rows.len() || (!self.is_whole && combinations < 2 * self.rows.len());
        is_full && self.distinct(columns) == self.rows.len()
    }

    /// Whether the first two columns count up together from 0 or 1, perhaps resting on the way.
    fn runs_like_an_odometer(&self) -> bool {
        let keys: Option<Vec<_>> =
            self.numbers(self.columns[0]).zip(self.numbers(self.columns[1])).map(|(a, b)| a.zip(b)).collect();
        let Some(keys) = keys else { return false };
        let base = keys[0].1;
        let follows = |pair: &[(f64, f64)]| {
            let (high, low) = pair[0];
            [(high, low), (high, low + 1.0), (high + 1.0, base)].contains(&pair[1])
        };
        keys[0] == (base, base) && base <= 1.0 && keys.windows(2).all(follows)
    }

    /// Whether a column of fractions stands beside several whose few whole numbers could name states and actions.
    fn has_probabilities(&self) -> bool {
        let is_chance = |column: usize| {
            self.numbers(column).all(|number| number.is_some_and(|number| (0.0..=1.0).contains(&number)))
                && self.numbers(column).flatten().any(|number| number.fract() != 0.0)
        };
        let is_id = |column: usize| {
            let is_whole =
                self.numbers(column).all(|number| number.is_some_and(|number| number >= 0.0 && number.fract() == 0.0));
            (is_whole || self.is_text(column)) && 2 * self.distinct(&[column]) <= self.rows.len()
        };
        self.rows.len() >= FEWEST_ROWS
            && self.rows.len() > self.columns.len()
            && self.columns.iter().filter(|&&column| is_id(column)).count() >= 3
            && self.columns.iter().any(|&column| is_chance(column))
    }
}
