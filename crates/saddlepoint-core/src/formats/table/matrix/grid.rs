//! The numbers of a matrix as they stand in a table, before it is settled which of them are payoffs.

use std::collections::HashSet;

use crate::game::{Labels, Objective};

/// A pattern that random payoffs would show less often than this is worth a warning.
pub(super) const UNLIKELY: f64 = 0.005;
/// More different payoffs than this change no verdict.
const MOST_COUNTED: usize = 1000;

/// A row or a column, as the kind of line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Along {
    Row,
    Column,
}

impl Along {
    pub fn noun(self) -> &'static str {
        if self == Self::Row { "row" } else { "column" }
    }

    pub fn across(self) -> Self {
        if self == Self::Row { Self::Column } else { Self::Row }
    }
}

#[derive(Default)]
pub(super) struct Grid {
    /// NaN where a field is rightly left empty.
    pub payoffs: Vec<f64>,
    pub rows: usize,
    pub columns: usize,
    pub row_labels: Labels,
    pub column_labels: Labels,
    /// The line of each row, and the table's column of each column.
    pub row_lines: Vec<u32>,
    pub column_places: Vec<u32>,
    /// The rows that follow an empty line, or a title or header of their own; the first few.
    pub breaks: Vec<usize>,
    pub has_second_header: bool,
    /// How many payoffs are written in digits alone: in all, and in the first row and the first column.
    pub whole: usize,
    pub whole_on_edge: [usize; 2],
}

impl Grid {
    pub fn first_line(&self) -> usize {
        self.row_lines[0] as usize
    }

    /// How many such lines there are.
    pub fn count(&self, along: Along) -> usize {
        if along == Along::Row { self.rows } else { self.columns }
    }

    pub fn labels(&self, along: Along) -> &Labels {
        if along == Along::Row { &self.row_labels } else { &self.column_labels }
    }

    /// The numbers of one row or column.
    pub fn line(&self, along: Along, index: usize) -> impl Iterator<Item = f64> + Clone {
        let (first, step) = if along == Along::Row { (index * self.columns, 1) } else { (index, self.columns) };
        self.payoffs[first..].iter().copied().step_by(step).take(self.count(along.across()))
    }

    /// Keeps the rows or columns for which `keep` holds.
    pub fn retain(&mut self, along: Along, keep: impl Fn(usize) -> bool) {
        let columns = self.columns;
        let mut cells = 0..;
        let index_of = |cell: usize| if along == Along::Row { cell / columns } else { cell % columns };
        self.payoffs.retain(|_| cells.next().is_some_and(|cell| keep(index_of(cell))));
        let (count, labels, places) = match along {
            Along::Row => (&mut self.rows, &mut self.row_labels, &mut self.row_lines),
            Along::Column => (&mut self.columns, &mut self.column_labels, &mut self.column_places),
        };
        *labels = (0..labels.len()).filter(|&index| keep(index)).map(|index| labels.get(index)).collect();
        *places = (0..*count).filter(|&index| keep(index)).map(|index| places[index]).collect();
        *count = places.len();
    }

    /// The chance that so many payoffs each hit a given number, if they were drawn from those in the grid.
    pub fn chance_of_matching(&self, count: usize) -> f64 {
        let mut values = HashSet::new();
        for payoff in self.payoffs.iter().take(16 * MOST_COUNTED) {
            if values.len() < MOST_COUNTED {
                values.insert((payoff + 0.0).to_bits());
            }
        }
        (values.len() as f64).powi(-(count.min(100) as i32))
    }

    /// Whether another row or column is always at least as good for its player, so that the value is the same without it.
    pub fn is_dominated(&self, along: Along, index: usize, objective: Objective) -> bool {
        let gain = |payoff: f64| objective.orient(if along == Along::Row { payoff } else { -payoff });
        let is_as_good = |other: usize| {
            self.line(along, other).zip(self.line(along, index)).all(|(theirs, own)| gain(theirs) >= gain(own))
        };
        (0..self.count(along)).any(|other| other != index && is_as_good(other))
    }
}
