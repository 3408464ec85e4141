//! Both players' payoffs in a table: in one cell, in neighbouring cells, or in two blocks.

use std::ops::ControlFlow;

use super::grid::{Along, Grid, UNLIKELY};
use crate::formats::constant_sum::ConstantSum;
use crate::formats::number::{is_number, split_pair};
use crate::formats::overrides::TableLayout;
use crate::formats::table::reading::Reading;
use crate::formats::table::row::{Field, Kind, Row, Table, Visit};
use crate::game::{Faults, quoted};

const FORM: &str = "a bimatrix";

fn is_pair(field: Field) -> bool {
    matches!(field.kind, Kind::Text | Kind::Quoted) && split_pair(field.text).is_some()
}

/// A table whose fields are marked as pairs wherever they can be.
pub(super) struct Paired<'a>(pub &'a mut dyn Table);

impl Table for Paired<'_> {
    fn scan(&mut self, visit: Visit) -> Result<(), Faults> {
        self.0.scan(&mut |row| -> Result<ControlFlow<()>, Faults> {
            row.mark_pairs(is_pair);
            visit(row)
        })
    }
}

/// Whether the cells hold pairs. `58,42` and `60/40` are numbers too, and are pairs if they all have one sum.
pub(super) fn are_in_cells(head: &[Row], separator: Option<u8>, reading: &mut Reading) -> bool {
    let layout = reading.overrides.layout;
    // The last rows are the surest to be payoffs, and a first field may be a label.
    let is_payoff = |field: &Field| field.is_numeric() || is_pair(*field);
    let ends_in_payoff = |row: &Row| is_payoff(&row.last()) || row.fields().skip(1).any(is_pair);
    let rows = head.iter().filter(|row| !row.is_comment && row.len() > 1 && ends_in_payoff(row));
    let rows: Vec<&Row> = rows.collect();
    let has_header = rows.len() > 1 && rows[0].first().column > rows[1].first().column;
    let rows = &rows[usize::from(has_header)..];
    let fields = || rows.iter().flat_map(|row| row.fields().skip(1)).filter(is_payoff);
    let Some(example) = fields().next().filter(|&first| is_pair(first) || fields().take(8).any(is_pair)) else {
        return false;
    };
    if 2 * fields().filter(|&field| is_pair(field)).count() <= fields().count() {
        return false;
    }
    if layout == Some(TableLayout::Pairs) || fields().any(|field| is_pair(field) && !is_number(field.text)) {
        return layout != Some(TableLayout::Matrix);
    }
    if layout.is_some() || !fields().all(is_pair) {
        return false;
    }
    let parts = rows.iter().flat_map(|row| row.fields()).filter_map(|field| split_pair(field.text));
    let as_whole =
        |part: &str| part.parse::<i64>().ok().filter(|whole| whole.to_string() == part).map(|whole| whole as f64);
    let pairs: Option<Vec<[f64; 2]>> = parts.map(|[own, other]| Some([as_whole(own)?, as_whole(other)?])).collect();
    let Some(pairs) = pairs.filter(|pairs| pairs.iter().any(|pair| pair[0] != pairs[0][0])) else { return false };
    let example = quoted(example.text);
    if pairs.len() >= 4 && ConstantSum::holds(pairs.iter().copied()) {
        reading.warn(format!(
            "Cells such as {example} were read as pairs of both players' payoffs, since they have one sum. If each is one \
             number, say `layout=matrix`; `layout=pairs` confirms it."
        ));
        return true;
    }
    // Between semicolons a comma is the decimal mark, and a slash makes a fraction anywhere.
    if separator != Some(b';') && example.contains(',') && pairs.iter().all(|pair| pair[1] < 100.0) {
        reading.warn(format!(
            "Cells such as {example} were read as one number each. If they are pairs of both players' payoffs, the game \
             is not constant-sum; `layout=matrix` confirms that they are numbers."
        ));
    }
    false
}

