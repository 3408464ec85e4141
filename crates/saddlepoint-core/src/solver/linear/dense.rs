//! Gaussian elimination with row exchanges, for small dense matrices that need not be diagonally dominant.

use crate::solver::engine::Engine;

/// Solves `size` equations in place. Each row ends with its right side, which becomes that unknown's value.
/// Gives the smallest size of a pivot, which is 0 if the matrix is singular or the work was interrupted.
pub(in crate::solver) fn solve(engine: &Engine, rows: &mut [f64], size: usize) -> f64 {
    let width = size + 1;
    let mut least_pivot = f64::INFINITY;
    for column in 0..size {
        let entry = |row: &usize| rows[row * width + column].abs();
        let best = (column..size).max_by(|a, b| entry(a).total_cmp(&entry(b))).unwrap_or(column);
        if !entry(&best).is_normal() || (column % 16 == 15 && engine.is_interrupted()) {
            return 0.0;
        }
        least_pivot = least_pivot.min(entry(&best));
        (column..width).for_each(|at| rows.swap(column * width + at, best * width + at));
        let (done, rest) = rows.split_at_mut((column + 1) * width);
        let pivot_row = &done[column * width + column..];
        for row in rest.chunks_exact_mut(width) {
            let factor = row[column] / pivot_row[0];
            row[column..].iter_mut().zip(pivot_row).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
    }
    for row in (0..size).rev() {
        let known: f64 = (row + 1..size).map(|later| rows[row * width + later] * rows[later * width + size]).sum();
        rows[row * width + size] = (rows[row * width + size] - known) / rows[row * width + row];
    }
    least_pivot
}
