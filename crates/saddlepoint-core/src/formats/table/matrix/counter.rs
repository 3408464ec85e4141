//! A first row or column that reads 0, 1, 2...: pandas' own numbering, or payoffs that happen to count up.
//!
//! `to_csv(index=False)` and `to_csv(header=False)` leave no empty corner to tell by.

use super::grid::{Along, Grid};
use crate::formats::number::Numbers;
use crate::formats::table::reading::Reading;
use crate::formats::table::row::Row;
use crate::game::Labels;

enum Verdict {
    Payoffs,
    LikelyPayoffs,
    LikelyLabels,
    TossUp,
}

impl Grid {
    /// `has_header` tells whether the columns have labels already.
    pub(super) fn judge_counters(&mut self, has_header: bool, has_labels: bool, reading: &mut Reading) {
        let top = (!has_header).then(|| self.counter(Along::Row, has_labels)).flatten();
        let left = (!has_labels).then(|| self.counter(Along::Column, has_header)).flatten();
        let (edge, verdict) = match (top, left) {
            (Some(start), None) => (Along::Row, self.judge(Along::Row, start)),
            (None, Some(start)) => (Along::Column, self.judge(Along::Column, start)),
            // A header shares its corner with the first column, so pandas never writes both like this.
            (Some(_), Some(_)) => {
                (Along::Row, if self.rows == self.columns { Verdict::Payoffs } else { Verdict::LikelyPayoffs })
            }
            (None, None) if has_header && !has_labels && self.is_like_a_scale(Along::Column) => {
                (Along::Column, Verdict::LikelyPayoffs)
            }
            (None, None) if has_labels && !has_header && self.is_like_a_scale(Along::Row) => {
                (Along::Row, Verdict::LikelyPayoffs)
            }
            (None, None) => return,
        };
        // So short an edge counts up by chance, and is worth a doubt only if the value hangs on it.
        let is_short = self.extent(edge).0 <= 3 && top.or(left).is_some();
        let could_be_chance = is_short && matches!(verdict, Verdict::LikelyPayoffs | Verdict::TossUp);
        if could_be_chance && self.is_dominated(edge, 0, reading.objective()) {
            return;
        }
        let noun = edge.noun();
        let place = reading.places.line(self.first_line());
        let advice = "label both rows and columns, with an empty corner, as pandas' to_csv() does by default";
        let mut warn = |taken_for| {
            reading.warn(format!(
                "The first {noun}, from {place}, counts up, and was taken for {taken_for}. To settle it, {advice}, or say \
                 `layout=matrix` if all are payoffs."
            ))
        };
        match verdict {
            Verdict::Payoffs => {}
            Verdict::LikelyPayoffs => warn("payoffs"),
            Verdict::LikelyLabels => {
                warn("labels");
                self.remove(edge);
            }
            Verdict::TossUp => reading.fault_on(self.first_line(), || {
                format!("the first {noun} counts up, so it could be labels or payoffs: {advice}, or say `layout=matrix` if all are payoffs")
            }),
        }
    }

    /// The length of an edge, and the number of lines like it.
    fn extent(&self, edge: Along) -> (usize, usize) {
        if edge == Along::Row { (self.columns, self.rows) } else { (self.rows, self.columns) }
    }

    fn at(&self, edge: Along, along: usize, inward: usize) -> f64 {
        let (row, column) = if edge == Along::Row { (inward, along) } else { (along, inward) };
        self.payoffs[row * self.columns + column]
    }

    /// The number that an edge counts up from, in plain digits. People, who label the other side, may start at 1.
    fn counter(&self, edge: Along, may_start_at_one: bool) -> Option<usize> {
        let (length, depth) = self.extent(edge);
        let counts_from = |&start: &usize| (0..length).all(|along| self.at(edge, along, 0) == (start + along) as f64);
        let is_plain = self.whole_on_edge[edge as usize] == length;
        (0..=usize::from(may_start_at_one)).find(counts_from).filter(|_| is_plain && length > 1 && depth > 1)
    }

    fn judge(&self, edge: Along, start: usize) -> Verdict {
        let (length, depth) = self.extent(edge);
        let is_set_apart = self.whole == length;
        let counts_on = (0..length).all(|along| self.at(edge, along, 1) == (start + length + along) as f64);
        match () {
            _ if counts_on => Verdict::Payoffs,
            _ if is_set_apart && depth > 2 => Verdict::LikelyLabels,
            _ if length == 2 && depth == 2 && !is_set_apart => Verdict::Payoffs,
            // Without the edge the matrix would be square, as most are.
            _ if depth == length + 1 && length > 2 => Verdict::LikelyLabels,
            _ if depth == length + 1 && edge == Along::Row => Verdict::TossUp,
            _ if depth == length || depth == 2 || length == 2 || start == 1 => Verdict::LikelyPayoffs,
            _ => Verdict::TossUp,
        }
    }

    /// Labels such as bids or prices rise in equal steps, or at least leave a square behind.
    fn is_like_a_scale(&self, edge: Along) -> bool {
        let (length, depth) = self.extent(edge);
        let step = |along: usize| self.at(edge, along, 0) - self.at(edge, along - 1, 0);
        let is_even = length > 2 && (2..length).all(|along| (step(along) - step(1)).abs() <= 1e-9 * step(1));
        length > 1 && depth > 1 && (1..length).all(|along| step(along) > 0.0) && (is_even || depth == length + 1)
    }

    fn remove(&mut self, edge: Along) {
        let labels = self.line(edge, 0).map(|label| label.to_string()).collect();
        self.retain(edge, |index| index > 0);
        match edge {
            Along::Row => self.column_labels = labels,
            Along::Column => self.row_labels = labels,
        }
    }

    /// A matrix whose first payoff is missing or misspelt looks like one with numbers for labels.
    pub(super) fn judge_corner(&self, header: &Row, reading: &mut Reading) {
        let numbers = |labels: &Labels| -> Option<Vec<f64>> {
            (0..labels.len()).map(|index| Some(Numbers::new(Some(b',')).read(labels.get(index)).ok()?.0)).collect()
        };
        let Some(sides) = numbers(&self.row_labels).zip(numbers(&self.column_labels)).map(<[_; 2]>::from) else {
            return;
        };
        let counts = |side: &Vec<f64>| {
            (0..2).any(|start| side.iter().zip(start..).all(|(&label, count)| label == f64::from(count)))
        };
        let is_ordered = |side: &Vec<f64>| side.is_sorted() || side.iter().rev().is_sorted();
        let place = reading.places.line(header.line);
        let column = header.last().column - self.columns.min(header.last().column);
        if !sides.iter().all(is_ordered) && !sides.iter().any(|side| side.len() > 2 && counts(side)) {
            reading.fault_at(header, column, || {
                "expected a payoff here; if the first row and column are labels, write row\\column in this corner"
                    .into()
            });
        } else if !sides.iter().all(|side| side.len() > 1 && counts(side)) {
            reading.warn(format!(
                "With no payoff in the corner at {place}, the first row and column were taken for labels."
            ));
        }
    }
}