/// The row player's payoff in a cell that has both.
pub(super) fn read_cell(row: &Row, field: Field, sum: &mut ConstantSum, reading: &mut Reading) -> Option<f64> {
    let Some(parts) = split_pair(field.text).filter(|_| field.kind == Kind::Pair) else {
        let message = || format!("expected both players' payoffs, as in the other cells, not {}", quoted(field.text));
        reading.fault_at(row, field.column, message);
        return None;
    };
    let [own, other] = parts.map(|text| reading.payoff_in(row, Field { text, kind: Kind::Text, ..field }));
    let pair = [own?, other?];
    if !sum.admits(pair, || reading.places.field(row.line, field.column)) {
        reading.fault_at(row, field.column, || sum.refusal(pair));
    }
    Some(pair[0])
}

pub(super) fn describe(sum: &ConstantSum, reading: &mut Reading) {
    reading.draft.description.form = FORM;
    reading.draft.warnings.extend(sum.warning());
}

/// Where the column player's payoffs stand.
#[derive(Clone, Copy, PartialEq)]
enum Arrangement {
    /// Each to the right of the row player's.
    Neighbours,
    /// In a block under the row player's, which may have the column player's own actions as its rows.
    Below { is_transposed: bool },
    /// In a block to the right.
    Beside,
}

impl Arrangement {
    fn spelled(self) -> &'static str {
        match self {
            Self::Neighbours => "in neighbouring cells",
            Self::Below { .. } => "in two blocks, one under the other",
            Self::Beside => "in two blocks, side by side",
        }
    }
}

impl Grid {
    /// Keeps the row player's half if the grid has both players' payoffs. `is_certain` if something else says so.
    pub(super) fn settle_pairs(&mut self, is_certain: bool, reading: &mut Reading) {
        let fitting = self.arrangements();
        let constant = fitting
            .iter()
            .copied()
            .find(|&arrangement| ConstantSum::holds(self.pairs(arrangement).map(|(_, pair)| pair)));
        let marked = fitting.iter().copied().find(|&arrangement| self.is_marked_as(arrangement));
        if let Some(arrangement) =
            constant.filter(|&arrangement| is_certain || self.is_set_apart(arrangement)).or(marked)
        {
            return self.keep_own_half(arrangement, reading);
        }
        match (constant, fitting.first()) {
            (None, Some(&first)) if is_certain => {
                let likeliest = fitting.iter().copied().find(|&arrangement| self.is_set_apart(arrangement));
                self.keep_own_half(likeliest.unwrap_or(first), reading);
            }
            (None, None) if is_certain => reading.fault_on(self.first_line(), || {
                "these are not pairs of both players' payoffs: each cell holds one number, and they do not halve".into()
            }),
            (Some(arrangement), _) if self.is_telling(arrangement) => reading.warn(format!(
                "The table was read as one matrix, but it could hold both players' payoffs {}, which have one sum. Say \
                 `layout=pairs` or `layout=matrix`.",
                arrangement.spelled()
            )),
            (None, _) if self.is_set_apart(Arrangement::Below { is_transposed: false }) => reading.warn(
                "An empty line halves the table, which was read as one matrix. If the halves are both players' payoffs, \
                 the game is not constant-sum; `layout=matrix` confirms that it is one."
                    .to_owned(),
            ),
            _ => {}
        }
    }

    /// Those that the shape allows, the likeliest first.
    fn arrangements(&self) -> Vec<Arrangement> {
        let below = self.rows.is_multiple_of(2).then_some(Arrangement::Below { is_transposed: false });
        let transposed = (self.rows == 2 * self.columns).then_some(Arrangement::Below { is_transposed: true });
        let across = [Arrangement::Neighbours, Arrangement::Beside]
            .map(|across| self.columns.is_multiple_of(2).then_some(across));
        let mut all: Vec<Arrangement> = across.into_iter().chain([below, transposed]).flatten().collect();
        all.sort_by_key(|&arrangement| !self.is_set_apart(arrangement));
        all
    }

