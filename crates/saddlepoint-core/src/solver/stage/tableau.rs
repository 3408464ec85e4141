//! A dense simplex tableau.
//!
//! A pivot subtracts an outer product. A large tableau saves those up and subtracts many as one
//! matrix product, which runs at the processor's speed instead of the memory's.

use std::ops::{Add, Div, Mul, Neg, Sub};

use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, s};
use qd::Quad;
use rayon::prelude::*;

use crate::solver::kernels::Kernels;

const LARGE_CELLS: usize = 1 << 16;
const SAVED_PIVOTS: usize = 32;
const BAND_ROWS: usize = 128;

/// The numbers that a tableau can hold.
pub(super) trait Real:
    Copy
    + From<f64>
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// An infeasibility no larger than this is rounding.
    const NEGLIGIBLE: f64;
    const SMALLEST_PIVOT: f64;

    fn rounded(self) -> f64;

    /// `matrix -= left right'`.
    fn subtract_outer(_: Kernels, matrix: &mut [Self], left: &[Self], right: &[Self]) {
        for (row, &factor) in matrix.chunks_exact_mut(right.len()).zip(left) {
            row.iter_mut().zip(right).for_each(|(entry, &right)| *entry = *entry - factor * right);
        }
    }

    /// Subtracts `count` outer products, whose factors lie end to end.
    fn subtract_outers(kernels: Kernels, matrix: &mut [Self], lefts: &[Self], rights: &[Self], count: usize) {
        for (left, right) in lefts.chunks_exact(lefts.len() / count).zip(rights.chunks_exact(rights.len() / count)) {
            Self::subtract_outer(kernels, matrix, left, right);
        }
    }
}

impl Real for Quad {
    const NEGLIGIBLE: f64 = 1e-26;
    const SMALLEST_PIVOT: f64 = 1e-20;

    fn rounded(self) -> f64 {
        self.0
    }
}

impl Real for f64 {
    const NEGLIGIBLE: f64 = 1e-16;
    const SMALLEST_PIVOT: f64 = 1e-12;

    fn rounded(self) -> f64 {
        self
    }

    fn subtract_outer(kernels: Kernels, matrix: &mut [f64], left: &[f64], right: &[f64]) {
        kernels.subtract_outer(matrix, left, right);
    }

    fn subtract_outers(_: Kernels, matrix: &mut [f64], lefts: &[f64], rights: &[f64], count: usize) {
        const SHAPES: &str = "the factors are whole rows and columns of the tableau";
        let height = lefts.len() / count;
        let width = rights.len() / count;
        let lefts = ArrayView2::from_shape((count, height), lefts).expect(SHAPES);
        let rights = ArrayView2::from_shape((count, width), rights).expect(SHAPES);
        matrix.par_chunks_mut(BAND_ROWS * width).enumerate().for_each(|(band, entries)| {
            let first = band * BAND_ROWS;
            let rows = entries.len() / width;
            let mut entries = ArrayViewMut2::from_shape((rows, width), entries).expect(SHAPES);
            general_mat_mul(-1.0, &lefts.slice(s![.., first..first + rows]).t(), &rights, 1.0, &mut entries);
        });
    }
}

pub(super) struct Tableau<T> {
    entries: Vec<T>,
    rows: usize,
    /// The column and the row that were last loaded, padded to whole registers.
    column: Vec<T>,
    row: Vec<T>,
    /// The factors of the pivots that have yet to be subtracted from `entries`.
    saved_columns: Vec<T>,
    saved_rows: Vec<T>,
}

impl<T> Default for Tableau<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            rows: 0,
            column: Vec::new(),
            row: Vec::new(),
            saved_columns: Vec::new(),
            saved_rows: Vec::new(),
        }
    }
}

impl<T: Real> Tableau<T> {
    pub fn reset(&mut self, q: &[f64], rows: usize, columns: usize, convert: impl Fn(f64) -> T) {
        let width = columns.next_multiple_of(8);
        self.rows = rows;
        for (buffer, length) in
            [(&mut self.column, rows.next_multiple_of(8)), (&mut self.row, width), (&mut self.entries, rows * width)]
        {
            buffer.clear();
            buffer.resize(length, 0.0.into());
        }
        for row in 0..rows {
            let entries = self.entries[row * width..].iter_mut();
            entries.zip(&q[row * columns..][..columns]).for_each(|(entry, &payoff)| *entry = convert(payoff));
        }
        self.saved_columns.clear();
        self.saved_rows.clear();
    }

    pub fn load_row(&mut self, kernels: Kernels, row: usize) -> &[T] {
        let height = self.column.len();
        let width = self.row.len();
        self.row.copy_from_slice(&self.entries[row * width..][..width]);
        for saved in 0..self.saved() {
            T::subtract_outer(
                kernels,
                &mut self.row,
                &[self.saved_columns[saved * height + row]],
                &self.saved_rows[saved * width..][..width],
            );
        }
        &self.row
    }

    pub fn load_column(&mut self, kernels: Kernels, column: usize) -> &[T] {
        let height = self.column.len();
        let width = self.row.len();
        for (row, entry) in self.column[..self.rows].iter_mut().enumerate() {
            *entry = self.entries[row * width + column];
        }
        for saved in 0..self.saved() {
            T::subtract_outer(
                kernels,
                &mut self.column,
                &[self.saved_rows[saved * width + column]],
                &self.saved_columns[saved * height..][..height],
            );
        }
        &self.column
    }

    fn saved(&self) -> usize {
        if self.saved_rows.is_empty() { 0 } else { self.saved_rows.len() / self.row.len() }
    }

    /// Pivots where the loaded row and column cross. Gives the pivot's inverse and the two factors
    /// of the outer product that was subtracted.
    pub fn pivot(&mut self, kernels: Kernels, row: usize, column: usize) -> (T, &[T], &[T]) {
        let height = self.column.len();
        let width = self.row.len();
        let zero = T::from(0.0);
        let one = T::from(1.0);
        let inverse = one / self.row[column];
        (self.row[column], self.column[row]) = (one, -one);
        self.row.iter_mut().for_each(|entry| *entry = *entry * inverse);
        // With the pivot's row and column cleared, the product writes them without cancellation.
        self.entries[row * width..][..width].fill(zero);
        (0..self.rows).for_each(|other| self.entries[other * width + column] = zero);
        for saved in 0..self.saved() {
            self.saved_columns[saved * height + row] = zero;
            self.saved_rows[saved * width + column] = zero;
        }
        if self.entries.len() < LARGE_CELLS || self.rows.min(width) < 2 * SAVED_PIVOTS {
            T::subtract_outer(kernels, &mut self.entries, &self.column[..self.rows], &self.row);
        } else {
            self.saved_columns.extend_from_slice(&self.column);
            self.saved_rows.extend_from_slice(&self.row);
            if self.saved() == SAVED_PIVOTS {
                T::subtract_outers(kernels, &mut self.entries, &self.saved_columns, &self.saved_rows, SAVED_PIVOTS);
                self.saved_columns.clear();
                self.saved_rows.clear();
            }
        }
        (inverse, &self.column, &self.row)
    }
}
