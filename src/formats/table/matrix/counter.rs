//! A first row or column that reads 0, 1, 2...: pandas' own numbering, or payoffs that happen to count up.
//!
//! `to_csv(index=False)` and `to_csv(header=False)` leave no empty corner to tell by.

use super::Grid;
use crate::formats::table::reading::Reading;

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Top,
    Left,
}

enum Verdict {
    Payoffs,
    LikelyPayoffs,
    LikelyLabels,
    TossUp,
}

impl Grid {
    /// `has_header` tells whether the columns have labels already.
    pub(super) fn judge_counters(&mut self, has_header: bool, has_labels: bool, reading: &mut Reading) {
        let top = (!has_header).then(|| self.counter(Edge::Top, has_labels)).flatten();
        let left = (!has_labels).then(|| self.counter(Edge::Left, has_header)).flatten();
        let (edge, verdict) = match (top, left) {
            (Some(start), None) => (Edge::Top, self.judge(Edge::Top, start)),
            (None, Some(start)) => (Edge::Left, self.judge(Edge::Left, start)),
            // A header shares its corner with the first column, so pandas never writes both like this.
            (Some(_), Some(_)) => {
                (Edge::Top, if self.rows == self.columns { Verdict::Payoffs } else { Verdict::LikelyPayoffs })
            }
            (None, None) if has_header && !has_labels && self.is_like_a_scale(Edge::Left) => {
                (Edge::Left, Verdict::LikelyPayoffs)
            }
            (None, None) if has_labels && !has_header && self.is_like_a_scale(Edge::Top) => {
                (Edge::Top, Verdict::LikelyPayoffs)
            }
            (None, None) => return,
        };
        let (noun, place) = (if edge == Edge::Top { "row" } else { "column" }, reading.places.line(self.first_line));
        let advice = "label both rows and columns, with an empty corner, as pandas' to_csv() does by default";
        let mut warn = |taken_for| {
            reading.warn(format!(
                "The first {noun}, from {place}, counts up, and was taken for {taken_for}. If it is not, {advice}."
            ))
        };
        match verdict {
            Verdict::Payoffs => {}
            Verdict::LikelyPayoffs => warn("payoffs"),
            Verdict::LikelyLabels => {
                warn("labels");
                self.remove(edge);
            }
            Verdict::TossUp => reading.fault_on(self.first_line, || {
                format!("the first {noun} counts up, so it could be labels or payoffs: {advice}")
            }),
        }
    }

    /// The length of an edge, and the number of lines like it.
    fn extent(&self, edge: Edge) -> (usize, usize) {
        if edge == Edge::Top { (self.columns, self.rows) } else { (self.rows, self.columns) }
    }

    fn at(&self, edge: Edge, along: usize, inward: usize) -> f64 {
        let (row, column) = if edge == Edge::Top { (inward, along) } else { (along, inward) };
        self.payoffs[row * self.columns + column]
    }

    /// The number that an edge counts up from, in plain digits. People, who label the other side, may start at 1.
    fn counter(&self, edge: Edge, may_start_at_one: bool) -> Option<usize> {
        let (length, depth) = self.extent(edge);
        let counts_from = |&start: &usize| (0..length).all(|along| self.at(edge, along, 0) == (start + along) as f64);
        let is_plain = self.whole_on_edge[edge as usize] == length;
        (0..=usize::from(may_start_at_one)).find(counts_from).filter(|_| is_plain && length > 1 && depth > 1)
    }

    fn judge(&self, edge: Edge, start: usize) -> Verdict {
        let (length, depth) = self.extent(edge);
        let is_set_apart = self.whole == length;
        let counts_on = (0..length).all(|along| self.at(edge, along, 1) == (start + length + along) as f64);
        match () {
            _ if counts_on => Verdict::Payoffs,
            _ if is_set_apart && depth > 2 => Verdict::LikelyLabels,
            _ if length == 2 && depth == 2 && !is_set_apart => Verdict::Payoffs,
            // Without the edge the matrix would be square, as most are.
            _ if depth == length + 1 && length > 2 => Verdict::LikelyLabels,
            _ if depth == length + 1 && edge == Edge::Top => Verdict::TossUp,
            _ if depth == length || depth == 2 || length == 2 || start == 1 => Verdict::LikelyPayoffs,
            _ => Verdict::TossUp,
        }
    }

    /// Labels such as bids or prices rise in equal steps, or at least leave a square behind.
    fn is_like_a_scale(&self, edge: Edge) -> bool {
        let (length, depth) = self.extent(edge);
        let step = |along: usize| self.at(edge, along, 0) - self.at(edge, along - 1, 0);
        let is_even = length > 2 && (2..length).all(|along| (step(along) - step(1)).abs() <= 1e-9 * step(1));
        length > 1 && depth > 1 && (1..length).all(|along| step(along) > 0.0) && (is_even || depth == length + 1)
    }

    fn remove(&mut self, edge: Edge) {
        let labels = (0..self.extent(edge).0).map(|along| self.at(edge, along, 0).to_string()).collect();
        let (own, other) = match edge {
            Edge::Top => {
                self.payoffs.drain(..self.columns);
                self.rows -= 1;
                (&mut self.column_labels, &mut self.row_labels)
            }
            Edge::Left => {
                let mut columns = (0..self.columns).cycle();
                self.payoffs.retain(|_| columns.next() != Some(0));
                self.columns -= 1;
                (&mut self.row_labels, &mut self.column_labels)
            }
        };
        *own = labels;
        *other = (1..other.len()).map(|index| other.get(index)).collect();
    }
}
