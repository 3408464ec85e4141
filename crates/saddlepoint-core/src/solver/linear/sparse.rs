//! The matrix of a chain, in compressed rows.

use rayon::prelude::*;

use crate::solver::engine::WORTH_SHARING;
use crate::solver::kernels::{dot, gather};

/// A nonnegative square matrix `M` whose rows sum to less than 1. A row may repeat a column.
#[derive(Default)]
pub(super) struct Sparse {
    pub row_at: Vec<usize>,
    pub columns: Vec<u32>,
    pub weights: Vec<f64>,
    /// Whether a row with an entry for each column has them in order.
    pub full_rows_ascend: bool,
}

impl Sparse {
    pub fn size(&self) -> usize {
        self.row_at.len() - 1
    }

    pub fn row(&self, row: usize) -> (&[u32], &[f64]) {
        let entries = self.row_at[row]..self.row_at[row + 1];
        (&self.columns[entries.clone()], &self.weights[entries])
    }

    pub fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let (columns, weights) = self.row(row);
        columns.iter().zip(weights).map(|(&column, &weight)| (column as usize, weight))
    }

    /// The work of one product with a vector.
    pub fn work(&self) -> usize {
        self.columns.len() + 8 * self.size()
    }

    pub fn rows_per_task(&self) -> usize {
        (WORTH_SHARING * self.size() / self.work()).max(1)
    }

    /// Adds up the entries of a row that share a column, and drops those that are zero.
    pub fn compact(&mut self) {
        let mut place_of = vec![usize::MAX; self.size()];
        let mut kept = 0;
        let mut begin = 0;
        for row in 0..self.size() {
            self.row_at[row] = kept;
            for entry in begin..self.row_at[row + 1] {
                let column = self.columns[entry];
                let weight = self.weights[entry];
                let place = &mut place_of[column as usize];
                if (self.row_at[row]..kept).contains(place) {
                    self.weights[*place] += weight;
                } else if weight > 0.0 {
                    self.columns[kept] = column;
                    self.weights[kept] = weight;
                    *place = kept;
                    kept += 1;
                }
            }
            begin = self.row_at[row + 1];
        }
        self.row_at[place_of.len()] = kept;
        self.columns.truncate(kept);
        self.weights.truncate(kept);
    }

    /// `out = (I - M) vector`.
    pub fn apply(&self, vector: &[f64], out: &mut [f64]) {
        let rows = self.rows_per_task();
        let task = |(task, out): (usize, &mut [f64])| {
            for (row, out) in (task * rows..).zip(out) {
                let (columns, weights) = self.row(row);
                let is_full = self.full_rows_ascend && columns.len() == vector.len();
                *out = vector[row]
                    - if is_full { dot(weights, vector) } else { gather(columns, weights, |column| vector[column]) };
            }
        };
        if self.size() < 2 * rows { task((0, out)) } else { out.par_chunks_mut(rows).enumerate().for_each(task) }
    }
}
