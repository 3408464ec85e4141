//! A line above a matrix that gives its size, as contest problems and lrs have.

use super::grid::{Along, Grid};
use crate::formats::constant_sum::ConstantSum;
use crate::formats::table::reading::Reading;
use crate::formats::table::row::{HEAD_ROWS, Row};

#[derive(Clone, Copy)]
pub(super) struct Size {
    rows: usize,
    columns: usize,
    line: usize,
}

impl Size {
    /// Takes the size line out of the head, if the rows' lengths or an empty line show that it is no row of payoffs.
    pub fn take(head: &mut Vec<Row>) -> Option<Self> {
        let is_numbers = |row: &Row| !row.is_comment && row.fields().all(|field| field.is_numeric());
        let first = head.iter().position(|row| !row.is_comment && row.last().is_numeric())?;
        let counts: Option<Vec<usize>> = head[first].fields().take(3).map(|field| field.text.parse().ok()).collect();
        let (rows, columns) = match counts?[..] {
            [size @ (2..)] => (size, size),
            [rows @ (1..), columns @ (1..)] => (rows, columns),
            _ => return None,
        };
        let below: Vec<&Row> = head[first + 1..].iter().filter(|row| is_numbers(row)).collect();
        let size = Self { rows, columns, line: head[first].line };
        let width = below.first()?.len();
        let is_cut_short = head.len() == HEAD_ROWS || width > HEAD_ROWS;
        let fits = size.halves(if is_cut_short { rows } else { below.len() }, width).is_some();
        let is_set_apart =
            width != head[first].len() || (below[0].follows_gap && below.get(1).is_some_and(|row| !row.follows_gap));
        (fits && is_set_apart && head[first].first().column == below[0].first().column).then(|| {
            head.remove(first);
            size
        })
    }

    /// Whether a grid of this shape holds both players' payoffs; `None` if it has another size altogether.
    fn halves(self, rows: usize, columns: usize) -> Option<bool> {
        let doubled = [(self.rows.saturating_mul(2), self.columns), (self.rows, self.columns.saturating_mul(2))];
        ((rows, columns) == (self.rows, self.columns))
            .then_some(false)
            .or(doubled.contains(&(rows, columns)).then_some(true))
    }

    /// Holds the grid to this size. Tells whether it must then hold both players' payoffs.
    pub fn check(self, grid: &Grid, reading: &mut Reading) -> bool {
        let Self { rows, columns, line } = self;
        reading.draft.description.note(format!("{} gives its size", reading.places.line(line)));
        self.halves(grid.rows, grid.columns).unwrap_or_else(|| {
            let found = format!("{} by {}", grid.rows, grid.columns);
            reading
                .fault_on(line, || format!("this line gives the size {rows} by {columns}, but the matrix is {found}"));
            false
        })
    }
}

impl Grid {
    /// Warns of a first row of two numbers that could be the size of the rest, if that would change the value.
    pub(super) fn doubt_size_line(&mut self, reading: &mut Reading) {
        let below = self.rows - 1;
        let is_bare = self.row_labels.is_empty() && self.column_labels.is_empty();
        if !is_bare || self.columns != 2 || below < 2 || self.whole_on_edge[0] != 2 || self.payoffs[1] != 2.0 {
            return;
        }
        let (upper, lower) = self.payoffs[2..].split_at(below);
        let has_both = below >= 4
            && self.payoffs[0] * 2.0 == below as f64
            && ConstantSum::holds(upper.iter().zip(lower).map(|(&own, &other)| [own, other]));
        if !has_both && (self.payoffs[0] != below as f64 || self.is_dominated(Along::Row, 0, reading.objective())) {
            return;
        }
        let place = reading.places.line(self.first_line());
        let is_like_it = |payoff: &f64| *payoff > 0.0 && payoff.fract() == 0.0;
        if has_both || (below > 2 && !self.payoffs[2..].iter().any(is_like_it)) {
            self.retain(Along::Row, |row| row > 0);
            reading.warn(format!(
                "The numbers at {place} were taken for the matrix's size. If they are payoffs, say `layout=matrix`."
            ));
            if has_both {
                self.settle_pairs(true, reading);
            }
        } else {
            reading.warn(format!(
                "The numbers at {place} were read as payoffs, but could be the size of the matrix below. Remove them if so, \
                 or say `layout=matrix`."
            ));
        }
    }
}