    /// The cell of each of the column player's payoffs, with the pair that it is in.
    fn pairs(&self, arrangement: Arrangement) -> impl Iterator<Item = (usize, [f64; 2])> {
        let half = self.payoffs.len() / 2;
        let columns = self.columns;
        (0..half).map(move |index| {
            let in_left_block = |width: usize| index / width * columns + index % width;
            let (own, other) = match arrangement {
                Arrangement::Neighbours => (2 * index, 2 * index + 1),
                Arrangement::Below { is_transposed: false } => (index, half + index),
                Arrangement::Below { is_transposed: true } => {
                    (index, half + index % columns * columns + index / columns)
                }
                Arrangement::Beside => (in_left_block(columns / 2), in_left_block(columns / 2) + columns / 2),
            };
            (other, [self.payoffs[own], self.payoffs[other]])
        })
    }

    /// Whether an empty line or column parts two blocks of several rows, and nothing else.
    fn is_set_apart(&self, arrangement: Arrangement) -> bool {
        let is_gap = |column: usize| self.column_places[column] > self.column_places[column - 1] + 1;
        match arrangement {
            Arrangement::Neighbours => false,
            Arrangement::Below { .. } => {
                self.rows >= 4 && self.rows.is_multiple_of(2) && self.breaks == [self.rows / 2]
            }
            Arrangement::Beside => is_gap(self.columns / 2),
        }
    }

    /// Whether the labels come twice in a way that only this arrangement explains.
    fn is_marked_as(&self, arrangement: Arrangement) -> bool {
        let repeat = |along: Along, partner: &dyn Fn(usize) -> usize| {
            let labels = self.labels(along);
            labels.len() >= 4 && (0..labels.len()).all(|index| labels.get(index) == labels.get(partner(index)))
        };
        match arrangement {
            Arrangement::Neighbours => repeat(Along::Column, &|column| column ^ 1),
            Arrangement::Below { is_transposed } => {
                !is_transposed && (self.has_second_header || repeat(Along::Row, &|row| row % (self.rows / 2)))
            }
            Arrangement::Beside => {
                self.is_set_apart(arrangement) || repeat(Along::Column, &|column| column % (self.columns / 2))
            }
        }
    }

    /// Whether a constant sum is too unlikely to be chance, and the half would be a game of several actions each.
    fn is_telling(&self, arrangement: Arrangement) -> bool {
        let (rows, columns) = match arrangement {
            Arrangement::Below { .. } => (self.rows / 2, self.columns),
            _ => (self.rows, self.columns / 2),
        };
        let is_zero_sum = self.pairs(arrangement).all(|(_, [own, other])| own == -other);
        rows > 1 && columns > 1 && self.chance_of_matching(rows * columns - usize::from(!is_zero_sum)) <= UNLIKELY
    }

    fn keep_own_half(&mut self, arrangement: Arrangement, reading: &mut Reading) {
        let mut sum = ConstantSum::default();
        for (cell, pair) in self.pairs(arrangement) {
            let place = || {
                reading.places.field(
                    self.row_lines[cell / self.columns] as usize,
                    self.column_places[cell % self.columns] as usize,
                )
            };
            if !sum.admits(pair, place) {
                reading.draft.faults.add_with(|| (place(), sum.refusal(pair)));
            }
        }
        let [rows, columns] = [self.rows / 2, self.columns / 2];
        let is_in_order = |row: usize| self.row_labels.get(row) == self.row_labels.get(rows + row);
        if arrangement == (Arrangement::Below { is_transposed: false })
            && !self.row_labels.is_empty()
            && !(0..rows).all(is_in_order)
        {
            reading.warn(
                "The second block's rows have other labels, and were paired with the first's by their order."
                    .to_owned(),
            );
        }
        match arrangement {
            Arrangement::Neighbours => self.retain(Along::Column, |column| column.is_multiple_of(2)),
            Arrangement::Below { .. } => self.retain(Along::Row, |row| row < rows),
            Arrangement::Beside => self.retain(Along::Column, |column| column < columns),
        }
        self.has_second_header = false;
        describe(&sum, reading);
        reading.draft.description.note(format!("both players' payoffs stand {}", arrangement.spelled()));
    }
}
